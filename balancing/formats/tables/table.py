"""The table at a stated place of a sheet, with a task to a row whichever way it lies."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from openpyxl.utils import column_index_from_string

from balancing.formats.faults import Place, refusal, short
from balancing.formats.grids.sheet import Area, Origin, Sheet
from balancing.formats.options import NONE
from balancing.formats.words.cells import ID_ROLES, LIST_ROLES, Row
from balancing.formats.words.vocabulary import fold, role_of, unit_named
from balancing.messages import Message


@dataclass(frozen=True)
class Table:
    whole: Sheet  # As it is in the file.
    areas: tuple[Area, ...]  # On `whole`.
    header_rows: int
    sheet: Sheet  # The areas alone, turned where the tasks run across, and under each other.
    header_row: int | None
    headers: Row
    body: tuple[int, ...]  # The numbers of the rows under the header.

    @classmethod
    def at(cls, whole: Sheet, areas: Sequence[Area], header_rows: int, across: bool) -> Self:
        blocks = [whole.cut(area).turn() if across else whole.cut(area) for area in areas]
        tops = [next(iter(block.rows), 1) for block in blocks]
        sheet, top = blocks[0], tops[0]
        if len(blocks) > 1:
            lefts = [area.top if across else area.left for area in areas]
            sheet = _stacked(blocks, [number + header_rows for number in tops], lefts)
        headers = sheet.rows.get(top, {}) if header_rows else {}
        headers = _joined(headers, sheet.rows.get(top + 1, {})) if header_rows > 1 else headers
        body = tuple(number for number in sheet.rows if number >= top + header_rows)
        return cls(whole, tuple(areas), header_rows, sheet, top if header_rows else None, headers, body)

    @cached_property
    def cells(self) -> dict[int, list[str]]:
        """The cells of each column that has a header or a value."""
        found: dict[int, list[str]] = {column: [] for column in self.headers}
        for number in self.body:
            for column, cell in self.sheet.rows[number].items():
                found.setdefault(column, []).append(cell)
        return dict(sorted(found.items()))

    def place(self, column: int | None = None) -> Place:
        return self.sheet.place(self.header_row, column)

    def label(self, column: int) -> str:
        """What to call the column, in a way that `find` understands."""
        header = " ".join(self.headers.get(column, "").split())
        return (
            header if header != NONE and 0 < len(header) < 500 and self.find(header) == column else self.address(column)
        )

    def address(self, column: int) -> str:
        """The column's letter, or its row's number if the tasks run across. After a $ it is never a header."""
        plain = self.sheet.place(None, column).address
        return plain if self.find(plain) == column else f"${plain}"

    @cached_property
    def _named(self) -> list[dict[str, int | None]]:
        """The columns by ever looser forms of their headers. None for a form that two share."""
        found: list[dict[str, int | None]] = [{}, {}, {}]
        for column, header in self.headers.items():
            for named, form in zip(found, _forms(header), strict=True):
                named[form] = None if form in named else column
        return found

    def find(self, label: str) -> int | None:
        address = re.fullmatch(r"(\$?)(?:([A-Z]{1,3})|(\d{1,8}))", label.strip().upper())
        if not (address and address[1]):
            for named, form in zip(self._named, _forms(label), strict=True):
                if form and (column := named.get(form)):
                    return column
        if not address or (address[3] and not self.sheet.turned):
            return None
        column = int(address[3]) if address[3] else column_index_from_string(address[2])
        return column if column in self.cells else None

    def row_address(self, row: int) -> str:
        """The row's number, or its column's letter. Of several areas, a cell says which one is meant."""
        return self.sheet.place(row, min(self.sheet.rows[row]) if len(self.areas) > 1 else None).address

    def rows_text(self, rows: Sequence[int]) -> str:
        """As `rows_named` takes them."""
        spans: list[list[int]] = []
        for row in sorted(rows):
            if spans and spans[-1][-1] == row - 1 and len(self.areas) == 1:
                spans[-1][1:] = [row]
            else:
                spans.append([row])
        return ",".join("-".join(map(self.row_address, span)) for span in spans) or NONE

    def rows_named(self, text: str) -> list[int]:
        cells, spans = set(), []
        for item in re.split(r"[,;\s]+", re.sub(r"\s*[-:]\s*", "-", text.upper())) if text != NONE else ():
            if re.fullmatch(r"[A-Z]{1,3}\d{1,8}", item):
                cells.add(item)
            elif re.fullmatch(r"[A-Z]{1,3}(-[A-Z]{1,3})?" if self.sheet.turned else r"\d{1,8}(-\d{1,8})?", item):
                ends = [int(end) if end.isdecimal() else column_index_from_string(end) for end in item.split("-")]
                spans.append((min(ends), max(ends)))
            elif item:
                cause = Message(
                    "file_rows",
                    '"{text}" names no rows; write 7 or 7-9, or letters if the tasks run across',
                    text=short(item),
                )
                raise refusal(cause, Place(self.sheet.name), "skip_rows")
        spans.sort(reverse=True)
        own = {row: self.sheet.origins.get(row, Origin(row, 0)).row for row in self.body}
        named = []
        for row in sorted(own, key=own.__getitem__):
            while spans and spans[-1][1] < own[row]:
                spans.pop()
            addresses = (self.sheet.place(row, column).address for column in self.sheet.rows[row])
            if (spans and spans[-1][0] <= own[row]) or (cells and not cells.isdisjoint(addresses)):
                named.append(row)
        return sorted(named)


def _forms(header: str) -> tuple[str, str, str]:
    return " ".join(header.split()), fold(header), fold(re.split(r"[(\[（/]", header)[0])


def _joined(upper: Row, lower: Row) -> Row:
    """A header on two rows: units under names, or "Time" over "Model A" and "Model B"."""
    headers, over = dict(upper), ""
    for column in sorted(upper.keys() | lower.keys()):
        over, under = upper.get(column, over), lower.get(column, "")
        if unit_named(under):
            headers[column] = f"{over} ({under.strip('()[]')})".strip()
        elif role_of(under) in (*LIST_ROLES, *ID_ROLES) and role_of(over) not in ("time", "cycle", *LIST_ROLES):
            headers[column] = under
        elif any(map(str.isalnum, under)):
            headers[column] = f"{over} {under}".strip()
    return dict(sorted(headers.items()))


def _stacked(blocks: list[Sheet], starts: list[int], lefts: list[int]) -> Sheet:
    """The first block's header, and then the rows of each. An empty row stays one."""
    rows = {number: row for number, row in blocks[0].rows.items() if number < starts[0]}
    origins: dict[int, Origin] = {}
    merges, first = [], starts[0]
    for block, start, left in zip(blocks, starts, lefts, strict=True):
        shift, down = left - lefts[0], first - start
        for number, row in block.rows.items():
            if number >= start:
                rows[number + down] = {column - shift: cell for column, cell in row.items()}
                origins[number + down] = Origin(number, shift)
        own = (merge for merge in block.merges if merge.top >= start and merge.left in block.rows.get(merge.top, ()))
        merges += [Area(m.left - shift, m.top + down, m.right - shift, m.bottom + down) for m in own]
        first = max(rows, default=0) + 1
    return replace(blocks[0], rows=rows, merges=tuple(merges), field_counts={}, origins=origins, levels={})
