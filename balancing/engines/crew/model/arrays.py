"""A crew's problem as arrays: what holds at every cycle time, and the ways in which a floor can be filled."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import BACK, FRONT, Lists, Network
from balancing.jit.bitsets import set_of, words_for
from balancing.jit.decorators import Floats, Ints
from balancing.problem import Problem

# A set of rows has the bit 2 * line + leg for each of them.
FRONT_ROWS, BACK_ROWS, LINE_2_ROWS = 0b0101, 0b1010, 0b1100


class CrewModel(NamedTuple):
    """Tasks are numbered as in `Problem.tasks`, and operators as in `Problem.crew`."""

    line: Ints  # (n,)
    needs: Lists  # at leg * n + task, the tasks that must be placed before it can be placed on that leg
    closure: Ints  # (2, n, words) for each leg, the set of the task and all that it needs, however indirectly
    order: Ints  # (2, operators, n) for each leg, an order that keeps `needs`, with what the operator is best at first
    group: Ints  # (n,) the task's `together` group, or -1
    members: Lists  # of each group
    limited: Ints  # (n,) whether the task counts in a station's tally
    first: Ints  # (n,) the task's window
    last: Ints  # (n,)
    separate: bool  # Line 1 is finished before line 2 is begun.


@dataclass(frozen=True, eq=False)
class Course:
    """The sets of rows that a search may give a station."""

    reaches: Ints
    mirrored: bool  # Straight lines are filled from their ends, as if they were back legs.
    complete: bool  # Every plan has one at least as good on this course.


def build_model(problem: Problem, network: Network, ticks: Ints) -> CrewModel:
    before, after = lists_of(network.before), lists_of(network.after)
    order, last = network.order.tolist(), network.last.copy()
    if not has_back_legs(network):
        for task in reversed(order):
            last[before[task]] = np.minimum(last[before[task]], last[task])

    slowness = (ticks + 1) / (np.sort(ticks, axis=0)[: min(2, len(ticks))].mean(axis=0) + 1)
    return CrewModel(
        line=network.line,
        needs=Lists.of(before + after),
        closure=np.array([_closure(order, before), _closure(order[::-1], after)]),
        order=np.array([_best_first(order, before, slowness), _best_first(order[::-1], after, slowness)]),
        group=network.group,
        members=Lists.of([np.flatnonzero(network.group == group).tolist() for group in range(network.group.max() + 1)]),
        limited=((np.diff(network.quotas.start) > 0) | problem.mixed).astype(np.int64),
        first=network.first,
        last=last,
        separate=problem.separate_lines,
    )


def lists_of(lists: Lists) -> list[list[int]]:
    return [part.tolist() for part in np.split(lists.items, lists.start[1:-1])]


def has_back_legs(network: Network) -> bool:
    return bool((network.reaches >> BACK).any())


def _closure(order: list[int], needs: list[list[int]]) -> Ints:
    sets = np.zeros((len(order), words_for(len(order))), np.int64)
    for task in order:
        sets[task] = np.bitwise_or.reduce(sets[needs[task]]) | set_of(np.array([task]), len(order))
    return sets


def _best_first(order: list[int], needs: list[list[int]], slowness: Floats) -> Ints:
    worst = slowness.T.copy()
    for task in order:
        for other in needs[task]:
            np.maximum(worst[task], worst[other], out=worst[task])
    return np.array(order)[np.argsort(worst[order].T, axis=1, kind="stable")]


def reaches_of(network: Network) -> list[int]:
    return [first | second << 2 for first, second in network.reaches.tolist()]


def courses_for(network: Network, single_rows: bool, numbered: bool) -> list[Course]:
    """`single_rows` says that a station on two rows costs more, and `numbered` that the stations' numbers matter.

    The first course is complete. A U also gets the two straight courses, which have far fewer loads to choose from.
    """
    reaches = reaches_of(network)

    def course(rows: list[int], mirrored: bool, complete: bool) -> Course:
        rows = [each for each in rows if each]
        if single_rows:  # Front rows come first, as an empty station stands beside the first of them.
            rows = [1 << row for row in (0, 2, 1, 3) if any(each >> row & 1 for each in rows)] + rows
        else:
            rows = [each for each in rows if not any(other != each and other & each == each for other in rows)]
        return Course(np.array(list(dict.fromkeys(rows)), np.int64), mirrored, complete)

    if has_back_legs(network):
        straight = (course([each & leg for each in reaches], False, False) for leg in (FRONT_ROWS, BACK_ROWS))
        return [course(reaches, False, True), *straight]
    backward = course([each << (BACK - FRONT) for each in reaches], True, True)
    return [course(reaches, False, True), *([] if numbered else [backward])]
