"""The complete search: depth first, remembering every state that it refutes.

A run that is cut short loses only its current path, so the next run goes on where it ended. Where a subtree
has grown costly, the packing bound is solved at its root, and weights that refute it are kept as a measure
for all other states.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.heap import COUNT, is_full, sort_slots
from balancing.engines.memo import is_refuted, refute
from balancing.engines.search.bounds.packing import Packing, pack
from balancing.engines.search.loads.cursor import adopt, exceeds, move_to
from balancing.engines.search.loads.enumerate import find_loads
from balancing.engines.search.loads.workspace import BestLoads, LoadPrices, Wanted, Workspace, new_best_loads
from balancing.engines.search.model.arrays import SearchModel, Trace
from balancing.engines.search.tree.direction import reaches_to_try
from balancing.engines.search.tree.target import Target
from balancing.jit.bitsets import copy, has, is_empty, set_of
from balancing.jit.decorators import Ints, entry, inline

FOUND, REFUTED, UNFINISHED, TOO_WIDE = range(4)
_STATE, _NEXT, _END, _ENTERED, _PACKED = range(5)
_CALLS, _HITS, _WORK = range(3)
_USUAL_PACKING_WORK, _MOST_PACKING_WORK = 10, 300  # For each pair of tasks.


class Tree(NamedTuple):
    loads: BestLoads
    sets: Ints  # (slots, words) the children of every state on the path
    backs: Ints  # (slots, words or 0) as in the loads
    reaches: Ints  # (slots,)
    path: Ints  # (stations + 1, 5)
    trace: Trace  # the plan found


def new_tree(space: Workspace, stations: int, slots: int) -> Tree:
    count = len(space.bonus)
    sets, backs = (np.empty((slots, len(tasks)), np.int64) for tasks in (space.rest, space.backs))
    sets[0] = set_of(np.arange(count), count)
    path = np.zeros((stations + 1, 5), np.int64)
    return Tree(
        new_best_loads(space, slots // 4), sets, backs, np.empty(slots, np.int64), path, Trace.blank(count, stations)
    )


@entry
def run_depth_first(
    model: SearchModel, space: Workspace, target: Target, tree: Tree, packing: Packing, record: Ints, until: int
) -> int:
    """Search until the work reaches `until`. `record` (3,) keeps how well the packing bound has paid so far."""
    cursor, memo, depth = space.cursor, space.memo, 0
    _enter(tree.path[0], 0, 1, space.work[0])
    while depth >= 0:
        if space.work[0] > until or space.halt[0]:
            return UNFINISHED
        frame, stations, tag = tree.path[depth], target.stations - depth, model.rules.windows * depth
        space.work[0] += 15 + 6 * move_to(cursor, model.graph.start, model.graph.items, tree.sets[frame[_STATE]])
        fresh = frame[_NEXT] < 0
        hopeless = (
            exceeds(cursor.measures, cursor.measures.left, stations, space.work[0])
            or (fresh and is_refuted(memo, cursor.left, tag, stations))
            or (frame[_NEXT] != frame[_END] and _packs_badly(space, packing, record, frame, stations, until))
        )
        if fresh and not hopeless and not _branch(model, space, target, tree, depth):
            return TOO_WIDE
        if hopeless or frame[_NEXT] == frame[_END]:
            if not (hopeless and fresh and not frame[_PACKED]):
                refute(memo, cursor.left, tag, stations)
            depth -= 1
            continue
        child = frame[_NEXT]
        frame[_NEXT] += 1
        _enter(tree.path[depth + 1], child, frame[_END], space.work[0])
        if is_empty(tree.sets[child]):
            _read_plan(tree, depth)
            return FOUND
        depth += stations > 1
    return REFUTED


@inline
def _enter(frame: Ints, state: int, end: int, work: int) -> None:
    frame[_STATE], frame[_NEXT], frame[_END], frame[_ENTERED], frame[_PACKED] = state, -1, end, work, 0


@inline
def _branch(model: SearchModel, space: Workspace, target: Target, tree: Tree, depth: int) -> bool:
    """Stack all the children of the cursor's state, best first. Returns False where they are too many."""
    loads, heap, frame, stations = tree.loads, tree.loads.heap, tree.path[depth], target.stations - depth - 1
    idle = (min(stations, len(model.time)) + 1) * model.capacity - space.cursor.measures.left[0]
    wanted = Wanted(
        depth=depth,
        stations=stations,
        low=max(0, model.capacity - idle),
        high=model.capacity,
        peak=model.capacity,
        idle=idle,
        maximal=True,
        steps=target.steps,
        to_beat=np.inf,
        least_bonus=-np.inf,
        prices=LoadPrices(0.0, target.rate, 0.0, target.urgency, target.scarcity),
    )
    heap.size[COUNT] = 0
    first, last = reaches_to_try(model, space, target.direction, depth)
    for reach in range(first, last):
        if not find_loads(model, space, target.bonus, wanted, loads, reach):
            return False
    if is_full(heap) or frame[_END] + heap.size[COUNT] > len(tree.sets):
        return False
    sort_slots(heap.rank, heap.slots, heap.size[COUNT])
    frame[_NEXT] = frame[_END]
    for index in range(heap.size[COUNT]):
        slot = heap.slots[index]
        copy(loads.rest[slot], tree.sets[frame[_END]])
        copy(loads.backs[slot], tree.backs[frame[_END]])
        tree.reaches[frame[_END]] = loads.reach[slot]
        frame[_END] += 1
    return True


@inline
def _packs_badly(space: Workspace, packing: Packing, record: Ints, frame: Ints, stations: int, until: int) -> bool:
    """Try the packing bound, once, when the state's subtree has cost as much as a success of it does."""
    count, before = len(packing.best), space.work[0]
    if count == 0 or frame[_PACKED]:
        return False
    misses = record[_CALLS] - record[_HITS]
    patience = (
        (record[_WORK] + _USUAL_PACKING_WORK * count * count) / (record[_CALLS] + 1) * misses / (record[_HITS] + 1)
    )
    if before - frame[_ENTERED] < patience:
        return False
    frame[_PACKED] = 1
    until = min(until, before + _MOST_PACKING_WORK * count * count)
    limit, _ = pack(packing, space.cursor.left, float(stations), stations, space.work, until, space.halt)
    weight = 0
    for task in range(count):
        weight += packing.best[task] * has(space.cursor.left, task)
    refuted = limit > 0 and weight > stations * limit
    if refuted:
        adopt(space.cursor, packing.best, limit, space.work[0])
    record[_CALLS] += 1
    record[_HITS] += refuted
    record[_WORK] += space.work[0] - before
    return refuted


@inline
def _read_plan(tree: Tree, depth: int) -> None:
    trace = tree.trace
    for station in range(depth + 1):
        parent, child = tree.path[station, _STATE], tree.path[station + 1, _STATE]
        trace.reach[station] = tree.reaches[child]
        for task in range(len(trace.station)):
            if has(tree.sets[parent], task):
                trace.station[task] = station
                trace.leg[task] = tree.backs.shape[1] > 0 and has(tree.backs[child], task)
