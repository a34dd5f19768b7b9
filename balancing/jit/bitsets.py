"""Sets of tasks as rows of 64-bit words, and sets of reachable sums as rows of bits."""

from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from numba.extending import intrinsic

from balancing.jit.decorators import NOT_COMPILED, Bits, Ints, inline


def _lowest_bit(_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(numba.int64), emit


def _lowest_bit_in_python(word: int) -> int:
    """It gives a 64-bit integer, so that a shift by it wraps as in a kernel."""
    return cast(int, np.int64((int(word) & -int(word)).bit_length() - 1))


lowest_bit = _lowest_bit_in_python if NOT_COMPILED else cast(Callable[[int], int], intrinsic(_lowest_bit))


def words_for(count: int) -> int:
    return (count + 63) // 64


def members_of(bits: Ints, count: int) -> Ints:
    return np.flatnonzero(np.unpackbits(bits.view(np.uint8), count=count, bitorder="little"))


def set_of(members: Ints, count: int) -> Ints:
    flags = np.zeros(64 * words_for(count), np.uint8)
    flags[members] = 1
    return np.packbits(flags, bitorder="little").view(np.int64)


@inline
def has(tasks: Ints, task: int) -> bool:
    return bool(tasks[task >> 6] >> (task & 63) & 1)


@inline
def flip(tasks: Ints, task: int) -> None:
    tasks[task >> 6] ^= np.int64(1) << (task & 63)


@inline
def copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inline
def same(one: Ints, other: Ints) -> bool:
    difference = 0
    for index in range(len(one)):
        difference |= one[index] ^ other[index]
    return difference == 0


@inline
def is_empty(tasks: Ints) -> bool:
    union = 0
    for word in tasks:
        union |= word
    return union == 0


@inline
def digest(tasks: Ints) -> int:
    """A hash from 0 up. It only finds a slot: whole sets are compared there."""
    mixed = np.uint64(0)
    for word in tasks:
        mixed = (mixed ^ np.uint64(word)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return int(np.int64(mixed * np.uint64(0xD6E8FEB86659FD93) >> np.uint64(24)))


@inline
def common_time(one: Ints, other: Ints, time: Ints, enough: int) -> int:
    """The time of the tasks in both sets, or any sum above `enough`."""
    total = 0
    for index in range(len(one)):
        word = one[index] & other[index]
        while word and total <= enough:
            bit = lowest_bit(word)
            word ^= 1 << bit
            total += time[64 * index + bit]
    return total


@inline
def add_shifted(source: Bits, target: Bits, amount: int) -> None:
    """Add to `target` each sum of `source` plus `amount`. The rows must not overlap."""
    whole, up = amount >> 6, np.uint64(amount & 63)
    if whole >= len(target):
        return
    target[whole] |= source[0] << up
    rest, upper = target[whole + 1 :], source[1:]
    for index in range(len(rest)):
        rest[index] |= upper[index] << up | source[index] >> np.uint64(1) >> (np.uint64(63) - up)


@inline
def any_between(sums: Bits, offset: int, low: int, high: int) -> bool:
    """Whether the row that starts at word `offset` has a bit from `low` to `high`."""
    index, last = offset + (low >> 6), offset + (high >> 6)
    word = sums[index] >> np.uint64(low & 63) << np.uint64(low & 63)
    while index < last:
        if word:
            return True
        index += 1
        word = sums[index]
    return bool(word << np.uint64(63 - (high & 63)))
