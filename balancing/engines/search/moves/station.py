"""The station that is being filled, and the bound on the tasks that can still stay after it.

Of each later home at most so many tasks can stay as fit into one station, and only as many homes can remain as
there are stations left. Taking a task from a later home lowers that bound by one at most.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import BACK, UNLIMITED
from balancing.engines.limits import EXTRA, LINE, Tally, admits, count_task, new_tally, walking_with
from balancing.engines.search.moves.model import MoveModel
from balancing.jit.bitsets import flip, has, words_for
from balancing.jit.decorators import Ints, inline

# The entries of `Filling.now`.
NUMBER = 0  # of the station, from 0
HOME = 1  # which it is, or NO_HOME
AHEAD = 2  # the first home that a later station can be
LOAD = 3  # without walking
STAYS = 4  # its tasks that stay
OWED = 5  # the tasks that it must still take: pinned ones, those whose window ends, and the rest of its groups
LONG = 6  # its long tasks
CAN_STAY, OPEN_HOMES = 7, 8  # the sum of `can_stay`, and its entries above 0
HALVES = 9  # the half stations that the tasks left need, by the tasks of half a cycle and more
_ENTRIES = 10


class Filling(NamedTuple):
    now: Ints
    left: Ints  # (words,) the tasks that are in no station yet
    back: Ints  # (words,) the tasks that were put on a back leg
    waiting: Ints  # (2 n,) how many tasks left each item waits for
    can_stay: Ints  # (homes,) of the tasks left, for each home ahead
    homes_keeping: Ints  # (n + 1,) how many homes have each value of `can_stay`
    group_size: Ints  # (groups,)
    group_held: Ints  # (groups,)
    tally: Tally


def new_filling(model: MoveModel) -> Filling:
    count, group_size = len(model.time), np.bincount(model.group[model.group >= 0])
    left, back = np.zeros((2, words_for(count)), np.int64)
    return Filling(
        now=np.zeros(_ENTRIES, np.int64),
        left=left,
        back=back,
        waiting=np.zeros(2 * count, np.int64),
        can_stay=np.zeros(len(model.residents.start) - 1, np.int64),
        homes_keeping=np.zeros(count + 1, np.int64),
        group_size=group_size,
        group_held=np.zeros_like(group_size),
        tally=new_tally(model.limits),
    )


@inline
def halves(model: MoveModel, task: int) -> int:
    return int(2 * model.time[task] >= model.capacity) + int(2 * model.time[task] > model.capacity)


@inline
def would_stay(model: MoveModel, filling: Filling, task: int) -> bool:
    return bool(model.home[task] >= 0 and model.home[task] == filling.now[HOME])


@inline
def is_due(model: MoveModel, filling: Filling, task: int) -> bool:
    """Whether no later station may take the task."""
    pinned_here = model.pinned[task] > 0 and would_stay(model, filling, task)
    return bool(pinned_here or model.last[task] <= filling.now[NUMBER])


@inline
def fits(model: MoveModel, filling: Filling, task: int, leg: int) -> bool:
    limits, now = model.limits, filling.now
    if now[LOAD] + model.time[task] > model.capacity or (now[LONG] and limits.task[task, EXTRA]):
        return False
    if model.pinned[task] and not would_stay(model, filling, task):
        return False
    if limits.walk and now[LOAD] + model.time[task] + walking_with(limits, filling.tally, task, leg) > model.capacity:
        return False
    return admits(limits, filling.tally, task, leg)


@inline
def is_better_taken(model: MoveModel, filling: Filling, task: int) -> bool:
    """Whether any plan that leaves this task, which fits, to a later station is as good with the task here."""
    limits = model.limits
    peak_is_open = limits.most_extra > 0 and limits.most_peak < UNLIMITED
    tied = model.group[task] >= 0 or limits.task[task, EXTRA] > 0
    return bool(model.home[task] < filling.now[AHEAD] and not tied and not peak_is_open)


@inline
def count_item(model: MoveModel, filling: Filling, item: int, sign: int) -> None:
    """Put the item into the station (1) or take it out again (-1)."""
    count, now = len(model.time), filling.now
    leg = int(item >= count)
    task = item - leg * count
    flip(filling.left, task)
    if leg == BACK:
        flip(filling.back, task)
    for index in range(model.followers.start[item], model.followers.start[item + 1]):
        filling.waiting[leg * count + model.followers.items[index]] -= sign
    count_task(model.limits, filling.tally, task, leg, sign)
    now[LOAD] += sign * model.time[task]
    now[LONG] += sign * (model.limits.task[task, EXTRA] > 0)
    now[HALVES] -= sign * halves(model, task)
    now[OWED] -= sign * is_due(model, filling, task)
    group = model.group[task]
    if group >= 0:
        opens_or_closes = filling.group_held[group] == (sign < 0)
        filling.group_held[group] += sign
        now[OWED] += sign * (filling.group_size[group] * opens_or_closes - 1)
    home = model.home[task]
    now[STAYS] += sign * would_stay(model, filling, task)
    if home >= now[AHEAD]:
        set_can_stay(filling, home, most_that_fit(model, filling.left, home))


@inline
def most_that_fit(model: MoveModel, left: Ints, home: int) -> int:
    load = kept = 0
    for index in range(model.residents.start[home], model.residents.start[home + 1]):
        task = model.residents.items[index]
        if has(left, task):
            load += model.time[task]
            kept += load <= model.capacity
    return kept


@inline
def set_can_stay(filling: Filling, home: int, tasks: int) -> None:
    before = filling.can_stay[home]
    filling.can_stay[home] = tasks
    filling.homes_keeping[before] -= 1
    filling.homes_keeping[tasks] += 1
    filling.now[CAN_STAY] += tasks - before
    filling.now[OPEN_HOMES] += int(tasks > 0) - int(before > 0)


@inline
def later_stays(filling: Filling, stations: int) -> int:
    """The most tasks that can stay in so many later stations. The homes that keep the fewest are closed."""
    total, closing, size = filling.now[CAN_STAY], filling.now[OPEN_HOMES] - stations, 1
    while closing > 0:
        closed = min(closing, filling.homes_keeping[size])
        total, closing, size = total - closed * size, closing - closed, size + 1
    return int(total)


@inline
def separate_line(model: MoveModel, task: int) -> int:
    """1 for a task that must wait until all of line 1 is placed."""
    return int(model.second_line > 0 and model.limits.task[task, LINE] == 1)
