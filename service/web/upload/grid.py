"""The sheet as the review page draws it: its cells, with the mapping on them."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from openpyxl.utils import column_index_from_string, get_column_letter

from balancing.formats.grids.sheet import Sheet
from balancing.formats.options import NONE
from balancing.formats.read import Attempt
from balancing.formats.tables.links import Mention
from balancing.formats.tables.mapping import TableMapping
from service.web.upload.corrections import COLUMN_OPTIONS, Stated, role_of

_MOST_ROWS, _MOST_COLUMNS = 120, 40
_AT_THE_END = 5
_LONGEST = 60

_Cell = tuple[int, int]  # Its row and its column.


@dataclass
class Head:
    """Of a row or a column of the sheet. One of the table's lines has either a role or a tick."""

    number: int
    label: str
    follows_gap: bool
    address: str = ""  # As the options name it.
    role: str | None = None
    is_task: bool | None = None


@dataclass
class Grid:
    sheet: Sheet
    rows: dict[int, Head]
    columns: dict[int, Head]
    kinds: dict[_Cell, str] = field(default_factory=dict)  # A role, header or out, for the cells that have one.
    marks: dict[_Cell, str] = field(default_factory=dict)  # fault or doubt
    shown: Stated = field(default_factory=dict)  # See `corrections`.

    def cells(self, row: Head) -> Iterator[tuple[Head, str, str]]:
        """For each column, the cell's text and its classes."""
        own = self.sheet.rows.get(row.number, {})
        for number, column in self.columns.items():
            text, classes = own.get(number, ""), (each.get((row.number, number)) for each in (self.kinds, self.marks))
            yield column, text[:_LONGEST] + "…" * (len(text) > _LONGEST), " ".join(filter(None, classes))


def grid_of(attempt: Attempt, named: str) -> Grid | None:
    """None for a file that is no table. Of a large sheet: its edges, the table's start, and what is remarked on."""
    mapping, filled = attempt.mapping, [sheet for sheet in attempt.sheets if sheet.rows]
    if not filled:
        return None
    sheet = mapping.table.whole if mapping else next((each for each in filled if each.name == named), filled[0])
    marks = {
        (each.row, column_index_from_string(each.column) if each.column else 0): mark
        for mark, remarks in (("doubt", attempt.findings.warnings), ("fault", attempt.faults))
        for each in remarks[:_MOST_ROWS]
        if each.row and each.sheet == sheet.name and not each.file
    }
    wanted = [*marks, *(_landmarks(mapping) if mapping else ())]
    columns = {column for row in sheet.rows.values() for column in row}
    grid = Grid(
        sheet,
        {n: Head(n, str(n), gap) for n, gap in _window(sheet.rows, [row for row, _ in wanted], _MOST_ROWS)},
        {n: Head(n, get_column_letter(n), gap) for n, gap in _window(columns, [c for _, c in wanted], _MOST_COLUMNS)},
        marks=marks,
    )
    if mapping:
        _draw(grid, mapping, _settled(mapping, attempt))
    return grid


def _window(filled: Collection[int], wanted: Iterable[int], most: int) -> Iterator[tuple[int, bool]]:
    """The numbers of the lines to show, and for each whether some are left out before it."""
    numbers = sorted(filled)
    kept = {*numbers[:most], *numbers[-_AT_THE_END:], *islice(filter(None, dict.fromkeys(wanted)), most)}
    last = 0
    for number in sorted(kept):
        is_near = number - last <= 4
        yield from ((each, False) for each in range(last + 1, number) if is_near)
        yield number, not is_near
        last = number


def _at(mapping: TableMapping, row: int, column: int) -> _Cell:
    place = mapping.table.sheet.place(row, column)
    return place.row or 0, column_index_from_string(place.column or "A")


def _landmarks(mapping: TableMapping) -> Iterator[_Cell]:
    table = mapping.table
    for area in table.areas:
        yield from ((area.top, area.left), (area.bottom, area.right))
    for row in (*table.body[:10], *mapping.left_out[:_MOST_ROWS]):
        yield from (_at(mapping, row, column) for column in sorted(mapping.used)[:_MOST_COLUMNS])


def _settled(mapping: TableMapping, attempt: Attempt) -> Stated:
    """The mapping without what is still being asked, or was not reached."""
    asked = {fault.parameter for fault in attempt.faults}
    return {
        name: value
        for name, value in mapping.parameters().items()
        if attempt.reading or not (name in COLUMN_OPTIONS and (name in asked or value == NONE))
    }


def _draw(grid: Grid, mapping: TableMapping, shown: Stated) -> None:
    table, left_out = mapping.table, set(mapping.left_out)
    fields, tasks = (grid.rows, grid.columns) if table.sheet.turned else (grid.columns, grid.rows)
    marks = [column for source in mapping.sources if not source.list_columns for column in source.columns]
    shown = shown | {"marks": [table.address(column) for column in marks if column in fields]}
    kinds = dict.fromkeys(filter(None, (mapping.unit_column, mapping.product_name)), "other")
    for column in (column for column in table.cells if column in fields):
        head = fields[column]
        head.address = table.address(column)
        role = role_of(head.address, shown)
        head.role = kinds[column] = kinds.get(column, role) if role == "unused" else role
    columns = [column for column in range(table.sheet.area.left, table.sheet.area.right + 1) if column in fields]
    is_listed = len(table.areas) == 1
    body = set(table.body)
    for row in (row for row in table.sheet.rows if row in tasks or not is_listed):
        for column in columns:
            kind = "header" if row not in body else "out" if row in left_out else kinds.get(column, "unused")
            grid.kinds[_at(mapping, row, column)] = f"as-{kind}"
        if is_listed and row in body:
            tasks[row].address, tasks[row].is_task = table.row_address(row), row not in left_out
    for source in (source for source in mapping.sources if not source.columns):
        ends = (end for link in source.links[:2000] for end in link if isinstance(end, Mention))
        for place in (end.place for end in ends if not end.sheet.file and end.sheet.name == grid.sheet.name):
            grid.kinds[place.row or 0, column_index_from_string(place.column or "A")] = "as-matrix"
    listed = [head.address for head in tasks.values() if head.is_task is not None]
    grid.shown = shown | {"listed": listed, "left_out": [table.row_address(row) for row in mapping.left_out]}
