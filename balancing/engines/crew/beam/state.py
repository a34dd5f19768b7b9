"""A beam's states, and the scratch arrays with which one of them is expanded.

A state is a row of words: the tasks left, the operators left, and one word called the **mark**. That holds the
columns used on each row, where the columns are a goal, and how many of the baseline's sites have been passed.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.crew.model.arrays import CrewModel
from balancing.engines.crew.model.charges import Charges
from balancing.jit.bitsets import lowest_bit, words_for
from balancing.jit.decorators import Floats, Ints, inline

ALL_ROWS = 0b1111
_COLUMN_BITS = 10
_SITES_SHIFT = 4 * _COLUMN_BITS


class Layer(NamedTuple):
    """The states that have opened the same number of stations."""

    sets: Ints  # (states, words)
    weights: Floats  # (states, operators) of the relaxation
    prices: Floats  # (states, n) where the tasks are priced by loads, and else (states, 0)
    cost: Floats  # (states,) so far, with the moves of the tasks whose site has been passed
    steered: Floats  # (states,) the cost's part of the rank
    rank: Floats  # (states,) lower is better


class Parent(NamedTuple):
    """The state being expanded."""

    tasks: Ints  # (n,) a list of those left
    operators: Ints  # (operators,) a list of those left
    left: Ints  # (n,) whether the task is left, and not in the load being built
    price: Floats  # (n,) at the cheapest operator left
    second_price: Floats  # (n,) at the next one
    cheapest: Ints  # (n,) that operator
    at_site: Ints  # (sites + 1,) how many of the tasks left have their home there
    pinned_at: Ints  # (sites + 1,) how many of those are pinned
    due: Ints  # (n,) whether the task must go into the next station
    child: Ints  # (words,)


class LoadCandidates(NamedTuple):
    """The tasks that one station may get, in an order that keeps the precedences. On a U one may be there twice."""

    task: Ints
    leg: Ints
    time: Ints
    moves: Ints  # What taking it adds to the moves: -1, 0 or 1.
    price: Floats  # What it would cost the other operators.
    gain: Floats  # What taking it does for the rank.
    ahead: Floats  # (2n + 1, 4) from each place on, the most that can be added of price, gain, time and saved moves
    head: Ints  # (n,) the time of the longest chain of tasks left that ends with the task
    last_place: Ints  # (n,) the task's last place in the list, or -1
    of_group: Ints  # (groups,) how many members are in the load
    taken: Ints  # (n + 1, 2) the stack of the load's places, each with the shortest task passed over before it
    sums: Floats  # (n + 1, 2) the price and the gain before each of them


def new_parent(model: CrewModel, charges: Charges) -> Parent:
    count, operators = len(model.line), len(charges.twin)
    tasks, left, cheapest, due = np.zeros((4, count), np.int64)
    price, second_price = np.zeros((2, count))
    at_site, pinned_at = np.zeros((2, len(charges.number) + 1), np.int64)
    listed, child = np.zeros(operators, np.int64), np.zeros(words_for(count) + words_for(operators) + 1, np.int64)
    return Parent(tasks, listed, left, price, second_price, cheapest, at_site, pinned_at, due, child)


def new_candidates(model: CrewModel) -> LoadCandidates:
    count = len(model.line)
    task, leg, time, moves = np.zeros((4, 2 * count), np.int64)
    price, gain = np.zeros((2, 2 * count))
    head, last_place, of_group = np.zeros((3, count), np.int64)
    ahead, taken, sums = np.zeros((2 * count + 1, 4)), np.zeros((count + 1, 2), np.int64), np.zeros((count + 1, 2))
    return LoadCandidates(task, leg, time, moves, price, gain, ahead, head, last_place, of_group, taken, sums)


@inline
def list_members(words: Ints, members: Ints) -> int:
    """Write the set's members to the start of `members`, and return how many there are."""
    count = 0
    for index in range(len(words)):
        word = words[index]
        while word:
            bit = lowest_bit(word)
            word ^= 1 << bit
            members[count] = 64 * index + bit
            count += 1
    return count


@inline
def sites_passed(mark: int) -> int:
    return mark >> _SITES_SHIFT


@inline
def with_sites_passed(mark: int, sites: int) -> int:
    return mark & (1 << _SITES_SHIFT) - 1 | sites << _SITES_SHIFT


@inline
def columns_on(mark: int, rows: int) -> int:
    """The most columns used on any of these rows."""
    columns = 0
    for row in range(4):
        columns = max(columns, (rows >> row & 1) * (mark >> row * _COLUMN_BITS & (1 << _COLUMN_BITS) - 1))
    return columns


@inline
def with_station_on(mark: int, rows: int) -> int:
    """A station takes the first column that is free on all its rows."""
    column = columns_on(mark, rows) + 1
    for row in range(4):
        if rows >> row & 1:
            mark = mark & ~((1 << _COLUMN_BITS) - 1 << row * _COLUMN_BITS) | column << row * _COLUMN_BITS
    return mark
