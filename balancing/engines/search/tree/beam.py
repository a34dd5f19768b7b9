"""Beam search, one station at a time. A pass that discards nothing is a proof."""

import math
from typing import NamedTuple

import numpy as np

from balancing.engines.heap import COUNT, Heap, claim, is_full, new_heap, rank_to_beat, sort_slots
from balancing.engines.search.loads.cursor import move_to
from balancing.engines.search.loads.enumerate import find_loads
from balancing.engines.search.loads.screening import spread
from balancing.engines.search.loads.workspace import BestLoads, LoadPrices, Wanted, Workspace, new_best_loads
from balancing.engines.search.model.arrays import SearchModel, Trace
from balancing.engines.search.tree.direction import reaches_to_try
from balancing.engines.search.tree.target import Target
from balancing.jit.bitsets import copy, digest, has, is_empty, lowest_bit, same
from balancing.jit.decorators import Floats, Ints, entry, inline

_PROBES = 4


class BeamLevel(NamedTuple):
    """The states with so many stations, each in a slot of the heap."""

    heap: Heap
    left: Ints  # (slots, words) the tasks left
    backs: Ints  # (slots, words or 0) those of the last station that are on a back leg, where legs matter
    reach: Ints  # (slots,) of the last station
    cost: Floats  # (slots,)
    guide: Floats  # (slots,) the part of the rank that depends on the tasks placed alone
    parent: Ints  # (slots,) a slot of the level before
    record: Ints  # (slots,) a place in the trail, once the level is complete


class Beam(NamedTuple):
    level: BeamLevel
    next_level: BeamLevel
    loads: BestLoads
    seen: Ints  # a hash table of the next level's slots
    # For each state kept: the place of its parent's record, its reach, a count, and 2 x task + leg for those placed.
    trail: Ints
    trace: Trace  # the plan found


class _Parent(NamedTuple):
    """The state being expanded, which is the cursor's."""

    slot: int
    depth: int
    cost: float
    guide: float
    ceiling: float  # what a plan must cost less than
    reaches: tuple[int, int]  # the first to try, and the one past the last


def new_beam(space: Workspace, stations: int, width: int, loads: int) -> Beam:
    count = len(space.bonus)
    return Beam(
        _new_level(space, width),
        _new_level(space, width),
        new_best_loads(space, loads),
        np.zeros(1 << (4 * width - 1).bit_length(), np.int64),
        np.empty((width + 2) * _trail_length(count, stations), np.int32),
        Trace.blank(count, stations),
    )


