"""A table, with what its headers suggest."""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import islice

from balancing.formats.literal import from_cell
from balancing.formats.tables.references import Resolver
from balancing.formats.tables.table import Table
from balancing.formats.words.cells import Broken, Date, is_code
from balancing.formats.words.durations import rough_amount
from balancing.formats.words.vocabulary import fold, is_none, role_of, unit_named

SAMPLE = 300
MOST_CANDIDATES = 40


class Survey(Table):
    @cached_property
    def roles(self) -> dict[int, str | None]:
        roles = {column: role_of(self.headers[column]) if column in self.headers else None for column in self.cells}
        # Only the cells tell "Time unit" from "Unit time".
        units = [c for c, cells in self.cells.items() if roles[c] == "time" and cells and all(map(unit_named, cells))]
        # Beside Wn and Wb, an Indonesian time study's Ws is the observed time and no workstation.
        short = {fold(header): column for column, header in self.headers.items() if len(header) == 2}
        if "ws" in short and short.keys() & {"wn", "wb"}:
            roles[short["ws"]] = "time"
        return roles | dict.fromkeys(units, "unit") | {c: None for c in self.minima if unit_named(self.headers[c])}

    @cached_property
    def minima(self) -> list[int]:
        """The columns whose "Min" is no unit, since another's header has "Max" in its place."""
        headers = {fold(header): column for column, header in islice(self.headers.items(), SAMPLE)}
        return [headers[low] for high in headers if (low := re.sub(r"\bmax\b", "min", high)) != high and low in headers]

    @property
    def is_export(self) -> bool:
        """Whether it has the very headers that Taktline writes."""
        return bool(re.fullmatch(r"id,name,time \(\w+\),predecessors", ",".join(islice(self.headers.values(), 4))))

    def having(self, *roles: str | None) -> list[int]:
        """The columns with these roles, the first role's first."""
        return [column for role in roles for column, found in self.roles.items() if found == role]

    def holds_times(self, column: int) -> bool:
        cells = [cell for cell in self.cells[column][:50] if cell[:1].isdigit() or not is_none(cell)]
        return 2 * sum(rough_amount(cell) is not None for cell in cells) > len(cells)

    def holds_text(self, column: int) -> bool:
        """Whether it has cells, and none of them is a time or what is left of one."""
        cells = self.cells[column][:SAMPLE]
        return bool(cells) and not any(
            isinstance(cell, Date | Broken) or rough_amount(cell) is not None for cell in cells
        )

    def is_constant(self, column: int) -> bool:
        return len(set(self.cells[column])) == 1

    def is_wordy(self, column: int) -> bool:
        cells = self.cells[column][:SAMPLE]
        return 2 * sum(not is_code(cell) for cell in cells) > len(cells)

    def labels(self, columns: Iterable[int]) -> list[str]:
        return [self.label(column) for column in islice(columns, MOST_CANDIDATES)]

    def id_candidates(self, taken: Iterable[int] = ()) -> list[int]:
        """From the likeliest header down."""
        columns = self.having("id", "task", "sequence", "name", None, "aside", "product", "unit", "other", "station")
        others = set(taken)
        return [column for column in columns if column not in others and self.cells[column]][:MOST_CANDIDATES]

    def resolver(self, column: int, *, by_alias: bool = True) -> Resolver:
        """It finds positions in the body, by what this column holds."""
        return Resolver([from_cell(self.sheet.rows[row].get(column, "")) for row in self.body], by_alias=by_alias)


def sample(mentions: Iterable[str]) -> list[str]:
    return list(islice(dict.fromkeys(cell for cell in mentions if cell and len(cell) < 500), SAMPLE))


def coverage(resolver: Resolver, mentions: Iterable[str]) -> tuple[int, int, list[list[int]]]:
    """How many of the mentioned tasks it has, how many it lacks, and the rows that they then mean."""
    resolved = [resolver.resolve(cell) for cell in mentions]
    tasks = [found.tasks for found in resolved]
    return sum(map(bool, tasks)), sum(len(found.unknown) for found in resolved), tasks
