"""Beam search, one station at a time. A pass that discards nothing is a proof."""

import math
from typing import NamedTuple

import numpy as np

from balancing.engines.heap import COUNT, Shelf, claim, is_full, new_shelf, rank_to_beat, sort_slots
from balancing.engines.search.loads.cursor import move_to
from balancing.engines.search.loads.enumerate import find_loads
from balancing.engines.search.loads.screening import spread
from balancing.engines.search.loads.workspace import Ask, Workspace
from balancing.engines.search.model.arrays import Model
from balancing.engines.search.tree.direction import reaches_to_try
from balancing.jit.bitsets import copy, digest, has, is_empty, lowest_bit, same
from balancing.jit.decorators import Floats, Ints, entry, inline

_PROBES = 4


class Goal(NamedTuple):
    """A plan with at most `stations`, and where there are prices, the cheapest one below `ceiling`."""

    stations: int
    peak: int  # the largest load allowed
    way: int
    steps: int  # for the loads of one state
    rate: float  # with `bonus`, guides the beam: what a task placed is worth, per tick and of itself
    bonus: Floats  # (n,)
    urgency: float
    evenness: float  # the price of a squared tick of idle time
    toll: float  # the price of a task that leaves its home; takes the place of `bonus`
    home: Ints  # (n,) a station, or -1
    ceiling: float  # infinite where any plan will do


class Beam(NamedTuple):
    level: Shelf
    next_level: Shelf
    loads: Shelf
    seen: Ints  # a hash table of the next level's slots
    trail: Ints  # for each state kept: the place of its parent's record, its reach, a count and the tasks placed
    station: Ints  # (n,) the plan found
    reach: Ints  # (stations,)


def new_beam(count: int, stations: int, width: int, loads: int) -> Beam:
    words = (count + 63) // 64
    return Beam(
        new_shelf(width, words),
        new_shelf(width, words),
        new_shelf(loads, words),
        np.zeros(1 << (4 * width - 1).bit_length(), np.int64),
        np.empty((width + 2) * _trail_length(count, stations), np.int32),
        np.zeros(count, np.int64),
        np.zeros(stations, np.int64),
    )


