"""The precedence graph of a model, seen from both legs."""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import BACK, FRONT, Network
from balancing.jit.bitsets import common_time, words_for
from balancing.jit.decorators import Ints, entry

_MOST_TASKS_FOR_CLOSURE = 2500  # The closure grows with the square. Beyond this, the rules that need it are off.


class Graph(NamedTuple):
    """On the front leg a task's successors wait for it, and on the back leg its predecessors."""

    start: Ints  # (2, n + 1)
    items: Ints  # (2, arcs) the tasks that wait directly, shortest first
    order: Ints  # (n,) topological
    beyond: Ints  # (2, n, words) all tasks that wait, directly or not; (2, 0, words) in a very large graph

    def waiting(self, leg: int, task: int) -> Ints:
        return self.items[leg, self.start[leg, task] : self.start[leg, task + 1]]


def build_graph(network: Network, tasks: Ints) -> Graph:
    count = len(tasks)
    own = np.full(len(network.line), -1, np.int64)
    own[tasks] = np.arange(count)
    earlier, later = np.repeat(own, np.diff(network.after.start)), own[network.after.items]
    earlier, later = earlier[earlier >= 0], later[earlier >= 0]
    start, items = np.zeros((2, count + 1), np.int64), np.zeros((2, len(earlier)), np.int64)
    for leg, source, target in ((FRONT, earlier, later), (BACK, later, earlier)):
        start[leg, 1:] = np.cumsum(np.bincount(source, minlength=count))
        items[leg] = target[np.lexsort((-target, source))]
    order = own[network.order]
    rows = count if count <= _MOST_TASKS_FOR_CLOSURE else 0
    graph = Graph(start, items, order[order >= 0], np.zeros((2, rows, words_for(count)), np.int64))
    _close(graph)
    return graph


@entry
def _close(graph: Graph) -> None:
    count = graph.beyond.shape[1]
    for leg in range(2):
        for step in range(count):
            task = graph.order[count - 1 - step if leg == FRONT else step]
            for arc in range(graph.start[leg, task], graph.start[leg, task + 1]):
                other = graph.items[leg, arc]
                graph.beyond[leg, task, other >> 6] |= 1 << (other & 63)
                for word in range(graph.beyond.shape[2]):
                    graph.beyond[leg, task, word] |= graph.beyond[leg, other, word]


@entry
def followers_time(graph: Graph, time: Ints, total: Ints) -> None:
    """Fill `total` (2, n) with the time of all that waits for each task; zero where there is no closure."""
    for leg in range(2):
        for task in range(graph.beyond.shape[1]):
            total[leg, task] = common_time(graph.beyond[leg, task], graph.beyond[leg, task], time, 2**62)


@entry
def choose_legs(graph: Graph, station: Ints, leg: Ints) -> None:
    """Put on the back leg each task that follows a task of the back leg or of a later station."""
    for task in graph.order:
        for arc in range(graph.start[FRONT, task], graph.start[FRONT, task + 1]):
            other = graph.items[FRONT, arc]
            if leg[task] == BACK or station[other] < station[task]:
                leg[other] = BACK
