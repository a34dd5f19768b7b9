"""A plan that can be changed task by task and station by station.

A station keeps its index while its number changes. A *side* is one leg of one station, `2 * index + leg`, and its
*position* counts along the path of a unit: out along the front legs and home along the back legs.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.limits import add, admits, remove
from balancing.engines.search.floor.model import (
    BREAKS,
    COLUMNS,
    MOVES,
    PEAK,
    ROWS,
    SHARED,
    SQUARED_SI,
    FloorModel,
    is_shared,
    tallied_peak,
)
from balancing.jit.decorators import Floats, Ints, inline, inner


class Seating(NamedTuple):
    side: Ints  # (n,) of each task
    position: Ints  # (2 * stations,) of each side
    side_at: Ints  # (2 * stations,) each position's
    ring: Ints  # (2, n) the next and the previous task of the same station
    member: Ints  # (stations,) one of the station's tasks, or -1
    size: Ints  # (stations,) how many tasks
    work: Ints  # (stations,) the time of its tasks
    extra: Ints  # (stations,) operators beyond one
    long_tasks: Ints  # (stations,)
    on_row: Ints  # (stations, ROWS) how many tasks
    rows: Ints  # (stations,) the set of rows in use
    listing: Ints  # (2, n) room for the tasks of one station and their legs


def new_seating(model: FloorModel, plan: Assignment, stations: int) -> Seating:
    """A seating whose stations are yet to be filled by `count_in`."""
    side_at = np.concatenate([np.arange(0, 2 * stations, 2), np.arange(2 * stations - 1, 0, -2)])
    size, work, extra, long_tasks, rows = np.zeros((5, stations), np.int64)
    ring, listing = np.zeros((2, 2, len(model.time)), np.int64)
    member, on_row = np.full(stations, -1), np.zeros((stations, ROWS), np.int64)
    side = 2 * plan.station + plan.leg
    return Seating(
        side, np.argsort(side_at), side_at, ring, member, size, work, extra, long_tasks, on_row, rows, listing
    )


def plan_at(position: Ints, stations: int) -> Assignment:
    return Assignment(np.minimum(position, 2 * stations - 1 - position), (position >= stations).astype(np.int64))


@inline
def number_of(seating: Seating, station: int) -> int:
    return int(seating.position[2 * station])


@inline
def count_in(model: FloorModel, seating: Seating, task: int, sign: int) -> None:
    """Add the task to the station of its side (1), or take it out (-1)."""
    station, row, ring = seating.side[task] >> 1, model.row[seating.side[task] & 1, task], seating.ring
    seating.size[station] += sign
    seating.work[station] += sign * model.time[task]
    seating.on_row[station, row] += sign
    seating.rows[station] = seating.rows[station] & ~(1 << row) | int(seating.on_row[station, row] > 0) << row
    if model.extra[task]:
        seating.extra[station] += sign * model.extra[task]
        seating.long_tasks[station] += sign
    if sign < 0:
        after, before = ring[0, task], ring[1, task]
        ring[0, before], ring[1, after] = after, before
        seating.member[station] = after if after != task else -1
    else:
        before = seating.member[station] if seating.member[station] >= 0 else task
        after = ring[0, before] if before != task else task
        ring[0, task], ring[1, task] = after, before
        ring[0, before], ring[1, after] = task, task
        seating.member[station] = task


@inner
def reseat(model: FloorModel, seating: Seating, task: int, side: int) -> None:
    count_in(model, seating, task, -1)
    seating.side[task] = side
    count_in(model, seating, task, 1)


@inline
def span(model: FloorModel, seating: Seating, task: int, ignored: int) -> tuple[int, int]:
    """The positions of the task's last predecessor and first successor, but for those at the station `ignored`."""
    low, high = -1, model.legs * len(seating.rows)
    for arc in range(model.before.start[task], model.before.start[task + 1]):
        side = seating.side[model.before.items[arc]]
        low = max(low, seating.position[side] if side >> 1 != ignored else -1)
    for arc in range(model.after.start[task], model.after.start[task + 1]):
        side = seating.side[model.after.items[arc]]
        high = min(high, seating.position[side] if side >> 1 != ignored else high)
    return low, high


