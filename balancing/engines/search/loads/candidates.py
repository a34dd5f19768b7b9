"""The tasks that could enter the next station, in an order that lets whole branches be skipped.

The list is a depth-first walk: each task is followed by the tasks that it was the last to set free. Leaving a
task out therefore skips one stretch of the list, and a subset-sum table over those stretches tells which loads
can still be reached from any place in it.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import BACK, FRONT
from balancing.engines.search.loads.cursor import Cursor
from balancing.engines.search.model.arrays import SearchModel
from balancing.jit.bitsets import add_shifted, any_between, has, lowest_bit, words_for
from balancing.jit.decorators import Bits, Floats, Ints, inline, inner

_USUAL_BITS, _MOST_BITS = 512, 16384  # Of one row. Longer times are divided by a power of two to fit.
_MOST_TABLE_WORDS = 2**18
_LENGTHS = 64


class Candidates(NamedTuple):
    task: Ints  # (2n + 1,) a task stands twice where both legs can reach it
    leg: Ints
    skip: Ints  # the end of the task's stretch
    parent: Ints
    shortest: Ints  # the least time from this place on
    bonus_sum: Floats  # of the positive bonuses from this place on, each task's once
    bonus_rate: Floats  # the most bonus per tick from this place on
    short_rate: Floats  # (_LENGTHS,) the most bonus per tick among the tasks up to each length
    sums: Bits  # a row for each place
    place: Ints  # (n,) where a task stands last
    chain: Ints  # (n,) the least time that must be done in the station before the task
    stack: Ints  # (n, 2)
    tiers: Ints  # (tiers, words) all tasks, in sets whose members are listed in this order


class Scale(NamedTuple):
    shift: int  # of a time, to give a bit of `sums`
    words: int  # of a row of `sums`
    length_shift: int  # of a time, to give a place in `short_rate`


def new_candidates(count: int, tiers: int) -> Candidates:
    places = 2 * count + 1
    task, leg, skip, parent, shortest = np.zeros((5, places), np.int64)
    bonus_sum, bonus_rate = np.zeros((2, places))
    sums = np.empty(min(_MOST_TABLE_WORDS, places * (_MOST_BITS // 64 + 1)), np.uint64)
    place, chain = np.zeros((2, count), np.int64)
    stack = np.zeros((count, 2), np.int64)
    sets = np.zeros((tiers, words_for(count)), np.int64)
    sets[-1] = -1
    return Candidates(
        task, leg, skip, parent, shortest, bonus_sum, bonus_rate, np.zeros(_LENGTHS), sums, place, chain, stack, sets
    )


@inner
def list_candidates(model: SearchModel, cursor: Cursor, found: Candidates, reach: int, depth: int, room: int) -> int:
    """Fill `found` for station number `depth` with this reach, front leg first. Returns how many there are."""
    time, start, items, first = model.time, model.graph.start, model.graph.items, model.rules.first
    count = 0
    for leg in range(FRONT, BACK + 1):
        begin, pending = count, cursor.pending[leg]
        if not (model.reaches[reach, 0] | model.reaches[reach, 1]) >> leg & 1:
            continue
        tier = index = 0
        for _ in range(found.tiers.size):
            word, offset = cursor.left[index] & cursor.ready[leg, index] & found.tiers[tier, index], 64 * index
            tier, index = (tier, index + 1) if index + 1 < len(cursor.left) else (tier + 1, 0)
            while word:
                bit = lowest_bit(word)
                word ^= 1 << bit
                root = offset + bit
                if time[root] > room or first[root] > depth or not model.reaches[reach, model.line[root]] >> leg & 1:
                    continue
                found.stack[0, 0], found.stack[0, 1], top = root, -1, 1
                while top:
                    top -= 1
                    task = found.stack[top, 0]
                    found.task[count], found.leg[count], found.parent[count] = task, leg, found.stack[top, 1]
                    found.skip[count], found.place[task] = count + 1, count
                    for arc in range(start[leg, task], start[leg, task + 1]):
                        other = items[leg, arc]
                        pending[other] -= 1
                        found.chain[other] = max(found.chain[other], found.chain[task] + time[task])
                        fits = found.chain[other] + time[other] <= room
                        if pending[other] == 0 and fits and has(cursor.left, other) and first[other] <= depth:
                            found.stack[top, 0], found.stack[top, 1] = other, count
                            top += 1
                    count += 1
        for place in range(count - 1, begin - 1, -1):
            task, parent = found.task[place], found.parent[place]
            if parent >= 0:
                found.skip[parent] = max(found.skip[parent], found.skip[place])
            for arc in range(start[leg, task], start[leg, task + 1]):
                pending[items[leg, arc]] += 1
                found.chain[items[leg, arc]] = 0
    return count


@inner
def tabulate(found: Candidates, time: Ints, bonus: Floats, count: int, low: int, high: int) -> Scale:
    """Fill the tables for loads from `low` to `high`.

    A shifted time is rounded both directions, so a row may claim a sum that cannot be had but never denies one.
    """
    shift = 0
    while (
        high >> shift >= _MOST_BITS
        or (high >> shift >= _USUAL_BITS and (high - low) >> shift >= 8)
        or ((high >> shift >> 6) + 1) * (count + 1) > len(found.sums)
    ):
        shift += 1
    words, length_shift = (high >> shift >> 6) + 1, 0
    while high >> length_shift >= _LENGTHS:
        length_shift += 1
    for length in range(_LENGTHS):
        found.short_rate[length] = 0.0
    for word in range(words):
        found.sums[count * words + word] = word == 0
    found.shortest[count], found.bonus_sum[count], found.bonus_rate[count] = high + 1, 0.0, 0.0
    for place in range(count - 1, -1, -1):
        task = found.task[place]
        row = found.sums[place * words : (place + 1) * words]
        without, after = found.sums[found.skip[place] * words :], found.sums[(place + 1) * words :]
        for word in range(words):
            row[word] = without[word]
        for amount in range(time[task] >> shift, ((time[task] + (1 << shift) - 1) >> shift) + 1):
            add_shifted(after, row, amount)
        gain = max(bonus[task], 0.0)
        found.shortest[place] = min(found.shortest[place + 1], time[task])
        found.bonus_sum[place] = found.bonus_sum[place + 1] + gain * (found.place[task] == place)
        rate, length = gain / (time[task] + 1e-30), time[task] >> length_shift
        found.bonus_rate[place] = max(found.bonus_rate[place + 1], rate)
        found.short_rate[length] = max(found.short_rate[length], rate)
    for length in range(1, _LENGTHS):
        found.short_rate[length] = max(found.short_rate[length], found.short_rate[length - 1])
    return Scale(shift, words, length_shift)


@inline
def can_add(found: Candidates, scale: Scale, place: int, least: int, most: int) -> bool:
    """Whether the candidates from `place` on may add a time from `least` to `most`."""
    if least > most:
        return False
    return least <= 0 or any_between(found.sums, place * scale.words, least >> scale.shift, most >> scale.shift)


@inline
def most_bonus(found: Candidates, scale: Scale, place: int, room: int, taken: float) -> float:
    """No candidates from `place` on that fit into `room` have more bonus than this, when `taken` of it is gone."""
    rate = min(found.bonus_rate[place], found.short_rate[room >> scale.length_shift])
    return float(min(found.bonus_sum[place] - taken, (room + 0.5) * rate))  # The half lets in tasks that take no time.
