"""A plan under construction, and the two things done to it: take a task into the open station, and put it back."""

from typing import NamedTuple, cast

import numpy as np

from balancing.engines.arrays import BACK, FRONT, NO_LIMIT, Lists, Network, Sizes
from balancing.engines.limits import Limits, Tally, count_task, keeps_limits_with, limits_for, new_tally, walking_with
from balancing.engines.weighted.ranking import Ranking
from balancing.engines.weighted.segment_tree import ABSENT, empty_trees, put
from balancing.jit.decorators import Ints, inner

STATION, REACH, DEPTH = 0, 1, 2
# Not plain integers, for each of which numba would compile the function that is handed one again.
EMPTY, _TAKEN, _PUT_BACK = (cast(int, np.int64(value)) for value in (0, 1, -1))


class PartialPlan(NamedTuple):
    network: Network
    sizes: Sizes
    ranking: Ranking
    members: Lists  # of each `together` group
    windowed: Ints  # the tasks that have a window
    now: Ints  # (3,) the open STATION, the REACH being tried, and the DEPTH: how many tasks it holds
    station: Ints  # (n,) -1 until the task is placed
    leg: Ints  # (n,)
    reach: Ints  # (n,) of the task's station
    waiting: Ints  # (2n,) how many tasks each candidate still waits for
    trees: Ints  # (reaches, nodes, 2)
    held: Ints  # (n,) the candidates in the open station
    load: Ints  # (n + 1,) the open station's task time at each depth
    operators: Ints  # (n + 1,) and its operators
    unplaced: Ints  # (groups,) members not yet placed
    limits: Limits
    tally: Tally  # of the open station
    best: Ints  # (n,) the candidates of the best load so far
    trail: Ints  # (n + 1, 2) for each choice of the depth-first search, its rank and the depth before it


def new_state(network: Network, sizes: Sizes, ranking: Ranking) -> PartialPlan:
    count = len(sizes.time)
    grouped = np.flatnonzero(network.group >= 0)
    unplaced = np.bincount(network.group[grouped])
    members = Lists(np.concatenate(([0], unplaced.cumsum())), grouped[network.group[grouped].argsort(kind="stable")])
    waiting = np.empty(2 * count, np.int64)
    waiting[FRONT::2], waiting[BACK::2] = np.diff(network.before.start), np.diff(network.after.start)
    limits = limits_for(network, sizes, np.arange(count))
    return PartialPlan(
        network=network,
        sizes=sizes,
        ranking=ranking,
        members=members,
        windowed=np.flatnonzero((network.first > 0) | (network.last < NO_LIMIT)),
        now=np.zeros(3, np.int64),
        station=np.full(count, -1, np.int64),
        leg=np.zeros(count, np.int64),
        reach=np.zeros(count, np.int64),
        waiting=waiting,
        trees=empty_trees(len(network.reaches), 2 * count),
        held=np.zeros(count, np.int64),
        load=np.zeros(count + 1, np.int64),
        operators=np.ones(count + 1, np.int64),
        unplaced=unplaced,
        limits=limits,
        tally=new_tally(limits),
        best=np.zeros(count, np.int64),
        trail=np.zeros((count + 1, 2), np.int64),
    )


@inner
def refresh(state: PartialPlan, reach: int, task: int) -> None:
    """Shows the task on the reach's tree if it is available, and only on the leg where it ranks better."""
    legs = state.network.reaches[reach, state.network.line[task]]
    time = state.sizes.time[task]
    rest = time - (state.sizes.operators[task] - 1) * state.sizes.capacity
    wanted = state.station[task] < 0 and state.network.first[task] <= state.now[STATION]
    preferred = BACK if state.ranking.rank[2 * task + BACK] < state.ranking.rank[2 * task + FRONT] else FRONT
    for leg in (preferred, 1 - preferred):
        if legs >> leg & 1:
            shown = wanted and state.waiting[2 * task + leg] == 0
            rank = state.ranking.rank[2 * task + leg]
            put(state.trees[reach], rank, time if shown else ABSENT, rest if shown else ABSENT)
            wanted = wanted and not shown


@inner
def take(state: PartialPlan, candidate: int) -> bool:
    """Puts the candidate into the open station, unless it is out of reach, too long or barred by a rule."""
    network, task, leg, depth = state.network, candidate // 2, candidate % 2, state.now[DEPTH]
    load = state.load[depth] + state.sizes.time[task]
    operators = max(state.operators[depth], state.sizes.operators[task])
    walk = walking_with(state.limits, state.tally, task, leg)
    if load + walk > operators * state.sizes.capacity or network.first[task] > state.now[STATION]:
        return False
    if not network.reaches[state.now[REACH], network.line[task]] >> leg & 1:
        return False
    if not keeps_limits_with(state.limits, state.tally, task, leg):
        return False
    state.held[depth], state.load[depth + 1], state.operators[depth + 1] = candidate, load, operators
    state.now[DEPTH] = depth + 1
    state.station[task] = state.now[STATION]
    _count(state, candidate, _TAKEN)
    return True


@inner
def put_back(state: PartialPlan, depth: int) -> None:
    """Undoes the latest takes, until the open station holds `depth` tasks."""
    while state.now[DEPTH] > depth:
        state.now[DEPTH] -= 1
        candidate = state.held[state.now[DEPTH]]
        state.station[candidate // 2] = -1
        _count(state, candidate, _PUT_BACK)


@inner
def followers(network: Network, leg: int) -> Lists:
    """For each task, those that wait for it on this leg."""
    return network.after if leg == FRONT else network.before


@inner
def _count(state: PartialPlan, candidate: int, change: int) -> None:
    """Brings the counters and the tree in use up to date, after a take or its undoing."""
    network, task, leg = state.network, candidate // 2, candidate % 2
    if network.group[task] >= 0:
        state.unplaced[network.group[task]] -= change
    count_task(state.limits, state.tally, task, leg, change)
    refresh(state, state.now[REACH], task)
    freed = followers(network, leg)
    for index in range(freed.start[task], freed.start[task + 1]):
        other = freed.items[index]
        waited = state.waiting[2 * other + leg]
        state.waiting[2 * other + leg] = waited - change
        if waited == 0 or waited == change:
            refresh(state, state.now[REACH], other)
