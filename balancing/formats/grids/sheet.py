"""A grid of cells, from a workbook or a text file. Every cell is trimmed text, and blank ones are absent."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter

from balancing.formats.faults import NOWHERE, Place, refusal, short
from balancing.formats.words.cells import Row
from balancing.formats.words.vocabulary import fold
from balancing.messages import Message

MOST_CELLS = 1_200_000
MOST_COLUMNS = 16_384
MOST_SHEETS = 250
LAST_ROW = 10**8


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    def __str__(self) -> str:
        return f"{get_column_letter(self.left)}{self.top}:{get_column_letter(self.right)}{self.bottom}"

    def turn(self) -> "Area":
        return Area(self.top, self.left, self.bottom, self.right)


def area_named(text: str, parameter: str) -> Area:
    """A6:D13. Without a corner's row or column, as in A6:D or 6:13, the area runs to the sheet's edge."""
    match = re.fullmatch(r"([A-Z]{0,3})(\d{0,8}):([A-Z]{0,3})(\d{0,8})", re.sub(r"[$\s]", "", text.upper()))
    if match and (match[1] or match[2]):
        left, right = sorted(map(column_index_from_string, (match[1] or "A", match[3] or "XFD")))
        top, bottom = sorted((int(match[2] or 1), int(match[4] or LAST_ROW - 1)))
        if top and right <= MOST_COLUMNS:
            return Area(left, top, right, bottom)
    raise refusal(Message("file_range", '"{text}" is not a range such as A6:D13', text=short(text)), NOWHERE, parameter)


class Origin(NamedTuple):
    """Where a row that was moved stands in the file."""

    row: int
    shift: int  # How many columns further right.


@dataclass(frozen=True)
class Sheet:
    name: str | None
    rows: dict[int, Row]  # Rows and columns count from 1, in order.
    merges: tuple[Area, ...] = ()
    delimiter: str | None = None
    field_counts: dict[int, int] = field(default_factory=dict)  # Of a text file's rows, blank fields included.
    turned: bool = False  # Whether rows and columns were swapped.
    origins: dict[int, Origin] = field(default_factory=dict)
    file: str | None = None  # As in a `Place`.
    # A workbook's formatting, by its place in the file.
    struck: frozenset[str] = frozenset()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[str] = frozenset()
    levels: dict[int, int] = field(default_factory=dict)  # How deep a row is grouped or indented.

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        if origin := self.origins.get(row or 0):
            row, column = origin.row, column and column + origin.shift
        if self.turned:
            row, column = column, row
        return Place(self.name, row, get_column_letter(column) if column else None, self.file)

    @cached_property
    def area(self) -> Area:
        """The least one that holds every cell."""
        rows = self.rows or {1: {1: ""}}
        return Area(min(map(min, rows.values())), min(rows), max(map(max, rows.values())), max(rows))

    def cut(self, area: Area) -> "Sheet":
        rows = {number: row for number, row in self.rows.items() if area.top <= number <= area.bottom}
        if area.left > self.area.left or area.right < self.area.right:
            parts = ({c: cell for c, cell in row.items() if area.left <= c <= area.right} for row in rows.values())
            rows = {number: part for number, part in zip(rows, parts, strict=True) if part}
        return replace(self, rows=rows)

    def turn(self) -> "Sheet":
        rows: dict[int, Row] = {}
        for number, row in self.rows.items():
            for column, cell in row.items():
                rows.setdefault(column, {})[number] = cell
        merges = tuple(merge.turn() for merge in self.merges)
        return replace(self, rows=dict(sorted(rows.items())), merges=merges, field_counts={}, turned=True, levels={})

    @cached_property
    def _tall_merges(self) -> dict[int, list[tuple[int, int]]]:
        spans: dict[int, list[tuple[int, int]]] = {}
        for merge in sorted(self.merges):
            if merge.bottom > merge.top:
                spans.setdefault(merge.left, []).append((merge.top, merge.bottom))
        return spans

    def top_of(self, row: int, column: int | None) -> int:
        """The row that holds this cell's value: its own, unless it is merged with cells above."""
        if spans := self._tall_merges.get(column or 0):
            index = bisect_right(spans, row, key=lambda span: span[0]) - 1
            if index >= 0 and row <= spans[index][1]:
                return spans[index][0]
        return row

    def cell(self, row: int, column: int | None) -> str:
        """What the cell shows."""
        return self.rows.get(self.top_of(row, column), {}).get(column, "") if column else ""


def sheet_named(sheets: Sequence[Sheet], name: str, parameter: str) -> Sheet:
    """A text file has one sheet, whatever it is called."""
    matches = [sheet for sheet in sheets if sheet.name in (name, None)]
    matches = matches or [sheet for sheet in sheets if fold(sheet.name or "") == fold(name)]
    if len(matches) != 1:
        cause = Message("file_no_sheet", 'the workbook has no sheet "{name}"', name=short(name))
        raise refusal(cause, NOWHERE, parameter, [str(sheet.name) for sheet in sheets if sheet.rows])
    return matches[0]
