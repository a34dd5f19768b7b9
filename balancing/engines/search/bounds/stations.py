"""Lower bounds on the stations of a model that need no search."""

import numpy as np

from balancing.engines.arrays import BACK, FRONT
from balancing.engines.search.model.arrays import BOTH_LEGS, Model
from balancing.engines.search.model.graph import Graph
from balancing.jit.decorators import Ints, entry


def bulk_of(time: Ints, group: Ints) -> Ints:
    """The times as a packing sees them: a `together` group is one item, carried by its first task."""
    bulk, members = np.where(group < 0, time, 0), np.flatnonzero(group >= 0)
    _, leaders, number = np.unique(group[members], return_index=True, return_inverse=True)
    np.add.at(bulk, members[leaders][number], time[members])
    return bulk


def dual_feasible_measures(bulk: Ints, capacity: int, count: int) -> list[tuple[Ints, int]]:
    """Weights and their limits by the dual feasible functions of Fekete and Schepers (2001), the best first.

    For each k, sizes are rounded to k-ths of a station, after sizes below a threshold have been dropped and
    their complements raised to a full station (Martello and Toth 1990). Every threshold is tried.
    """
    sizes, measures = np.sort(bulk), []
    thresholds = np.append(0, sizes[2 * sizes <= capacity])
    dropped, raised = np.searchsorted(sizes, thresholds), np.searchsorted(sizes, capacity - thresholds, side="right")
    for pieces in range(count):
        limit = pieces * (pieces + 1) or capacity
        sums = np.append(0, np.cumsum(_rounded(sizes, capacity, pieces)))
        totals = sums[raised] - sums[dropped] + (len(sizes) - raised) * limit
        threshold = thresholds[totals.argmax()]
        weight = np.where(bulk > capacity - threshold, limit, _rounded(bulk, capacity, pieces) * (bulk >= threshold))
        measures.append((weight, limit))
    return sorted(measures, key=lambda measure: -int(measure[0].sum()) / measure[1])


def _rounded(sizes: Ints, capacity: int, pieces: int) -> Ints:
    if not pieces:
        return sizes
    whole, rest = np.divmod(sizes * (pieces + 1), capacity)
    return np.where(rest == 0, whole * pieces, whole * (pieces + 1))


def stations_by(weight: Ints, limit: int) -> int:
    return -(-int(weight.sum()) // limit)


def apart_measure(model: Model) -> Ints:
    """Weight 1 for the tasks of the largest `apart` rule, of which a station holds one."""
    apart, weight = model.rules.apart, np.zeros(len(model.time), np.int64)
    if len(apart.items):
        owner = np.repeat(np.arange(len(weight)), np.diff(apart.start))
        weight[owner[apart.items == np.bincount(apart.items).argmax()]] = 1
    return weight


def one_way_tasks(model: Model) -> Ints:
    """1 for the tasks of lines on which no station serves both legs, so that units pass each station once."""
    one_way: Ints = (model.reaches != BOTH_LEGS).all(axis=0)[model.line].astype(np.int64)
    return one_way


def chain_bound(model: Model) -> int:
    """The stations up to a task plus those from it on (its head and tail, as in Scholl and Klein 1997)."""
    finish = np.zeros((2, len(model.time)), np.int64)
    _earliest_finish(model.graph, model.time, model.standing, model.capacity, finish)
    head, tail = np.maximum(1, -(-finish // model.capacity))
    if model.two_ended:
        head = np.maximum(head, model.rules.first + 1)
    return int(max(((head + tail - 1) * one_way_tasks(model)).max(), model.rules.last_opening + 1))


@entry
def _earliest_finish(graph: Graph, time: Ints, standing: Ints, capacity: int, finish: Ints) -> None:
    """When each task can end at the earliest, from either end, with stations laid end to end in time."""
    count = len(time)
    for leg in range(2):
        for step in range(count):
            task = graph.order[step if leg == FRONT else count - 1 - step]
            begin = max(finish[leg, task], standing[BACK - leg, task])
            if begin % capacity + time[task] > capacity:
                begin += capacity - begin % capacity
            finish[leg, task] = begin + time[task]
            for arc in range(graph.start[leg, task], graph.start[leg, task + 1]):
                other = graph.items[leg, arc]
                finish[leg, other] = max(finish[leg, other], finish[leg, task])
