"""States seen in one layer of a beam, to drop those that another one beats.

A state beats another if it has the same operators left and the same mark, no task left that the other has placed,
and no higher cost. Whatever completes the other state then completes it too, less the tasks that it has placed.
"""

from typing import NamedTuple

import numpy as np

from balancing.jit.bitsets import copy, digest
from balancing.jit.decorators import Floats, Ints, entry, inner

_LOOKS = 200  # The most states that one is compared with.


class Seen(NamedTuple):
    """Chains of states by the hash of their operators and mark. A state that beats another moves to the front."""

    head: Ints  # (buckets,) a power of two of them; the first row of the chain, or -1
    rows: Ints  # (slots, 1 + words) the next row of the chain, and then the state
    cost: Floats  # (slots,)
    used: Ints  # (1,)


def new_seen(slots: int, words: int) -> Seen:
    buckets = 1 << (slots // 2).bit_length()
    return Seen(np.empty(buckets, np.int64), np.empty((slots, 1 + words), np.int64), np.empty(slots), np.zeros(1, int))


def forget(seen: Seen) -> None:
    seen.used[0], seen.head[:] = 0, -1


@inner
def is_beaten(seen: Seen, state: Ints, task_words: int, cost: float) -> bool:
    """Whether a state seen before beats this one. If none does, this one has been seen from here on."""
    rows, bucket = seen.rows, digest(state[task_words:]) & (len(seen.head) - 1)
    previous, row = -1, seen.head[bucket]
    for _ in range(_LOOKS):
        if row < 0:
            break
        beyond = 0
        for word in range(task_words):
            beyond |= rows[row, 1 + word] & ~state[word]
        if beyond == 0:
            for word in range(task_words, len(state)):
                beyond |= rows[row, 1 + word] ^ state[word]
            if beyond == 0 and seen.cost[row] <= cost:
                if previous >= 0:
                    rows[previous, 0], rows[row, 0], seen.head[bucket] = rows[row, 0], seen.head[bucket], row
                return True
        previous, row = row, rows[row, 0]

    if seen.used[0] == len(rows):  # It begins anew, as the latest states are the most like those to come.
        seen.used[0] = 0
        for index in range(len(seen.head)):
            seen.head[index] = -1
    row = seen.used[0]
    seen.used[0] += 1
    rows[row, 0], seen.head[bucket], seen.cost[row] = seen.head[bucket], row, cost
    copy(state, rows[row, 1:])
    return False


@entry
def find_beaten(seen: Seen, states: Ints, task_words: int, costs: Floats, beaten: Ints) -> None:
    """Flag each state that an earlier one beats."""
    for index in range(len(states)):
        beaten[index] = is_beaten(seen, states[index], task_words, costs[index])
