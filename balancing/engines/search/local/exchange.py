"""Small changes to a plan: a task goes to another station, in exchange for up to two and along with up to one.

A change keeps the precedences, the reaches and the rules. What it may do to the loads is the caller's choice.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import BACK, FRONT, Assignment
from balancing.engines.search.model.arrays import Model, Part
from balancing.jit.decorators import Ints, inline


class Floor(NamedTuple):
    """A plan that can be changed task by task."""

    position: Ints  # (n,) the station's number on a front leg, counted back from 2 * stations - 1 on a back leg
    extra: Ints  # (n,) operators beyond one
    home: Ints  # (n,) the station in the baseline, or -1
    ring: Ints  # (2, n) the next and the previous task of the same station
    member: Ints  # (stations,) one of the station's tasks, or -1
    load: Ints  # (stations,) with the extra operators' full cycles
    operators: Ints  # (stations,)
    rows: Ints  # (stations, 4) how many tasks the station has on each leg of each line
    reachable: Ints  # (16,) whether one station can serve this set of those rows
    moved: Ints  # (2, 4) the tasks of the move being tried, and where they were


class Exchange(NamedTuple):
    """A change to the tasks in `Floor.moved`. What it shifts goes from the source to the target."""

    size: int
    position: int  # of the first task
    source: int
    target: int
    load: int
    operators: int
    strays: int  # how many more tasks are away from home


def new_floor(part: Part, plan: Assignment, stations: int, home: Ints) -> Floor:
    """A floor whose stations are yet to be filled by `count_in`."""
    model, station, leg = part.model, part.own_order(plan.station), part.own_order(plan.leg)
    reaches = model.reaches[:1] if model.two_ended else model.reaches
    masks = (reaches[:, 0] | reaches[:, 1] << 2).tolist()
    return Floor(
        position=np.where(leg == FRONT, station, 2 * stations - 1 - station),
        extra=part.extra,
        home=home,
        ring=np.zeros((2, part.count), np.int64),
        member=np.full(stations, -1, np.int64),
        load=np.zeros(stations, np.int64),
        operators=np.ones(stations, np.int64),
        rows=np.zeros((stations, 4), np.int64),
        reachable=np.array([any(rows & mask == rows for mask in masks) for rows in range(16)], np.int64),
        moved=np.zeros((2, 4), np.int64),
    )


def plan_of(part: Part, position: Ints, stations: int) -> Assignment:
    position = position[np.argsort(part.tasks)]
    return Assignment(np.minimum(position, 2 * stations - 1 - position), (position >= stations).astype(np.int64))


@inline
def roll(dice: int) -> int:
    """The next 64 random bits, by Marsaglia's (2003) xorshift."""
    state = np.uint64(dice)
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    return int(np.int64(state ^ state << np.uint64(17)))


@inline
def draw(dice: int, count: int) -> int:
    """A number below `count`, from the low 20 bits of `dice`."""
    return (dice & 0xFFFFF) * count >> 20


@inline
def propose(model: Model, floor: Floor, task: int, dice: int) -> Exchange:
    """A change that moves `task`, drawn with bits 20 to 47 of `dice`."""
    low, high = _span(model, floor, task)
    position = low + ((dice >> 20 & 0xFFFF) * (high - low + 1) >> 16)
    source, target, kind = _station(floor, floor.position[task]), _station(floor, position), dice >> 36 & 7
    floor.moved[0, 0], size = task, 1
    if source != target and floor.member[target] >= 0:
        for wanted in range(1, 1 + (kind > 0) + (kind > 4) + (kind > 6)):
            station = source if wanted == 3 else target
            other = floor.member[station]
            for _ in range(1 + (dice >> 37 + 2 * wanted & 3)):
                other = floor.ring[0, other]
            floor.member[station] = other
            if other != task and other != floor.moved[0, size - 1]:
                floor.moved[0, size] = other
                size += 1

    shift = operators = strays = 0
    for index in range(size if source != target else 0):
        task = floor.moved[0, index]
        here = _station(floor, floor.position[task])
        sign = 1 if here == source else -1
        shift += sign * (model.time[task] + floor.extra[task] * model.capacity)
        operators += sign * floor.extra[task]
        strays += (floor.home[task] == here) - (floor.home[task] == source + target - here)
    return Exchange(size, position, source, target, shift, operators, strays)


