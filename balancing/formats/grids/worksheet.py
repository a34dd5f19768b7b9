"""The XML of a worksheet and of the shared strings, to cells.

openpyxl's worksheets fill in every cell of the range that a file claims, its read-only ones lose merged cells, and
both take several times as long as this.
"""

import io
import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError, iterparse

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse as guarded_iterparse
from openpyxl.utils.cell import column_index_from_string, get_column_letter
from openpyxl.xml.constants import SHEET_MAIN_NS

from balancing.formats.faults import InvalidFile, refusal
from balancing.formats.grids.sheet import MOST_COLUMNS, Area, Sheet
from balancing.formats.literal import trim
from balancing.formats.words.cells import UNCALCULATED, Broken, Date, Row
from balancing.messages import Message

_LAST_ROW = 1_048_576
_ROW, _COLUMN, _CELL, _VALUE, _FORMULA, _INLINE, _ITEM, _TEXT, _RUN, _STRIKE, _MERGE = (
    f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("row", "col", "c", "v", "f", "is", "si", "t", "r", "strike", "mergeCell")
)
_TRUE = ("1", "true")


class _Struck(str):
    """Text of which a part is struck through."""


def damaged() -> InvalidFile:
    return refusal(Message("file_damaged", "the workbook is damaged or cut off; open it and save it again as xlsx"))


def _number(text: str | None, most: float = math.inf) -> float:
    """Each value of the file is checked where it is read, so that a fault of ours is never blamed on the file."""
    try:
        number = int(text) if text and text.isdecimal() else float(text or "")
    except ValueError:
        raise damaged() from None
    if not (abs(number) < 1e300 and number <= most):
        raise damaged()
    return number


def _whole(text: str | None, most: int) -> int:
    if (number := int(_number(text, most))) < 0:
        raise damaged()
    return number


def _column(address: str) -> int:
    try:
        column = column_index_from_string(address.rstrip("0123456789"))
    except ValueError:
        raise damaged() from None
    return column


def _merge(cells: str) -> Area:
    if not (match := re.fullmatch(r"([A-Z]+)(\d+)(?::([A-Z]+)(\d+))?", cells.replace("$", ""))):
        raise damaged()
    top, bottom = _whole(match[2], _LAST_ROW), _whole(match[4] or match[2], _LAST_ROW)
    return Area(_column(match[1]), top, _column(match[3] or match[1]), bottom)


def shared_strings(part: io.BytesIO) -> list[str]:
    return [_text(item) for item in _elements(part, _ITEM)]


@dataclass(frozen=True)
class SheetReader:
    strings: Sequence[str]
    converter: Callable[[str], Callable[[float], str]]  # For a style, how its numbers read.
    recalculates: bool  # Whether the workbook asks to be calculated when it is opened.
    struck_styles: Collection[str]
    indents: Mapping[str, int]  # Of the styles that have one.

    def read(self, name: str, part: io.BytesIO) -> Sheet:
        rows: dict[int, Row] = {}
        levels: dict[int, int] = {}
        spans: list[tuple[int, int]] = []  # Of hidden columns.
        hidden, struck, merges, number = set(), set(), [], 0
        for element in _elements(part, _ROW, _COLUMN, _MERGE):
            if element.tag == _MERGE:
                merges.append(_merge(element.get("ref", "")))
                continue
            if element.tag == _COLUMN:
                if element.get("hidden") in _TRUE:
                    spans.append((_whole(element.get("min"), _LAST_ROW), _whole(element.get("max"), _LAST_ROW)))
                continue
            number = int(_number(element.get("r") or str(number + 1)))
            if element.get("hidden") in _TRUE or element.get("ht") == "0":
                hidden.add(number)
            column = indent = 0
            for cell in element.findall(_CELL):
                address = cell.get("r")
                column = _column(address) if address else column + 1
                if text := self._cell(cell):
                    if not (0 < number <= _LAST_ROW and column <= MOST_COLUMNS):
                        raise damaged()
                    style = cell.get("s", "0")
                    if type(text) is _Struck or style in self.struck_styles:
                        struck.add(f"{get_column_letter(column)}{number}")
                    if style in self.indents:
                        indent = max(indent, self.indents[style])
                    rows.setdefault(number, {})[column] = str(text) if type(text) is _Struck else text
            if level := indent + _whole(element.get("outlineLevel") or "0", 255):
                levels[number] = level
        return Sheet(
            name,
            {number: dict(sorted(row.items())) for number, row in sorted(rows.items())},
            tuple(merges),
            struck=frozenset(struck),
            hidden_rows=frozenset(hidden),
            hidden_columns=frozenset(_letters(spans)),
            levels=levels,
        )

    def _cell(self, cell: Element) -> str:
        kind, value = cell.get("t", "n"), cell.findtext(_VALUE)
        if kind == "inlineStr" and (inline := cell.find(_INLINE)) is not None:
            return _text(inline)
        # Programs that write workbooks leave a formula's value out, or write 0 and ask for a recalculation.
        uncalculated = not value or (value == "0" and self.recalculates)
        if uncalculated and kind != "str" and cell.find(_FORMULA) is not None:
            return UNCALCULATED
        if not value:
            return ""
        match kind:
            case "s":
                return self.strings[_whole(value, len(self.strings) - 1)]
            case "n":
                return self.converter(cell.get("s") or "0")(_number(value))
            case "b":
                return str(value in _TRUE)
            case "e":
                return Broken(value)
            case "d":
                return Date(value[:10]) if value[4:5] == "-" else value.removeprefix("T")
        return _clean(value)


def _letters(spans: list[tuple[int, int]]) -> Iterator[str]:
    done = 0
    for first, last in sorted(spans):
        yield from map(get_column_letter, range(max(first, done + 1), min(last, MOST_COLUMNS) + 1))
        done = max(done, last)


def _elements(part: io.BytesIO, *tags: str) -> Iterator[Element]:
    """Entities can be declared only before the root, so the slow, guarded parser has to read no further."""
    try:
        next(guarded_iterparse(io.BytesIO(part.getvalue()), ("start",), forbid_dtd=True))
        for _, element in iterparse(part):
            if element.tag in tags:
                yield element
                element.clear()
    except (ParseError, DefusedXmlException, LookupError, ValueError):  # The last two are for its stated encoding.
        raise damaged() from None


def _text(item: Element) -> str:
    runs = item.findall(_RUN)
    text = _clean("".join([piece.findtext(_TEXT, "") for piece in (item, *runs)]))
    return _Struck(text) if runs and any(mark.get("val", "1") in _TRUE for mark in item.iter(_STRIKE)) else text


def _clean(text: str) -> str:
    return trim(text.replace("_x000D_", ""))
