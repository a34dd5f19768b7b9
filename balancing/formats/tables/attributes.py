"""The columns that are kept as they are."""

import re
from decimal import Decimal

from balancing.formats.literal import from_cell, out_of_quotes
from balancing.formats.options import ReadOptions
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.tables.table import Table
from balancing.formats.words.cells import Broken, Number
from balancing.formats.words.vocabulary import ATTRIBUTE_HEADER

_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:[.,]\d{1,30})?")  # 007 is a code.
_EITHER_WAY = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")


def attribute_name(table: Table, column: int) -> str:
    own = ATTRIBUTE_HEADER.fullmatch(table.headers.get(column, ""))
    if own:
        return from_cell(own[1])
    header, label = " ".join(table.headers.get(column, "").split()), table.label(column)
    return header if header == label else f"{header} ({label.lstrip('$')})" if header else label.lstrip("$")


def read_attributes(mapping: TableMapping, rows: list[int], options: ReadOptions) -> list[dict[str, str | Decimal]]:
    table, sheet = mapping.table, mapping.table.sheet
    found: list[dict[str, str | Decimal]] = [{} for _ in rows]
    mark = {"point": ".", "comma": ","}.get(options.decimal_mark or "") or ("," if sheet.delimiter == ";" else ".")
    for column in mapping.attributes:
        name, is_own = attribute_name(table, column), bool(ATTRIBUTE_HEADER.fullmatch(table.headers.get(column, "")))
        for attributes, row in zip(found, rows, strict=True):
            cell = sheet.cell(row, column)
            if cell and not isinstance(cell, Broken) and (is_own or cell.strip("-–—")):
                quoted = out_of_quotes(cell) if is_own else None
                attributes[name] = _value(cell, mark) if quoted is None else quoted
    return found


def _value(cell: str, mark: str) -> str | Decimal:
    """What could be a list, or either of two numbers, stays text."""
    text, grouped = from_cell(cell), _EITHER_WAY.fullmatch(cell)
    if not _NUMBER.fullmatch(text) or ("," in text and mark != ","):
        return text
    return text if grouped and grouped[1] != mark and not isinstance(cell, Number) else Decimal(text.replace(",", "."))
