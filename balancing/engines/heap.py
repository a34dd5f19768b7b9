"""The best few states by rank: a bounded heap with the worst one on top."""

from typing import NamedTuple

import numpy as np

from balancing.jit.decorators import Floats, Ints, inline, inner

COUNT, LIMIT = 0, 1


class Heap(NamedTuple):
    """It hands out slots. What a slot holds is kept by its owner, in arrays with a row for each."""

    rank: Floats  # (slots,) lower is better
    slots: Ints  # (slots,) those in use
    size: Ints  # (2,) COUNT and LIMIT


def new_heap(slots: int) -> Heap:
    return Heap(np.empty(slots), np.empty(slots, np.int64), np.array([0, slots]))


@inline
def is_full(heap: Heap) -> bool:
    return bool(heap.size[COUNT] == heap.size[LIMIT])


@inline
def rank_to_beat(heap: Heap) -> float:
    return float(heap.rank[heap.slots[0]]) if is_full(heap) else np.inf


@inner
def claim(rank: Floats, slots: Ints, size: Ints, value: float) -> int:
    """A slot for a state of rank `value`: a new one, or the worst state's when the heap is full."""
    if size[COUNT] == size[LIMIT]:
        slot = int(slots[0])
        rank[slot] = value
        _sink(rank, slots, size[COUNT], slot)
        return slot
    slot = place = int(size[COUNT])
    size[COUNT] += 1
    rank[slot] = value
    while place > 0 and rank[slots[(place - 1) >> 1]] < value:
        slots[place] = slots[(place - 1) >> 1]
        place = (place - 1) >> 1
    slots[place] = slot
    return slot


@inner
def sort_slots(rank: Floats, slots: Ints, count: int) -> None:
    """Turn the heap into a list of slots, best first."""
    for end in range(count - 1, 0, -1):
        slot, slots[end] = slots[end], slots[0]
        _sink(rank, slots, end, slot)


@inline
def _sink(rank: Floats, slots: Ints, count: int, slot: int) -> None:
    place = 0
    while 2 * place + 1 < count:
        child = 2 * place + 1
        if child + 1 < count and rank[slots[child + 1]] > rank[slots[child]]:
            child += 1
        if rank[slots[child]] <= rank[slot]:
            break
        slots[place] = slots[child]
        place = child
    slots[place] = slot