@inner
def renumber(seating: Seating, station: int, number: int) -> None:
    """Give the station this number. Those in between close up."""
    last, old = len(seating.side_at) - 1, number_of(seating, station)
    step = 1 if number > old else -1
    for place in range(old, number + step, step):
        side = seating.side_at[place + step] if place != number else 2 * station
        seating.side_at[place], seating.side_at[last - place] = side, side + 1
        seating.position[side], seating.position[side + 1] = place, last - place


@inline
def load_of(model: FloorModel, seating: Seating, station: int) -> int:
    """With its walking, and less the full cycles of its extra operators."""
    return int(seating.work[station] + model.walk * is_shared(seating.rows[station]))


@inline
def share_of(model: FloorModel, seating: Seating, station: int) -> float:
    """The load of each operator, in stations."""
    extra = seating.extra[station]
    return float((load_of(model, seating, station) / model.capacity + extra) / (1 + extra))


@inline
def list_tasks(seating: Seating, station: int) -> int:
    """Put the station's tasks into `listing`. Returns how many they are."""
    task = seating.member[station]
    for index in range(seating.size[station]):
        seating.listing[0, index], seating.listing[1, index] = task, seating.side[task] & 1
        task = seating.ring[0, task]
    return int(seating.size[station])


@inner
def station_peak(model: FloorModel, seating: Seating, station: int) -> float:
    """As `tallied_peak`, and infinite where the station breaks any limit."""
    size, admitted = list_tasks(seating, station), True
    for index in range(size):
        admitted &= admits(model.limits, model.tally, seating.listing[0, index], seating.listing[1, index])
        add(model.limits, model.tally, seating.listing[0, index], seating.listing[1, index])
    peak = tallied_peak(model, 1 + seating.extra[station]) if admitted else np.inf
    for index in range(size):
        remove(model.limits, model.tally, seating.listing[0, index], seating.listing[1, index])
    return peak


@inner
def floor_length(model: FloorModel, seating: Seating) -> tuple[int, float]:
    """The columns, and the root of the rows' summed squared lengths, which also feels a change to a shorter row."""
    first = second = third = fourth = 0
    for number in range(len(seating.rows)):
        rows = seating.rows[seating.side_at[number] >> 1]
        rows |= rows == 0 and number < model.kept_empty
        on_first, on_second, on_third, on_fourth = -(rows & 1), -(rows >> 1 & 1), -(rows >> 2 & 1), -(rows >> 3)
        column = 1 + max(max(first & on_first, second & on_second), max(third & on_third, fourth & on_fourth))
        first, second = max(first, column & on_first), max(second, column & on_second)
        third, fourth = max(third, column & on_third), max(fourth, column & on_fourth)
    squares = first * first + second * second + third * third + fourth * fourth
    return max(max(first, second), max(third, fourth)), np.sqrt(squares)


@inner
def measure(model: FloorModel, seating: Seating, score: Floats) -> float:
    """Fill in the score. Returns the largest load of one operator, in stations."""
    moves = breaks = shared = operators = 0
    for task in range(len(model.time)):
        station = seating.side[task] >> 1
        moves += model.home[task] >= 0 and model.home[task] != number_of(seating, station)
        breaks += model.linked[task] and seating.side[task - 1] >> 1 != station
    largest = loads = squares = peak = 0.0
    for station in range(len(seating.rows)):
        staff = (1 + seating.extra[station]) * (
            seating.rows[station] > 0 or number_of(seating, station) < model.kept_empty
        )
        share = share_of(model, seating, station)
        largest, loads, squares = max(largest, share), loads + staff * share, squares + staff * share * share
        shared, operators = shared + is_shared(seating.rows[station]), operators + staff
        peak = max(peak, station_peak(model, seating, station) if model.limited else 0.0)
    score[MOVES], score[SHARED], score[BREAKS], score[PEAK] = moves, model.simple * shared, breaks, peak
    score[COLUMNS] = model.simple * floor_length(model, seating)[0]
    score[SQUARED_SI] = largest * (operators * largest - 2 * loads) + squares
    return largest
