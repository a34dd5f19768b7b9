"""How tight the work left is for the operators left, if tasks could be split and had no order.

Give each operator a weight, and price each task at the least weighted share of a station that it takes any of them.
The prices cannot add up to more than the weights do, whatever the weights are: this is the Lagrangian dual of
scheduling on unrelated machines. Where some operators are to spare, every weight is at least 1, and 1 for each
spare operator comes off their sum.

The best weights load everyone alike. They are approached on a softened form, in which a task is spread over the
operators by a power of their prices. That form also ranks states better, as it counts a second choice for something.
"""

import math
from typing import NamedTuple

import numpy as np

from balancing.engines.crew.model.times import CANNOT, CrewTrial
from balancing.jit.decorators import Floats, Ints, entry, inline

TOLERANCE = 1e-9  # A bound refutes only by more than this share, which is far above the rounding of its sums.
_UNABLE = 1e30
_LEAST_SHARE = 1e-4  # For the softened form alone.
_LEAST_WEIGHT, _MOST_WEIGHT = 0.02, 50.0
_LEAST_LOAD, _MOST_LOAD = 0.05, 8.0  # Of the mean, in one step of the weights.


class Remainders(NamedTuple):
    """What is left in each of some states."""

    start: Ints  # (states + 1,) of each one's tasks
    tasks: Ints
    operators: Ints  # (states, operators left)


class Relaxation(NamedTuple):
    share: Floats  # (n, operators) of a station's capacity
    fastest: Floats  # (n,) the least share
    appeal: Floats  # (n, operators) the least share over this one, to the power
    sharpness: int  # The power is 2 to this.
    spare: int  # The operators beyond the stations.
    pull: Floats  # (operators,) scratch
    load: Floats  # (operators,) scratch


def relax(trial: CrewTrial, sharpness: int) -> Relaxation:
    time = np.ascontiguousarray(trial.time.T)
    share = np.where(time == CANNOT, _UNABLE, time / max(trial.capacity, 1))
    soft = np.maximum(share, _LEAST_SHARE)
    fastest = soft.min(axis=1)
    appeal = np.where(time == CANNOT, 0.0, fastest[:, None] / soft)
    for _ in range(sharpness):
        appeal = np.where(appeal > 1e-100, appeal, 0.0) ** 2
    operators = len(trial.time)
    return Relaxation(share, fastest, appeal, sharpness, operators - trial.stations, *np.zeros((2, operators)))


@entry
def reweigh(relaxation: Relaxation, left: Remainders, weights: Floats, steps: int, softened: Floats) -> None:
    """Improve each state's `weights`, and give its `softened` tightness, or infinity where it cannot be completed."""
    for state in range(len(weights)):
        tasks, operators = left.tasks[left.start[state] : left.start[state + 1]], left.operators[state]
        for _ in range(steps):
            softened[state] = _adjust(relaxation, tasks, operators, weights[state])
        if _tightness(relaxation, tasks, operators, weights[state]) > 1 + TOLERANCE:
            softened[state] = np.inf


@inline
def budget_of(spare: int, operators: Ints, weights: Floats) -> float:
    total = -float(spare)
    for operator in operators:
        total += weights[operator]
    return total


@inline
def _tightness(relaxation: Relaxation, tasks: Ints, operators: Ints, weights: Floats) -> float:
    """The tasks' prices over the budget of the weights."""
    total = 0.0
    for task in tasks:
        price = _UNABLE
        for operator in operators:
            own = weights[operator] * relaxation.share[task, operator]
            price = own if own < price else price
        total += price
    return total / budget_of(relaxation.spare, operators, weights)


@inline
def _adjust(relaxation: Relaxation, tasks: Ints, operators: Ints, weights: Floats) -> float:
    """Move the weights one step towards even loads. Returns the softened tightness before the step."""
    pull, load, sharpness = relaxation.pull, relaxation.load, relaxation.sharpness
    for operator in operators:
        power = weights[operator]
        for _ in range(sharpness):
            power *= power
        # With this factor, operators who differ only in speed get their speeds as weights, at any sharpness.
        pull[operator], load[operator] = weights[operator] / power, 0.0

    total = 0.0
    for task in tasks:
        appeal, demand = relaxation.appeal[task], 1e-200
        for operator in operators:
            demand += appeal[operator] * pull[operator]
        price = relaxation.fastest[task] / _root(demand, sharpness)
        total += price
        price /= demand
        for operator in operators:
            load[operator] += price * appeal[operator]

    softened, new_total = total / budget_of(relaxation.spare, operators, weights), 0.0
    for operator in operators:
        relative = load[operator] * pull[operator] / (weights[operator] * softened)
        weights[operator] *= _root(min(max(relative, _LEAST_LOAD), _MOST_LOAD), sharpness)
        new_total += weights[operator]
    scale, least = (1.0, 1.0) if relaxation.spare else (len(operators) / new_total, _LEAST_WEIGHT)
    for operator in operators:
        weights[operator] = min(max(weights[operator] * scale, least), _MOST_WEIGHT)
    return softened


@inline
def _root(value: float, sharpness: int) -> float:
    for _ in range(sharpness):
        value = math.sqrt(value)
    return value
