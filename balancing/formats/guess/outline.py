"""The summary rows of a project plan, which stand for the tasks under them and are no work of their own."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from balancing.formats.faults import Findings, at
from balancing.formats.guess.rows import skipped
from balancing.formats.guess.survey import Survey
from balancing.formats.options import ReadOptions
from balancing.formats.tables.arcs import Arcs
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.tables.rows import Rows
from balancing.formats.words.durations import rough_seconds
from balancing.formats.words.vocabulary import LEVEL, OUTLINE, SUMMARY, YES
from balancing.messages import Message

_DEEPEST = 20
_MOST_COLUMNS = 8
_NUMBERED = re.compile(r"\w+(?:\.\d+)+")

_Children = dict[int, list[int]]  # For a row, those one level under it.


class Summary(NamedTuple):
    parts: list[int]  # The rows under it, at any depth.
    is_sure: bool


def find_summaries(table: Survey, id_column: int | None, time_column: int) -> dict[int, Summary]:
    """By row. Where a table can be taken for two different outlines, neither is sure."""
    found = [_judge(table, children, column, time_column) for children, column in _outlines(table, id_column)]
    sure = [own for own in found if any(summary.is_sure for summary in own.values())]
    if sure and all(own.keys() == sure[0].keys() for own in sure):
        return sure[0]
    return {row: summary._replace(is_sure=False) for own in sure or found for row, summary in own.items()}


def looks_outlined(ids: Iterable[str]) -> bool:
    return bool(_by_number(dict(enumerate(ids, 1))))


def _outlines(table: Survey, id_column: int | None) -> Iterator[tuple[_Children, int | None]]:
    """Each outline that the table may have. A column of outline levels overrules all other signs."""
    sheet, headers = table.sheet, table.headers
    titled = [c for c, header in headers.items() if OUTLINE.occur_in(header) or LEVEL.are(header)]
    titled = [column for column in titled if table.roles[column] not in ("attribute", "model")][:_MOST_COLUMNS]

    def cells(column: int) -> dict[int, str]:
        return {row: cell for row in table.body if (cell := sheet.rows[row].get(column))}

    for column in sorted(titled, key=lambda column: not OUTLINE.occur_in(headers[column])):
        levels = {row: int(cell) for row, cell in cells(column).items() if re.fullmatch(r"\d\d?", cell)}
        if column != id_column and LEVEL.occur_in(headers[column]) and len(levels) > len(table.cells[column]) / 2:
            yield _by_level(levels), column
            if OUTLINE.occur_in(headers[column]):
                return
    for column in dict.fromkeys([*filter(None, [id_column]), *titled, *table.having("id", "sequence")[:_MOST_COLUMNS]]):
        if any("." in cell for cell in table.cells[column]):
            yield _by_number(cells(column)), column
    if flag := next((column for column, header in headers.items() if SUMMARY.are(header)), None):
        yield _by_level({row: int(not YES.are(cell)) for row, cell in cells(flag).items()}), flag
    if sheet.levels:
        levels = {row: sheet.levels.get(row, 0) for row in table.body}
        yield _by_level(levels), None
        yield _by_level(dict(reversed(levels.items()))), None  # A group can also have its summary under it.


def _judge(table: Survey, children: _Children, column: int | None, time_column: int) -> dict[int, Summary]:
    """An outline that no header declares has to add up: 2.1 can also be a task that was put in after 2."""
    rows = {*children, *(row for under in children.values() for row in under)}
    stated = {row: rough_seconds(table.sheet.rows[row].get(time_column, "")) for row in rows}
    parts = {row: list(_descendants(children, row)) for row in children}
    adding, fitting, covering = set(), set(), set()
    for row, under in parts.items():
        times = [stated[part] or Decimal(0) for part in under if part not in children]
        time = stated[row] if time_column in table.sheet.rows[row] else sum(times, Decimal(0))
        if time and abs(time - sum(times)) <= time / 200:
            adding.add(row)
        if row in adding or (time and max(times) <= time <= sum(times)):  # Its tasks can run side by side.
            fitting.add(row)
        if not time or time >= max(times):
            covering.add(row)

    header = table.headers.get(column or 0, "")
    if OUTLINE.occur_in(header):
        sure, likely = covering, set(children)
    elif LEVEL.are(header):  # Also of skill, or in the precedence diagram.
        sure, likely = set(), fitting if len(fitting) == len(children) else set()
    else:
        adds_up = len(adding) == len(children) and any(len(under) > 1 for under in children.values())
        sure, likely = adding if adds_up else set(), fitting
    return {row: Summary(parts[row], row in sure) for row in likely}


def _by_level(levels: dict[int, int]) -> _Children:
    children: _Children = {}
    above: list[int] = []
    for row, level in levels.items():
        while above and levels[above[-1]] >= level:
            above.pop()
        if above:
            children.setdefault(above[-1], []).append(row)
        above = [*above, row][:_DEEPEST]
    return children


def _by_number(cells: dict[int, str]) -> _Children:
    """2.1 is under 2, which is also written 2. or 2.0."""
    numbers = {row: re.sub(r"\.0?$", "", cell) for row, cell in cells.items() if cell.count(".") < _DEEPEST}
    uses = Counter(numbers.values())
    row_of = {number: row for row, number in numbers.items() if uses[number] == 1}
    children: _Children = {}
    for row, number in numbers.items():
        if _NUMBERED.fullmatch(number) and (parent := row_of.get(number.rpartition(".")[0])):
            children.setdefault(parent, []).append(row)
    return children


def _descendants(children: _Children, row: int) -> Iterator[int]:
    for child in children.get(row, ()):
        yield child
        yield from _descendants(children, child)


def leave_out_summaries(
    mapping: TableMapping,
    summaries: dict[int, Summary],
    rows: Rows,
    arcs: Arcs,
    options: ReadOptions,
    findings: Findings,
) -> None:
    """A summary that is stated as left out still hands its precedences to its parts."""
    sheet, tasks = mapping.table.sheet, set(rows.tasks)
    parts = {row: tasks.intersection(summary.parts) for row, summary in summaries.items() if row in tasks}
    # What comes before or after its own parts is work, such as joining them.
    pairs = ((rows.tasks[task], rows.tasks[other]) for arc in arcs if parts for task, other in (arc, arc[::-1]))
    linked = {row for row, other in pairs if other in parts.get(row, ())}
    gone = [row for row in parts if parts[row] and summaries[row].is_sure and row not in linked]
    if options.skip_rows:
        gone = [row for row in mapping.table.rows_named(options.skip_rows) if row in parts]
    mapping.summaries = {row: sorted(parts[row]) for row in gone}
    mapping.left_out = sorted([*mapping.left_out, *gone])
    labels = {row: sheet.cell(row, mapping.id or mapping.name) for row in parts}
    for row in gone:
        findings.skip(skipped(Message("file_row_summary", "a summary row"), labels[row]), sheet.place(row))
    if cells := [at(labels[row], sheet.place(row, mapping.id)) for row in gone]:
        cause = Message(
            "file_summaries",
            "summary rows were not read as tasks; their precedences, if any, went to the tasks under them: {cells}",
            cells=cells,
        )
        findings.warn(cause, sheet.place(gone[0]), "skip_rows")
    kept = [] if options.skip_rows else [row for row in parts if parts[row] and row not in mapping.summaries]
    if cells := [at(labels[row], sheet.place(row, mapping.id)) for row in kept]:
        cause = Message(
            "file_may_be_summaries", "rows that may only sum up others were read as tasks: {cells}", cells=cells
        )
        findings.warn(cause, sheet.place(kept[0]), "skip_rows")
