"""Lower bounds on the stations of a model that need no search."""

from collections.abc import Iterator

import numpy as np

from balancing.engines.arrays import AMOUNT, BACK, CAP, COUNTER, FRONT, QUOTA, UNLIMITED
from balancing.engines.limits import MODELS
from balancing.engines.search.model.arrays import BOTH_LEGS, SearchModel
from balancing.engines.search.model.graph import Graph
from balancing.jit.decorators import Floats, Ints, entry

_MOST_LIMIT_MEASURES, _FUNCTIONS_OF_A_LIMIT = 10, 6
_MOST_MEASURE_BITS = 56
_CLOSE = 0.93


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
    return sorted(measures, key=lambda measure: -_fraction(measure))


def _fraction(measure: tuple[Ints, int]) -> float:
    return int(measure[0].sum()) / measure[1]


def _rounded(sizes: Ints, capacity: int, pieces: int) -> Ints:
    if not pieces:
        return sizes
    whole, rest = np.divmod(sizes * (pieces + 1), capacity)
    return np.where(rest == 0, whole * pieces, whole * (pieces + 1))


def stations_by(weight: Ints, limit: int) -> int:
    return -(-int(weight.sum()) // limit)


def apart_measure(model: SearchModel) -> Ints:
    """Weight 1 for the tasks of the largest `apart` rule, of which a station holds one."""
    quotas, weight = model.rules.limits.quotas, np.zeros(len(model.time), np.int64)
    if quotas.apart.any():
        rule = quotas.entries[:, QUOTA]
        weight[quotas.owners[rule == np.bincount(rule[quotas.apart]).argmax()]] = 1
    return weight


def limit_measures(model: SearchModel) -> list[tuple[Ints, int]]:
    """The measures that sums and the peak limit give, the best first."""
    measures = []
    for amount, most in _additive_limits(model):
        shift = max(0, (most * len(amount)).bit_length() - _MOST_MEASURE_BITS)
        if most := most >> shift:
            bulk = np.minimum(bulk_of(amount >> shift, model.rules.group), most)
            rounded = dual_feasible_measures(bulk, most, _FUNCTIONS_OF_A_LIMIT)[0]
            measures += [(bulk, most)] + [rounded] * (_fraction(rounded) > _fraction((bulk, most)))
    return sorted(measures, key=lambda measure: -_fraction(measure))[:_MOST_LIMIT_MEASURES]


def _additive_limits(model: SearchModel) -> Iterator[tuple[Ints, int]]:
    """Amounts of the tasks, and the most that a station's may add up to."""
    limits, quotas = model.rules.limits, model.rules.limits.quotas
    for quota in np.unique(quotas.entries[(quotas.entries[:, CAP] == UNLIMITED) & ~quotas.apart, QUOTA]):
        own, amount = quotas.entries[:, QUOTA] == quota, np.zeros(len(model.time), np.int64)
        amount[quotas.owners[own]] = quotas.entries[own, AMOUNT]
        yield amount, int(quotas.most[quota])
    if limits.most_peak < UNLIMITED and not limits.most_extra:
        # A shared station may hold any model of one line with any of the other. The heaviest are paired.
        times = limits.task[:, MODELS:]
        heaviest = np.array([np.argsort(-times[model.line == line].sum(axis=0)) for line in range(2)])
        for models in heaviest.T[:_MOST_LIMIT_MEASURES]:
            yield times[np.arange(len(times)), models[model.line]], limits.most_peak


def blended_price(measures: list[tuple[Ints, int]]) -> Floats:
    """Each task's share of a station, as the mean over the measures that come close to the highest bound."""
    highest = max(map(_fraction, measures))
    close = [weight / limit for weight, limit in measures if _fraction((weight, limit)) >= _CLOSE * highest]
    price: Floats = np.mean(close, axis=0)
    return price


def kinds_bound(model: SearchModel) -> int:
    """As `loads/kinds.py` has it for any state."""
    quotas = model.rules.limits.quotas
    time = np.zeros(quotas.entries[:, COUNTER].max(initial=-1) + 1, np.int64)
    np.add.at(time, quotas.entries[:, COUNTER], model.time[quotas.owners])
    visits = -(-time // model.capacity)
    return max((-(-int(visits[first:end].sum()) // most) for first, end, most in model.rules.kinds.tolist()), default=0)


def one_way_tasks(model: SearchModel) -> Ints:
    """1 for the tasks of lines on which no station serves both legs, so that units pass each station once."""
    one_way: Ints = (model.reaches != BOTH_LEGS).all(axis=0)[model.line].astype(np.int64)
    return one_way


def chain_bound(model: SearchModel) -> int:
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
