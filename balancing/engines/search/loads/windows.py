"""How the work that windows wait for bears on the next load.

A deadline's slack is the room left before it, less that work. Its pressure is a barrier that grows as the slack goes.
"""

import math

import numpy as np

from balancing.engines.search.loads.workspace import Wanted, Workspace
from balancing.engines.search.model.arrays import SearchModel
from balancing.jit.bitsets import has
from balancing.jit.decorators import Floats, inline, inner

_GRACE = 0.3  # Of a station. It keeps the barrier finite at no slack.
_MET = 2**62  # The slack of a deadline that has no work left.
_MORE_EMPHASIS, _MOST_EMPHASIS = 2.0, 30.0
_FADING = 0.8


@inline
def _room(model: SearchModel, due: int, depth: int) -> int:
    return int(min(model.rules.due_station[due] - depth, len(model.time)) * model.capacity)


@inline
def _barrier(model: SearchModel, room: int, slack: int) -> float:
    return math.log((room + _GRACE * model.capacity) / (slack + _GRACE * model.capacity))


@inner
def put_urgent_first(model: SearchModel, space: Workspace, depth: int) -> None:
    """Note each deadline's slack, and fill the candidates' tiers with the work of those that have least."""
    rules, tiers, due_time = model.rules, space.found.tiers, space.cursor.due
    for due in range(len(due_time)):
        need = min(due_time[due, 0], due_time[due, 1])
        space.slack[due] = _room(model, due, depth - 1) - need if need else _MET
    for index in range(tiers.shape[1]):
        tiers[-1, index] = -1
    passed = -_MET
    for tier in range(len(tiers) - 1):
        least, chosen = _MET, 0
        for due in range(len(due_time)):
            if passed < space.slack[due] < least:
                least, chosen = space.slack[due], due
        passed, side = least, int(due_time[chosen, 1] < due_time[chosen, 0])
        for index in range(tiers.shape[1]):
            tiers[tier, index] = tiers[-1, index] & rules.due_sets[chosen, side, index] if least < _MET else 0
            tiers[-1, index] ^= tiers[tier, index]


def emphasise_tightest(model: SearchModel, space: Workspace) -> None:
    """After a beam has died: if a deadline had run out of slack, later beams make way for it sooner.

    Otherwise all get a little less emphasis.
    """
    if len(space.slack) and space.slack.min() < model.capacity:
        due = space.slack.argmin()
        space.emphasis[due] = min(_MOST_EMPHASIS, _MORE_EMPHASIS * space.emphasis[due])
    else:
        space.emphasis[:] **= _FADING


@inner
def pull(model: SearchModel, space: Workspace, bonus: Floats, count: int, wanted: Wanted) -> float:
    """Fill the workspace's `bonus` for so many candidates: their own, and what each takes off the pressure.

    Returns the pressure that this is taken from. It is the barrier's tangent at the most that one load can do.
    """
    rules, found, pressure = model.rules, space.found, 0.0
    for place in range(count):
        space.bonus[found.task[place]] = bonus[found.task[place]]
    for due in range(len(rules.due_station)):
        side = int(space.cursor.due[due, 1] < space.cursor.due[due, 0])
        need = space.cursor.due[due, side]
        if need and rules.due_station[due] > wanted.depth:
            room, most = _room(model, due, wanted.depth), min(need, wanted.high)
            slack = max(0, room - need + most)
            urgency = wanted.prices.urgency * space.emphasis[due]
            slope = urgency / (slack + _GRACE * model.capacity)
            pressure += urgency * _barrier(model, room, slack) + slope * most
            space.work[0] += 10 + count // 2
            for place in range(count):
                task = found.task[place]
                if found.place[task] == place and has(rules.due_sets[due, side], task):
                    space.bonus[task] += slope * model.time[task]
    return pressure


@inline
def pressure_after(model: SearchModel, space: Workspace, size: int, wanted: Wanted) -> float:
    """The pressure once the workspace's load of `size` tasks is placed; infinite when a window must be missed."""
    rules, pressure = model.rules, 0.0
    for due in range(len(rules.due_station)):
        one, other = space.cursor.due[due, 0], space.cursor.due[due, 1]
        if min(one, other) and rules.due_station[due] > wanted.depth:
            space.work[0] += 6 + size
            for pick in range(size):
                task = space.found.task[space.picks[pick, 0]]
                one -= model.time[task] * has(rules.due_sets[due, 0], task)
                other -= model.time[task] * has(rules.due_sets[due, 1], task)
            room = _room(model, due, wanted.depth)
            if min(one, other) > room:
                return np.inf
            pressure += space.emphasis[due] * _barrier(model, room, room - min(one, other))
    return wanted.prices.urgency * pressure
