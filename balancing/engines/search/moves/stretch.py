"""A run of consecutive stations of a plan, as a problem of its own. The rest of the plan stays as it is."""

from dataclasses import dataclass

import numpy as np

from balancing.engines.arrays import BACK, FRONT, NO_LIMIT, Assignment, Lists, Network, Sizes
from balancing.jit.decorators import Ints


@dataclass(frozen=True)
class Stretch:
    """On a U, one more task stands for all later stations. It fills a last station, and holds its neighbours in the
    graph on their legs."""

    network: Network
    sizes: Sizes
    plan: Assignment  # as it is now
    stations: int
    _places: Ints  # of its tasks in the whole plan
    _first: int

    @property
    def tasks(self) -> Ints:
        return np.arange(len(self.plan.station))

    def select(self, stations: Ints) -> Ints:
        """Stations given for the whole plan's tasks, in this stretch's numbers; -1 for those outside it."""
        own, closed = stations[self._places] - self._first, len(self.plan.station) - len(self._places)
        return np.append(np.where((own >= 0) & (own < self.stations - closed), own, -1), np.full(closed, -1))

    def put_into(self, whole: Assignment, plan: Assignment) -> Assignment:
        station, leg, count = whole.station.copy(), whole.leg.copy(), len(self._places)
        station[self._places], leg[self._places] = plan.station[:count] + self._first, plan.leg[:count]
        return Assignment(station, leg)


def stretch_of(network: Network, sizes: Sizes, tasks: Ints, plan: Assignment, first: int, end: int) -> Stretch:
    """The stations from `first` to before `end` of a plan for `tasks`. At least one of them must have a task."""
    places = np.flatnonzero((plan.station >= first) & (plan.station < end))
    inside, later, count, stations = tasks[places], tasks[plan.station >= end], len(places), end - first
    closed = int(len(later) > 0 and bool((network.reaches >> BACK).any()))
    own = np.full(len(network.line), -1)
    own[inside] = np.arange(count)
    own[later] = count if closed else -1

    sources, targets = np.repeat(own, np.diff(network.after.start)), own[network.after.items]
    kept = (sources >= 0) & (targets >= 0) & (sources != targets)
    sources, targets = np.divmod(np.unique(sources[kept] * (count + 1) + targets[kept]), count + 1)

    def with_rest(values: Ints, rest: int) -> Ints:
        return np.append(values, np.full(closed, rest))

    now = Assignment(with_rest(plan.station[places] - first, stations), with_rest(plan.leg[places], FRONT))
    position = np.where(now.leg == FRONT, now.station, 2 * stations + 1 - now.station)
    last = np.where(network.last[inside] < end - 1, network.last[inside] - first, NO_LIMIT)
    last[(sizes.time[inside] == 0) & (last == NO_LIMIT)] = stations - 1  # It would fit into the last station.
    part = Network(
        line=with_rest(network.line[inside], network.line[inside[0]]),
        order=np.lexsort((with_rest(np.argsort(network.order)[inside], 0), position)),
        before=_lists(targets, sources, count + closed),
        after=_lists(sources, targets, count + closed),
        reaches=network.reaches,
        group=with_rest(network.group[inside], -1),
        quotas=network.quotas.select(with_rest(inside, -1)),
        first=with_rest(np.maximum(0, network.first[inside] - first), stations),
        last=with_rest(last, NO_LIMIT),
    )
    time, operators = with_rest(sizes.time[inside], sizes.capacity), with_rest(sizes.operators[inside], 1)
    model_time = np.concatenate([sizes.model_time[inside], np.zeros((closed, sizes.model_time.shape[1]), np.int64)])
    own_sizes = sizes._replace(time=time, operators=operators, model_time=model_time)
    return Stretch(part, own_sizes, now, stations + closed, places, first)


def _lists(owners: Ints, items: Ints, count: int) -> Lists:
    start = np.append(0, np.cumsum(np.bincount(owners, minlength=count)))
    return Lists(start, items[np.argsort(owners, kind="stable")])
