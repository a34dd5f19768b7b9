"""Rows to CSV and to worksheets, with text that stays text."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import xlsxwriter

from balancing.formats.literal import guard

Value = str | int | float | Decimal | None

LONGEST_CELL = 32_767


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
        self.heading = self.workbook.add_format({"bold": True, "bg_color": "#E7ECF2", "bottom": 1})
        self._text = self.workbook.add_format({"num_format": "@"})

    def write(self, sheet: Any, row: int, column: int, value: Value, style: Any = None) -> None:
        if isinstance(value, str):
            if value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would pass it on as markup.
                value += " "
            if value:
                sheet.write_string(row, column, value[:LONGEST_CELL], style or self._text)
        elif value is not None:
            sheet.write_number(row, column, float(value), style)

    def table(
        self,
        name: str,
        headers: Sequence[str],
        rows: Sequence[Sequence[Value]],
        formats: dict[int, str] | None = None,
    ) -> Any:
        """A sheet with a frozen header. `formats` gives the number formats of whole columns."""
        sheet = self.workbook.add_worksheet(name)
        for column, header in enumerate(headers):
            code = (formats or {}).get(column)
            style = self.workbook.add_format({"num_format": code}) if code else None
            widest = max((len(str(row[column] or "")) for row in rows[:500]), default=0)
            sheet.set_column(column, column, min(60, max(len(header), widest) + 3), style)
            self.write(sheet, 0, column, header, self.heading)
            for number, row in enumerate(rows, 1):
                self.write(sheet, number, column, row[column], style)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def close(self) -> bytes:
        self.workbook.close()
        return self._file.getvalue()
