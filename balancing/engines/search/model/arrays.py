"""One group of lines that share stations, as the kernels see it. Tasks are numbered longest first.

A replicated station holds exactly one long task, since two would not fit. So such a task is modelled by what
is left of it after its extra operators' full cycles, and all long tasks are kept apart. Every station then has
the same capacity, and the extra operators are a constant.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import (
    BACK,
    CAP,
    COUNTER,
    FRONT,
    NO_LIMIT,
    QUOTA,
    UNLIMITED,
    Assignment,
    Network,
    Quotas,
    Sizes,
)
from balancing.engines.limits import Limits, limits_for
from balancing.engines.search.model.graph import Graph, build_graph, choose_legs, followers_time
from balancing.engines.search.model.windows import deadlines, spread_windows
from balancing.jit.decorators import Ints

BOTH_LEGS = 1 << FRONT | 1 << BACK


class RuleArrays(NamedTuple):
    limits: Limits
    movable: Ints  # (n,) 1 where neither `together` nor `apart` names the task, so that dominance may move it
    free: Ints  # (n,) 1 where the task is movable and no limit counts it: it fits wherever its time fits
    limited: int  # 1 where there are kinds, sums or a peak limit
    legs_matter: int  # 1 where a load may be feasible with a task on one leg and not with it on the other
    kinds: Ints  # (k, 3) for each limit on kinds: its first counter, the one past its last, and how many it allows
    group: Ints  # (n,)
    first: Ints  # (n,)
    last: Ints  # (n,)
    watched: Ints  # the tasks that a load can be obliged to take: those with a group or a last station
    due_sets: Ints  # (d, 2, words) work of which one of the two sets must be done by a station
    due_station: Ints  # (d,)
    last_opening: int  # the latest first station; 0 without windows
    windows: int  # 1 where there are any


class SearchModel(NamedTuple):
    time: Ints  # (n,) descending
    line: Ints  # (n,)
    capacity: int
    reaches: Ints  # (reaches, 2) as in the network, and where walking takes time also each row by itself
    walk: Ints  # (reaches,) what a station pays for this reach
    fronts: int  # so many of the first reaches serve front legs only
    # 1 on lines with no back leg. The front reaches then open the next station from the start of the line, and
    # the others, by back legs, the next from its end.
    two_ended: int
    standing: Ints  # (2, n) the time of all that waits for a task on each leg
    graph: Graph
    rules: RuleArrays


class Trace(NamedTuple):
    """A plan as a search leaves it, with the stations in the order in which they were opened."""

    station: Ints  # (n,)
    leg: Ints  # (n,) all FRONT unless the legs matter
    reach: Ints  # (stations,)

    @staticmethod
    def blank(count: int, stations: int) -> "Trace":
        return Trace(np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(stations, np.int64))


@dataclass(frozen=True)
class Part:
    """A model, with what it takes to turn its plans into the network's."""

    tasks: Ints  # (n,) the network's number of each task
    extra: Ints  # (n,) the operators that a task needs beyond one
    model: SearchModel

    @property
    def count(self) -> int:
        return len(self.tasks)

    def assignment(self, trace: Trace) -> Assignment:
        """The plan, in the network's order of this part's tasks."""
        model, station, leg, reach = self.model, trace.station, trace.leg.copy(), trace.reach
        if model.two_ended:
            steps = np.arange(station.max() + 1)
            from_end = reach[steps] >= model.fronts
            station = np.argsort(np.concatenate([steps[~from_end], steps[from_end][::-1]]))[station]
        else:
            leg[model.reaches[reach[station], model.line] == 1 << BACK] = BACK
            choose_legs(model.graph, station, leg)
        order = np.argsort(self.tasks)
        return Assignment(station[order], leg[order])

    def own_order(self, values: Ints) -> Ints:
        """Values given in the network's order of this part's tasks, in the model's order."""
        places: Ints = np.argsort(np.argsort(self.tasks))
        return values[places]


def residual_times(sizes: Sizes, tasks: Ints) -> Ints:
    residual: Ints = np.maximum(0, sizes.time[tasks] - (sizes.operators[tasks] - 1) * sizes.capacity)
    return residual


