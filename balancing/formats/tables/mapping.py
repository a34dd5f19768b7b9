"""All that has to be known to read a table."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from balancing.formats.faults import Place
from balancing.formats.grids.delimited import NAMED_DELIMITERS
from balancing.formats.options import NONE
from balancing.formats.tables.links import Source
from balancing.formats.tables.table import Table
from balancing.product import Model

HEADINGS = "headings"

Parameters = dict[str, str | list[str]]


@dataclass
class TableMapping:
    """Columns and rows are those of `table.sheet`."""

    table: Table
    id: int | None = None  # Without one, the tasks are numbered from `first_number`.
    first_number: int = 1
    name: int | None = None
    product_name: int | None = None
    times: list[int] = field(default_factory=list)  # They are added. Beside models, they serve a task that has none.
    models: dict[int, Model] = field(default_factory=dict)
    machine_time: int | None = None
    stations: list[int] = field(default_factory=list)  # One column of stations, or a column for each.
    station_headings: dict[int, tuple[str, Place]] = field(default_factory=dict)  # By the row from which each holds.
    attributes: list[int] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)  # Of precedences.
    left_out: list[int] = field(default_factory=list)
    summaries: dict[int, list[int]] = field(default_factory=dict)  # Rows left out that stand for these others.
    unit: str = "s"  # The product's.
    unit_from: str = "default"
    file_units: dict[int, str] = field(default_factory=dict)  # Of each column's bare numbers, where it is stated.
    unit_column: int | None = None
    batch: int = 1
    cycle_time: Decimal | None = None

    @property
    def work(self) -> list[int]:
        """The columns that hold an operator's time."""
        return [*self.times, *self.models]

    @property
    def lists(self) -> list[int]:
        """The columns in which a task's own row lists other tasks."""
        return [column for source in self.sources for column in source.list_columns]

    @property
    def used(self) -> set[int]:
        """The columns that have a role, the attributes apart."""
        single = (self.id, self.name, self.product_name, self.machine_time, self.unit_column)
        return {*filter(None, single), *self.work, *self.stations, *(c for s in self.sources for c in s.columns)}

    def parameters(self) -> Parameters:
        """The options that state this mapping."""
        table, sheet = self.table, self.table.sheet

        def named(columns: Iterable[int | None], otherwise: str = NONE) -> str | list[str]:
            return _one_or_more([table.address(column) for column in columns if column]) or otherwise

        def listing(kind: str) -> str | list[str]:
            return named(column for source in self.sources if source.kind == kind for column in source.list_columns)

        units = {self.file_units.get(column, "") for column in filter(None, [*self.work, self.machine_time])}
        words = {mark: word for word, mark in NAMED_DELIMITERS.items()}
        found = {
            "sheet": sheet.name or "",
            "delimiter": words.get(sheet.delimiter or "", sheet.delimiter or ""),
            "range": _one_or_more([str(area) for area in table.areas]),
            "header_rows": str(table.header_rows),
            "orientation": "across" if sheet.turned else "down",
            "skip_rows": table.rows_text(self.left_out),
            "id_column": named([self.id]),
            "name_column": named([self.name]),
            "time_column": named(self.times, ""),
            "model_column": named(self.models, ""),
            "machine_time_column": named([self.machine_time]),
            "predecessors_column": listing("predecessors"),
            "successors_column": listing("successors"),
            "station_column": named(self.stations, HEADINGS if self.station_headings else NONE),
            "attribute_column": named(self.attributes),
            "precedence_sheet": next((s.sheet for s in self.sources if s.sheet and s.sheet != sheet.name), ""),
            "time_unit": self.unit,
            "file_unit": units.pop() if len(units) == 1 else "",
            "batch": str(self.batch) if self.batch > 1 else "",
        }
        return {name: value for name, value in found.items() if value}


def _one_or_more(values: list[str]) -> str | list[str]:
    return values[0] if len(values) == 1 else values
