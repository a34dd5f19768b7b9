"""Precedences as a matrix of marks, with a row and a column for each task."""

import re
from collections.abc import Sequence

from balancing.formats.faults import short
from balancing.formats.tables.links import Link, Mention, Source
from balancing.formats.tables.references import Resolver
from balancing.formats.tables.table import Table
from balancing.formats.words.vocabulary import is_figure, is_none
from balancing.messages import Message

MARK = re.compile(r"-?1(?:[.,]0+)?|[xX✓✔√●•]|(?i:true|yes|y)")


def is_unmarked(cell: str) -> bool:
    return cell == "0" or is_none(cell) or cell.lower() == "false"


def matrix(table: Table, labels: int, columns: Sequence[int]) -> Source:
    """A mark puts the task of its row in the file before that of its column, and -1 after it."""
    sheet, found = table.sheet, Source("matrix", [], tuple(columns))
    rows_of = Resolver([sheet.cell(row, labels) for row in table.body])
    heads = {column: table.headers[column] for column in columns}
    order = Resolver(list(heads.values()))
    own = {column: table.body[rows_of.find(header) or 0] for column, header in heads.items()}
    # A diagonal that is marked throughout only guides the eye.
    diagonal = own if all(not is_unmarked(sheet.cell(row, column)) for column, row in own.items()) else {}
    for row in table.body:
        label = Mention.at(sheet, row, labels)
        marks = {c: cell for c, cell in sheet.rows[row].items() if c in heads and diagonal.get(c) != row}
        marks = {column: cell for column, cell in marks.items() if not is_unmarked(cell)}
        if order.find(label.cell) is None:
            if is_figure(label.cell) or not all(map(MARK.fullmatch, marks.values())):
                continue  # Sums or notes under the matrix.
            if label.cell and not heads.keys().isdisjoint(sheet.rows[row]):
                cause = Message("file_matrix_lacks", 'the matrix has no column for "{text}"', text=short(label.cell))
                found.findings.warn(cause, label.place)
        for column, cell in marks.items():
            if MARK.fullmatch(cell):
                link = Link(label, Mention(heads[column], sheet, table.header_row or 1, column))
                found.links.append(link.turned(cell.startswith("-") != sheet.turned))
            else:
                cause = Message("file_matrix_mark", 'a precedence matrix holds 0 or 1, not "{text}"', text=short(cell))
                found.findings.fail(cause, sheet.place(row, column))
    return found
