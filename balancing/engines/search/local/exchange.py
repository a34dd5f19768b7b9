"""Small changes to a plan: a task goes to another station, in exchange for up to two and along with up to one.

A change keeps the precedences, the reaches and the rules. It starts no walking that overloads a station. What else it
may do to the loads is the caller's choice.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import BACK, FRONT, UNLIMITED, Assignment
from balancing.engines.limits import Limits, Tally, add, admits, keeps_peak, new_tally, remove
from balancing.engines.search.model.arrays import Part, SearchModel
from balancing.jit.decorators import Ints, inline, inner


class EditablePlan(NamedTuple):
    """A plan that can be changed task by task."""

    position: Ints  # (n,) the station's number on a front leg, counted back from 2 * stations - 1 on a back leg
    extra: Ints  # (n,) operators beyond one
    home: Ints  # (n,) the station in the baseline, or -1
    ring: Ints  # (2, n) the next and the previous task of the same station
    member: Ints  # (stations,) one of the station's tasks, or -1
    load: Ints  # (stations,) with the extra operators' full cycles, and the walking
    operators: Ints  # (stations,)
    rows: Ints  # (stations, 4) how many tasks the station has on each leg of each line
    reachable: Ints  # (16,) whether one station can serve this set of those rows
    moved: Ints  # (2, 4) the tasks of the move being tried, and where they were
    tally: Tally  # empty between changes


class Exchange(NamedTuple):
    """A change to the tasks in `EditablePlan.moved`. What it shifts goes from the source to the target."""

    size: int
    position: int  # of the first task
    source: int
    target: int
    load: int
    operators: int
    moves: int  # how many more tasks are away from home


def new_editable(part: Part, plan: Assignment, stations: int, home: Ints) -> EditablePlan:
    """A plan whose stations are yet to be filled by `count_in`."""
    model, station, leg = part.model, part.own_order(plan.station), part.own_order(plan.leg)
    reaches = model.reaches[: model.fronts] if model.two_ended else model.reaches
    masks = (reaches[:, 0] | reaches[:, 1] << 2).tolist()
    return EditablePlan(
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
        tally=new_tally(model.rules.limits),
    )


def plan_of(part: Part, position: Ints, stations: int) -> Assignment:
    position = position[np.argsort(part.tasks)]
    return Assignment(np.minimum(position, 2 * stations - 1 - position), (position >= stations).astype(np.int64))


@inline
def propose(model: SearchModel, editable: EditablePlan, task: int, dice: int) -> Exchange:
    """A change that moves `task`, drawn with bits 20 to 47 of `dice`."""
    low, high = _span(model, editable, task)
    position = low + ((dice >> 20 & 0xFFFF) * (high - low + 1) >> 16)
    source, target, kind = _station(editable, editable.position[task]), _station(editable, position), dice >> 36 & 7
    editable.moved[0, 0], size = task, 1
    if source != target and editable.member[target] >= 0:
        for wanted in range(1, 1 + (kind > 0) + (kind > 4) + (kind > 6)):
            station = source if wanted == 3 else target
            other = editable.member[station]
            for _ in range(1 + (dice >> 37 + 2 * wanted & 3)):
                other = editable.ring[0, other]
            editable.member[station] = other
            if other != task and other != editable.moved[0, size - 1]:
                editable.moved[0, size] = other
                size += 1

    shift = operators = moves = 0
    for index in range(size if source != target else 0):
        task = editable.moved[0, index]
        here = _station(editable, editable.position[task])
        sign = 1 if here == source else -1
        shift += sign * (model.time[task] + editable.extra[task] * model.capacity)
        operators += sign * editable.extra[task]
        moves += int(editable.home[task] == here) - int(editable.home[task] == source + target - here)
    return Exchange(size, position, source, target, shift, operators, moves)


@inline
def carry_out(model: SearchModel, editable: EditablePlan, exchange: Exchange, dice: int) -> bool:
    """Make the change if it keeps the plan valid. Returns whether it did."""
    size, position, source, target = exchange.size, exchange.position, exchange.source, exchange.target
    done, valid = 0, True
    walked = _walking(model, editable, source), _walking(model, editable, target)
    while valid and done < size:
        task = editable.moved[0, done]
        low, high = _span(model, editable, task)
        if done:
            position = source + target - _station(editable, editable.position[task])
            if position < low or position > high or (dice >> 44 + done & 1 and _mirror(editable, position) <= high):
                position = _mirror(editable, position)
        station, rules = _station(editable, position), model.rules
        valid = low <= position <= high and rules.group[task] < 0 and rules.first[task] <= station <= rules.last[task]
        editable.moved[1, done] = editable.position[task]
        _place(model, editable, task, position)
        done += 1
    for station, walk in ((source, walked[0]), (target, walked[1])):
        valid = valid and _is_valid(model, editable, station, walk)
    for index in range(0 if valid else done):
        _place(model, editable, editable.moved[0, index], editable.moved[1, index])
    return valid


@inline
def _mirror(editable: EditablePlan, position: int) -> int:
    return 2 * len(editable.load) - 1 - position


@inline
def _station(editable: EditablePlan, position: int) -> int:
    return min(position, _mirror(editable, position))


@inline
def station_of(editable: EditablePlan, task: int) -> int:
    return _station(editable, editable.position[task])


@inline
def _span(model: SearchModel, editable: EditablePlan, task: int) -> tuple[int, int]:
    """The first and the last position that the task's neighbours in the graph allow."""
    graph, low, high = model.graph, 0, (1 if model.two_ended else 2) * len(editable.load) - 1
    for arc in range(graph.start[BACK, task], graph.start[BACK, task + 1]):
        low = max(low, editable.position[graph.items[BACK, arc]])
    for arc in range(graph.start[FRONT, task], graph.start[FRONT, task + 1]):
        high = min(high, editable.position[graph.items[FRONT, arc]])
    return low, high