@inline
def carry_out(model: Model, floor: Floor, exchange: Exchange, dice: int) -> bool:
    """Make the change if it keeps the plan valid. Returns whether it did."""
    size, position, source, target = exchange.size, exchange.position, exchange.source, exchange.target
    done, valid = 0, True
    while valid and done < size:
        task = floor.moved[0, done]
        low, high = _span(model, floor, task)
        if done:
            position = source + target - _station(floor, floor.position[task])
            if position < low or position > high or (dice >> 44 + done & 1 and _mirror(floor, position) <= high):
                position = _mirror(floor, position)
        station, rules = _station(floor, position), model.rules
        valid = low <= position <= high and rules.group[task] < 0 and rules.first[task] <= station <= rules.last[task]
        floor.moved[1, done] = floor.position[task]
        _place(model, floor, task, position)
        done += 1
    for index in range(size if valid else 0):
        valid &= _is_welcome(model, floor, floor.moved[0, index])
    for index in range(0 if valid else done):
        _place(model, floor, floor.moved[0, index], floor.moved[1, index])
    return valid


@inline
def _mirror(floor: Floor, position: int) -> int:
    return 2 * len(floor.load) - 1 - position


@inline
def _station(floor: Floor, position: int) -> int:
    return min(position, _mirror(floor, position))


@inline
def station_of(floor: Floor, task: int) -> int:
    return _station(floor, floor.position[task])


@inline
def _span(model: Model, floor: Floor, task: int) -> tuple[int, int]:
    """The first and the last position that the task's neighbours in the graph allow."""
    graph, low, high = model.graph, 0, (1 if model.two_ended else 2) * len(floor.load) - 1
    for arc in range(graph.start[BACK, task], graph.start[BACK, task + 1]):
        low = max(low, floor.position[graph.items[BACK, arc]])
    for arc in range(graph.start[FRONT, task], graph.start[FRONT, task + 1]):
        high = min(high, floor.position[graph.items[FRONT, arc]])
    return low, high


@inline
def _is_welcome(model: Model, floor: Floor, task: int) -> bool:
    """Whether the task's station can reach all its rows, and holds none that the task must be apart from."""
    station, apart, rows = _station(floor, floor.position[task]), model.rules.apart, 0
    for row in range(4):
        rows |= int(floor.rows[station, row] > 0) << row
    welcome = bool(floor.reachable[rows])
    for rule in range(apart.start[task], apart.start[task + 1]):
        other = floor.ring[0, task]
        while other != task:
            for others in range(apart.start[other], apart.start[other + 1]):
                welcome &= apart.items[others] != apart.items[rule]
            other = floor.ring[0, other]
    return welcome


@inline
def _place(model: Model, floor: Floor, task: int, position: int) -> None:
    count_in(model, floor, task, -1)
    floor.position[task] = position
    count_in(model, floor, task, 1)


@inline
def count_in(model: Model, floor: Floor, task: int, sign: int) -> None:
    """Add the task to the station of its position (1), or take it out (-1)."""
    station, ring = _station(floor, floor.position[task]), floor.ring
    floor.load[station] += sign * (model.time[task] + floor.extra[task] * model.capacity)
    floor.operators[station] += sign * floor.extra[task]
    floor.rows[station, 2 * model.line[task] + (floor.position[task] != station)] += sign
    if sign < 0:
        after, before = ring[0, task], ring[1, task]
        ring[0, before], ring[1, after] = after, before
        floor.member[station] = after if after != task else -1
    else:
        before = floor.member[station] if floor.member[station] >= 0 else task
        after = ring[0, before] if before != task else task
        ring[0, task], ring[1, task] = after, before
        ring[0, before], ring[1, after] = task, task
        floor.member[station] = task
