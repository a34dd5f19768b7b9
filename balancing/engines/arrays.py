"""A problem as integer arrays, for the compiled algorithms. Tasks are numbered as in `Problem.tasks`."""

import math
from decimal import Decimal
from typing import NamedTuple

import networkx as nx
import numpy as np

from balancing.graph import precedence
from balancing.jit.decorators import Ints
from balancing.problem import Problem
from balancing.times import to_micros

FRONT, BACK = 0, 1
NO_LIMIT = 2**40
_LARGEST_SUM = 2**58  # Leaves the kernels room to add and to multiply by small factors.


class Lists(NamedTuple):
    """A list for each task: task j's is `items[start[j]:start[j + 1]]`."""

    start: Ints
    items: Ints

    @staticmethod
    def of(lists: list[list[int]]) -> "Lists":
        start = np.cumsum([0, *map(len, lists)], dtype=np.int64)
        return Lists(start, np.array([item for items in lists for item in items], dtype=np.int64))


class Network(NamedTuple):
    """All that does not depend on the cycle time. Lines, stations and groups count from 0."""

    line: Ints  # (n,)
    order: Ints  # (n,) the tasks in a topological order
    before: Lists  # direct predecessors
    after: Lists  # direct successors
    reaches: Ints  # (reaches, 2) for each line, bit FRONT and bit BACK say which legs the reach serves
    group: Ints  # (n,) the task's `together` group, overlapping ones merged, or -1
    apart: Lists  # the numbers of the `apart` rules that name the task
    first: Ints  # (n,) the task's window
    last: Ints  # (n,) NO_LIMIT without a window


class Sizes(NamedTuple):
    """Times in whole ticks at one cycle time. A station holds `capacity` times its tasks' most `operators`."""

    time: Ints  # (n,)
    operators: Ints  # (n,)
    capacity: int
    # False when 64 bits could not hold the times, which were then rounded up: a plan that fits is still
    # valid, but a bound on these sizes proves nothing about the problem.
    exact: bool


class Assignment(NamedTuple):
    """A plan as the algorithms see it: a sequence of stations, where a number that no task has is an empty one."""

    station: Ints  # (n,) from 0
    leg: Ints  # (n,) FRONT or BACK


def build_network(problem: Problem) -> Network:
    index = {ref: number for number, ref in enumerate(problem.tasks)}
    count = len(index)
    before, after, order = precedence(problem.lines[0].product)
    for line in problem.lines[1:]:
        offset, graph = len(order), precedence(line.product)
        before += [[offset + task for task in tasks] for tasks in graph.before]
        after += [[offset + task for task in tasks] for tasks in graph.after]
        order += [offset + task for task in graph.order]

    joined: nx.Graph[int] = nx.Graph()
    for refs in problem.rules.together:
        nx.add_path(joined, [index[ref] for ref in refs])
    group = np.full(count, -1, np.int64)
    for number, members in enumerate(nx.connected_components(joined)):
        group[list(members)] = number

    apart: list[list[int]] = [[] for _ in range(count)]
    for number, refs in enumerate(problem.rules.apart):
        for ref in set(refs):
            apart[index[ref]].append(number)

    first, last = np.zeros(count, np.int64), np.full(count, NO_LIMIT, np.int64)
    for window in problem.rules.windows:
        task = index[window.task]
        first[task] = max(first[task], window.first - 1)
        last[task] = min(int(last[task]), window.last - 1)

    return Network(
        line=np.array([ref.line - 1 for ref in index], np.int64),
        order=np.array(order, np.int64),
        before=Lists.of(before),
        after=Lists.of(after),
        reaches=_reaches(problem),
        group=group,
        apart=Lists.of(apart),
        first=first,
        last=last,
    )


def _reaches(problem: Problem) -> Ints:
    masks = np.zeros((len(problem.floor.reaches), 2), np.int64)
    for number, reach in enumerate(problem.floor.reaches):
        for row in reach:
            line, leg = problem.floor.rows[row - 1]
            if line <= len(problem.lines):
                masks[number, line - 1] |= 1 << (FRONT if leg == "front" else BACK)
    used: Ints = masks[masks.any(axis=1)]
    return used


def build_sizes(problem: Problem, cycle_time: Decimal) -> Sizes:
    """The sizes at `cycle_time`, which no task may exceed unless long tasks are replicated."""
    scale = math.lcm(*(pace.denominator for pace in problem.paces))
    factors = [int(pace * scale) for pace in problem.paces]
    times = [to_micros(task.time) * factors[ref.line - 1] for ref, task in problem.tasks.items()]
    capacity = to_micros(cycle_time) * scale
    operators = [max(1, -(-time // capacity)) for time in times]

    if max(operators) == 1:
        capacity = min(capacity, max(1, sum(times)))
        tick = math.gcd(*times) or capacity
    else:
        tick = math.gcd(capacity, *times)
    exact = capacity // tick * sum(operators) <= _LARGEST_SUM
    if not exact:
        tick = -(-capacity * sum(operators) // _LARGEST_SUM)
    capacity //= tick
    ticks = [min(-(-time // tick), most * capacity) for time, most in zip(times, operators, strict=True)]
    return Sizes(np.array(ticks, np.int64), np.array(operators, np.int64), capacity, exact)
