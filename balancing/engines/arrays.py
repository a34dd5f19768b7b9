"""A problem as integer arrays, for the compiled algorithms. Tasks are numbered as in `Problem.tasks`."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from balancing.graph import precedence
from balancing.jit.decorators import Ints
from balancing.problem import Problem
from balancing.times import to_micros

FRONT, BACK = 0, 1
NO_LIMIT = 2**40  # Of stations.
UNLIMITED = 2**62  # Of ticks and amounts.
QUOTA, COUNTER, AMOUNT, CAP = range(4)
_LARGEST_SUM = 2**58  # Leaves the kernels room to add and to multiply by small factors.


class Lists(NamedTuple):
    """A list for each task: task j's is `items[start[j]:start[j + 1]]`."""

    start: Ints
    items: Ints

    @staticmethod
    def of(lists: list[list[int]]) -> "Lists":
        start = np.cumsum([0, *map(len, lists)], dtype=np.int64)
        return Lists(start, np.array([item for items in lists for item in items], dtype=np.int64))


class Quotas(NamedTuple):
    """The `apart` rules, kinds and sums, as `limits.py` describes them."""

    start: Ints  # (n + 1,) task j's entries are those from start[j] to start[j + 1]
    entries: Ints  # (entries, 4) a QUOTA, one of its COUNTERs, the AMOUNT that the task adds, and the counter's CAP
    most: Ints  # (quotas,)

    @property
    def owners(self) -> Ints:
        """The task of each entry."""
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))

    @property
    def apart(self) -> NDArray[np.bool_]:
        """For each entry, whether its quota lets a station hold only one of its tasks."""
        apart: NDArray[np.bool_] = (self.most[self.entries[:, QUOTA]] == 1) & (self.entries[:, CAP] == UNLIMITED)
        return apart

    def with_apart(self, tasks: Ints) -> "Quotas":
        """With one more quota, which keeps these tasks apart."""
        entry = len(self.most), self.entries[:, COUNTER].max(initial=-1) + 1, 1, UNLIMITED
        added = np.bincount(tasks + 1, minlength=len(self.start)).cumsum()
        entries = np.insert(self.entries, self.start[tasks + 1], entry, axis=0)
        return Quotas(self.start + added, entries, np.append(self.most, 1))

    def select(self, tasks: Ints) -> "Quotas":
        """The same quotas for these tasks, in this order. A task of -1 has no entries."""
        counts = np.where(tasks >= 0, np.diff(self.start)[tasks], 0)
        start = np.append(0, np.cumsum(counts))
        rows = np.repeat(self.start[tasks] - start[:-1], counts) + np.arange(start[-1])
        return Quotas(start, self.entries[rows], self.most)


class Network(NamedTuple):
    """All that does not depend on the cycle time. Lines, stations and groups count from 0."""

    line: Ints  # (n,)
    order: Ints  # (n,) the tasks in a topological order
    before: Lists  # direct predecessors
    after: Lists  # direct successors
    reaches: Ints  # (reaches, 2) for each line, bit FRONT and bit BACK say which legs the reach serves
    group: Ints  # (n,) the task's `together` group, overlapping ones merged, or -1
    quotas: Quotas
    first: Ints  # (n,) the task's window
    last: Ints  # (n,) NO_LIMIT without a window


class Sizes(NamedTuple):
    """Times in whole ticks at one cycle time. A station holds `capacity` times its tasks' most `operators`."""

    time: Ints  # (n,)
    operators: Ints  # (n,)
    capacity: int  # The cycle time less its headroom.
    walk: int
    model_time: Ints  # (n, models) on mixed lines, else (n, 0). The line with fewer models repeats them.
    most_peak: int  # of one operator, or UNLIMITED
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
        quotas=_quotas(problem),
        first=first,
        last=last,
    )


def _quotas(problem: Problem) -> Quotas:
    index = {ref: number for number, ref in enumerate(problem.tasks)}
    entries: list[list[tuple[int, int, int, int]]] = [[] for _ in index]
    counters: dict[tuple[int, str], int] = {}
    most: list[int] = []

    def enter(task: int, value: str, amount: int, cap: int) -> None:
        entries[task].append((len(most), counters.setdefault((len(most), value), len(counters)), amount, cap))

    for refs in problem.rules.apart:
        for ref in set(refs):
            enter(index[ref], "", 1, UNLIMITED)
        most.append(1)
    for name, limit in problem.rules.kinds.items():
        kinds = [task.kind(name) for task in problem.tasks.values()]
        if len(set(kinds) - {""}) > limit:
            for task, kind in enumerate(kinds):
                if kind:
                    enter(task, kind, 1, 1)
            most.append(limit)
    for name, total in problem.rules.sums.items():
        amounts = [to_micros(task.amount(name)) for task in problem.tasks.values()]
        if sum(amounts) > to_micros(total):
            step = math.gcd(*amounts)
            for task, amount in enumerate(amounts):
                if amount:
                    enter(task, "", amount // step, UNLIMITED)
            most.append(to_micros(total) // step)
    table = np.array([entry for own in entries for entry in own], np.int64).reshape(-1, 4)
    return Quotas(np.cumsum([0, *map(len, entries)], dtype=np.int64), table, np.array(most, np.int64))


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
    workload, cycle = problem.workload, to_micros(cycle_time) * problem.workload.scale
    room = cycle * Fraction(problem.max_utilisation)
    peak_room = cycle * Fraction(problem.peak_limit) if problem.mixed and problem.peak_limit else Fraction(0)
    finer = math.lcm(room.denominator, peak_room.denominator)
    times, capacity, most_peak = (
        [work * finer for work in workload.work.values()],
        int(room * finer),
        int(peak_room * finer),
    )
    models = max(map(len, workload.model_work.values()), default=0)
    model_times = [[own[model % len(own)] * finer for model in range(models)] for own in workload.model_work.values()]
    operators = [max(1, -(-time // capacity)) for time in times]
    walk = min(workload.walk * finer, capacity * max(operators) + 1)  # Any more also lets no station walk.

    every_time = [*times, walk, *(time for own in model_times for time in own)]
    all_peaks = sum(map(max, model_times)) + walk
    if most_peak >= all_peaks:
        most_peak = 0
    if max(operators) == 1:
        capacity = min(capacity, max(1, sum(times) + walk))
        tick = math.gcd(*every_time) or capacity
    else:
        tick = math.gcd(capacity, most_peak, *every_time)
    largest = max(max(capacity, most_peak) * sum(operators), all_peaks)
    exact = largest // tick <= _LARGEST_SUM
    if not exact:
        tick = -(-largest // _LARGEST_SUM)

    def ticks(time: int, room: int, operators: int) -> int:
        """Rounded up, but not so far that it no longer fits by itself."""
        return min(-(-time // tick), room // tick * operators) if time <= room * operators else -(-time // tick)

    model_ticks = [
        [ticks(time, most_peak, most) for time in own] for own, most in zip(model_times, operators, strict=False)
    ]
    return Sizes(
        time=np.array([ticks(time, capacity, most) for time, most in zip(times, operators, strict=True)], np.int64),
        operators=np.array(operators, np.int64),
        capacity=capacity // tick,
        walk=-(-walk // tick),
        model_time=np.array(model_ticks, np.int64).reshape(len(times), models),
        most_peak=most_peak // tick if most_peak else UNLIMITED,
        exact=exact,
    )
