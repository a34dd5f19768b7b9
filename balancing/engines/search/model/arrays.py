"""One group of lines that share stations, as the kernels see it. Tasks are numbered longest first.

A replicated station holds exactly one long task, since two would not fit. So such a task is modelled by what
is left of it after its extra operators' full cycles, and all long tasks are kept apart. Every station then has
the same capacity, and the extra operators are a constant.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from balancing.engines.arrays import BACK, FRONT, NO_LIMIT, Assignment, Lists, Network, Sizes
from balancing.engines.search.model.graph import Graph, build_graph, choose_legs, followers_time
from balancing.jit.bitsets import members_of, set_of, words_for
from balancing.jit.decorators import Ints

BOTH_LEGS = 1 << FRONT | 1 << BACK
_SPREADINGS = 4


class Rules(NamedTuple):
    free: Ints  # (n,) 1 where neither `together` nor `apart` names the task
    group: Ints  # (n,)
    apart: Lists
    first: Ints  # (n,)
    last: Ints  # (n,)
    watched: Ints  # the tasks that a load can be obliged to take: those with a group or a last station
    due_sets: Ints  # (d, 2, words) work of which one of the two sets must be done by a station
    due_station: Ints  # (d,)
    last_opening: int  # the latest first station; 0 without windows
    windows: int  # 1 where there are any


class Model(NamedTuple):
    time: Ints  # (n,) descending
    line: Ints  # (n,)
    capacity: int
    reaches: Ints  # (reaches, 2) as in the network
    # 1 on lines with no back leg. Reach 0 then opens the next station from the start of the line, and reach 1,
    # by back legs, the next from its end.
    two_ended: int
    standing: Ints  # (2, n) the time of all that waits for a task on each leg
    graph: Graph
    rules: Rules


@dataclass(frozen=True)
class Part:
    """A model, with what it takes to turn its plans into the network's."""

    tasks: Ints  # (n,) the network's number of each task
    extra: Ints  # (n,) the operators that a task needs beyond one
    model: Model

    @property
    def count(self) -> int:
        return len(self.tasks)

    def assignment(self, station: Ints, reach: Ints) -> Assignment:
        """The plan, in the network's order of this part's tasks, whose k-th station was opened with `reach[k]`."""
        model, leg = self.model, np.zeros(self.count, np.int64)
        if model.two_ended:
            steps = np.arange(station.max() + 1)
            from_end = reach[steps] == 1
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
    reaches = network.reaches[network.reaches[:, np.unique(line)].any(axis=1)]
    two_ended = not (reaches >> BACK).any()
    if two_ended:
        reaches = np.concatenate([reaches, reaches << BACK])
    graph = build_graph(network, tasks)
    standing = np.zeros((2, len(tasks)), np.int64)
    followers_time(graph, time, standing)
    rules = _build_rules(network, tasks, extra, graph, two_ended)
    return Part(tasks, extra, Model(time, line, sizes.capacity, reaches, int(two_ended), standing, graph, rules))


def _build_rules(network: Network, tasks: Ints, extra: Ints, graph: Graph, two_ended: bool) -> Rules:
    group, first, last = network.group[tasks], network.first[tasks], network.last[tasks]
    start, items = network.apart
    apart = Lists(np.zeros(len(tasks) + 1, np.int64), items)
    if len(items) or extra.any():
        long_rule = int(items.max(initial=-1)) + 1
        lists = [items[start[task] : start[task + 1]].tolist() for task in tasks]
        apart = Lists.of([rules + [long_rule] * bool(more) for rules, more in zip(lists, extra, strict=True)])

    windows = bool(first.any() or (last < NO_LIMIT).any())
    if windows:
        _spread_windows(first, last, group, graph, two_ended)
    due_sets, due_station = _deadlines(first, last, graph, two_ended)
    return Rules(
        free=((group < 0) & (np.diff(apart.start) == 0)).astype(np.int64),
        group=group,
        apart=apart,
        first=first,
        last=last,
        watched=np.flatnonzero((group >= 0) | (last < NO_LIMIT)),
        due_sets=due_sets,
        due_station=due_station,
        last_opening=int(first.max()),
        windows=int(windows),
    )


def _spread_windows(first: Ints, last: Ints, group: Ints, graph: Graph, two_ended: bool) -> None:
    """A window binds the task's group, and on a straight line also what comes before and after it."""
    members = np.flatnonzero(group >= 0)
    for _ in range(_SPREADINGS if len(members) else 1):
        opens, closes = np.zeros(group.max() + 1, np.int64), np.full(group.max() + 1, NO_LIMIT)
        np.maximum.at(opens, group[members], first[members])
        np.minimum.at(closes, group[members], last[members])
        first[members], last[members] = opens[group[members]], closes[group[members]]
        if not two_ended:
            return
        for task in graph.order:
            later = graph.waiting(FRONT, task)
            first[later] = np.maximum(first[later], first[task])
        for task in graph.order[::-1]:
            last[task] = last[graph.waiting(FRONT, task)].min(initial=last[task])


def _deadlines(first: Ints, last: Ints, graph: Graph, two_ended: bool) -> tuple[Ints, Ints]:
    """On a straight line all that is due by a station must be done by then; on a U a task has two ways to come."""
    count, due = len(last), np.flatnonzero(last < NO_LIMIT)
    if two_ended:
        stations = np.unique(last[due])
        sets = [[set_of(np.flatnonzero(last <= station), count)] * 2 for station in stations]
    else:
        due = due if graph.beyond.size else due[:0]
        stations = last[due]
        sets = [_ways_to(task, first > last[task], graph) for task in due.tolist()]
    return np.array(sets, np.int64).reshape(len(stations), 2, words_for(count)), stations


def _ways_to(task: int, too_late: NDArray[np.bool_], graph: Graph) -> list[Ints]:
    """The work up to the task on each leg. Where one way leads through a later window, the other stands twice."""
    count = len(too_late)
    ways = list(graph.beyond[:, task] | set_of(np.array([task]), count))
    usable = [way for way in ways if not too_late[members_of(way, count)].any()] or ways
    return [usable[0], usable[-1]]
