"""A beam's states, and the scratch arrays with which one of them is expanded.

A state is a row of words: the tasks left, the operators left, and one word called the **mark**. That holds the
columns used on each row, where the columns are a goal, and how many of the baseline's sites have been passed.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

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
    weights: Floats  # (states, operators)
    prices: Floats  # (states, n) where the tasks are priced by loads, and else (states, 0)
    cost: Floats  # (states,) so far, with the moves of the tasks whose site has been passed
    steered: Floats  # (states,) the cost's part of the rank
    rank: Floats  # (states,) lower is better


def _record(whole: str, real: str) -> np.dtype[Any]:
    fields = [*((name, np.int64) for name in whole.split()), *((name, np.float64) for name in real.split())]
    return np.dtype((np.record, fields), align=True)


# Tables of records keep the kernels' arguments few, which makes them much quicker to compile.
#
# left: it is in the state, and not in the load being built.   due: it must go into the next station.
# price: at the cheapest operator left.   second_price: at the next one.
# head: the time of the longest chain of tasks left that ends with it.   last_place: among the candidates, or -1.
_TASK = _record("line left due cheapest head last_place", "price second_price")
# How many of the tasks left have their home at the site, and how many of those are pinned.
_SITE = _record("homes pinned", "")
# moves: what taking it adds to them, -1, 0 or 1.   optional: a load may be the better without it, though it fits.
# first_need, end_need: its part of `needs.items`.   group_until: the last place at which its group can be begun.
# price: what it would cost the other operators.   gain: what taking it does for the rank.
# Those `_ahead` are the most that can be added from this place on.
_CANDIDATE = _record(
    "task leg time moves optional limited group group_until first_need end_need saved_ahead limited_ahead",
    "price gain price_ahead gain_ahead time_ahead",
)
# A candidate's place, with the shortest task passed over and the load's price and gain before it.
_TAKEN = _record("place passed_over", "price gain")

Records = NDArray[Any]


class Expansion(NamedTuple):
    """The state being expanded, and the load being built."""

    tasks_left: Ints  # (n,) a list
    operators_left: Ints  # (operators,) a list
    tasks: Records  # (n,) of _TASK
    sites: Records  # (sites + 1,) of _SITE
    candidates: Records  # (2n + 1,) of _CANDIDATE, each after those that it needs. On a U a task may be there twice.
    taken: Records  # (n + 1,) of _TAKEN
    of_group: Ints  # (groups,) how many members are in the load
    child: Ints  # (words,) the state that an empty load would lead to


def new_expansion(model: CrewModel, charges: Charges) -> Expansion:
    count, operators = len(model.line), len(charges.twin)
    tasks = np.zeros(count, _TASK)
    tasks["line"] = model.line
    return Expansion(
        tasks_left=np.zeros(count, np.int64),
        operators_left=np.zeros(operators, np.int64),
        tasks=tasks,
        sites=np.zeros(len(charges.number) + 1, _SITE),
        candidates=np.zeros(2 * count + 1, _CANDIDATE),
        taken=np.zeros(count + 1, _TAKEN),
        of_group=np.zeros(count, np.int64),
        child=np.zeros(words_for(count) + words_for(operators) + 1, np.int64),
    )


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
