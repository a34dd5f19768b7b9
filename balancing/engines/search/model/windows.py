"""What the windows imply: for other tasks, and for the work that must be done by a station."""

import numpy as np
from numpy.typing import NDArray

from balancing.engines.arrays import FRONT, NO_LIMIT
from balancing.engines.search.model.graph import Graph
from balancing.jit.bitsets import members_of, set_of, words_for
from balancing.jit.decorators import Ints

_SPREADINGS = 4


def spread_windows(first: Ints, last: Ints, group: Ints, graph: Graph, two_ended: bool) -> None:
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


def deadlines(first: Ints, last: Ints, graph: Graph, two_ended: bool) -> tuple[Ints, Ints]:
    """On a straight line all that is due by a station must be done by then; on a U a task has two routes to come."""
    count, due = len(last), np.flatnonzero(last < NO_LIMIT)
    if two_ended:
        stations = np.unique(last[due])
        sets = [[set_of(np.flatnonzero(last <= station), count)] * 2 for station in stations]
    else:
        due = due if graph.beyond.size else due[:0]
        stations = last[due]
        sets = [_routes_to(task, first > last[task], graph) for task in due.tolist()]
    return np.array(sets, np.int64).reshape(len(stations), 2, words_for(count)), stations


def _routes_to(task: int, too_late: NDArray[np.bool_], graph: Graph) -> list[Ints]:
    """The work up to the task on each leg. Where one route leads through a later window, the other stands twice."""
    count = len(too_late)
    routes = list(graph.beyond[:, task] | set_of(np.array([task]), count))
    usable = [route for route in routes if not too_late[members_of(route, count)].any()] or routes
    return [usable[0], usable[-1]]
