"""The best states that one step of a beam has reached, each of them once."""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import NO_LIMIT
from balancing.engines.heap import COUNT, LIMIT, claim
from balancing.jit.bitsets import copy, digest, same
from balancing.jit.decorators import Floats, Ints, inline, inner

# The columns of a state's row. Those from FIRST_HOME to the end of the tasks left tell states apart.
MOVES = 0  # the fewest of any plan that continues it
PARENT = 1  # the row of the state before it
WAS = 2  # the home that its last station is
STAYED = 3
FIRST_HOME = 4  # that a later station can be
SETS = 5  # the tasks left, and then the tasks on back legs

# The entries of `NextLayer.totals`.
CEILING = 0  # the most moves that are of interest
DROPPED = 1  # the fewest MOVES of any state within the ceiling that was given up
WORK = 2
FINISHED = 3  # 1 once `plan` holds a state with no task left

_PROBES = 4


class NextLayer(NamedTuple):
    rows: Ints  # (width, columns)
    rank: Floats  # (width,) lower is better
    heap: Ints  # (width,) as in `heap.py`
    size: Ints  # (2,)
    by_hash: Ints  # (a power of two,) slots. An entry may be out of date, so rows are compared.
    row: Ints  # (columns,) the state that is being offered
    plan: Ints  # (columns,)
    key_end: int  # the column after the last that tells states apart
    totals: Ints
    halt: Ints


def new_layer(width: int, words: int, ceiling: int, halt: Ints) -> NextLayer:
    columns = SETS + 2 * words
    return NextLayer(
        rows=np.empty((width, columns), np.int64),
        rank=np.empty(width),
        heap=np.empty(width, np.int64),
        size=np.array([0, width]),
        by_hash=np.zeros(4 << width.bit_length(), np.int64),
        row=np.zeros(columns, np.int64),
        plan=np.zeros(columns, np.int64),
        key_end=SETS + words,
        totals=np.array([ceiling, NO_LIMIT, 0, 0]),
        halt=halt,
    )


def take_states(layer: NextLayer) -> Ints:
    """The layer's states within the ceiling, best first. It is then empty."""
    count, layer.size[COUNT] = layer.size[COUNT], 0
    slots = np.argsort(layer.rank[:count], kind="stable")
    states: Ints = layer.rows[slots[layer.rows[slots, MOVES] <= layer.totals[CEILING]]]
    return states


@inline
def note_dropped(layer: NextLayer, moves: int) -> None:
    layer.totals[DROPPED] = min(layer.totals[DROPPED], moves)


@inline
def is_wanted(layer: NextLayer, moves: int, charge: float) -> bool:
    """Whether a state with at least so many moves and so high a charge for its work left could be kept."""
    if moves > layer.totals[CEILING]:
        return False
    if layer.size[COUNT] == layer.size[LIMIT] and moves + charge >= layer.rank[layer.heap[0]]:
        note_dropped(layer, moves)
        return False
    return True


@inner
def keep_state(layer: NextLayer, rank: float, finished: bool) -> None:
    """Keep `layer.row`, which is wanted."""
    row, key = layer.row, layer.row[FIRST_HOME : layer.key_end]
    if finished:
        copy(row, layer.plan)
        layer.totals[FINISHED], layer.totals[CEILING] = 1, row[MOVES] - 1
        return
    bucket = digest(key) & (len(layer.by_hash) - 1)
    place = bucket ^ layer.totals[WORK] % _PROBES
    for probe in range(_PROBES):
        slot = layer.by_hash[bucket ^ probe]
        other = layer.rows[slot, FIRST_HOME : layer.key_end]
        if slot >= layer.size[COUNT] or (digest(other) & (len(layer.by_hash) - 1) ^ bucket) >= _PROBES:
            place = bucket ^ probe
        elif same(key, other):
            if row[STAYED] > layer.rows[slot, STAYED]:
                copy(row, layer.rows[slot])
                layer.rank[slot] = rank  # The heap may now be out of order, which only makes the beam less choosy.
            return
    if layer.size[COUNT] == layer.size[LIMIT]:
        note_dropped(layer, layer.rows[layer.heap[0], MOVES])
    layer.by_hash[place] = slot = claim(layer.rank, layer.heap, layer.size, rank)
    copy(row, layer.rows[slot])
