"""The plans of one part that move the fewest tasks, looked for over all its stations at once."""

from dataclasses import replace

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.budget import Budget
from balancing.engines.line_groups import length
from balancing.engines.search.local.anneal import repair
from balancing.engines.search.model.arrays import Part
from balancing.engines.search.tree.cheapest import Cheapest
from balancing.jit.decorators import Ints

# What the beam will pay, in moves, for saving a station's mean idle time.
_IDLE_PRICES, _ROUNDS_OF_ALL_PRICES = (0.03, 0.3, 1.0), 5
_TRIES_PER_TASK, _WORK_PER_TRY, _LAST_ROUND = 1500, 5, 30


class FewMoves:
    """The plans found, and the station counts for which the best of them is proved.

    Plans and `home` list the part's tasks in the network's order.
    """

    def __init__(self, part: Part, home: Ints, budget: Budget) -> None:
        self.part, self.home, self._budget = part, home, budget
        self.proved: set[int] = set()
        self.drafts: dict[int, Assignment | None] = {}
        self._plans: list[Assignment] = []
        self._own_home = part.own_order(home)
        self._cheapest, self._tries = Cheapest(part, self._own_home, budget), 0

    @property
    def work(self) -> int:
        return self._cheapest.work + _WORK_PER_TRY * self._tries

    def moves(self, plan: Assignment) -> int:
        return int(np.count_nonzero((self.home >= 0) & (self.home != plan.station)))

    def best(self, stations: int) -> Assignment | None:
        return min((plan for plan in self._plans if length(plan) <= stations), key=self.moves, default=None)

    def keep(self, plan: Assignment | None) -> None:
        if plan and not any(length(old) <= length(plan) and self.moves(old) <= self.moves(plan) for old in self._plans):
            self._plans = [
                old for old in self._plans if length(old) < length(plan) or self.moves(old) < self.moves(plan)
            ]
            self._plans.append(plan)

    def improve(self, stations: int, number: int) -> None:
        """Round `number`: a beam, which can prove, and then as much annealing, which finds more on a tight line."""
        if stations in self.proved:
            return
        before, model, width = self._cheapest.work, self.part.model, 1 << min(number, _LAST_ROUND)
        homeless = int(np.count_nonzero(self.home >= stations))  # They move whatever the plan.
        tightness = stations / max(stations - int(model.time.sum()) / model.capacity, 0.1)
        for idle_price in (
            _IDLE_PRICES if number < _ROUNDS_OF_ALL_PRICES else [_IDLE_PRICES[number % len(_IDLE_PRICES)]]
        ):
            best = self.best(stations)
            ceiling = (self.moves(best) - homeless if best else len(self.home) + 1) - 0.5
            found, complete = self._cheapest.beam(
                stations, model.capacity, 0.0, 1.0, ceiling, width, idle_price * tightness
            )
            self.keep(found)
            if complete:
                self.proved.add(stations)
                return
        tries = int(_TRIES_PER_TASK * self.part.count * width**0.5)
        for turn in range(1 + (self._cheapest.work - before) // (_WORK_PER_TRY * tries) if number else 0):
            start = (self.best(stations) if (number + turn) % 2 == 0 else None) or self.draft(stations)
            if start and not self._budget.halted:
                self.keep(repair(self.part, start, stations, self._own_home, tries, self._budget))
                self._tries += tries

    def draft(self, stations: int) -> Assignment | None:
        """The baseline as nearly as the stations, precedences and rules allow, whatever the loads."""
        if stations not in self.drafts:
            roomy = replace(self.part, model=self.part.model._replace(capacity=2 * self.part.model.capacity))
            cheapest = Cheapest(roomy, self._own_home, self._budget)
            self.drafts[stations], _ = cheapest.beam(
                stations, roomy.model.capacity, 0.0, 1.0, roomy.count + 1.0, 4, 0.1
            )
        return self.drafts[stations]
