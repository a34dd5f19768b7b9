"""The best few states by rank: a bounded heap with the worst one on top."""

from typing import NamedTuple

import numpy as np

from balancing.jit.decorators import Floats, Ints, inline, inner

COUNT, LIMIT = 0, 1


class Shelf(NamedTuple):
    sets: Ints  # (slots, words) the tasks left
    rank: Floats  # (slots,) lower is better
    cost: Floats  # (slots,)
    guide: Floats  # (slots,) the part of the rank that depends on the set alone
    reach: Ints  # (slots,) of the station opened last
    origin: Ints  # (slots,) where the state came from, in its owner's terms
    heap: Ints  # (slots,) the slots in use
    size: Ints  # (2,) COUNT and LIMIT


def new_shelf(slots: int, words: int) -> Shelf:
    rank, cost, guide = np.empty((3, slots))
    reach, origin, heap = np.empty((3, slots), np.int64)
    return Shelf(np.empty((slots, words), np.int64), rank, cost, guide, reach, origin, heap, np.array([0, slots]))


@inline
def is_full(shelf: Shelf) -> bool:
    return bool(shelf.size[COUNT] == shelf.size[LIMIT])


@inline
def rank_to_beat(shelf: Shelf) -> float:
    return float(shelf.rank[shelf.heap[0]]) if is_full(shelf) else np.inf


@inner
def claim(rank: Floats, heap: Ints, size: Ints, value: float) -> int:
    """A slot for a state of rank `value`: a new one, or the worst state's when the shelf is full."""
    if size[COUNT] == size[LIMIT]:
        slot = int(heap[0])
        rank[slot] = value
        _sink(rank, heap, size[COUNT], slot)
        return slot
    slot = place = int(size[COUNT])
    size[COUNT] += 1
    rank[slot] = value
    while place > 0 and rank[heap[(place - 1) >> 1]] < value:
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = slot
    return slot


@inner
def sort_slots(rank: Floats, heap: Ints, count: int) -> None:
    """Turn the heap into a list of slots, best first."""
    for end in range(count - 1, 0, -1):
        slot, heap[end] = heap[end], heap[0]
        _sink(rank, heap, end, slot)


@inline
def _sink(rank: Floats, heap: Ints, count: int, slot: int) -> None:
    place = 0
    while 2 * place + 1 < count:
        child = 2 * place + 1
        if child + 1 < count and rank[heap[child + 1]] > rank[heap[child]]:
            child += 1
        if rank[heap[child]] <= rank[slot]:
            break
        heap[place] = heap[child]
        place = child
    heap[place] = slot
