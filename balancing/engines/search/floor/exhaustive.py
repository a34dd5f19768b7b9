"""The best floor of a small problem, by a beam that is wide enough to drop no state."""

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.budget import Budget
from balancing.engines.search.floor.beam import Tactic, refill
from balancing.engines.search.floor.model import GOALS, SQUARED_SI, FloorModel
from balancing.jit.decorators import Floats

MOST_TASKS = 12
_WIDTH, _STEPS = 50_000, 20_000_000
_ROUNDING = 1e-14  # Of the squared SI, in stations.


def best_of_all(
    model: FloorModel, plan: Assignment, stations: int, score: Floats, budget: Budget
) -> tuple[Assignment | None, bool]:
    """The best plan that beats `score`, if there is one, and whether the pass has tried every plan."""
    ceiling, count = score.copy(), len(model.time)
    ceiling[SQUARED_SI] -= _ROUNDING
    tactic = Tactic(_WIDTH, _STEPS, _STEPS, np.zeros(count), np.zeros((2, count)), np.zeros(GOALS), exact=True)
    found, _, complete = refill(model, plan, 0, stations, ceiling, tactic, budget)
    return found, complete
