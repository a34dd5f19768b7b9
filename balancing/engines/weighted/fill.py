"""Fills the stations one at a time, each with the first load that leaves the least idle time."""

from typing import NamedTuple

from balancing.engines.arrays import NO_LIMIT
from balancing.engines.limits import remove
from balancing.engines.weighted.forced import complete_groups, take_due
from balancing.engines.weighted.segment_tree import ABSENT, next_fitting
from balancing.engines.weighted.state import (
    DEPTH,
    EMPTY,
    REACH,
    STATION,
    PartialPlan,
    followers,
    put_back,
    refresh,
    take,
)
from balancing.jit.decorators import Ints, inner, kernel

LOADS = 100  # Tried for each station and reach.
_REFUSALS = 1000  # By rules, for each station and reach, before the best load so far is settled for.


class _Load(NamedTuple):
    urgency: float
    idle: int
    reach: int
    size: int


@kernel
def fill(state: PartialPlan, reaches: Ints, separate: bool, most: int, halt: Ints) -> bool:
    """Places every task, unless it comes to a dead end among the rules or needs more than `most` operators.

    `reaches` is the order in which they are tried; `separate` lines are filled one after the other.
    Once `halt` is set, each reach gets one load, so that a plan still comes out, and soon.
    """
    network, count = state.network, len(state.station)
    on_line_1 = count
    for task in range(count):
        on_line_1 -= network.line[task]
        _refresh_everywhere(state, task)

    placed = operators = 0
    while placed < count:
        due = expected = False
        for task in state.windowed:
            if state.station[task] < 0:
                due |= network.last[task] <= state.now[STATION]
                expected |= network.first[task] > state.now[STATION]
                if network.first[task] == state.now[STATION]:
                    _refresh_everywhere(state, task)

        best = _Load(0.0, ABSENT, 0, 0)
        for reach in reaches:
            if not _is_perfect(state, best) and not (separate and (placed < on_line_1) != (reach == 0)):
                state.now[REACH] = reach
                if not due or take_due(state):
                    best = _try_loads(state, best, 1 if halt[0] else LOADS)
                put_back(state, EMPTY)
        if best.size == 0 and (due or not expected):
            return False
        placed += best.size
        operators += _close_station(state, best)
        if operators > most:
            return False
    return True


@inner
def _try_loads(state: PartialPlan, best: _Load, loads: int) -> _Load:
    """Depth first, over the loads that extend what the open station holds. Returns the best, or `best` as it was."""
    tree, capacity = state.trees[state.now[REACH]], state.sizes.capacity
    rank = choices = refusals = 0
    grown = True
    while True:
        depth = state.now[DEPTH]
        idle = state.operators[depth] * capacity - state.load[depth]
        found = next_fitting(tree, rank, idle, capacity - state.load[depth])
        if found >= 0 and (refusals < _REFUSALS or depth == 0):
            rank = found + 1
            if take(state, state.ranking.candidates[found]) and complete_groups(state, depth):
                state.trail[choices, 0], state.trail[choices, 1] = found, depth
                choices += 1
                grown = True
            else:
                put_back(state, depth)
                refusals += depth > 0
            continue

        if grown and depth:
            best = _better(state, best, idle)
            loads -= 1
        if choices == 0 or loads == 0 or refusals >= _REFUSALS or _is_perfect(state, best):
            return best
        choices -= 1
        rank, grown = state.trail[choices, 0] + 1, False
        put_back(state, state.trail[choices, 1])


@inner
def _better(state: PartialPlan, best: _Load, idle: int) -> _Load:
    """The open station's load if it beats `best`: by more urgent work, then by less idle time."""
    urgency, size = 0.0, state.now[DEPTH]
    if state.ranking.urgent:
        for candidate in state.held[:size]:
            due = state.ranking.due[candidate]
            if due < NO_LIMIT:
                slack = max(0, due - state.now[STATION]) + 1.0
                urgency += (state.sizes.time[candidate // 2] + 1) / (slack * slack)
    if urgency < best.urgency or (urgency == best.urgency and idle >= best.idle):
        return best
    for index in range(size):
        state.best[index] = state.held[index]
    return _Load(urgency, idle, state.now[REACH], size)


@inner
def _is_perfect(state: PartialPlan, load: _Load) -> bool:
    return load.idle == 0 and not state.ranking.urgent


@inner
def _close_station(state: PartialPlan, load: _Load) -> int:
    """Makes the load final and opens the next station. Returns its operators."""
    state.now[REACH] = load.reach
    for candidate in state.best[: load.size]:
        take(state, candidate)
    for candidate in state.best[: load.size]:
        task = candidate // 2
        state.leg[task], state.reach[task] = candidate % 2, load.reach
        remove(state.limits, state.tally, task, candidate % 2)
        _refresh_everywhere(state, task)
        freed = followers(state.network, candidate % 2)
        for index in range(freed.start[task], freed.start[task + 1]):
            if state.waiting[2 * freed.items[index] + candidate % 2] == 0:
                _refresh_everywhere(state, freed.items[index])
    state.now[STATION] += 1
    state.now[DEPTH] = 0
    return int(state.operators[load.size])


@inner
def _refresh_everywhere(state: PartialPlan, task: int) -> None:
    for reach in range(len(state.trees)):
        refresh(state, reach, task)