@inline
def _rows(editable: EditablePlan, station: int) -> int:
    """A bit for each row that the station works on."""
    rows = 0
    for row in range(4):
        rows |= int(editable.rows[station, row] > 0) << row
    return rows


@inline
def _walking(model: SearchModel, editable: EditablePlan, station: int) -> int:
    walk = model.rules.limits.walk
    if not walk:
        return 0
    rows = _rows(editable, station)
    return walk if rows & rows - 1 else 0


@inline
def _is_valid(model: SearchModel, editable: EditablePlan, station: int, walked: int) -> bool:
    """After a change, before which the station had `walked` so much."""
    limits, overloaded = model.rules.limits, editable.load[station] > editable.operators[station] * model.capacity
    if not editable.reachable[_rows(editable, station)] or (overloaded and _walking(model, editable, station) > walked):
        return False
    unlimited = len(limits.quotas.most) == 0 and limits.most_peak == UNLIMITED
    return unlimited or editable.member[station] < 0 or _keeps_limits(limits, editable, station)


@inner
def _keeps_limits(limits: Limits, editable: EditablePlan, station: int) -> bool:
    first = task = editable.member[station]
    kept, size = True, 0
    while kept and (size == 0 or task != first):
        leg = int(editable.position[task] != station)
        kept = admits(limits, editable.tally, task, leg)
        add(limits, editable.tally, task, leg)
        task, size = editable.ring[0, task], size + 1
    kept = kept and keeps_peak(limits, editable.tally)
    for _ in range(size):
        task = editable.ring[1, task]
        remove(limits, editable.tally, task, int(editable.position[task] != station))
    return kept


@inline
def _place(model: SearchModel, editable: EditablePlan, task: int, position: int) -> None:
    count_in(model, editable, task, -1)
    editable.position[task] = position
    count_in(model, editable, task, 1)


@inline
def count_in(model: SearchModel, editable: EditablePlan, task: int, sign: int) -> None:
    """Add the task to the station of its position (1), or take it out (-1)."""
    station, ring = _station(editable, editable.position[task]), editable.ring
    editable.load[station] += sign * (model.time[task] + editable.extra[task] * model.capacity)
    editable.load[station] -= _walking(model, editable, station)
    editable.operators[station] += sign * editable.extra[task]
    editable.rows[station, 2 * model.line[task] + (editable.position[task] != station)] += sign
    editable.load[station] += _walking(model, editable, station)
    if sign < 0:
        after, before = ring[0, task], ring[1, task]
        ring[0, before], ring[1, after] = after, before
        editable.member[station] = after if after != task else -1
    else:
        before = editable.member[station] if editable.member[station] >= 0 else task
        after = ring[0, before] if before != task else task
        ring[0, task], ring[1, task] = after, before
        ring[0, before], ring[1, after] = task, task
        editable.member[station] = task
