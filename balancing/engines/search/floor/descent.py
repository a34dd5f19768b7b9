"""The floor's goals, lowered one at a time by annealing and by beams over stretches of stations."""

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.budget import Budget
from balancing.engines.line_groups import length
from balancing.engines.search.floor.anneal import Prices, anneal
from balancing.engines.search.floor.beam import Tactic, refill
from balancing.engines.search.floor.model import BREAKS, COLUMNS, GOALS, PEAK, SHARED, SQUARED_SI, FloorModel
from balancing.engines.search.floor.shape import best_turn
from balancing.jit.decorators import Floats

_PRICES = {
    SHARED: Prices(SHARED + 1, 0.3, 0.1, shared=1.0, entangled=0.5),
    BREAKS: Prices(BREAKS + 1, 0.5, 0.15, shared=3.0, entangled=0.5, breaks=1.0),
    COLUMNS: Prices(COLUMNS + 1, 0.3, 0.1, shared=1.5, entangled=0.3, breaks=1.2, columns=0.1, row_lengths=0.4),
}
_FLOOR_HELD = {"shared": 1e7, "breaks": 1e5, "columns": 1e3}  # No gain in evenness pays for these.
_PEAK_HEAT, _COOLING = 0.1, 1e-3
_TRIES_PER_TASK, _MOST_TRIES = 1000, 1_000_000  # Of one annealing.

_STEPS_PER_TRY, _CALL_WORK = 3, 5000
_LOAD_STEPS = 600
_LONG_STRETCH, _FIRST_WIDTH, _WIDENING = 3000, 2.0, 1.3
_SHORT_STRETCHES, _SHORT_WIDTHS = (20, 120), (10, 85)
# A beam's prices are multiples of the mean idle time of its stations.
_LONG_PRICES, _FIRST_LONG_PRICE, _SHORT_PRICES = (0.5, 100.0), 8.0, (1.0, 4.0)
_LEAST_IDLE, _COLUMN_PRICES, _NOISE = 0.0005, (0.2, 0.6), 0.3
_LONG_TASK_BONUS = (0.03, 0.8)


