"""The candidates that are available to one reach, in a tree that finds the next one that fits in log time.

A shelf has the shape (2 x leaves, 2). Node k has the children 2k and 2k + 1, and the leaves are the
candidates by rank. A node holds the least TIME and the least REST below it. A task's rest is what it takes of
its last operator's cycle, which decides whether a long task can join a station and bring its own operators.
"""

import numpy as np

from balancing.jit.decorators import Ints, inner

TIME, REST = 0, 1
ABSENT = 2**62


def empty_shelves(reaches: int, candidates: int) -> Ints:
    return np.full((reaches, 2 << candidates.bit_length(), 2), ABSENT, np.int64)


@inner
def put(shelf: Ints, rank: int, time: int, rest: int) -> None:
    node = len(shelf) // 2 + rank
    while node and (shelf[node, TIME] != time or shelf[node, REST] != rest):
        shelf[node, TIME], shelf[node, REST] = time, rest
        time, rest = min(time, shelf[node ^ 1, TIME]), min(rest, shelf[node ^ 1, REST])
        node //= 2


@inner
def next_fitting(shelf: Ints, rank: int, time: int, rest: int) -> int:
    """The first rank from `rank` on with at most this time or at most this rest, or -1."""
    leaves = len(shelf) // 2
    node = leaves + rank
    while shelf[node, TIME] > time and shelf[node, REST] > rest:
        while node & 1:
            node //= 2
        if node == 0:
            return -1
        node += 1
    while node < leaves:
        node *= 2
        if shelf[node, TIME] > time and shelf[node, REST] > rest:
            node += 1
    return node - leaves
