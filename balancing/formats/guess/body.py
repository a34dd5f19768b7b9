"""What the rules for rows go by: each row's own cells, and the look of the table as a whole."""

import re
from collections.abc import Collection, Container
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise, takewhile
from typing import NamedTuple

from balancing.formats.guess.survey import Survey
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.tables.rows import continuations, lists_tasks
from balancing.formats.words.cells import Broken, is_code, is_numeric
from balancing.formats.words.durations import rough_amount
from balancing.formats.words.vocabulary import (
    SUBTOTAL,
    TOTAL,
    WORKPLACES,
    fold,
    is_figure,
    is_none,
    names_a_total,
    role_of,
)

_DIGITS, _LETTER = re.compile(r"\d+"), re.compile(r"[^\W\d]")


@dataclass(frozen=True)
class BodyRow:
    number: int
    cells: list[str]
    id: str  # Or what stands for one, where the tasks are numbered.
    time: str
    amount: Decimal | None
    listed: bool  # It lists other tasks.
    named: bool  # The precedences name it.

    @cached_property
    def label(self) -> str:
        return self.id or next((cell for cell in self.cells if not is_numeric(cell)), self.cells[0])

    @cached_property
    def linked(self) -> bool:
        return self.named or (self.listed and self.amount is not None and bool(self.id) and not TOTAL.are(self.id))

    @property
    def is_bare(self) -> bool:
        """Whether it has nothing but its id."""
        return not self.amount and all(c == self.id or is_none(c) or isinstance(c, Broken) for c in self.cells)


class Total(NamedTuple):
    above: Decimal  # The sum of the tasks above it.
    adds_up: bool
    is_plain: bool  # Or only likely.


def lines_of(mapping: TableMapping, named: Container[int]) -> list[BodyRow]:
    """Without the rows that continue another. `named` are the rows that the precedences name."""
    sheet, work, lists, continuing = mapping.table.sheet, mapping.work, mapping.lists, continuations(mapping)
    others = [column for column in mapping.table.cells if column not in work]
    key = mapping.id or mapping.name or max(others or work, key=lambda column: len(mapping.table.cells[column]))
    lines = []
    for number in (number for number in mapping.table.body if number not in continuing):
        row = sheet.rows[number]
        times = [row[column] for column in work if column in row]
        amounts = [amount for amount in map(rough_amount, times) if amount is not None]
        task_id = sheet.cell(number, key)
        # Quotes mark text that only looks like the label of a total.
        cells = [cell for cell in row.values() if not cell.startswith('"')] or [task_id]
        amount = sum(amounts, Decimal(0)) if amounts else None
        is_named = number in named or task_id.startswith('"')
        lines.append(BodyRow(number, cells, task_id, "".join(times[:1]), amount, lists_tasks(row, lists), is_named))
    return lines


def _shape(task_id: str) -> str:
    return _DIGITS.sub("9", _LETTER.sub("a", task_id))


def _names_a_workplace(label: str) -> bool:
    numbered = re.fullmatch(r"(\D{2,30})\d{1,3}", label)
    return numbered is not None and (role_of(numbered[1]) == "station" or WORKPLACES.are(numbered[1]))


