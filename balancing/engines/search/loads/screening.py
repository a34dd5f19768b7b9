"""The tests that a finished load must pass before its state is kept."""

from balancing.engines.heap import COUNT, Shelf, claim, rank_to_beat
from balancing.engines.memo import is_refuted
from balancing.engines.search.loads.cursor import MEASURES, exceeds
from balancing.engines.search.loads.windows import pressure_after
from balancing.engines.search.loads.workspace import Ask, Workspace
from balancing.engines.search.model.arrays import Model
from balancing.jit.bitsets import copy, has, lowest_bit
from balancing.jit.decorators import Ints, inline, inner


@inline
def spread(idle: int, stations: int) -> float:
    """The least sum of squares with which so many stations can share this idle time."""
    if stations == 0:
        return 0.0
    each, odd = float(idle // stations), idle % stations
    return stations * each * each + odd * (2 * each + 1)


@inline
def dominates(model: Model, left: Ints, leg: int, task: int, other: int) -> bool:
    """Whether `task`, which is no shorter, can take the place of `other` in a load and let it wait instead.

    This is Jackson's (1956) rule. It holds on both legs of a U, since along one line all positions are in order.
    """
    graph, rules = model.graph, model.rules
    if model.line[task] != model.line[other] or not rules.free[task] or not rules.free[other]:
        return False
    lead = model.standing[leg, task] - model.standing[leg, other]
    if model.time[task] == model.time[other] and (lead < 0 or (lead == 0 and task >= other)):
        return False
    if rules.last[other] < rules.last[task]:
        return False
    for arc in range(graph.start[leg, other], graph.start[leg, other + 1]):
        waiting = graph.items[leg, arc]
        if has(left, waiting) and not (graph.beyond.shape[1] and has(graph.beyond[leg, task], waiting)):
            return False
    return True


@inline
def _is_dominated(model: Model, space: Workspace, size: int, idle: int, depth: int) -> bool:
    for pick in range(size - 1, -1, -1):
        other, leg = space.found.task[space.picks[pick, 0]], space.found.leg[space.picks[pick, 0]]
        longest = model.time[other] + idle
        for index in range(other >> 6, -1, -1):
            word = space.rest[index] & space.cursor.ready[leg, index]
            while word:
                bit = lowest_bit(word)
                word ^= 1 << bit
                task = 64 * index + bit
                if (
                    model.time[other] <= model.time[task] <= longest
                    and model.rules.first[task] <= depth
                    and dominates(model, space.cursor.left, leg, task, other)
                ):
                    return True
            if model.time[64 * index] > longest:
                break
    return False


@inner
def offer(
    model: Model,
    space: Workspace,
    memo: Ints,
    ask: Ask,
    loads: Shelf,
    reach: int,
    size: int,
    load: int,
    bonus: float,
    hurried: bool,
) -> None:
    """Put the state that the workspace's load leads to on `loads`, unless it is poor, dominated or hopeless."""
    price = 0.0
    if ask.evenness:
        idle = ask.peak - load
        price = ask.evenness * (float(idle) * idle + spread(ask.idle - idle, ask.stations))
    rank = ask.base - ask.rate * load - bonus + price
    if rank >= min(ask.to_beat, rank_to_beat(loads)) or bonus < ask.least_bonus:
        return
    space.work[0] += 8 + 4 * size
    measures = space.cursor.measures
    for measure in range(MEASURES):
        space.rest_weight[measure] = measures.left[measure]
    for pick in range(size):
        weight = measures.weight[space.found.task[space.picks[pick, 0]]]
        for measure in range(MEASURES):
            space.rest_weight[measure] -= weight[measure]
    if exceeds(measures, space.rest_weight, ask.stations, space.work[0]):
        return
    # When the steps are running out, the load that dominates this one may never be reached.
    picky = ask.maximal and not (hurried and loads.size[COUNT] == 0)
    if picky and _is_dominated(model, space, size, model.capacity - load, ask.depth):
        return
    space.work[0] += 10
    rank += pressure_after(model, space, size, ask)
    if rank >= min(ask.to_beat, rank_to_beat(loads)):
        return
    if is_refuted(memo, space.rest, model.rules.windows * (ask.depth + 1), ask.stations):
        return
    slot = claim(loads.rank, loads.heap, loads.size, rank)
    copy(space.rest, loads.sets[slot])
    loads.cost[slot], loads.reach[slot], loads.origin[slot] = bonus, reach, load
