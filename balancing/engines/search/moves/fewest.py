"""The fewest moves within so many stations at one cycle time, in rounds of doubling effort."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache

import numpy as np

from balancing.engines.arrays import NO_LIMIT, Assignment, build_network, build_sizes
from balancing.engines.budget import Budget
from balancing.engines.search.moves.beam import run_beam
from balancing.engines.search.moves.loads import Prices
from balancing.engines.search.moves.model import MoveModel, Rearrangement, keeps_pins, matched, move_model
from balancing.problem import Line, Problem
from balancing.product import Product, Task

_THRIFTS = (0.03, 0.3, 1.0)  # What a beam will pay, in moves, for saving a station's mean idle time.
_ROUNDS_OF_ALL_THRIFTS, _LAST_ROUND = 5, 40


class FewestMoves:
    """`lower` and `upper` close in on the moves. Until `best` is a plan, `upper` is more than any plan has."""

    def __init__(self, model: MoveModel, budget: Budget) -> None:
        self.best: Rearrangement | None = None
        self.lower, self.upper = 0, model.movable + 1
        self.work = self.rounds = 0
        self._model, self._budget = model, budget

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
        """One round. Yields whenever a bound may have moved."""
        model, number = self._model, min(self.rounds, _LAST_ROUND)
        self.rounds += 1
        tightness = model.stations / max(model.stations - int(model.time.sum()) / model.capacity, 0.1)
        for thrift in _THRIFTS if number < _ROUNDS_OF_ALL_THRIFTS else [_THRIFTS[number % len(_THRIFTS)]]:
            if self.open:
                prices = Prices(thrift * tightness, 0.0)
                found, bound, work = run_beam(model, self.upper - 1, 4 << number, prices, self._budget)
                self.lower, self.work = max(self.lower, bound), self.work + work
                self._keep(found)
                yield

    def _keep(self, found: Rearrangement | None) -> None:
        if found and found.moves < self.upper:
            self.best, self.upper = found, found.moves


@cache
def load_move_kernels() -> None:
    problem = Problem((Line(Product((Task("A", Decimal(1)),))),), "u", Decimal(1))
    model = move_model(problem, build_network(problem), build_sizes(problem, Decimal(1)), 1)
    run_beam(model, 0, 1, Prices(0.0, 0.0), Budget.seeded(np.zeros(1, np.int64), 0, 2**20))
