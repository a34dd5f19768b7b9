"""The state being expanded: the set of tasks left, and counters that follow it from one state to the next."""

from typing import NamedTuple

import numpy as np

from balancing.engines.search.model.arrays import SearchModel
from balancing.jit.bitsets import flip, lowest_bit, members_of, set_of
from balancing.jit.decorators import Ints, entry, inline, inner

MEASURES = 32


class Measures(NamedTuple):
    """Ways to weigh tasks such that no station holds more than a limit. Each one bounds the stations needed."""

    weight: Ints  # (n, MEASURES) column 0 is the time itself
    limit: Ints  # (MEASURES,)
    left: Ints  # (MEASURES,) the weight of the cursor's tasks
    used: Ints  # (MEASURES,) when each one last cut a state off


class Cursor(NamedTuple):
    left: Ints  # (words,)
    pending: Ints  # (2, n) how many of the tasks left each task waits for, on each leg
    ready: Ints  # (2, words) the tasks, left or not, that wait for none
    measures: Measures
    due_sets: Ints  # as in the rules
    due: Ints  # (d, 2) the time left in each of those sets


def new_cursor(model: SearchModel) -> Cursor:
    count = len(model.time)
    pending = np.ascontiguousarray(np.diff(model.graph.start)[::-1])
    ready = np.array([set_of(np.flatnonzero(waits == 0), count) for waits in pending])
    measures = Measures(
        np.zeros((count, MEASURES), np.int64), np.ones(MEASURES, np.int64), *np.zeros((2, MEASURES), np.int64)
    )
    measures.weight[:, 0], measures.limit[0], measures.left[0] = model.time, model.capacity, model.time.sum()
    due_sets = model.rules.due_sets
    due = np.array([[model.time[members_of(own, count)].sum() for own in sets] for sets in due_sets], np.int64)
    return Cursor(set_of(np.arange(count), count), pending, ready, measures, due_sets, due.reshape(-1, 2))


@inner
def move_to(cursor: Cursor, start: Ints, items: Ints, left: Ints) -> int:
    """Make `left` the cursor's set, by the graph's `start` and `items`. Returns how many tasks differed."""
    changes = 0
    for index in range(len(left)):
        word = cursor.left[index] ^ left[index]
        cursor.left[index] = left[index]
        while word:
            bit = lowest_bit(word)
            word ^= 1 << bit
            task, sign = 64 * index + bit, 2 * (left[index] >> bit & 1) - 1
            changes += 1
            for measure in range(MEASURES):
                cursor.measures.left[measure] += sign * cursor.measures.weight[task, measure]
            for due in range(len(cursor.due)):
                for leg in range(2):
                    cursor.due[due, leg] += (
                        sign * cursor.measures.weight[task, 0] * (cursor.due_sets[due, leg, index] >> bit & 1)
                    )
            for leg in range(2):
                for arc in range(start[leg, task], start[leg, task + 1]):
                    other = items[leg, arc]
                    waited = cursor.pending[leg, other]
                    cursor.pending[leg, other] = waited + sign
                    if waited == 0 or waited + sign == 0:
                        flip(cursor.ready[leg], other)
    return changes


@inline
def exceeds(measures: Measures, left: Ints, stations: int, now: int) -> bool:
    """Whether tasks that weigh `left` need more than so many stations by some measure."""
    stations = min(stations, len(measures.weight))  # Keeps the products within 64 bits.
    for measure in range(MEASURES):
        if left[measure] > stations * measures.limit[measure]:
            measures.used[measure] = now
            return True
    return False


@entry
def adopt(cursor: Cursor, weight: Ints, limit: int, now: int) -> None:
    """Put a new measure in the place of the one that has been of no use for longest."""
    measures, slot = cursor.measures, 1
    for measure in range(2, MEASURES):
        if measures.used[measure] < measures.used[slot]:
            slot = measure
    measures.limit[slot], measures.used[slot], measures.left[slot] = limit, now, 0
    for task in range(len(weight)):
        measures.weight[task, slot] = weight[task]
        measures.left[slot] += weight[task] * (cursor.left[task >> 6] >> (task & 63) & 1)
