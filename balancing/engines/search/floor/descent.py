"""The floor's goals, lowered one at a time by annealing and by beams over stretches of stations."""

from collections.abc import Callable

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.budget import Budget
from balancing.engines.line_groups import length
from balancing.engines.search.floor.anneal import Prices, anneal
from balancing.engines.search.floor.model import BREAKS, COLUMNS, GOALS, PEAK, SHARED, SQUARED_SI, FloorModel
from balancing.engines.search.floor.shape import best_turn, station_loads
from balancing.engines.search.floor.stretches import Found, Stretches
from balancing.jit.decorators import Floats

_PRICES = {
    SHARED: Prices(SHARED + 1, 0.3, 0.1, shared=1.0, entangled=1.0),
    BREAKS: Prices(BREAKS + 1, 0.5, 0.15, shared=3.0, entangled=0.5, breaks=1.0),
    COLUMNS: Prices(COLUMNS + 1, 0.3, 0.1, shared=1.5, entangled=0.3, breaks=1.2, columns=0.1, row_lengths=0.4),
}
_FLOOR_HELD = {"shared": 1e7, "breaks": 1e5, "columns": 1e3}  # No gain in evenness pays for these.
_PEAK_HEAT, _COOLING = 0.1, 1e-3
_TRIES_PER_TASK, _MOST_TRIES = 1000, 1_000_000  # Of one annealing.
_SHARE_AFTER_BEAM = 0.1  # Of those tries, for evening out what a beam has left.
_CALL_WORK = 5000
_LONG_SHARE, _SHORT_SHARE, _SQUEEZED_SHARE = 0.5, 2.0, 3.0  # The beams' work, where the annealing's is 1.
_FALL = 0.99  # A goal has fallen when it is below this share of what it was.
_MOST_EFFORT = 3  # However often it falls, it gets no more than so many times its patience.


class Descent:
    """`plan` is the best so far and `score` its score. It has at most `stations`."""

    def __init__(self, model: FloorModel, plan: Assignment, stations: int, budget: Budget) -> None:
        self._model, self._stations, self._budget = model, stations, budget
        self._stretches = Stretches(model, stations, budget)
        self.plan = self._current = plan
        self.score = self._score(plan)
        self.consider(plan)

    def consider(self, plan: Assignment, goal: int = SQUARED_SI) -> None:
        """Keep the plan if it is the best, and go on from it if it is nearly as good up to this goal."""
        plan = self._tidied(plan)
        score = self._score(plan)
        if score[: goal + 1].tolist() <= self._bearable(goal)[: goal + 1].tolist():
            self._current = plan
        if score.tolist() < self.score.tolist():
            self.plan, self.score = plan, score

    def lower(self, goal: int, bound: float, patience: int) -> None:
        """Lower a goal, with those before it held, down to `bound` or until it has not fallen for so much work."""
        methods = self._methods(goal)
        tries = min(_TRIES_PER_TASK * len(self._model.time), _MOST_TRIES, patience // 3)
        self._current, spent, until = self.plan, dict.fromkeys(methods, 0), patience
        while sum(spent.values()) < until and self.score[goal] > bound and not self._budget.halted:
            method, before = min(methods, key=lambda method: spent[method] / methods[method]), self.score[goal]
            found, done = method(goal, tries)
            spent[method] += done + _CALL_WORK
            if found:
                self.consider(found, goal)
            if self.score[goal] < _FALL * before:
                until = min(sum(spent.values()) + patience, _MOST_EFFORT * patience)

    def _methods(self, goal: int) -> dict[Callable[[int, int], Found], float]:
        """Each with its share of the work. The beams do not seek a baseline's homes, so they rest under one."""
        if (self._model.home >= 0).any():
            return {self._anneal: 1.0}
        if goal >= PEAK:
            return {self._anneal: 1.0, self._squeeze: _SQUEEZED_SHARE}
        return {self._anneal: 1.0, self._long_beam: _LONG_SHARE, self._short_beam: _SHORT_SHARE}

    def _bearable(self, goal: int) -> Floats:
        """A count may pass the best by one on the way to a better plan."""
        bearable = self.score.copy()
        bearable[goal] += goal < PEAK
        return bearable

    def _anneal(self, goal: int, work: int) -> Found:
        return self._annealed(self._current, goal, work), work

    def _long_beam(self, goal: int, _work: int) -> Found:
        return self._stretches.long(self._current, goal, self.score)

    def _short_beam(self, goal: int, _work: int) -> Found:
        return self._stretches.short(self._current, goal, self._bearable(goal))

    def _squeeze(self, goal: int, work: int) -> Found:
        found, done = self._stretches.squeezed(self._current, goal, self.score)
        tries = int(_SHARE_AFTER_BEAM * work)
        return (self._annealed(found, goal, tries), done + tries) if found else (None, done)

    def _annealed(self, plan: Assignment, goal: int, work: int) -> Assignment:
        model, stations = self._model, self._stations if goal < PEAK else length(plan)
        held, operators = _FLOOR_HELD if model.simple else {}, stations + int(model.extra.sum())
        if goal == PEAK:
            prices = Prices(PEAK + 1, _PEAK_HEAT, _PEAK_HEAT * _COOLING, peaks=self.score[PEAK] ** -8, **held)
        elif goal == SQUARED_SI:
            mean = float(station_loads(model, plan).sum() / model.capacity + model.extra.sum()) / operators
            prices = Prices(GOALS, 1.0, _COOLING, squares=operators / self.score[SQUARED_SI], mean=mean, **held)
        else:
            prices = _PRICES[goal]
        return anneal(model, plan, stations, prices, work, self._budget.seed(), self._budget.halt)[0]

    def _score(self, plan: Assignment) -> Floats:
        return anneal(self._model, plan, length(plan), _PRICES[SHARED], 0, 1, self._budget.halt)[1]

    def _tidied(self, plan: Assignment) -> Assignment:
        """With the best turn, no empty station and line 1's stations first, where the new numbers do no harm."""
        model = self._model
        if (model.home >= 0).any():
            return plan
        tidy = best_turn(model, plan)
        order = tidy.station + model.separate * self._stations * model.line
        tidy = tidy._replace(station=np.unique(order, return_inverse=True)[1])
        return tidy if ((model.first <= tidy.station) & (tidy.station <= model.last)).all() else plan
