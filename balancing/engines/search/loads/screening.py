"""The tests that a finished load must pass before its state is kept."""

from typing import NamedTuple

import numpy as np

from balancing.engines.heap import COUNT, claim, rank_to_beat
from balancing.engines.limits import keeps_peak
from balancing.engines.memo import is_refuted
from balancing.engines.search.loads.cursor import MEASURES, exceeds
from balancing.engines.search.loads.dominance import can_grow, can_turn_forward, is_dominated
from balancing.engines.search.loads.kinds import stations_by_kinds
from balancing.engines.search.loads.windows import pressure_after
from balancing.engines.search.loads.workspace import BestLoads, Wanted, Workspace
from balancing.engines.search.model.arrays import SearchModel
from balancing.jit.bitsets import copy
from balancing.jit.decorators import inline, inner


class FinishedLoad(NamedTuple):
    """The load whose tasks are the workspace's picks."""

    reach: int
    size: int
    time: int
    bonus: float
    candidates: int  # how many it was chosen from
    hurried: bool  # The steps are running out, so a load that dominates this one may never be reached.


@inline
def spread(idle: int, stations: int) -> float:
    """The least sum of squares with which so many stations can share this idle time."""
    if stations == 0:
        return 0.0
    each, odd = float(idle // stations), idle % stations
    return stations * each * each + odd * (2 * each + 1)


@inner
def offer(model: SearchModel, space: Workspace, wanted: Wanted, load: FinishedLoad, loads: BestLoads) -> None:
    """Put the state that the load leads to on `loads`, unless it is poor, dominated or hopeless."""
    prices, heap, size, price = wanted.prices, loads.heap, load.size, 0.0
    if prices.evenness:
        idle = wanted.peak - load.time
        price = prices.evenness * (float(idle) * idle + spread(wanted.idle - idle, wanted.stations))
    rank = prices.base - prices.rate * load.time - load.bonus + price
    if rank >= min(wanted.to_beat, rank_to_beat(heap)) or load.bonus < wanted.least_bonus:
        return
    if model.walk[load.reach] and not _is_shared(model, space, size):
        return  # The reach of its one row has this load too, or a better one.
    space.work[0] += 8 + 4 * size
    measures = space.cursor.measures
    for measure in range(MEASURES):
        space.rest_weight[measure] = measures.left[measure]
    for pick in range(size):
        weight = measures.weight[space.found.task[space.picks[pick, 0]]]
        for measure in range(MEASURES):
            space.rest_weight[measure] -= weight[measure]
    if exceeds(measures, space.rest_weight, wanted.stations, space.work[0]):
        return
    picky = wanted.maximal and not (load.hurried and heap.size[COUNT] == 0)
    idle = model.capacity - model.walk[load.reach] - load.time
    if model.rules.limited:
        rank += _price_of_limits(model, space, wanted, size)
        if rank >= min(wanted.to_beat, rank_to_beat(heap)) or (picky and can_grow(model, space, load.candidates, idle)):
            return
        if picky and model.rules.legs_matter and can_turn_forward(model, space, load.reach, size):
            return
    if picky and is_dominated(model, space, size, idle, wanted.depth):
        return
    space.work[0] += 10
    rank += pressure_after(model, space, size, wanted)
    if rank >= min(wanted.to_beat, rank_to_beat(heap)):
        return
    if is_refuted(space.memo, space.rest, model.rules.windows * (wanted.depth + 1), wanted.stations):
        return
    slot = claim(heap.rank, heap.slots, heap.size, rank)
    copy(space.rest, loads.rest[slot])
    copy(space.backs, loads.backs[slot])
    loads.reach[slot], loads.time[slot], loads.bonus[slot] = load.reach, load.time, load.bonus


@inline
def _is_shared(model: SearchModel, space: Workspace, size: int) -> bool:
    rows = 0
    for pick in range(size):
        place = space.picks[pick, 0]
        rows |= 1 << 2 * model.line[space.found.task[place]] + space.found.leg[place]
    return rows & rows - 1 != 0


@inner
def _price_of_limits(model: SearchModel, space: Workspace, wanted: Wanted, size: int) -> float:
    """What the tasks left need beyond their time; infinite where the load or they cannot keep the limits."""
    stations = stations_by_kinds(model, space, size)
    if stations > wanted.stations or not keeps_peak(model.rules.limits, space.tally):
        return np.inf
    for measure in range(MEASURES):
        stations = max(stations, space.rest_weight[measure] / space.cursor.measures.limit[measure])
    space.work[0] += 10
    return float(wanted.prices.scarcity * (stations - space.rest_weight[0] / model.capacity))
