"""The heaviest loads under given task weights: the pricing problem of the packing bound."""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import FRONT
from balancing.engines.limits import Limits, Tally, admits, count_task, new_tally, walking_with
from balancing.engines.search.model.arrays import SearchModel
from balancing.jit.bitsets import has
from balancing.jit.decorators import Ints, inline, inner

ONE = 2**20  # The weight of a full station.
_CELLS = 1024  # Of a table row. Longer times are rounded down to fit, so the table only ever overestimates.
_STEPS_PER_TASK, _STEPS_UNDER_LIMITS = 400, 4000  # The table knows no limits, and so cuts off less under them.
COLUMNS_MADE, LIVE = 0, 1


class Knapsack(NamedTuple):
    bulk: Ints  # (n,) the times, with a `together` group's all on its first task
    capacity: int
    grain: int  # ticks per cell
    conflicts: Ints  # (n, words) the tasks that cannot share a station with each task
    limits: Limits
    tally: Tally  # of the chosen tasks, where `tallied`
    tallied: int  # 1 where limits or walking can refuse a load that has no conflict
    steps: int  # for the loads with one first task
    weight: Ints  # (n,)
    items: Ints  # (n,) the tasks that have weight
    table: Ints  # (n + 1, cells) the most weight that fits, from each item on, if conflicts are ignored
    chosen: Ints  # (n,)
    columns: Ints  # (slots, longest + 1) a ring of loads found so far: a count, then the tasks
    live: Ints  # (slots,) the columns that matter for the current tasks
    is_live: Ints  # (slots,)
    counts: Ints  # COLUMNS_MADE and LIVE


def new_knapsack(model: SearchModel, bulk: Ints, conflicts: Ints) -> Knapsack:
    capacity, rules = model.capacity, model.rules
    count, grain = len(bulk), capacity // _CELLS + 1
    longest = int(np.searchsorted(np.cumsum(np.sort(bulk[bulk > 0])), capacity, side="right"))
    slots = 12 * count
    weight, items, chosen = np.zeros((3, count), np.int64)
    live, is_live = np.zeros((2, slots), np.int64)
    return Knapsack(
        bulk=bulk,
        capacity=capacity,
        grain=grain,
        conflicts=conflicts,
        limits=rules.limits,
        tally=new_tally(rules.limits),
        tallied=int(rules.limited or model.walk.any()),
        steps=_STEPS_UNDER_LIMITS if rules.limited else _STEPS_PER_TASK,
        weight=weight,
        items=items,
        table=np.zeros((count + 1, capacity // grain + 1), np.int32),
        chosen=chosen,
        columns=np.zeros((slots, longest + 1), np.int32),
        live=live,
        is_live=is_live,
        counts=np.zeros(2, np.int64),
    )


@inner
def heaviest_load(sack: Knapsack, work: Ints) -> int:
    """A weight that no load exceeds. Each task's heaviest load, where that is over ONE, joins the columns."""
    count, cells = 0, sack.table.shape[1]
    for task in range(len(sack.weight)):
        if sack.weight[task]:
            sack.items[count] = task
            count += 1
    for cell in range(cells):
        sack.table[count, cell] = 0
    for item in range(count - 1, -1, -1):
        task = sack.items[item]
        _add_item(sack.table[item + 1], sack.table[item], sack.bulk[task] // sack.grain, sack.weight[task])

    heaviest, steps = ONE, 0
    for first in range(count):
        if sack.table[first, cells - 1] <= ONE:
            break
        slot = sack.counts[COLUMNS_MADE] % len(sack.columns)
        weight, spent = _heaviest_from(sack, first, count, sack.columns[slot])
        steps += spent
        if weight > ONE:
            sack.counts[COLUMNS_MADE] += 1
            enliven(sack, slot)
        heaviest = max(heaviest, weight if spent < sack.steps + 4 * count else sack.table[first, cells - 1])
    work[0] += count * cells // 40 + steps // 2
    return heaviest


@inline
def enliven(sack: Knapsack, slot: int) -> None:
    if not sack.is_live[slot]:
        sack.is_live[slot], sack.live[sack.counts[LIVE]] = 1, slot
        sack.counts[LIVE] += 1


@inline
def _add_item(without: Ints, row: Ints, size: int, weight: int) -> None:
    for cell in range(size):
        row[cell] = without[cell]
    upper, kept, gain = row[size:], without[size:], np.int32(weight)
    for cell in range(len(upper)):
        upper[cell] = max(kept[cell], np.int32(without[cell] + gain))


@inline
def _heaviest_from(sack: Knapsack, first: int, count: int, column: Ints) -> tuple[int, int]:
    """Branch and bound over the loads whose first item is `first`. Returns the weight found, and the steps."""
    sack.chosen[0], size, item, best, steps = first, 1, first + 1, ONE, 0
    room, weight = sack.capacity - sack.bulk[sack.items[first]], sack.weight[sack.items[first]]
    cell = room // sack.grain
    _count(sack, first, 1)
    while size and steps < sack.steps + 4 * count:
        steps += 1
        if weight + sack.table[item, cell] <= best:
            size -= 1
            item = sack.chosen[size]
            _count(sack, item, -1)
            room, weight = room + sack.bulk[sack.items[item]], weight - sack.weight[sack.items[item]]
            cell = room // sack.grain
        elif item == count:
            best, column[0] = weight, size
            for index in range(size):
                column[index + 1] = sack.items[sack.chosen[index]]
            continue
        elif sack.bulk[sack.items[item]] <= room:
            task, clash = sack.items[item], False
            for index in range(size):
                clash |= has(sack.conflicts[task], sack.items[sack.chosen[index]])
            if not clash and (not sack.tallied or _is_admitted(sack, task, room)):
                _count(sack, item, 1)
                sack.chosen[size] = item
                size, room, weight = size + 1, room - sack.bulk[task], weight + sack.weight[task]
                cell = room // sack.grain
        item = count if item + 1 < count and sack.table[item + 1, cell] == 0 else item + 1
    for index in range(size):
        _count(sack, sack.chosen[index], -1)
    return best, steps


@inline
def _count(sack: Knapsack, item: int, sign: int) -> None:
    if sack.tallied:
        count_task(sack.limits, sack.tally, sack.items[item], FRONT, sign)


@inline
def _is_admitted(sack: Knapsack, task: int, room: int) -> bool:
    """With each line's tasks on one leg, where they have the lowest peak and the least walking."""
    fits = sack.bulk[task] + walking_with(sack.limits, sack.tally, task, FRONT) <= room
    return bool(fits and admits(sack.limits, sack.tally, task, FRONT))


@inner
def lift(sack: Knapsack, limit: int, work: Ints) -> None:
    """Give the weightless tasks, longest first, the most weight that keeps every load within `limit`."""
    row, spare = sack.table[0], sack.table[1]
    for task in range(len(sack.weight)):
        if sack.weight[task] == 0 and sack.bulk[task] > 0:
            sack.weight[task] = max(0, limit - row[(sack.capacity - sack.bulk[task]) // sack.grain])
            if sack.weight[task]:
                _add_item(row, spare, sack.bulk[task] // sack.grain, sack.weight[task])
                row, spare = spare, row
                work[0] += len(row) // 40
