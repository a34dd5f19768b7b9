"""How tight a trial's states are: by weights, or by the prices of loads where those tell much more."""

import numpy as np

from balancing.engines.crew.bounds.conflicts import conflicts_of
from balancing.engines.crew.bounds.prices import Pricing, new_pricing, reprice
from balancing.engines.crew.bounds.weights import Remainders, relax, reweigh
from balancing.engines.crew.model.arrays import Course, CrewModel
from balancing.engines.crew.model.times import CrewTrial
from balancing.jit.decorators import Floats, Ints

_ROOT_STEPS = 12
_SHARPENING = ((2, 20), (4, 40), (6, 100))  # The sharpness, and how many steps are taken at it.
_PRICE_STEPS, _TRIAL_PRICE_STEPS, _ROOT_PRICE_STEPS = 10, 30, 200
_LEAST_GAIN = 0.15  # Prices pay if their trial steps take away this share of the slack that weights leave.
_MOST_CONFLICTS = 4_000_000  # Operators times pairs of tasks.
_BATCH_PAIRS = 400_000  # Of a task and an operator, summed over the states and steps of a batch.


class Tightness:
    """Knows the first state's weights and prices, as a layer of one, and works out those of the states after it."""

    def __init__(self, trial: CrewTrial, sharpness: int, halt: Ints) -> None:
        self._trial, self._halt, self.relaxation = trial, halt, relax(trial, sharpness)
        self._pricing: Pricing | None = None
        self.root_weights, self.root_prices, tightness = np.ones((1, len(trial.time))), np.zeros((1, 0)), np.zeros(1)
        reweigh(self.relaxation, _everything(trial), self.root_weights, _ROOT_STEPS, tightness)
        self.refuted = bool(np.isinf(tightness[0]))
        self.work = self._work_of(_ROOT_STEPS)

    @property
    def priced(self) -> bool:
        return self._pricing is not None

    @property
    def batch(self) -> int:
        """So many states take a few milliseconds."""
        return 1 + _BATCH_PAIRS // (self._trial.time.size * (_PRICE_STEPS if self.priced else 1))

    def price_by_loads(self, model: CrewModel, course: Course) -> None:
        """From here on, if that pays."""
        trial, tightness = self._trial, np.zeros(1)
        if self.refuted or trial.time.size * len(model.line) > _MOST_CONFLICTS:
            return
        weights = _sharpest_weights(trial)
        self.work += self._work_of(sum(steps for _, steps in _SHARPENING))
        if weights is None:
            self.refuted = True
            return
        prices = (self.relaxation.share * weights).min(axis=1)[None]
        by_weights = prices.sum() / (weights.sum() - self.relaxation.spare)
        pricing = new_pricing(trial, conflicts_of(model, trial, course))
        reprice(pricing, _everything(trial), prices, weights, _TRIAL_PRICE_STEPS, tightness, self._halt)
        if tightness[0] - by_weights > _LEAST_GAIN * (1 - by_weights):
            reprice(pricing, _everything(trial), prices, weights, _ROOT_PRICE_STEPS, tightness, self._halt)
            self._pricing, self.root_weights, self.root_prices = pricing, weights, prices
            self.refuted = bool(np.isinf(tightness[0]))
        self.work += int(pricing.work[0])

    def of(self, left: Remainders, weights: Floats, prices: Floats) -> Floats:
        """Infinite for a state that cannot be completed. The states' weights and prices are improved in place."""
        tightness = np.zeros(len(weights))
        if left.operators.shape[1] <= self.relaxation.spare:
            return tightness + np.inf
        if self._pricing:
            self._pricing.work[0] = 0
            reprice(self._pricing, left, prices, weights, _PRICE_STEPS, tightness, self._halt)
            self.work += int(self._pricing.work[0])
        else:
            reweigh(self.relaxation, left, weights, 1, tightness)
            self.work += len(left.tasks) * left.operators.shape[1] // 30
        return tightness

    def _work_of(self, steps: int) -> int:
        return steps * self._trial.time.size // 30


def is_too_tight(trial: CrewTrial) -> bool:
    """Whether weights alone refute the trial."""
    return _sharpest_weights(trial) is None


def _sharpest_weights(trial: CrewTrial) -> Floats | None:
    """None where they refute the trial."""
    weights, tightness = np.ones((1, len(trial.time))), np.zeros(1)
    for sharpness, steps in _SHARPENING:
        reweigh(relax(trial, sharpness), _everything(trial), weights, steps, tightness)
        if np.isinf(tightness[0]):
            return None
    return weights


def _everything(trial: CrewTrial) -> Remainders:
    operators, count = trial.time.shape
    return Remainders(np.array([0, count]), np.arange(count), np.arange(operators)[None])
