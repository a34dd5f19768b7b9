"""The bin-packing bound of Gilmore and Gomory (1961), with conflicts, by column generation.

The simplex method is written out here because it runs inside the compiled tree search, thousands of times a
second. Its rounding errors cannot make a bound wrong: they only suggest integer weights, and an exact knapsack
then says how much of that weight a station can hold.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.search.bounds.knapsack import (
    COLUMNS_MADE,
    LIVE,
    ONE,
    Knapsack,
    enliven,
    heaviest_load,
    lift,
    new_knapsack,
)
from balancing.engines.search.model.arrays import SearchModel
from balancing.jit.bitsets import has
from balancing.jit.decorators import Floats, Ints, entry, inline

_TINY = 1e-9


class Packing(NamedTuple):
    sack: Knapsack
    row_task: Ints  # (n,) the task of each row of the linear program
    task_row: Ints  # (n,)
    inverse: Floats  # (n * n,) the basis's inverse, transposed
    amount: Floats  # (n,) how much of each basic load is used
    direction: Floats  # (n,)
    price: Floats  # (n,) the dual value of each task
    best: Ints  # (n,) the weights that gave the highest bound


def new_packing(model: SearchModel, bulk: Ints, conflicts: Ints) -> Packing:
    count = len(bulk)
    row_task, task_row, best = np.zeros((3, count), np.int64)
    amount, direction, price = np.zeros((3, count))
    sack = new_knapsack(model, bulk, conflicts)
    return Packing(sack, row_task, task_row, np.empty(count * count), amount, direction, price, best)


def packing_bytes(count: int) -> int:
    """About the most that the arrays for so many tasks take."""
    return 8 * count * count + 8000 * count


@entry
def pack(packing: Packing, left: Ints, low: float, high: int, work: Ints, until: int, halt: Ints) -> tuple[int, float]:
    """Bound the stations for the tasks `left`, until that is above `high` or is seen to be at most `low`.

    Returns the most of the weight in `packing.best` that a station can hold, and the bound, which is exact only
    as that quotient. Both are 0 where the work reached `until` before there was any.
    """
    sack = packing.sack
    rows = _start(packing, left)
    stations, best_limit, best_bound = float(rows), 0, 0.0
    work[0] += rows * rows // 16 + 2 * min(sack.counts[COLUMNS_MADE], len(sack.columns))
    while stations > low + 1e-6 and work[0] < until and not halt[0]:
        slot = _best_column(packing, work)
        if slot < 0:
            total = 0
            for task in range(len(sack.weight)):
                sack.weight[task] = int(min(max(packing.price[task], 0.0), 1.0) * ONE)
                total += sack.weight[task]
            limit = heaviest_load(sack, work)
            slot = _best_column(packing, work)
            if total / limit > best_bound:
                best_limit, best_bound = limit, total / limit
                if total > high * limit or slot < 0:
                    lift(sack, limit, work)
                for task in range(len(sack.weight)):
                    packing.best[task] = sack.weight[task]
            if total > high * limit or slot < 0:
                break
        stations += _pivot(packing, rows, sack.columns[slot], work)
    return best_limit, best_bound


@inline
def _start(packing: Packing, left: Ints) -> int:
    """Begin with a station for each task, and with the known loads that hold two of these tasks."""
    sack, rows = packing.sack, 0
    for task in range(len(sack.bulk)):
        present = has(left, task) and sack.bulk[task] > 0
        packing.price[task] = present
        if present:
            packing.row_task[rows], packing.task_row[task] = task, rows
            packing.amount[rows] = 1 + _TINY * (task * 7919 % 1009)  # Ties in the ratio test could cycle.
            rows += 1
    for index in range(rows * rows):
        packing.inverse[index] = 0.0
    for row in range(rows):
        packing.inverse[row * rows + row] = 1.0
    sack.counts[LIVE] = 0
    for slot in range(min(sack.counts[COLUMNS_MADE], len(sack.columns))):
        sack.is_live[slot] = 0
        if _worth(packing, sack.columns[slot]) > 1.5:
            enliven(sack, slot)
    return rows


@inline
def _worth(packing: Packing, column: Ints) -> float:
    worth = 0.0
    for index in range(1, column[0] + 1):
        worth += max(packing.price[column[index]], 0.0)
    return worth


@inline
def _best_column(packing: Packing, work: Ints) -> int:
    sack, best, most = packing.sack, -1, 1 + 1e-7
    for index in range(sack.counts[LIVE]):
        worth = _worth(packing, sack.columns[sack.live[index]])
        if worth > most:
            best, most = sack.live[index], worth
    work[0] += sack.counts[LIVE]
    return best


@inline
def _pivot(packing: Packing, rows: int, column: Ints, work: Ints) -> float:
    """Bring a load, less its tasks of no price, into the basis. Returns the change in the stations used."""
    direction, saving = packing.direction[:rows], 1 - _worth(packing, column)
    for row in range(rows):
        direction[row] = 0.0
    for index in range(1, column[0] + 1):
        if packing.price[column[index]] > 0:
            source = packing.inverse[packing.task_row[column[index]] * rows :]
            for row in range(rows):
                direction[row] += source[row]
    leaving, step = -1, np.inf
    for row in range(rows):
        if direction[row] > 1e-7 and packing.amount[row] < step * direction[row]:
            leaving, step = row, packing.amount[row] / direction[row]
    if leaving < 0:
        return -np.inf
    for row in range(rows):
        packing.amount[row] = max(0.0, packing.amount[row] - step * direction[row])
    packing.amount[leaving] = step
    for index in range(rows):
        target = packing.inverse[index * rows : (index + 1) * rows]
        if abs(target[leaving]) > 1e-11:
            factor = target[leaving] / direction[leaving]
            for row in range(rows):
                target[row] -= factor * direction[row]
            target[leaving] = factor
            packing.price[packing.row_task[index]] += factor * saving
            work[0] += 1 + rows // 20
    work[0] += 2 * rows
    return step * saving
