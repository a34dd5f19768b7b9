"""The pairs of tasks that an operator cannot have in one load."""

import numpy as np
from numpy.typing import NDArray

from balancing.engines.arrays import AMOUNT, BACK, CAP, COUNTER, FRONT, QUOTA, Quotas
from balancing.engines.crew.model.arrays import Course, CrewModel
from balancing.engines.crew.model.times import CrewTrial
from balancing.jit.bitsets import common_time
from balancing.jit.decorators import Ints, entry

Flags = NDArray[np.bool_]


def conflicts_of(model: CrewModel, trial: CrewTrial, course: Course) -> Flags:
    """By operator and two tasks. A load on one leg of a line holds every task that lies between two of its own."""
    ruled_out = _over_quota(trial.limits.quotas) | (model.first[:, None] > model.last)
    ruled_out |= model.separate & (model.line[:, None] != model.line)
    conflicts: Flags = np.repeat((ruled_out | ruled_out.T)[None], len(trial.time), axis=0)
    one_leg = np.array([(course.reaches >> 2 * line & 0b11 != 0b11).all() for line in (0, 1)])
    leading_to = model.closure[FRONT] * one_leg[model.line, None]
    _add_long_stretches(leading_to, model.closure[BACK], trial.time, trial.capacity, conflicts)
    return conflicts


def _over_quota(quotas: Quotas) -> Flags:
    count, owners = len(quotas.start) - 1, quotas.owners
    over = np.zeros((count, count), bool)
    for quota, most in enumerate(quotas.most):
        own = quotas.entries[:, QUOTA] == quota
        counter, amount, cap = quotas.entries[own][:, [COUNTER, AMOUNT, CAP]].T
        alone = np.minimum(amount, cap)
        used = np.where(counter[:, None] == counter, np.minimum(amount[:, None] + amount, cap), alone[:, None] + alone)
        over[np.ix_(owners[own], owners[own])] |= used > most
    return over


@entry
def _add_long_stretches(leading_to: Ints, following: Ints, times: Ints, capacity: int, conflicts: Flags) -> None:
    for operator in range(len(times)):
        for first in range(len(following)):
            for last in range(len(following)):
                if common_time(following[first], leading_to[last], times[operator], capacity) > capacity:
                    conflicts[operator, first, last] = conflicts[operator, last, first] = True