class Body:
    def __init__(
        self, table: Survey, lines: list[BodyRow], summaries: Collection[int] = (), has_models: bool = False
    ) -> None:
        """`summaries` are rows whose time is that of others, so that a total does not count them."""
        self.table, self.lines, self.has_models, self._summaries = table, lines, has_models, summaries
        timed = [line for line in lines if line.id and line.amount is not None and not is_figure(line.id)]
        sure = [line for line in timed if line.linked] or timed[: len(timed) // 2 + 1]
        codes = [line.id for line in sure if is_code(line.id)]
        self.coded = 2 * len(codes) > len(sure)  # Whether the ids look like A or OP10, rather than like words.
        self.numbered = bool(timed) and all(line.id.isdecimal() for line in timed)
        self.in_capitals = 2 * sum(line.id.isupper() for line in timed) >= len(timed)
        self._shapes = set(map(_shape, codes + [line.id for line in timed[:1] if is_code(line.id)]))
        self.last_linked = max((line.number for line in lines if line.linked), default=0)
        self.last_timed = max((line.number for line in timed if not TOTAL.occur_in(line.id)), default=0)
        plain = [line for line in timed if line.linked or self.is_like_an_id(line)] or timed[:1]
        self._last_sure = plain[-1].number if plain else table.sheet.area.bottom
        self.merged_across = {merge.top for merge in table.sheet.merges if merge.right > merge.left}
        self.adding_up: set[int] = set()  # The rows whose time is the sum of those above.
        self.totals = self._find_totals()

    def is_like_an_id(self, line: BodyRow) -> bool:
        return self.coded and _shape(line.id) in self._shapes

    def is_foreign(self, line: BodyRow) -> bool:
        return not line.id or (self.coded and not is_code(line.id))

    def is_below(self, line: BodyRow) -> bool:
        """Whether it stands under every row that is surely a task."""
        return line.number > self._last_sure

    def is_closed(self, line: BodyRow) -> bool:
        """Whether it stands under the table's last total."""
        return line.number > self._closing_total > 0

    def is_outside(self, line: BodyRow) -> bool:
        return self.is_below(line) and (self.is_closed(line) or line.number in self.after_gap)

    @cached_property
    def _closing_total(self) -> int:
        grand = [line for line in self.lines if line.number in self.totals and not SUBTOTAL.occur_in(line.label)]
        last = max((line.number for line in grand if TOTAL.are(line.label)), default=0)
        closing = (line for line in grand if self.is_below(line) and line.number >= last)
        return next(
            (
                line.number
                for line in closing
                if not line.id or line.number == last or line.number >= self.last_timed or names_a_total(line.id)
            ),
            0,
        )

    @cached_property
    def after_gap(self) -> set[int]:
        """The rows with no task between them and the empty row above."""
        found: set[int] = set()
        follows_gap = False
        for line in self.lines[1:]:
            follows_gap = follows_gap or line.number - 1 not in self.table.sheet.rows
            if follows_gap:
                found.add(line.number)
            if line.amount is not None and not self.is_foreign(line) and not is_figure(line.id):
                follows_gap = False
        return found

    @cached_property
    def spare(self) -> set[int]:
        """The numbered rows at the end of a form, if there are several. A time of 0 needs a missing name too."""
        used = [line.number for line in self.lines if self.is_like_an_id(line) and (line.linked or not line.is_bare)]
        has_names = len(self.table.having("name", "task", "id", "sequence")) > 1
        if not used or self.table.is_export or not (has_names or self.numbered):
            return set()
        later = (line for line in self.lines if line.number > used[-1] and self.is_like_an_id(line))
        found = {line.number for line in later if has_names or not line.time}
        return found if len(found) > 1 else set()

    @cached_property
    def idle_end(self) -> list[int]:
        """The rows at the end with a time of 0 and no precedences, if there are several."""
        rows = (line for line in reversed(self.lines) if line.number not in self.totals)
        idle = [line.number for line in takewhile(lambda line: line.amount == 0 and not line.linked, rows)]
        return idle[::-1] if len(idle) > 1 and not self.table.is_export else []

    @cached_property
    def closing_figures(self) -> set[int]:
        """The rows at the end that are labelled like "Efficiency" and have no precedences, if there are several."""
        rows = takewhile(lambda line: is_figure(line.label) and not line.linked, reversed(self.lines[1:]))
        found = {line.number for line in rows} - self.totals.keys()
        return found if len(found) > 1 else set()

    @cached_property
    def station_sums(self) -> set[int]:
        """The rows such as "Station 2" whose time is the sum of the rows from there to the next one."""
        heads = [index for index, line in enumerate(self.lines) if _names_a_workplace(line.label)]
        counts = {}
        for head, end in pairwise([*heads, len(self.lines)]):
            under = [line.amount or 0 for line in self.lines[head + 1 : end] if line.number not in self.totals]
            if under and self.lines[head].amount == sum(under):
                counts[self.lines[head].number] = len(under)
        is_no_chance = max(counts.values(), default=0) > 1  # Two neighbours often take the same time.
        return set(counts) if is_no_chance and not self.table.is_export else set()

    def _find_totals(self) -> dict[int, Total]:
        totals: dict[int, Total] = {}
        count, whole, part = 0, Decimal(0), Decimal(0)
        headings = {
            word for line in self.lines if not line.time and not line.named for word in fold(line.label).split()
        }
        alike = sum(TOTAL.begin_or_end(line.id) for line in self.lines if not line.linked) > 1
        for line in self.lines:
            amount = line.amount
            adds_up = (
                count > 1 and amount is not None and any(abs(amount - sum_) <= sum_ / 200 for sum_ in (whole, part))
            )
            is_plain = not line.linked and self._is_plain_total(line, adds_up, count)
            # "Front total" may be a task, unless it closes the table, a section of that name, or one of several.
            is_likely = adds_up and not line.linked and not line.listed and TOTAL.occur_in(line.id)
            is_likely = is_likely and (self.is_foreign(line) or TOTAL.begin_or_end(line.id))
            is_likely = is_likely or (adds_up and not (line.id or line.listed) and line.number > self.last_timed)
            closes = line.number >= self.last_timed or alike or not headings.isdisjoint(fold(line.id).split())
            if is_plain or (is_likely and (closes or self.is_foreign(line) or SUBTOTAL.occur_in(line.id))):
                totals[line.number] = Total(whole, adds_up, is_plain or bool(line.id and self.is_foreign(line)))
                part = Decimal(0)
            elif amount is not None and line.number not in self._summaries and (line.linked or not is_figure(line.id)):
                if adds_up and amount in (whole, part):
                    self.adding_up.add(line.number)
                count, whole, part = count + 1, whole + amount, part + amount
        return totals

    def _is_plain_total(self, line: BodyRow, adds_up: bool, count: int) -> bool:
        is_last = line.number >= self.last_timed
        if not line.id:
            is_labelled = line.time.startswith(("Σ", "∑")) or any(map(TOTAL.occur_in, line.cells[:10]))
            return (is_labelled and (adds_up or not line.listed)) or (adds_up and all(map(is_numeric, line.cells)))
        if line.listed:
            return adds_up and TOTAL.are(line.id)
        if TOTAL.are(line.id):
            return adds_up or is_last or self.coded or SUBTOTAL.occur_in(line.id)
        if names_a_total(line.id):
            return adds_up or (count > 1 and is_last)
        return adds_up and is_last and any(map(TOTAL.are, line.cells[:3]))
