"""Which stretch of stations a beam fills again, and what guides it. Most of that is drawn by lot."""

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.budget import Budget
from balancing.engines.limits import MODELS
from balancing.engines.search.floor.beam import Tactic, refill
from balancing.engines.search.floor.model import BREAKS, COLUMNS, GOALS, PEAK, SHARED, SQUARED_SI, FloorModel
from balancing.engines.search.floor.shape import station_loads, station_peaks
from balancing.jit.decorators import Floats

Found = tuple[Assignment | None, int]  # A plan, and the work that it took, in tries of the annealing.

_STEPS_PER_TRY, _LOAD_STEPS, _MOST_STEPS = 3, 600, 30_000_000
_LONG_STRETCH, _FIRST_WIDTH, _WIDENING = 3000, 2.0, 1.3
_SHORT_STRETCHES, _SHORT_WIDTHS = (20, 120), (10, 85)
_SQUEEZED_STRETCHES, _SQUEEZED_WIDTHS = (30, 300), (8, 64)
# The price of a shared station is a multiple of the mean idle time of the stretch.
_LONG_PRICES, _FIRST_LONG_PRICE, _SHORT_PRICES = (0.5, 100.0), 8.0, (1.0, 4.0)
_LEAST_IDLE, _COLUMN_PRICES, _NOISE = 0.0005, (0.2, 0.6), 0.3
_LONG_TASK_BONUS = (0.03, 0.8)


class Stretches:
    """Each method makes one pass for a goal, on a plan of at most `stations`. The plan that it finds may be worse."""

    def __init__(self, model: FloorModel, stations: int, budget: Budget) -> None:
        self._model, self._stations, self._budget = model, stations, budget
        self._long_price, self._long_width = _FIRST_LONG_PRICE, [_FIRST_WIDTH] * GOALS

    def long(self, plan: Assignment, goal: int, score: Floats) -> Found:
        """The whole floor afresh. Sharing gets dearer after a pass that ends, and cheaper after one that does not."""
        stretch, width = self._stretch(_LONG_STRETCH), self._long_width[goal]
        tactic = self._tactic(self._model, plan, stretch, goal, width=width, sharing=self._long_price)
        found, work = self._refill(self._model, plan, stretch, _held(score, goal), tactic)
        if goal == SHARED:
            self._long_price = float(np.clip(self._long_price * (2 if found else 0.6), *_LONG_PRICES))
        self._long_width[goal] *= _WIDENING
        return found, work

    def short(self, plan: Assignment, goal: int, score: Floats) -> Found:
        """A few stations, which keep to the score up to this goal."""
        tasks, width, sharing = map(self._between, (_SHORT_STRETCHES, _SHORT_WIDTHS, _SHORT_PRICES))
        stretch = self._stretch(tasks)
        tactic = self._tactic(self._model, plan, stretch, goal, width=width, sharing=sharing)
        return self._refill(self._model, plan, stretch, _held(score, goal + 1), tactic)

    def squeezed(self, plan: Assignment, goal: int, score: Floats) -> Found:
        """The stations around the largest peak or load, under a lower limit on it."""
        model, random = self._model, self._budget.random
        loads, peaks = station_loads(model, plan), station_peaks(model, plan)
        heights = peaks if goal == PEAK else loads
        highest = int(random.choice(np.flatnonzero(heights == heights.max())))
        stretch = self._stretch(self._between(_SQUEEZED_STRETCHES), highest)
        inside = heights[stretch.start : stretch.stop]
        lowered = int(heights.max() - (heights.max() - inside.sum() / len(stretch)) * random.random())
        if score[PEAK]:
            most_peak = min(model.limits.most_peak, lowered if goal == PEAK else int(np.ceil(peaks.max())))
            model = model._replace(limits=model.limits._replace(most_peak=most_peak))
        if goal == SQUARED_SI:
            longest = model.time[(plan.station >= stretch.start) & (plan.station < stretch.stop)].max(initial=1)
            model = model._replace(capacity=min(model.capacity, max(lowered, int(longest))))
        width, sharing = map(self._between, (_SQUEEZED_WIDTHS, _SHORT_PRICES))
        tactic = self._tactic(model, plan, stretch, goal, width=width, sharing=sharing * model.simple)
        return self._refill(model, plan, stretch, _held(score, PEAK), tactic)

    def _stretch(self, tasks: float, around: int | None = None) -> range:
        """Stations that hold about so many tasks."""
        random, count = self._budget.random, self._stations
        stations = min(count, max(3, round(tasks * count / len(self._model.time))))
        drawn = random.integers(count + 1) - stations // 2 if around is None else around - random.integers(stations)
        start = int(np.clip(drawn, 0, count - stations))
        return range(start, start + stations)

    def _tactic(
        self, model: FloorModel, plan: Assignment, stretch: range, goal: int, *, width: float, sharing: float
    ) -> Tactic:
        random, size, price = self._budget.random, model.time / model.capacity, np.zeros(GOALS)
        inside = (plan.station >= stretch.start) & (plan.station < stretch.stop)
        idle = _LEAST_IDLE + max(0.0, 1 - size[inside].sum() / len(stretch))
        listed, lesser = bool(goal >= BREAKS and model.linked.any()), idle * min(sharing, _SHORT_PRICES[1])
        price[SHARED], price[BREAKS] = idle * sharing, lesser * listed
        price[COLUMNS] = lesser * _COLUMN_PRICES[goal >= COLUMNS]
        if goal == PEAK:
            size = (size + model.limits.task[:, MODELS:].max(axis=1) / model.capacity / (1 + model.extra)) / 2
        worth = size + self._between(_LONG_TASK_BONUS) * size**2
        worth += _NOISE * random.random() * idle * random.standard_normal(len(size))
        priority = np.outer([1, -1], np.arange(len(size), dtype=float)) if listed else np.array([-size, -size])
        return Tactic(int(width), _LOAD_STEPS, _MOST_STEPS, worth, priority, price, maximal=not listed)

    def _refill(self, model: FloorModel, plan: Assignment, stretch: range, ceiling: Floats, tactic: Tactic) -> Found:
        if not ((plan.station >= stretch.start) & (plan.station < stretch.stop)).any():
            return None, 0
        found, steps, _ = refill(model, plan, stretch.start, stretch.stop, ceiling, tactic, self._budget)
        return found, steps // _STEPS_PER_TRY

    def _between(self, ends: tuple[float, float]) -> float:
        """Drawn evenly on a logarithmic scale."""
        return float(ends[0] * (ends[1] / ends[0]) ** self._budget.random.random())


def _held(score: Floats, goals: int) -> Floats:
    """A ceiling that holds so many of the first goals, and leaves the others free."""
    return np.where(np.arange(GOALS) < goals, score, np.inf)