def widest_beam(count: int, stations: int, memory: int) -> int:
    each = 4 * _trail_length(count, stations) + 3 * (count // 8 + 48) + 64
    return max(1, min(memory, 2**32) // each)  # The trail's places have 32 bits.


def _trail_length(count: int, stations: int) -> int:
    return count + count // 4 + 3 * stations


@entry
def run_beam(model: Model, space: Workspace, memo: Ints, goal: Goal, beam: Beam) -> tuple[float, bool]:
    """Returns the cost of the plan put into `beam` (infinite for none), and whether nothing was discarded."""
    level, following, count = beam.level, beam.next_level, len(model.time)
    for index in range(level.sets.shape[1]):
        level.sets[0, index] = -1 if 64 * index + 64 <= count else ~(-1 << (count & 63))
    level.guide[0], level.cost[0], level.origin[0], level.heap[0], level.size[COUNT] = 0.0, 0.0, -1, 0, 1
    complete, best, end = True, np.inf, 0
    for depth in range(goal.stations):
        following.size[COUNT] = 0
        if goal.toll:
            for task in range(count):
                home = goal.home[task]
                goal.bonus[task] = goal.toll if home == depth else -goal.toll if home > depth else 0.0
        first = last = 0
        for index in range(level.size[COUNT]):
            slot = level.heap[index]
            space.work[0] += 10 + 6 * move_to(space.cursor, model.graph.start, model.graph.items, level.sets[slot])
            if index == 0:
                first, last = reaches_to_try(model, space, goal.way, depth)
            complete &= _expand(model, space, memo, goal, beam, level, following, slot, depth, first, last, best)
            if space.halt[0]:
                return best, False
        complete &= not is_full(following)
        sort_slots(following.rank, following.heap, following.size[COUNT])

        kept = 0
        for index in range(following.size[COUNT]):
            slot = following.heap[index]
            if kept and end + 2 * count + 3 * (goal.stations - depth) + 3 > len(beam.trail):
                complete = False
                break
            record, end = end, _record(beam.trail, end, level, following, slot)
            following.origin[slot] = record
            if not is_empty(following.sets[slot]):
                following.heap[kept] = slot
                kept += 1
                continue
            cost = following.cost[slot] + goal.evenness * (goal.stations - depth - 1) * float(goal.peak) ** 2
            if cost < best:
                best = cost
                _read_plan(beam, record, depth)
        following.size[COUNT] = kept
        if kept == 0 or (best < np.inf and goal.ceiling == np.inf):
            break
        level, following = following, level
    return best, complete


@inline
def _expand(
    model: Model,
    space: Workspace,
    memo: Ints,
    goal: Goal,
    beam: Beam,
    level: Shelf,
    following: Shelf,
    slot: int,
    depth: int,
    first: int,
    last: int,
    best: float,
) -> bool:
    """Put the best children of one state, which is the cursor's, on the next level. Returns whether all were."""
    loads, left, stations = beam.loads, space.cursor.measures.left[0], goal.stations - depth - 1
    cost, ceiling = level.cost[slot], min(best, goal.ceiling)
    idle = (min(stations, len(model.time)) + 1) * goal.peak - left
    least = goal.evenness * spread(idle, stations + 1)
    spare = ceiling - cost - least
    if idle < 0 or spare <= 0:
        return True
    low, high = max(0, goal.peak - idle), goal.peak
    if goal.evenness and stations:
        # Idle time that is `swing` from the mean costs all that is spare, however even the rest is.
        mean = idle / (stations + 1)
        swing = math.sqrt(max(0.0, ((ceiling - cost) / goal.evenness - mean * idle) * stations / (stations + 1)))
        low = max(low, goal.peak - int(min(mean + swing, goal.peak)) - 1)
        high = min(high, goal.peak - int(max(mean - swing, 0.0)) + 1)

    due = 0.0  # The tolls that this station costs unless it takes its own tasks.
    base = cost + level.guide[slot]
    if goal.toll:
        for task in range(len(model.time)):
            due += goal.toll * (goal.home[task] == depth and has(space.cursor.left, task))
        space.work[0] += len(model.time) // 4
    # With tolls, loads that move few tasks are looked for first, as the steps may not last for the others.
    allowed = 0.5 * goal.toll if goal.toll else np.inf
    while True:
        loads.size[COUNT] = 0
        ask = Ask(
            depth, stations, low, high, ceiling == np.inf, goal.steps, base + due, goal.rate,
            rank_to_beat(following), due - min(allowed, spare) if goal.toll else -np.inf,
            goal.evenness, idle, goal.peak, goal.urgency,
        )  # fmt: skip
        complete = True
        for reach in range(first, last):
            complete &= find_loads(model, space, memo, goal.bonus, ask, loads, reach)
        complete &= not is_full(loads)
        _merge(goal, beam, following, slot, cost + due, level.guide[slot], ceiling, idle, stations)
        if not complete or allowed >= min(spare, goal.toll * len(model.time)):
            return complete
        if base + least + allowed - goal.rate * high > rank_to_beat(following):
            return False
        allowed += goal.toll * (1 + allowed / goal.toll // 2)


@inline
def _merge(
    goal: Goal,
    beam: Beam,
    following: Shelf,
    parent: int,
    cost: float,
    guide: float,
    ceiling: float,
    idle: int,
    stations: int,
) -> None:
    """Move the loads' states to the next level, where equal states keep the cheaper past."""
    loads = beam.loads
    for child in range(loads.size[COUNT]):
        own_idle = goal.peak - loads.origin[child]
        own_cost = cost + goal.evenness * own_idle * own_idle - (loads.cost[child] if goal.toll else 0.0)
        if loads.rank[child] >= rank_to_beat(following):
            continue
        if own_cost + goal.evenness * spread(idle - own_idle, stations) >= ceiling:
            continue
        bucket = free = digest(loads.sets[child]) & (len(beam.seen) - 1)
        slot = -1
        for probe in range(_PROBES):
            other = beam.seen[bucket ^ probe] >> 32
            if beam.seen[bucket ^ probe] & 0xFFFFFFFF != stations + 1:
                free = bucket ^ probe
                break
            if same(following.sets[other], loads.sets[child]):
                slot = other
                break
            if following.rank[other] > following.rank[beam.seen[free] >> 32]:
                free = bucket ^ probe
        if slot < 0:
            slot = claim(following.rank, following.heap, following.size, loads.rank[child])
            copy(loads.sets[child], following.sets[slot])
            following.guide[slot] = guide - goal.rate * loads.origin[child] - (0.0 if goal.toll else loads.cost[child])
            beam.seen[free] = slot << 32 | stations + 1
        elif own_cost >= following.cost[slot]:
            continue
        following.cost[slot], following.reach[slot], following.origin[slot] = own_cost, loads.reach[child], parent


@inline
def _record(trail: Ints, start: int, level: Shelf, following: Shelf, slot: int) -> int:
    parent, end = following.origin[slot], start + 3
    for index in range(level.sets.shape[1]):
        word = level.sets[parent, index] ^ following.sets[slot, index]
        while word:
            bit = lowest_bit(word)
            word ^= 1 << bit
            trail[end] = 64 * index + bit
            end += 1
    trail[start], trail[start + 1], trail[start + 2] = level.origin[parent], following.reach[slot], end - start - 3
    return end


@inline
def _read_plan(beam: Beam, record: int, depth: int) -> None:
    for station in range(depth, -1, -1):
        beam.reach[station] = beam.trail[record + 1]
        for place in range(record + 3, record + 3 + beam.trail[record + 2]):
            beam.station[beam.trail[place]] = station
        record = beam.trail[record]
