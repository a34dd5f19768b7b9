"""The placements that led to a plan, replayed only when somebody asks for them."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import overload

import numpy as np

from balancing.engines.arrays import BACK, FRONT, Network, Sizes, build_sizes
from balancing.engines.limits import EXTRA, Limits, Tally, add, keeps_limits_with, limits_for, new_tally, walking_with
from balancing.engines.weighted.method import Found
from balancing.jit.decorators import Ints, entry
from balancing.problem import Problem
from balancing.result import Step

_MOST_CANDIDATES = 20


class Steps(Sequence[Step]):
    """One step for each task. Its candidates are the available tasks that fit and that no window or limit bars."""

    def __init__(self, problem: Problem, network: Network, found: Found) -> None:
        self._problem, self._network, self._found = problem, network, found

    def __len__(self) -> int:
        return len(self._problem.tasks)

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | Sequence[Step]:
        return self._steps[index]

    @cached_property
    def _steps(self) -> tuple[Step, ...]:
        return tuple(_replay(self._problem, self._network, self._found))


def _replay(problem: Problem, network: Network, found: Found) -> Iterator[Step]:
    refs, room = list(problem.tasks), Fraction(found.cycle_time) * Fraction(problem.max_utilisation)
    sizes, rank = build_sizes(problem, found.cycle_time), found.ranking.rank
    station, leg = found.assignment

    # These arrays are in the order of the ranking, so that what a mask selects is in the method's order.
    task_at, leg_at = np.divmod(found.ranking.candidates, 2)
    first = network.first[task_at]
    served = [(legs[network.line[task_at]] >> leg_at & 1).astype(bool) for legs in network.reaches]
    waiting = np.where(leg_at == FRONT, np.diff(network.before.start)[task_at], np.diff(network.after.start)[task_at])
    available, unplaced = waiting == 0, np.ones(len(rank), bool)
    twin = rank[found.ranking.candidates ^ 1]  # The same task on the other leg.
    limits = limits_for(network, sizes, np.arange(len(refs)))

    sequence = np.lexsort((rank[2 * np.arange(len(refs)) + leg], leg, station)).tolist()
    for number, members in groupby(sequence, key=lambda task: int(station[task])):
        tasks = list(members)
        allowed = served[found.reach[tasks[0]]] & (first <= number) & unplaced
        load, operators, rows = Fraction(0), 1, set()
        for size, task in enumerate(tasks):
            ranks = np.flatnonzero(allowed & available)
            held, fitting = 2 * np.array(tasks[:size], np.int64) + leg[tasks[:size]], np.zeros_like(ranks)
            _mark_fitting(sizes, limits, new_tally(limits), held, found.ranking.candidates[ranks], fitting)
            offered = np.zeros(len(rank), bool)
            offered[ranks] = fitting
            offered[rank[2 * task + leg[task]]] = True  # Times that were rounded up may say otherwise.
            ranks = np.flatnonzero(offered)
            ranks = ranks[~offered[twin[ranks]] | (ranks < twin[ranks])]

            load += problem.work[refs[task]]
            operators = max(operators, math.ceil(problem.work[refs[task]] / room))
            rows.add(row := problem.floor.rows.index((refs[task].line, "back" if leg[task] == BACK else "front")) + 1)
            yield Step(
                station=number + 1,
                row=row,
                candidates=tuple(refs[other] for other in task_at[ranks[:_MOST_CANDIDATES]].tolist()),
                candidate_count=len(ranks),
                chosen=refs[task],
                time_left=operators * room - load - (Fraction(problem.walk_time) if len(rows) > 1 else 0),
            )

            own = rank[2 * task : 2 * task + 2]
            allowed[own] = unplaced[own] = False
            lists = network.after if leg[task] == FRONT else network.before
            freed = rank[2 * lists.items[lists.start[task] : lists.start[task + 1]] + leg[task]]
            waiting[freed] -= 1
            available[freed] = waiting[freed] == 0


@entry
def _mark_fitting(sizes: Sizes, limits: Limits, tally: Tally, held: Ints, candidates: Ints, fitting: Ints) -> None:
    """Note which candidates can join a station that holds those in `held`."""
    load = extra = 0
    for candidate in held:
        add(limits, tally, candidate // 2, candidate % 2)
        load, extra = load + sizes.time[candidate // 2], max(extra, limits.task[candidate // 2, EXTRA])
    for index in range(len(candidates)):
        task, leg = candidates[index] // 2, candidates[index] % 2
        room = (1 + max(extra, limits.task[task, EXTRA])) * sizes.capacity - walking_with(limits, tally, task, leg)
        fitting[index] = load + sizes.time[task] <= room and keeps_limits_with(limits, tally, task, leg)
