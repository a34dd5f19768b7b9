"""The placements that led to a plan, replayed only when somebody asks for them."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import overload

import numpy as np

from balancing.engines.arrays import BACK, FRONT, Network, build_sizes
from balancing.engines.weighted.method import Found
from balancing.problem import Problem
from balancing.result import Step

_MOST_CANDIDATES = 20


class Steps(Sequence[Step]):
    """One step for each task. Its candidates are the available tasks that fit and that no window or `apart` bars."""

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
    refs, cycle = list(problem.tasks), Fraction(found.cycle_time)
    sizes, rank = build_sizes(problem, found.cycle_time), found.ranking.rank
    station, leg = found.assignment

    # These arrays are in the order of the ranking, so that what a mask selects is in the method's order.
    task_at, leg_at = np.divmod(found.ranking.candidates, 2)
    time, first = sizes.time[task_at], network.first[task_at]
    rest = time - (sizes.operators[task_at] - 1) * sizes.capacity
    served = [(legs[network.line[task_at]] >> leg_at & 1).astype(bool) for legs in network.reaches]
    waiting = np.where(leg_at == FRONT, np.diff(network.before.start)[task_at], np.diff(network.after.start)[task_at])
    available, unplaced = waiting == 0, np.ones(len(rank), bool)
    twin = rank[found.ranking.candidates ^ 1]  # The same task on the other leg.
    number_of = {ref: number for number, ref in enumerate(refs)}
    barred_by = [rank.reshape(-1, 2)[[number_of[ref] for ref in rule]].ravel() for rule in problem.rules.apart]

    sequence = np.lexsort((rank[2 * np.arange(len(refs)) + leg], leg, station)).tolist()
    for number, members in groupby(sequence, key=lambda task: int(station[task])):
        tasks = list(members)
        allowed = served[found.reach[tasks[0]]] & (first <= number) & unplaced
        ticks, load, operators = 0, Fraction(0), 1
        for task in tasks:
            fits = (time <= operators * sizes.capacity - ticks) | (rest <= sizes.capacity - ticks)
            fits[rank[2 * task + leg[task]]] = True  # Times that were rounded up may say otherwise.
            offered = allowed & available & fits
            ranks = np.flatnonzero(offered)
            ranks = ranks[~offered[twin[ranks]] | (ranks < twin[ranks])]

            ticks, load = ticks + int(sizes.time[task]), load + problem.work[refs[task]]
            operators = max(operators, math.ceil(problem.work[refs[task]] / cycle))
            yield Step(
                station=number + 1,
                row=problem.floor.rows.index((refs[task].line, "back" if leg[task] == BACK else "front")) + 1,
                candidates=tuple(refs[other] for other in task_at[ranks[:_MOST_CANDIDATES]].tolist()),
                candidate_count=len(ranks),
                chosen=refs[task],
                time_left=operators * cycle - load,
            )

            own = rank[2 * task : 2 * task + 2]
            allowed[own] = unplaced[own] = False
            for rule in network.apart.items[network.apart.start[task] : network.apart.start[task + 1]]:
                allowed[barred_by[rule]] = False
            lists = network.after if leg[task] == FRONT else network.before
            freed = rank[2 * lists.items[lists.start[task] : lists.start[task + 1]] + leg[task]]
            waiting[freed] -= 1
            available[freed] = waiting[freed] == 0
