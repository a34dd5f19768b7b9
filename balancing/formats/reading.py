"""A product as read from a file, with an account of how it was read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from balancing.formats.faults import FileFault
from balancing.product import Product
from balancing.times import to_number


@dataclass(frozen=True)
class Reading:
    product: Product
    format: str  # csv, xlsx, xls, ods, json, alb or in2
    cycle_time: Decimal | None = None  # The file's own, in the product's unit.
    warnings: tuple[str, ...] = ()
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # From id, name, time, ... to the header that gave it.
    precedences: str | None = None  # In words: where they came from.
    time_unit_from: str = "default"  # option, file or default
    skipped: tuple[str, ...] = ()
    mapping: Mapping[str, str | list[str]] = field(default_factory=dict)  # Options that read the file in this way.
    warning_details: tuple[FileFault, ...] = ()  # The warnings, each with its code, values and place.

    def to_json(self) -> dict[str, Any]:
        """All but the product, to be merged into the product's own document."""
        return {
            "warnings": list(self.warnings),
            "warning_details": [warning.to_json() for warning in self.warning_details],
            "read": {
                "format": self.format,
                "encoding": self.encoding,
                "delimiter": self.delimiter,
                "sheet": self.sheet,
                "header_row": self.header_row,
                "columns": dict(self.columns),
                "precedences": self.precedences,
                "time_unit": self.product.time_unit,
                "time_unit_from": self.time_unit_from,
                "cycle_time": None if self.cycle_time is None else to_number(self.cycle_time),
                "skipped": list(self.skipped),
                "mapping": dict(self.mapping),
            },
        }
