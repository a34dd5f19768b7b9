"""What a beam's rank holds besides the relaxation, which knows nothing of precedences, packing or windows."""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import BACK, FRONT, NO_LIMIT, Network
from balancing.engines.crew.model.arrays import BACK_ROWS, FRONT_ROWS, Course, lists_of
from balancing.jit.decorators import Floats, Ints


class CrewGuide(NamedTuple):
    sharpness: int  # Of the relaxation.
    unblocking: float  # The bonus for placing a task that many others wait for.
    packing: float  # The bonus for placing a long task.
    cost_weight: float  # How much the cost counts beside the relaxation.
    priced: bool = False  # Tasks are priced by loads, where that pays.


GUIDES = (
    CrewGuide(2, 0.4, 0.0, 0.03),
    CrewGuide(2, 0.1, 0.0, 0.03, priced=True),
    CrewGuide(3, 0.1, 0.3, 0.2),
    CrewGuide(2, 0.7, 0.0, 0.01),
    CrewGuide(2, 0.02, 0.0, 0.01, priced=True),
    CrewGuide(3, 0.02, 0.1, 0.06),
    CrewGuide(2, 0.25, 0.0, 0.004),
)
PROVING = CrewGuide(2, 0.0, 0.0, 0.03, priced=True)
_URGENCY = 1.0


class Bonuses:
    """What placing each task does for a state's rank, in shares of a station."""

    def __init__(self, network: Network, deadline: Ints) -> None:
        """`deadline` is the last station that each task may have."""
        order, before, after = network.order.tolist(), lists_of(network.before), lists_of(network.after)
        # In a tree, the sum of these is what the hook length formula takes off the logarithm of the possible orders.
        self._hooks = np.log1p([_reached(order[::-1], after), _reached(order, before)])
        self._deadlines = np.array([_passed_on(deadline, order[::-1], before), _passed_on(deadline, order, after)])

    def of(self, guide: CrewGuide, course: Course, shares: Floats, stations: int) -> Floats:
        """`shares` are the parts of a station that the tasks take at the least."""
        legs = [leg for leg, rows in ((FRONT, FRONT_ROWS), (BACK, BACK_ROWS)) if (course.reaches & rows).any()]
        deadline = self._deadlines[legs[0]]
        urgency = np.where(deadline < NO_LIMIT, np.maximum(0.2, 1 - deadline / stations), 0.0)
        unblocking = guide.unblocking * shares.mean() * self._hooks[legs].max(axis=0)
        bonus: Floats = unblocking + guide.packing * shares**2 + _URGENCY * urgency * shares
        return bonus


def _reached(order: list[int], neighbours: list[list[int]]) -> list[int]:
    """How many tasks each one leads to. `order` has a task's neighbours before it."""
    reached = [0] * len(order)
    for task in order:
        for other in neighbours[task]:
            reached[task] |= reached[other] | 1 << other
    return [tasks.bit_count() for tasks in reached]


def _passed_on(deadline: Ints, order: list[int], needs: list[list[int]]) -> list[int]:
    passed: list[int] = deadline.tolist()
    for task in order:
        for other in needs[task]:
            passed[other] = min(passed[other], passed[task])
    return passed
