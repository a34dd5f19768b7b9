"""The last stage of a run: each goal of the floor in its turn, first briefly and then with the full effort."""

from decimal import Decimal

import numpy as np

from balancing.engines.arrays import Assignment, build_network, build_sizes
from balancing.engines.budget import Budget
from balancing.engines.incumbent import Incumbent
from balancing.engines.line_groups import extra_operators, length
from balancing.engines.search.floor.descent import Descent
from balancing.engines.search.floor.exhaustive import MOST_TASKS, best_of_all
from balancing.engines.search.floor.model import (
    BREAKS,
    COLUMNS,
    PEAK,
    SHARED,
    SQUARED_SI,
    FloorModel,
    anchored,
    build_model,
)
from balancing.engines.search.floor.straight import StraightLines
from balancing.engines.search.model.best import Best
from balancing.plan import Plan
from balancing.problem import Line, Problem
from balancing.product import Product, Task

# Work counts in tries of the annealing. A goal's patience is its share of an amount that grows with the tasks.
_WORK_PER_PAIR, _WORK_PER_TASK, _MOST_WORK = 5000, 150_000, 16_000_000
_SHARES = {SHARED: 2.0, BREAKS: 1.0, COLUMNS: 0.3, PEAK: 0.3, SQUARED_SI: 0.2}
_BRIEF_SHARE = 0.08
# In the units of the search for the fewest stations, which are about a sixth of a try.
_STRAIGHT_WORK, _LAST_STRAIGHT_WORK = 40_000_000, 300_000_000


def simplify_floor(incumbent: Incumbent, budget: Budget) -> None:
    """Offer plans that are better by the goals after the moves, with no higher value and no more moves."""
    best, value = Best(incumbent, folds=False), None
    while incumbent.plan and incumbent.value != value:  # A better value may turn up on the way, and change the task.
        value = incumbent.value
        _Stage(best, incumbent.plan, budget).run()


def load_floor_kernels() -> None:
    problem = Problem((Line(Product((Task("A", Decimal(1)),))),), "u", Decimal(1))
    model = build_model(problem, build_network(problem), build_sizes(problem, Decimal(1)))
    plan, budget = Assignment(*np.zeros((2, 1), np.int64)), Budget.seeded(np.zeros(1, np.int64), 0, 2**20)
    best_of_all(model, plan, 1, Descent(model, plan, 1, budget).score, budget)


class _Stage:
    """The search at one value."""

    def __init__(self, best: Best, plan: Plan, budget: Budget) -> None:
        problem, network, start = best.problem, best.network, best.assignment
        assert start
        self._best, self._budget, self._value, self._cycle_time = best, budget, best.value, plan.cycle_time
        sizes = build_sizes(problem, plan.cycle_time)
        self._model = model = build_model(problem, network, sizes)
        self._stations = length(start)
        if problem.station_count:
            self._stations = min(problem.station_count - extra_operators(sizes), len(model.time) + model.kept_empty)
            self._stations = max(self._stations, length(start))
        has_homes = bool((model.home >= 0).any())
        self._descent = Descent(anchored(model, plan), start, length(start) if has_homes else self._stations, budget)
        self._straight = None
        if model.simple and not has_homes and _lines_can_part(model):
            self._straight = StraightLines(network, sizes, self._stations, budget)

    def run(self) -> None:
        count, descent = len(self._model.time), self._descent
        work = min(_WORK_PER_PAIR * count * count, _WORK_PER_TASK * count, _MOST_WORK)
        self._offer(descent.plan)
        self._straighten(int(_BRIEF_SHARE * _STRAIGHT_WORK))
        self._descend(int(_BRIEF_SHARE * work))
        if count <= MOST_TASKS and self._open:
            found, complete = best_of_all(self._model, descent.plan, self._stations, descent.score, self._budget)
            self._offer(found or descent.plan)
            if complete:
                return
        self._straighten(_STRAIGHT_WORK)
        if self._straight and self._straight.near:
            self._straighten(_LAST_STRAIGHT_WORK)
        self._descend(work)

    @property
    def _open(self) -> bool:
        return self._best.value == self._value and not self._budget.halted

    def _straighten(self, work: int) -> None:
        plan = self._straight.seek(work) if self._straight and self._descent.score[SHARED] and self._open else None
        if plan:
            self._descent.consider(plan)
            self._offer(self._descent.plan)

    def _descend(self, work: int) -> None:
        descent = self._descent
        for goal, share in _SHARES.items():
            if self._open:
                descent.lower(goal, self._bound(goal), int(share * work))
                self._offer(descent.plan)

    def _bound(self, goal: int) -> float:
        """A figure that the goal cannot fall below, while those before it stay as they are."""
        model, shared = self._model, int(self._descent.score[SHARED])
        if goal == SQUARED_SI:  # Below this, the loads are equal to within a tick.
            return 0.5 / len(model.time) / model.capacity**2
        if goal == PEAK:
            return 0
        if goal == SHARED:
            return int(self._straight is not None and self._straight.refuted)
        lines = [-(-int(model.time[model.line == line].sum()) // model.capacity) for line in np.unique(model.line)]
        if self._straight and not shared:
            lines = self._straight.least_stations
        stations = self._stations if self._best.problem.goal == "stations" and not model.kept_empty else 0
        if goal == BREAKS:
            return max(stations, sum(lines)) - len(lines)
        return max(-(-max(lines) // model.legs), -(-(stations + shared) // (model.legs * len(lines))))

    def _offer(self, plan: Assignment) -> None:
        self._best.offer_within(plan, self._cycle_time)


def _lines_can_part(model: FloorModel) -> bool:
    """Whether each line can be balanced by itself. Windows count the stations of both."""
    return not (model.line.any() and (model.numbered or (model.line[model.mate] != model.line).any()))
