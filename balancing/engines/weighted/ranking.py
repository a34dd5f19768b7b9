"""The order in which candidates are tried. A candidate is a task on a leg, written 2 x task + leg.

In every ranking a task comes after those that it waits for on that leg, so one pass builds any load.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import BACK, FRONT, NO_LIMIT, Lists, Network
from balancing.jit.decorators import Ints, inner, kernel
from balancing.problem import Problem
from balancing.weights import bare_weights

_GROUP_ROUNDS = 4


class Ranking(NamedTuple):
    candidates: Ints  # (2n,) best first
    rank: Ints  # (2n,) each candidate's place in that order
    due: Ints  # (2n,) the station by which a window needs the candidate placed, or NO_LIMIT
    urgent: bool  # Whether anything is due.
    leg_lots: int  # If not 0, it and not the time decides on which leg a task that is forced into a station goes.


def paper_ranking(problem: Problem, network: Network, time: Ints) -> Ranking:
    """Front before back; the largest weight on the front, the smallest on the back; longer; by row; as listed."""
    weight = np.array([each for line in problem.lines for each in bare_weights(line.as_built)], np.int64)
    rows = np.array([[problem.floor.row(line, leg) or 0 for leg in ("front", "back")] for line in (1, 2)])
    leg = np.tile([FRONT, BACK], len(time))
    keys = (rows[network.line].ravel(), -time.repeat(2), np.where(leg == FRONT, -1, 1) * weight.repeat(2), leg)
    return _ranking(np.lexsort(keys), np.full(len(leg), NO_LIMIT, np.int64), 0)


def rescue_ranking(network: Network, time: Ints, paper: Ranking, attempt: int, rng: np.random.Generator) -> Ranking:
    """For a later try at rules that the paper's order broke: what a window needs soonest comes first.

    A task with a window can be reached from the front or from the back. The first tries send all of them
    one way or the shorter way. Later ones also draw lots, for that and for the order of the other tasks.
    """
    count = len(time)
    depth = np.zeros((2, count), np.int64)  # The longest chain of work that leads to the task on each leg.
    lots = attempt > 3
    step = rng.integers(1, 1000, count) if lots else time + 1
    _chain(network.order, network.before, step, depth[FRONT])
    _chain(network.order[::-1].copy(), network.after, step, depth[BACK])

    if attempt in (2, 3):
        side = np.full(count, FRONT if attempt == 2 else BACK)
    else:
        side = (depth[BACK] < depth[FRONT]) ^ (rng.random(count) < (0.3 if lots else 0))
    side = side & (network.reaches >> BACK).any()
    due = np.full((2, count), NO_LIMIT, np.int64)
    _spread_deadlines(network, side.astype(np.int64), due)

    rest = depth.T.ravel() if attempt > 3 and attempt % 2 else paper.rank
    return _ranking(np.lexsort((rest, due.T.ravel())), due.T.ravel(), int(rng.integers(1, 2**31)) if lots else 0)


def _ranking(candidates: Ints, due: Ints, leg_lots: int) -> Ranking:
    rank = np.empty_like(candidates)
    rank[candidates] = np.arange(len(candidates))
    return Ranking(candidates, rank, due, bool(due.min() < NO_LIMIT), leg_lots)


@kernel
def _chain(order: Ints, waits_for: Lists, step: Ints, depth: Ints) -> None:
    for task in order:
        for index in range(waits_for.start[task], waits_for.start[task + 1]):
            depth[task] = max(depth[task], depth[waits_for.items[index]])
        depth[task] += step[task]


@kernel
def _spread_deadlines(network: Network, side: Ints, due: Ints) -> None:
    """Fills `due` (2, n): a task hands its deadline to those it waits for on its side, and to its group."""
    count = len(side)
    group_due = np.full(count, NO_LIMIT)
    for _ in range(_GROUP_ROUNDS):
        for task in range(count):
            own = network.last[task] if network.group[task] < 0 else group_due[network.group[task]]
            if own < min(due[FRONT, task], due[BACK, task]) or network.last[task] < NO_LIMIT:
                due[side[task], task] = min(due[side[task], task], own, network.last[task])
        for index in range(count):
            _hand_on(network.before, network.order[count - 1 - index], due[FRONT])
            _hand_on(network.after, network.order[index], due[BACK])
        for task in range(count):
            group = network.group[task]
            if group >= 0:
                group_due[group] = min(group_due[group], due[FRONT, task], due[BACK, task])


@inner
def _hand_on(waits_for: Lists, task: int, due: Ints) -> None:
    for index in range(waits_for.start[task], waits_for.start[task + 1]):
        due[waits_for.items[index]] = min(due[waits_for.items[index]], due[task])
