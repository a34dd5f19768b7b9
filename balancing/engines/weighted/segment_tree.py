"""The candidates that are available to one reach, in a tree that finds the next one that fits in log time.

A tree has the shape (2 x leaves, 2). Node k has the children 2k and 2k + 1, and the leaves are the
candidates by rank. A node holds the least TIME and the least REST below it. A task's rest is what it takes of
its last operator's cycle, which decides whether a long task can join a station and bring its own operators.
"""

import numpy as np

from balancing.jit.decorators import Ints, inner

TIME, REST = 0, 1
ABSENT = 2**62


def empty_trees(reaches: int, candidates: int) -> Ints:
    return np.full((reaches, 2 << candidates.bit_length(), 2), ABSENT, np.int64)


@inner
def put(tree: Ints, rank: int, time: int, rest: int) -> None:
    node = len(tree) // 2 + rank
    while node and (tree[node, TIME] != time or tree[node, REST] != rest):
        tree[node, TIME], tree[node, REST] = time, rest
        time, rest = min(time, tree[node ^ 1, TIME]), min(rest, tree[node ^ 1, REST])
        node //= 2


@inner
def next_fitting(tree: Ints, rank: int, time: int, rest: int) -> int:
    """The first rank from `rank` on with at most this time or at most this rest, or -1."""
    leaves = len(tree) // 2
    node = leaves + rank
    while tree[node, TIME] > time and tree[node, REST] > rest:
        while node & 1:
            node //= 2
        if node == 0:
            return -1
        node += 1
    while node < leaves:
        node *= 2
        if tree[node, TIME] > time and tree[node, REST] > rest:
            node += 1
    return node - leaves