def build_part(network: Network, sizes: Sizes, tasks: Ints, time: Ints | None = None) -> Part:
    """The model of `tasks`, with `time` in place of their own times where it is given."""
    time = residual_times(sizes, tasks) if time is None else time
    order = np.lexsort((tasks, -time))
    tasks, time = tasks[order], time[order]
    extra = sizes.operators[tasks] - 1

    line = network.line[tasks]
    reaches, walk = _reaches(network.reaches[network.reaches[:, np.unique(line)].any(axis=1)], sizes)
    fronts = int((reaches >> BACK == 0).all(axis=1).sum())
    two_ended = fronts == len(reaches)
    if two_ended:
        reaches, walk = np.concatenate([reaches, reaches << BACK]), np.tile(walk, 2)
    graph = build_graph(network, tasks)
    standing = np.zeros((2, len(tasks)), np.int64)
    followers_time(graph, time, standing)
    model = SearchModel(
        time=time,
        line=line,
        capacity=sizes.capacity,
        reaches=reaches,
        walk=walk,
        fronts=fronts,
        two_ended=int(two_ended),
        standing=standing,
        graph=graph,
        rules=_build_rules(network, sizes, tasks, graph, reaches, two_ended),
    )
    return Part(tasks, extra, model)


def _reaches(reaches: Ints, sizes: Sizes) -> tuple[Ints, Ints]:
    """The reaches to try, those of front legs first, and the walking of each."""
    rows = (reaches[:, :, None] >> np.array([FRONT, BACK]) & 1).astype(bool)
    pairs = reaches[rows.sum(axis=(1, 2)) > 1]
    if not (sizes.walk and len(pairs)):
        return reaches, np.zeros(len(reaches), np.int64)
    options = [(pair, sizes.walk) for pair in pairs.tolist() if sizes.walk <= sizes.capacity]
    options += [([(own == line) << leg for own in range(2)], 0) for line, leg in np.argwhere(rows.any(axis=0)).tolist()]
    options.sort(key=lambda option: max(option[0]) >> BACK)
    return np.array([reach for reach, _ in options], np.int64), np.array([walk for _, walk in options], np.int64)


def _build_rules(
    network: Network, sizes: Sizes, tasks: Ints, graph: Graph, reaches: Ints, two_ended: bool
) -> RuleArrays:
    group, first, last = network.group[tasks], network.first[tasks], network.last[tasks]
    limits = limits_for(network, sizes, tasks)
    if limits.most_extra:
        limits = limits._replace(quotas=limits.quotas.with_apart(np.flatnonzero(sizes.operators[tasks] > 1)))
    quotas, peaks = limits.quotas, limits.most_peak < UNLIMITED
    movable = group < 0
    movable[quotas.owners[quotas.apart]] = False

    windows = bool(first.any() or (last < NO_LIMIT).any())
    if windows:
        spread_windows(first, last, group, graph, two_ended)
    due_sets, due_station = deadlines(first, last, graph, two_ended)
    return RuleArrays(
        limits=limits,
        movable=movable.astype(np.int64),
        free=(movable & (np.diff(quotas.start) == 0) & (not peaks)).astype(np.int64),
        limited=int(peaks or not quotas.apart.all()),
        legs_matter=int(peaks and bool((reaches == BOTH_LEGS).any())),
        kinds=_kinds(quotas),
        group=group,
        first=first,
        last=last,
        watched=np.flatnonzero((group >= 0) | (last < NO_LIMIT)),
        due_sets=due_sets,
        due_station=due_station,
        last_opening=int(first.max()),
        windows=int(windows),
    )


def _kinds(quotas: Quotas) -> Ints:
    capped = quotas.entries[quotas.entries[:, CAP] < UNLIMITED]
    counters = {quota: capped[capped[:, QUOTA] == quota, COUNTER] for quota in np.unique(capped[:, QUOTA])}
    rows = [(own.min(), own.max() + 1, quotas.most[quota]) for quota, own in counters.items()]
    return np.array(rows, np.int64).reshape(-1, 3)
