"""What makes a load feasible, stated once for all kernels. `plans/check/` states it again, apart from them.

A load is feasible when its tasks lie on the rows of one reach, it holds all or none of each `together` group, each
task's window allows the station, its time with its `walking` fits the capacity, and it keeps the `Limits`:

- Quotas. A task adds amounts to counters, a counter counts up to its cap, and a quota limits the sum of its counters.
  An `apart` rule or a sum is a quota with one uncapped counter. A limit on kinds has a counter for each value,
  capped at 1.
- The peak: for each row the time of its worst model, summed, plus the walking.

Taking a task out of a load breaks no limit, unless it is a long task, whose extra operators leave with it.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import AMOUNT, CAP, COUNTER, QUOTA, UNLIMITED, Network, Quotas, Sizes
from balancing.jit.decorators import Ints, inline

LINE, EXTRA, MODELS = 0, 1, 2  # The columns of `Limits.task`.
TASKS = 0  # With EXTRA and MODELS, the columns of `Tally.rows`.


class Limits(NamedTuple):
    quotas: Quotas
    task: Ints  # (n, 2 + models) its LINE, its EXTRA operators, and from MODELS on its time on each model
    walk: int
    most_peak: int  # of one operator, or UNLIMITED
    most_extra: int  # the most EXTRA operators that any task has


class Tally(NamedTuple):
    """What one station holds."""

    held: Ints  # (counters,)
    used: Ints  # (quotas,)
    rows: Ints  # (4, 2 + models) for row 2 x line + leg: its TASKS, its EXTRA operators, and each model's time


def limits_for(network: Network, sizes: Sizes, tasks: Ints, *, peaks: bool = False) -> Limits:
    """For `tasks`, numbered in that order. Models are tallied where a limit needs them, or `peaks` asks."""
    models = sizes.model_time[tasks, : None if peaks or sizes.most_peak < UNLIMITED else 0]
    table = np.ascontiguousarray(np.column_stack([network.line[tasks], sizes.operators[tasks] - 1, models]))
    return Limits(network.quotas.select(tasks), table, sizes.walk, sizes.most_peak, int(table[:, EXTRA].max()))


def new_tally(limits: Limits) -> Tally:
    counters = int(limits.quotas.entries[:, COUNTER].max(initial=-1)) + 1
    rows = np.zeros((4, limits.task.shape[1]), np.int64)
    return Tally(np.zeros(counters, np.int64), np.zeros(len(limits.quotas.most), np.int64), rows)


@inline
def add(limits: Limits, tally: Tally, task: int, leg: int) -> None:
    count_task(limits, tally, task, leg, 1)


@inline
def remove(limits: Limits, tally: Tally, task: int, leg: int) -> None:
    """Tasks may leave in any order."""
    count_task(limits, tally, task, leg, -1)


@inline
def count_task(limits: Limits, tally: Tally, task: int, leg: int, sign: int) -> None:
    """Add the task (1) or remove it (-1)."""
    entries, row = limits.quotas.entries, 2 * limits.task[task, LINE] + leg
    for entry in range(limits.quotas.start[task], limits.quotas.start[task + 1]):
        tally.used[entries[entry, QUOTA]] += _growth(entries, tally, entry, sign)
        tally.held[entries[entry, COUNTER]] += sign * entries[entry, AMOUNT]
    tally.rows[row, TASKS] += sign
    for column in range(EXTRA, limits.task.shape[1]):
        tally.rows[row, column] += sign * limits.task[task, column]


@inline
def admits(limits: Limits, tally: Tally, task: int, leg: int) -> bool:
    """Whether the station can take the task and, with whatever else joins it, still keep its limits.

    Without long tasks, that is whether it then keeps them. With them, ask `keeps_peak` once the load is complete.
    """
    entries = limits.quotas.entries
    for entry in range(limits.quotas.start[task], limits.quotas.start[task + 1]):
        quota = entries[entry, QUOTA]
        if tally.used[quota] + _growth(entries, tally, entry, 1) > limits.quotas.most[quota]:
            return False
    if limits.most_peak == UNLIMITED:
        return True
    extra = _extra_operators(tally) + limits.task[task, EXTRA]
    return peak_with(limits, tally, task, leg) <= limits.most_peak * (1 + (extra if extra else limits.most_extra))


@inline
def keeps_peak(limits: Limits, tally: Tally) -> bool:
    return limits.most_peak == UNLIMITED or peak(limits, tally) <= limits.most_peak * (1 + _extra_operators(tally))


@inline
def keeps_limits_with(limits: Limits, tally: Tally, task: int, leg: int) -> bool:
    """Whether the station keeps its limits if this task is the last to join it."""
    if not admits(limits, tally, task, leg):
        return False
    if limits.most_peak == UNLIMITED or limits.most_extra == 0:
        return True
    operators = 1 + _extra_operators(tally) + limits.task[task, EXTRA]
    return bool(peak_with(limits, tally, task, leg) <= limits.most_peak * operators)


@inline
def costs_nothing(limits: Limits, tally: Tally, task: int) -> bool:
    """Whether the station admits the task however its load grows: all its counters are at their caps already."""
    entries, free = limits.quotas.entries, limits.most_peak == UNLIMITED
    for entry in range(limits.quotas.start[task], limits.quotas.start[task + 1]):
        free &= _growth(entries, tally, entry, 1) == 0
    return free


@inline
def demands_no_more(limits: Limits, task: int, other: int) -> bool:
    """Whether any station that holds `other` keeps its limits with `task`, of the same line, in its place."""
    start, entries = limits.quotas.start, limits.quotas.entries
    for entry in range(start[task], start[task + 1]):
        covered = False
        for others in range(start[other], start[other + 1]):
            same = entries[others, COUNTER] == entries[entry, COUNTER]
            covered |= same and entries[others, AMOUNT] >= entries[entry, AMOUNT]
        if not covered:
            return False
    lighter = limits.task[task, EXTRA] == limits.task[other, EXTRA]
    for column in range(MODELS, limits.task.shape[1]):
        lighter &= limits.task[task, column] <= limits.task[other, column]
    return bool(lighter)


@inline
def walking(limits: Limits, tally: Tally) -> int:
    return _walking(limits, tally, -1)


@inline
def walking_with(limits: Limits, tally: Tally, task: int, leg: int) -> int:
    return _walking(limits, tally, 2 * limits.task[task, LINE] + leg)


@inline
def peak(limits: Limits, tally: Tally) -> int:
    """The station's worst cycle, with its walking."""
    return _peak(limits, tally, 0, -1)