def widest_beam(space: Workspace, stations: int, memory: int) -> int:
    count = len(space.bonus)
    each = 4 * _trail_length(count, stations) + 3 * (count // 8 + space.backs.nbytes + 48) + 64
    return max(1, min(memory, 2**32) // each)  # The trail's places have 32 bits.


def _new_level(space: Workspace, width: int) -> BeamLevel:
    left, backs = (np.empty((width, len(tasks)), np.int64) for tasks in (space.rest, space.backs))
    cost, guide = np.empty((2, width))
    reach, parent, record = np.empty((3, width), np.int64)
    return BeamLevel(new_heap(width), left, backs, reach, cost, guide, parent, record)


def _trail_length(count: int, stations: int) -> int:
    return count + count // 4 + 3 * stations


@entry
def run_beam(model: SearchModel, space: Workspace, target: Target, beam: Beam) -> tuple[float, bool]:
    """Returns the cost of the plan put into `beam` (infinite for none), and whether nothing was discarded."""
    level, following, count = beam.level, beam.next_level, len(model.time)
    for index in range(level.left.shape[1]):
        level.left[0, index] = -1 if 64 * index + 64 <= count else ~(-1 << (count & 63))
    level.guide[0], level.cost[0], level.record[0], level.heap.slots[0], level.heap.size[COUNT] = 0.0, 0.0, -1, 0, 1
    complete, best, end = True, np.inf, 0
    for depth in range(target.stations):
        heap, reaches = following.heap, (0, 0)
        heap.size[COUNT] = 0
        if target.move_price:
            for task in range(count):
                home = target.home[task]
                target.bonus[task] = target.move_price if home == depth else -target.move_price if home > depth else 0.0
        for index in range(level.heap.size[COUNT]):
            slot = level.heap.slots[index]
            space.work[0] += 10 + 6 * move_to(space.cursor, model.graph.start, model.graph.items, level.left[slot])
            if index == 0:
                reaches = reaches_to_try(model, space, target.direction, depth)
            parent = _Parent(slot, depth, level.cost[slot], level.guide[slot], min(best, target.ceiling), reaches)
            complete &= _expand(model, space, target, beam, parent, following)
            if space.halt[0]:
                return best, False
        complete &= not is_full(heap)
        sort_slots(heap.rank, heap.slots, heap.size[COUNT])

        kept = 0
        for index in range(heap.size[COUNT]):
            slot = heap.slots[index]
            if kept and end + 2 * count + 3 * (target.stations - depth) + 3 > len(beam.trail):
                complete = False
                break
            following.record[slot], end = end, _record(beam.trail, end, level, following, slot)
            if not is_empty(following.left[slot]):
                heap.slots[kept] = slot
                kept += 1
                continue
            cost = following.cost[slot] + target.evenness * (target.stations - depth - 1) * float(target.peak) ** 2
            if cost < best:
                best = cost
                _read_plan(beam, following.record[slot], depth)
        heap.size[COUNT] = kept
        if kept == 0 or (best < np.inf and target.ceiling == np.inf):
            break
        level, following = following, level
    return best, complete


@inline
def _expand(
    model: SearchModel, space: Workspace, target: Target, beam: Beam, parent: _Parent, following: BeamLevel
) -> bool:
    """Put the parent's best children on the next level. Returns whether all were."""
    loads, stations, move_price = beam.loads, target.stations - parent.depth - 1, target.move_price
    idle = (min(stations, len(model.time)) + 1) * target.peak - space.cursor.measures.left[0]
    least = target.evenness * spread(idle, stations + 1)
    spare = parent.ceiling - parent.cost - least
    if idle < 0 or spare <= 0:
        return True
    low, high = _load_range(target, parent, idle, stations)

    due = 0.0  # What this station costs in moves if it takes none of its own tasks.
    base = parent.cost + parent.guide
    if move_price:
        for task in range(len(model.time)):
            due += move_price * (target.home[task] == parent.depth and has(space.cursor.left, task))
        space.work[0] += len(model.time) // 4
    # Loads that move few tasks are looked for first, as the steps may not last for the others.
    allowed = 0.5 * move_price if move_price else np.inf
    while True:
        loads.heap.size[COUNT] = 0
        wanted = Wanted(
            depth=parent.depth,
            stations=stations,
            low=low,
            high=high,
            peak=target.peak,
            idle=idle,
            maximal=parent.ceiling == np.inf,
            steps=target.steps,
            to_beat=rank_to_beat(following.heap),
            least_bonus=due - min(allowed, spare) if move_price else -np.inf,
            prices=LoadPrices(base + due, target.rate, target.evenness, target.urgency, target.scarcity),
        )
        complete = True
        for reach in range(parent.reaches[0], parent.reaches[1]):
            complete &= find_loads(model, space, target.bonus, wanted, loads, reach)
        complete &= not is_full(loads.heap)
        _merge(target, beam, wanted, parent, parent.cost + due, following)
        if not complete or allowed >= min(spare, move_price * len(model.time)):
            return complete
        if base + least + allowed - target.rate * high > rank_to_beat(following.heap):
            return False
        allowed += move_price * (1 + allowed / move_price // 2)


@inline
def _load_range(target: Target, parent: _Parent, idle: int, stations: int) -> tuple[int, int]:
    low, high = max(0, target.peak - idle), target.peak
    if target.evenness and stations:
        # Idle time that is `swing` from the mean costs all that is spare, however even the rest is.
        mean, squares = idle / (stations + 1), (parent.ceiling - parent.cost) / target.evenness
        swing = math.sqrt(max(0.0, (squares - mean * idle) * stations / (stations + 1)))
        low = max(low, target.peak - int(min(mean + swing, target.peak)) - 1)
        high = min(high, target.peak - int(max(mean - swing, 0.0)) + 1)
    return low, high


@inline
def _merge(target: Target, beam: Beam, wanted: Wanted, parent: _Parent, cost: float, following: BeamLevel) -> None:
    """Move the loads' states to the next level, where equal states keep the cheaper past."""
    loads, heap, stations = beam.loads, following.heap, wanted.stations
    for child in range(loads.heap.size[COUNT]):
        own_idle, bonus = target.peak - loads.time[child], loads.bonus[child]
        own_cost = cost + target.evenness * own_idle * own_idle - (bonus if target.move_price else 0.0)
        if loads.heap.rank[child] >= rank_to_beat(heap):
            continue
        if own_cost + target.evenness * spread(wanted.idle - own_idle, stations) >= parent.ceiling:
            continue
        bucket = free = digest(loads.rest[child]) & (len(beam.seen) - 1)
        slot = -1
        for probe in range(_PROBES):
            other = beam.seen[bucket ^ probe] >> 32
            if beam.seen[bucket ^ probe] & 0xFFFFFFFF != stations + 1:
                free = bucket ^ probe
                break
            if same(following.left[other], loads.rest[child]):
                slot = other
                break
            if heap.rank[other] > heap.rank[beam.seen[free] >> 32]:
                free = bucket ^ probe
        if slot < 0:
            slot = claim(heap.rank, heap.slots, heap.size, loads.heap.rank[child])
            copy(loads.rest[child], following.left[slot])
            following.guide[slot] = (
                parent.guide - target.rate * loads.time[child] - (0.0 if target.move_price else bonus)
            )
            beam.seen[free] = slot << 32 | stations + 1
        elif own_cost >= following.cost[slot]:
            continue
        copy(loads.backs[child], following.backs[slot])
        following.cost[slot], following.reach[slot], following.parent[slot] = own_cost, loads.reach[child], parent.slot


@inline
def _record(trail: Ints, start: int, level: BeamLevel, following: BeamLevel, slot: int) -> int:
    parent, end = following.parent[slot], start + 3
    for index in range(level.left.shape[1]):
        word = level.left[parent, index] ^ following.left[slot, index]
        backs = following.backs[slot, index] if following.backs.shape[1] else 0
        while word:
            bit = lowest_bit(word)
            word ^= 1 << bit
            trail[end] = 2 * (64 * index + bit) + (backs >> bit & 1)
            end += 1
    trail[start], trail[start + 1], trail[start + 2] = level.record[parent], following.reach[slot], end - start - 3
    return end


@inline
def _read_plan(beam: Beam, record: int, depth: int) -> None:
    trail, trace = beam.trail, beam.trace
    for station in range(depth, -1, -1):
        trace.reach[station] = trail[record + 1]
        for place in range(record + 3, record + 3 + trail[record + 2]):
            trace.station[trail[place] >> 1], trace.leg[trail[place] >> 1] = station, trail[place] & 1
        record = trail[record]
