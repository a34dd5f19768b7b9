"""Rows to CSV and to worksheets, with text that stays text."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import xlsxwriter

from balancing.formats.literal import guard

Value = str | int | float | Decimal | None

LONGEST_CELL = 32_767
# Widths are in digits, and heights in points.
_WIDEST, _WIDEST_HEADER, _LABEL_WIDTH = 70, 10, 42
_LETTER, _PADDING = 1.15, 2.5  # The viewer picks the font, so these err on the wide side.
_LINE, _TALLEST = 15, 409


class LabelledRow(NamedTuple):
    label: str
    values: Sequence[Value]
    code: str | None = None  # The number format.


def csv_bytes(rows: Iterable[Sequence[Value]], decimal_comma: bool = False) -> bytes:
    """UTF-8 with the mark that Excel needs. Where the decimal mark is a comma, Excel expects semicolons."""

    def field(value: Value) -> str:
        if isinstance(value, str):
            return guard(value)
        number = "" if value is None else f"{Decimal(str(value)):f}"
        return number.replace(".", ",") if decimal_comma else number

    text = io.StringIO(newline="")
    delimiter = ";" if decimal_comma else ","
    plain, quoted = (csv.writer(text, delimiter=delimiter, quoting=how) for how in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL))
    for row in rows:
        fields = [field(value) for value in row]
        # A spreadsheet that expects another delimiter must not find a formula after it.
        risky = any(mark in value for value in row if isinstance(value, str) for mark in "=+@;\t")
        (quoted if risky else plain).writerow(fields)
    return text.getvalue().encode("utf-8-sig")


class Book:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self.workbook: Any = xlsxwriter.Workbook(self._file, {"in_memory": True})

    def style(self, *, numbers: bool = False, code: str | None = None, heading: bool = False) -> Any:
        """Numbers and their headings stand at the right. Text wraps, so that none is hidden."""
        look = {"align": "right" if numbers else "left", "indent": int(not numbers), "valign": "top"}
        look |= {"text_wrap": True, "num_format": code or "General"}
        if heading:
            look |= {"bold": True, "bg_color": "#E7ECF2", "bottom": 1}
        return self.workbook.add_format(look)

    def write(self, sheet: Any, row: int, column: int, value: Value, style: Any) -> None:
        if isinstance(value, str):
            if value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would pass it on as markup.
                value += " "
            if value:
                sheet.write_string(row, column, value[:LONGEST_CELL], style)
        elif value is not None:
            sheet.write_number(row, column, float(value), style)

    def sheet(self, name: str) -> Any:
        """An empty sheet that prints one page wide."""
        sheet = self.workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # Labels and ids are texts on purpose.
        return sheet

    def table(
        self,
        name: str,
        headers: Sequence[str],
        rows: Sequence[Sequence[Value]],
        formats: dict[int, str] | None = None,
        *,
        filters: bool = False,
    ) -> Any:
        """A sheet with a frozen header. `formats` gives the number formats of whole columns."""
        sheet, widths = self.sheet(name), []
        for column, header in enumerate(headers):
            cells = [row[column] for row in rows]
            texts = sum(isinstance(cell, str) and cell != "" for cell in cells)
            numbers = sum(not isinstance(cell, str | None) for cell in cells) > texts
            code = (formats or {}).get(column)
            style = self.style(numbers=numbers, code=code)
            shown = (str(cell) if isinstance(cell, str) or not code else "000.0%" for cell in set(cells) - {None})
            widest = max(map(width_of, [*shown, *header.split(), header[:_WIDEST_HEADER]]), default=0)
            widths.append(min(_WIDEST, _LETTER * widest + _PADDING + 1))
            sheet.set_column(column, column, widths[-1], style)
            self.write(sheet, 0, column, header, self.style(numbers=numbers, heading=True))
            for number, cell in enumerate(cells, 1):
                self.write(sheet, number, column, cell, style)
        for number, row in enumerate([headers, *rows]):
            _fit_height(
                sheet, number, row, widths, spare=filters and not number
            )  # The buttons get a line of their own.
        if filters:
            sheet.autofilter(0, 0, len(rows), len(headers) - 1)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        return sheet

    def labelled(self, sheet: Any, rows: Sequence[LabelledRow], *, width: float, numbers: bool) -> None:
        """Fills a sheet with a label at the left of each row. The first row is its heading."""
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, max(1, len(rows[0].values)), width)
        for number, (label, values, code) in enumerate(rows):
            self.write(sheet, number, 0, label, self.style(heading=not number))
            style = self.style(numbers=numbers, code=code, heading=not number)
            for column, value in enumerate(values, 1):
                self.write(sheet, number, column, value, style)
            _fit_height(sheet, number, [label, *values], [_LABEL_WIDTH, *[width] * len(values)])

    def close(self) -> bytes:
        self.workbook.close()
        return self._file.getvalue()


def width_of(text: str) -> int:
    """In the widths of a digit, of which a Chinese character takes two."""
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in text)


def _fit_height(sheet: Any, row: int, cells: Sequence[Value], widths: Sequence[float], spare: bool = False) -> None:
    """LibreOffice does not make a row as tall as its wrapped text when it opens a file."""
    texts = [(cell, width) for cell, width in zip(cells, widths, strict=True) if isinstance(cell, str)]
    lines = spare + max((_lines(text, int((width - _PADDING) / _LETTER)) for text, width in texts), default=1)
    if lines > 1:
        sheet.set_row(row, min(_TALLEST, _LINE * lines))


def _lines(text: str, room: int) -> int:
    lines = 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0
        for word in map(width_of, paragraph.split(" ")):
            if used and used + word > room:
                lines, used = lines + 1, 0
            whole, rest = divmod(max(0, word - 1), room)
            lines, used = lines + whole, used + rest + 2
    return lines