@inline
def peak_with(limits: Limits, tally: Tally, task: int, leg: int) -> int:
    return _peak(limits, tally, task, 2 * limits.task[task, LINE] + leg)


@inline
def _growth(entries: Ints, tally: Tally, entry: int, sign: int) -> int:
    held, cap = tally.held[entries[entry, COUNTER]], entries[entry, CAP]
    return int(min(held + sign * entries[entry, AMOUNT], cap) - min(held, cap))


@inline
def _extra_operators(tally: Tally) -> int:
    return int(tally.rows[0, EXTRA] + tally.rows[1, EXTRA] + tally.rows[2, EXTRA] + tally.rows[3, EXTRA])


@inline
def _walking(limits: Limits, tally: Tally, joined: int) -> int:
    rows = 0
    for row in range(4):
        rows += tally.rows[row, TASKS] > 0 or row == joined
    return limits.walk if rows > 1 else 0


@inline
def _peak(limits: Limits, tally: Tally, task: int, joined: int) -> int:
    """With `task` on the row `joined`, if that is one."""
    total = _walking(limits, tally, joined)
    for row in range(4):
        if tally.rows[row, TASKS] or row == joined:
            worst, share = 0, int(row == joined)
            for column in range(MODELS, limits.task.shape[1]):
                worst = max(worst, tally.rows[row, column] + share * limits.task[task, column])
            total += worst
    return total
