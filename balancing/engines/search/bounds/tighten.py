"""Facts that make a model tighter without changing which plans it has."""

import numpy as np

from balancing.engines.arrays import BACK, FRONT, QUOTA
from balancing.engines.limits import Limits, Tally, add, admits, new_tally, remove
from balancing.engines.search.bounds.stations import one_way_tasks
from balancing.engines.search.model.arrays import SearchModel
from balancing.jit.bitsets import add_shifted, any_between, common_time, flip, has, set_of, words_for
from balancing.jit.decorators import Bits, Ints, entry

_MOST_BITS, _MOST_BITS_IN_ALL = 2**14, 2**30  # For one subset sum, and over all pairs of tasks.
_MOST_PAIRED = 1000  # Up to so many tasks, each pair is tried against the limits.


def find_conflicts(model: SearchModel) -> Ints:
    """For each task (n, words), the tasks that rules or the work between them keep out of its station."""
    count, limits = len(model.time), model.rules.limits
    conflicts = np.zeros((count, words_for(count)), np.int64)
    _add_distant(model.graph.beyond, model.time, model.capacity, one_way_tasks(model), conflicts)
    owners, rules = limits.quotas.owners, limits.quotas.entries[:, QUOTA]
    for rule in np.unique(rules[limits.quotas.apart]):
        members = owners[rules == rule]
        conflicts[members] |= set_of(members, count)
    _add_limited(limits, new_tally(limits), count if model.rules.limited and count <= _MOST_PAIRED else 0, conflicts)
    return conflicts


@entry
def _add_limited(limits: Limits, tally: Tally, count: int, conflicts: Ints) -> None:
    """On one leg two tasks have the lowest peak that they can have."""
    for task in range(count):
        add(limits, tally, task, FRONT)
        for other in range(count):
            if not (has(conflicts[task], other) or admits(limits, tally, other, FRONT)):
                flip(conflicts[task], other)
        remove(limits, tally, task, FRONT)


@entry
def _add_distant(beyond: Ints, time: Ints, capacity: int, one_way: Ints, conflicts: Ints) -> None:
    for task in range(beyond.shape[1]):
        for other in range(len(time) * one_way[task]):
            room = capacity - time[task] - time[other]
            if (
                room >= 0
                and has(beyond[FRONT, task], other)
                and common_time(beyond[FRONT, task], beyond[BACK, other], time, room) > room
            ):
                flip(conflicts[task], other)
                flip(conflicts[other], task)


def raised_times(model: SearchModel, conflicts: Ints) -> Ints:
    """Each time raised by the idle time that its station must have, whatever else joins it. Walking could use that."""
    time, bits = model.time.copy(), min(_MOST_BITS, _MOST_BITS_IN_ALL // len(model.time) ** 2)
    if bits >= 64 and not model.walk.any():
        shift = max(0, model.capacity.bit_length() - bits.bit_length() + 1)
        _raise(time, model.capacity, conflicts, shift, np.zeros((2, _MOST_BITS // 64), np.uint64))
    return time


@entry
def _raise(time: Ints, capacity: int, conflicts: Ints, shift: int, scratch: Bits) -> None:
    for task in range(len(time)):
        room = capacity - time[task]
        top = room >> shift
        sums, before = scratch[0, : (top >> 6) + 1], scratch[1, : (top >> 6) + 1]
        for word in range(len(sums)):
            sums[word] = word == 0
        for other in range(len(time) - 1, -1, -1):
            if other == task or time[other] > room or has(conflicts[task], other):
                continue
            for word in range(len(sums)):
                before[word] = sums[word]
            for amount in range(time[other] >> shift, ((time[other] + (1 << shift) - 1) >> shift) + 1):
                add_shifted(before, sums, amount)
            if any_between(sums, 0, top, top):
                break
        while not any_between(sums, 0, top, top):
            top -= 1
        time[task] = capacity - min(room, ((top + 1) << shift) - 1)
