"""The fewest moves within so many stations at one cycle time, in rounds of doubling effort."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from balancing.engines.arrays import NO_LIMIT, Assignment, build_network, build_sizes
from balancing.engines.budget import Budget
from balancing.engines.search.moves.beam import IDLE_PRICES, run_beam
from balancing.engines.search.moves.model import MoveModel, Rearrangement, keeps_pins, matched, move_model
from balancing.engines.search.moves.section import section_of
from balancing.engines.search.moves.sections import SectionSearch
from balancing.problem import Line, Problem
from balancing.product import Product, Task

_FIRST_WIDTH, _LAST_ROUND = 4, 40
_LONG_LINE = 12  # Stations. On shorter lines, sections only delay the proof.
_SECTIONS_EFFORT = 1  # Of mending, and of refining, against the beams over the whole line.


class FewestMoves:
    """`lower` and `upper` close in on the moves. Until `best` is a plan, `upper` is more than any plan has."""

    def __init__(self, model: MoveModel, budget: Budget) -> None:
        self.best: Rearrangement | None = None
        self.lower, self.upper = 0, model.movable + 1
        self.work = self.rounds = 0
        self._model, self._budget = model, budget
        self._sections: SectionSearch | None = None

    @property
    def open(self) -> bool:
        return self.lower < self.upper and not self._budget.halted

    @property
    def refuted(self) -> bool:
        """Whether it is proved that there is no plan."""
        return self.lower > self._model.movable

    def start_from(self, plan: Assignment) -> None:
        """Take in a plan that is valid but for its pins and its length, unless it fails by those."""
        found = matched(self._model, plan)
        if len(found.homes) <= self._model.stations and keeps_pins(self._model, found):
            self._keep(found)

    def improve_on(self, rounds: int = NO_LIMIT) -> Iterator[None]:
        """Round after round, until the moves are proved or it has had so many. Yields at once, and as `improve`."""
        yield
        while self.open and self.rounds < rounds:
            yield from self.improve()

    def improve(self) -> Iterator[None]:
        """One round: beams over the whole line, which can prove, and then as much again on its sections.

        Yields whenever a bound may have moved.
        """
        number, before = min(self.rounds, _LAST_ROUND), self.work
        self.rounds += 1
        width, long = _FIRST_WIDTH << number, self._model.stations >= _LONG_LINE
        idle_price = IDLE_PRICES[(number + 1) % len(IDLE_PRICES)]
        yield from self._beam(width, idle_price, backwards=False)
        if self.open and not self._sections:
            self._draw_draft(width)
        yield from self._beam(width, idle_price, backwards=True)
        effort = _SECTIONS_EFFORT * (self.work - before)
        if self.open and self._sections and long:
            self._keep(self._sections.mend(self.upper - 1, effort))
            yield
            for refined in self._sections.refine(self.best, effort) if self.best else ():
                self.best, self.upper = refined, refined.moves
                yield
                if not self.open:
                    return

    def _beam(self, width: int, idle_price: float, *, backwards: bool) -> Iterator[None]:
        """Backwards, it takes the legs from a plan or the draft, and two separate lines are left to the sections."""
        model, whole, section = self._model, self.best or (self._sections and self._sections.draft), None
        if not self.open or (backwards and (model.second_line or not whole)):
            return
        if backwards and whole:
            section = section_of(model, whole, range(len(whole.homes)), backwards=True)
        own = section.model if section else model
        elsewhere = model.movable - own.movable
        found, bound, work = run_beam(own, self.upper - 1 - elsewhere, width, idle_price, self._budget)
        self.work += work
        if section is None or section.exact:
            self.lower = max(self.lower, bound + elsewhere)
        self._keep(section.put_back(found) if section and found else found)
        yield

    def _draw_draft(self, width: int) -> None:
        roomy = self._model._replace(capacity=2 * self._model.capacity)
        draft, _, work = run_beam(roomy, self.upper - 1, width, 0.0, self._budget)
        self.work += work
        self._sections = draft and SectionSearch(self._model, draft, self._budget)

    def _keep(self, found: Rearrangement | None) -> None:
        if found and found.moves < self.upper:
            self.best, self.upper = found, found.moves


def load_move_kernels() -> None:
    problem = Problem((Line(Product((Task("A", Decimal(1)),))),), "u", Decimal(1))
    model = move_model(problem, build_network(problem), build_sizes(problem, Decimal(1)), 1)
    run_beam(model, 0, 1, 0.0, Budget.seeded(np.zeros(1, np.int64), 0, 2**20))
