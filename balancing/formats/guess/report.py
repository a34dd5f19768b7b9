"""Says what a mapping leaves unread, and what a workbook strikes through or hides."""

from collections.abc import Collection, Sequence
from itertools import islice

from balancing.formats.faults import Findings, Place, at
from balancing.formats.grids.sheet import Sheet
from balancing.formats.guess.location.extent import around
from balancing.formats.guess.rows import skipped
from balancing.formats.guess.survey import Survey
from balancing.formats.tables.links import Mention
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.tables.rows import Rows
from balancing.formats.words.cells import ID_ROLES, LIST_ROLES, is_code
from balancing.formats.words.vocabulary import role_of
from balancing.messages import Message

_MOST_ROWS, _MOST_COLUMNS = 200, 60
_UNUSED = Message("file_unused", "not used")


def list_unused(
    table: Survey,
    mapping: TableMapping,
    sheets: Sequence[Sheet],
    used: Collection[str | None],
    is_stated: bool,
    findings: Findings,
) -> None:
    """`used` are the other sheets that gave something, and `is_stated` is whether the range was."""
    ends = (end for source in mapping.sources if not source.columns for link in source.links[:1] for end in link)
    read = {(end.place.sheet, end.row, end.column) for end in ends if isinstance(end, Mention) and not end.sheet.file}
    for part in around(table):
        if any(name == part.name and column in part.rows.get(row, ()) for name, row, column in read):
            continue
        is_above, top = part.area.bottom < table.areas[0].top, next(iter(part.rows.values()))
        kind = Message("file_above", "above the header") if is_above else Message("file_outside", "outside the table")
        for number in part.rows if is_above else [part.area.top]:
            findings.skip(skipped(kind, next(iter(part.rows[number].values()))), part.place(number))
        # What runs on in the direction of the tasks, or has a column that a task table has, may belong to them.
        runs_on = (
            part.area.left > table.areas[-1].right if table.sheet.turned else part.area.top > table.areas[-1].bottom
        )
        heads = not is_above and any(role_of(cell) in ("time", "station", *LIST_ROLES) for cell in top.values())
        start = part.place(part.area.top, min(top)) if runs_on or heads else _header_in(part, table.whole)
        if start and not is_stated:
            findings.warn(Message("file_other_table", "another table begins here, and was not read"), start, "range")
    for column in table.cells.keys() - mapping.used - set(mapping.attributes):
        if cells := table.cells[column]:
            findings.skip(skipped(_UNUSED, table.headers.get(column, cells[0])), table.sheet.place(None, column))
    for other in sheets:
        if other.name not in (*used, *(source.sheet for source in mapping.sources)):
            findings.skip(_UNUSED, Place(other.name))


def _header_in(part: Sheet, whole: Sheet) -> Place | None:
    """A header of ids, times or precedences, with values under it or at its right."""
    for number, row in islice(part.rows.items(), _MOST_ROWS):
        for column, cell in islice(row.items(), _MOST_COLUMNS):
            if role_of(cell) not in ("time", *ID_ROLES, *LIST_ROLES) or cell.endswith((":", "：")):
                continue
            under = [whole.rows.get(number + step, {}).get(column, "") for step in (1, 2, 3)]
            for cells in (under, [row.get(column + step, "") for step in (1, 2, 3)]):
                if sum(map(is_code, cells)) > 1 or (role_of(cell) in LIST_ROLES and any(cells)):
                    return part.place(number, column)
    return None


def warn_of_marks(mapping: TableMapping, rows: Rows, findings: Findings) -> None:
    """People strike out both what is cancelled and what is done, and a filter hides rows that still count."""
    sheet, columns = mapping.table.sheet, mapping.used
    struck: dict[Place, str] = {}
    hidden: dict[Place, str] = {}
    for row, task in rows.task_at_row.items() if sheet.struck or sheet.hidden_rows or sheet.hidden_columns else ():
        own = [sheet.place(row, column) for column in sheet.rows[row] if column in columns]
        label = sheet.cell(rows.tasks[task], mapping.id) or str(task + mapping.first_number)
        struck |= dict.fromkeys([place for place in own if place.address in sheet.struck][:1], label)
        if own and all(place.row in sheet.hidden_rows or place.column in sheet.hidden_columns for place in own):
            hidden[own[0]] = label
    for source in (source for source in mapping.sources if not source.columns):
        ends = [end for link in source.links for end in link if isinstance(end, Mention) and end.cell]
        struck |= {end.place: end.cell for end in ends if end.sheet.struck and end.place.address in end.sheet.struck}
        hidden |= {end.place: end.cell for end in ends if end.row in end.sheet.hidden_rows}
    if cells := [at(text, place) for place, text in struck.items()]:
        cause = Message("file_struck", "struck-through tasks and pairs were read like any other: {cells}", cells=cells)
        findings.warn(cause, next(iter(struck)), "skip_rows")
    if cells := [at(text, place) for place, text in hidden.items()]:
        cause = Message("file_hidden", "hidden tasks and pairs were read like any other: {cells}", cells=cells)
        findings.warn(cause, next(iter(hidden)), "skip_rows")