class Descent:
    """`plan` is the best so far and `score` its score. It has at most `stations`."""

    def __init__(self, model: FloorModel, plan: Assignment, stations: int, budget: Budget) -> None:
        self._model, self._stations, self._budget = model, stations, budget
        self._size = model.time / model.capacity
        self._long_price, self._long_width = _FIRST_LONG_PRICE, _FIRST_WIDTH
        self.plan = self._current = plan
        self.score = self._score(plan)
        self.consider(plan)

    def consider(self, plan: Assignment, goal: int = SQUARED_SI) -> None:
        """Keep the plan if it is the best, and go on from it if it is as good up to this goal."""
        plan = self._tidied(plan)
        score = self._score(plan)
        if score[: goal + 1].tolist() <= self.score[: goal + 1].tolist():
            self._current = plan
        if score.tolist() < self.score.tolist():
            self.plan, self.score = plan, score

    def lower(self, goal: int, bound: int, work: int) -> None:
        """Lower the shared stations, the breaks or the columns, down to `bound` or for so much work.

        Three methods share the work equally. The beams do not seek a baseline's homes, so they rest where there is one.
        """
        self._current, self._long_width = self.plan, _FIRST_WIDTH
        methods = [self._anneal] if (self._model.home >= 0).any() else [self._long_beam, self._anneal, self._short_beam]
        spent = [0] * len(methods)
        while sum(spent) < work and self.score[goal] > bound and not self._budget.halted:
            method = spent.index(min(spent))
            found, done = methods[method](goal, work // len(methods))
            spent[method] += done + _CALL_WORK
            if found:
                self.consider(found, goal)

    def even_out(self, work: int) -> None:
        """Lower the largest peak and then SI, on a floor that stays as simple."""
        model, held = self._model, _FLOOR_HELD if self._model.simple else {}
        if self.score[PEAK]:
            prices = Prices(PEAK + 1, _PEAK_HEAT, _PEAK_HEAT * _COOLING, peaks=self.score[PEAK] ** -8, **held)
            self.consider(self._annealed(self.plan, length(self.plan), prices, work))
        for _ in range(2):  # The second starts cooler, from the loads that the first has evened.
            operators = length(self.plan) + int(model.extra.sum())
            if self.score[SQUARED_SI] * model.capacity**2 >= 0.5 / operators:
                mean = float(self._size.sum() + model.extra.sum()) / operators
                prices = Prices(GOALS, 1.0, _COOLING, squares=operators / self.score[SQUARED_SI], mean=mean, **held)
                self.consider(self._annealed(self.plan, length(self.plan), prices, work // 2))

    def _anneal(self, goal: int, most_work: int) -> tuple[Assignment, int]:
        work = min(_TRIES_PER_TASK * len(self._size), _MOST_TRIES, most_work)
        return self._annealed(self._current, self._stations, _PRICES[goal], work), work

    def _long_beam(self, goal: int, most_work: int) -> tuple[Assignment | None, int]:
        """The whole floor afresh. Sharing gets dearer after a pass that ends, and cheaper after one that does not."""
        ceiling = np.where(np.arange(GOALS) < goal, self.score, np.inf)
        found, work = self._refill(goal, _LONG_STRETCH, self._long_width, self._long_price, ceiling, most_work)
        if goal == SHARED:
            self._long_price = float(np.clip(self._long_price * (2 if found else 0.6), *_LONG_PRICES))
        self._long_width *= _WIDENING
        return found, work

    def _short_beam(self, goal: int, most_work: int) -> tuple[Assignment | None, int]:
        ceiling = np.where(np.arange(GOALS) <= goal, self.score, np.inf)
        tasks, width, price = map(self._between, (_SHORT_STRETCHES, _SHORT_WIDTHS, _SHORT_PRICES))
        return self._refill(goal, tasks, width, price, ceiling, most_work)

    def _refill(
        self, goal: int, tasks: float, width: float, sharing: float, ceiling: Floats, most_work: int
    ) -> tuple[Assignment | None, int]:
        """Fill a stretch of about so many tasks again. Its place and the beam's guide are drawn by lot."""
        model, random, size, plan = self._model, self._budget.random, self._size, self._current
        stations = min(self._stations, max(3, round(tasks * self._stations / len(size))))
        start = int(np.clip(random.integers(self._stations + 1) - stations // 2, 0, self._stations - stations))
        inside = (plan.station >= start) & (plan.station < start + stations)
        if not inside.any():
            return None, 0
        idle, price = 1 + _LEAST_IDLE - size[inside].sum() / stations, np.zeros(GOALS)
        listed, lesser = bool(goal >= BREAKS and model.linked.any()), idle * min(sharing, _SHORT_PRICES[1])
        price[SHARED], price[BREAKS] = idle * sharing, lesser * listed
        price[COLUMNS] = lesser * _COLUMN_PRICES[goal == COLUMNS]
        worth = size + self._between(_LONG_TASK_BONUS) * size**2
        worth += _NOISE * random.random() * idle * random.standard_normal(len(size))
        priority = np.outer([1, -1], np.arange(len(size), dtype=float)) if listed else np.array([-size, -size])
        most_steps = _STEPS_PER_TRY * max(most_work, _MOST_TRIES * 10)
        tactic = Tactic(int(width), _LOAD_STEPS, most_steps, worth, priority, price, maximal=not listed)
        found, steps, _ = refill(model, plan, start, start + stations, ceiling, tactic, self._budget)
        return found, steps // _STEPS_PER_TRY

    def _between(self, ends: tuple[float, float]) -> float:
        """Drawn evenly on a logarithmic scale."""
        return float(ends[0] * (ends[1] / ends[0]) ** self._budget.random.random())

    def _annealed(self, plan: Assignment, stations: int, prices: Prices, work: int) -> Assignment:
        return anneal(self._model, plan, stations, prices, work, self._budget.seed(), self._budget.halt)[0]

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
