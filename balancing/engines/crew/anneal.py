"""Simulated annealing on a plan's own stations: tasks are moved or exchanged, and operators change places."""

import math
from typing import NamedTuple

import numpy as np

from balancing.baseline import former_numbers
from balancing.engines.arrays import BACK, Lists
from balancing.engines.budget import Budget
from balancing.engines.crew.beam.state import ALL_ROWS, columns_on, with_station_on
from balancing.engines.crew.model.arrays import BACK_ROWS, LINE_2_ROWS, CrewModel
from balancing.engines.crew.model.charges import BREAKS, COLUMNS, OPERATOR_MOVES, SHARED, TASK_MOVES, Charges
from balancing.engines.crew.model.staffing import Staffing, staffing_of
from balancing.engines.crew.model.times import CANNOT, CrewTrial
from balancing.engines.limits import MODELS, Tally, add, admits, new_tally, peak, remove
from balancing.jit.bitsets import copy
from balancing.jit.decorators import Ints, entry, inline, inner
from balancing.jit.dice import draw, roll
from balancing.plan import Plan

_ROUND = 512  # Tries between two looks at the temperature and the halt flag.
_LOAD, _ROWS, _COST, _PEAK = range(4)
_NEXT, _PREVIOUS = 0, 1


class Heat(NamedTuple):
    """The first and the last temperature."""

    first: float
    last: float


class Arrangement(NamedTuple):
    position: Ints  # (n,) the station on a front leg, counted back from 2 * stations - 1 on a back leg
    operator: Ints  # (operators,) those of the stations, and then those who have none
    links: Ints  # (2, n) the next and the previous task of the same station, or -1
    head: Ints  # (stations,) its first task, or -1
    size: Ints  # (stations,)
    figures: Ints  # (stations, 4) the load, the rows, the cost and, on mixed lines, the peak
    home: Ints  # (n,) the number of the task's station in the baseline, or 0
    number: Ints  # (stations,) that each has in the baseline, or 0
    reachable: Ints  # (16,) whether one station can serve this set of rows
    moved: Ints  # (2n, 2) the tasks of the change being tried, and where they were


def anneal(
    model: CrewModel,
    charges: Charges,
    trial: CrewTrial,
    reaches: list[int],
    plan: Plan,
    heat: Heat,
    tries: int,
    budget: Budget,
) -> Staffing:
    """A plan that costs no more, with most likely a lower largest load or more even ones."""
    problem, staffing, stations = plan.problem, staffing_of(plan), len(plan.stations)
    held, names = (
        [[task.ref for task in each.tasks] for each in plan.stations],
        [each.operator for each in plan.stations],
    )
    count, spare = len(model.line), np.setdiff1d(np.arange(len(trial.time)), staffing.operator)
    arrangement = Arrangement(
        position=np.where(staffing.leg == BACK, 2 * stations - 1 - staffing.station, staffing.station),
        operator=np.concatenate([staffing.operator, spare]),
        links=np.zeros((2, count), np.int64),
        head=np.full(stations, -1),
        size=np.zeros(stations, np.int64),
        figures=np.zeros((stations, 4), np.int64),
        home=np.array([min((problem.baseline or {}).get(ref, 0), CANNOT) for ref in problem.tasks], np.int64),
        number=np.array([min(number or 0, CANNOT) for number in former_numbers(problem, held, names)], np.int64),
        reachable=np.array([any(rows & reach == rows for reach in reaches) for rows in range(16)], np.int64),
        moved=np.zeros((2 * count, 2), np.int64),
    )
    position, operator = arrangement.position.copy(), arrangement.operator.copy()
    load_first, positions = problem.goal == "cycle_time", stations * (1 + any(each & BACK_ROWS for each in reaches))
    settings = (heat, load_first, positions, tries // _ROUND + 1, budget.seed(), budget.halt)
    _anneal(model, charges, trial, new_tally(trial.limits), arrangement, position, operator, *settings)
    back = position >= stations
    return Staffing(np.where(back, 2 * stations - 1 - position, position), back.astype(np.int64), operator[:stations])


@entry
def _anneal(
    model: CrewModel,
    charges: Charges,
    trial: CrewTrial,
    tally: Tally,
    now: Arrangement,
    best_position: Ints,
    best_operator: Ints,
    heat: Heat,
    load_first: bool,
    positions: int,
    rounds: int,
    dice: int,
    halt: Ints,
) -> None:
    stations, figures, operator = len(now.head), now.figures, now.operator
    capacity, column_price = trial.capacity, int(charges.price[COLUMNS])
    for task in range(len(now.position)):
        _link(now, task)
    for station in range(stations):
        _measure(model, charges, trial, tally, now, station)
    peak_scale = 1 / max(_judge(figures, capacity, column_price, 0.0)[2], 1)
    best = _, cost, _, energy = _judge(figures, capacity, column_price, peak_scale)

    for done in range(rounds):
        if halt[0]:
            break
        temperature = heat.first * (heat.last / heat.first) ** (done / rounds)
        for _ in range(_ROUND):
            first_dice = roll(dice)
            dice = roll(first_dice)
            one, other, size, swap = draw(dice, stations), draw(dice >> 20, len(now.operator)), 0, dice >> 40 & 7 == 0
            if swap:
                operator[one], operator[other] = operator[other], operator[one]
            else:
                one, other, size = _exchange(model, trial.time, now, positions, capacity, first_dice)
                if size == 0:
                    continue
            second = other if other < stations else one
            old = figures[one, _LOAD], figures[one, _ROWS], figures[one, _COST], figures[one, _PEAK]
            old_second = figures[second, _LOAD], figures[second, _ROWS], figures[second, _COST], figures[second, _PEAK]
            if (
                _keeps_order(model.needs, now.position, now.moved[:size])
                and _measure(model, charges, trial, tally, now, one) <= capacity
                and _measure(model, charges, trial, tally, now, second) <= capacity
            ):
                new = _judge(figures, capacity, column_price, peak_scale)
                chance = (dice >> 44 & 0xFFFFF) / 2**20
                if new[1] < cost or (new[1] == cost and chance < math.exp((energy - new[3]) / temperature)):
                    _, cost, _, energy = new
                    if new < best if load_first else new[1:] < best[1:]:
                        best = new
                        copy(now.position, best_position)
                        copy(now.operator, best_operator)
                    continue
            figures[second, _LOAD], figures[second, _ROWS], figures[second, _COST], figures[second, _PEAK] = old_second
            figures[one, _LOAD], figures[one, _ROWS], figures[one, _COST], figures[one, _PEAK] = old
            if swap:
                operator[one], operator[other] = operator[other], operator[one]
            for index in range(size - 1, -1, -1):
                _shift(now, now.moved[index, 0], now.moved[index, 1])


@inline
def _station_at(stations: int, position: int) -> int:
    return min(position, 2 * stations - 1 - position)


@inner
def _link(now: Arrangement, task: int) -> None:
    links, head = now.links, now.head
    station = _station_at(len(head), now.position[task])
    links[_NEXT, task], links[_PREVIOUS, task] = head[station], -1
    if head[station] >= 0:
        links[_PREVIOUS, head[station]] = task
    head[station] = task
    now.size[station] += 1


@inner
def _shift(now: Arrangement, task: int, position: int) -> None:
    links, station = now.links, _station_at(len(now.head), now.position[task])
    following, previous = links[_NEXT, task], links[_PREVIOUS, task]
    if following >= 0:
        links[_PREVIOUS, following] = previous
    if previous >= 0:
        links[_NEXT, previous] = following
    else:
        now.head[station] = following
    now.size[station] -= 1
    now.position[task] = position
    _link(now, task)


@inner
def _span(needs: Lists, position: Ints, task: int, positions: int) -> tuple[int, int]:
    """The first and the last position that the task's neighbours leave it."""
    start, items = needs.start, needs.items
    count, low, high = len(position), 0, positions - 1
    for index in range(start[task], start[task + 1]):
        low = max(low, position[items[index]])
    for index in range(start[count + task], start[count + task + 1]):
        high = min(high, position[items[index]])
    return low, high


@inline
def _keeps_order(needs: Lists, position: Ints, moved: Ints) -> bool:
    for index in range(len(moved)):
        low, high = _span(needs, position, moved[index, 0], CANNOT)
        if not low <= position[moved[index, 0]] <= high:
            return False
    return True


@inline
def _exchange(
    model: CrewModel, time: Ints, now: Arrangement, positions: int, capacity: int, dice: int
) -> tuple[int, int, int]:
    """Move a task, and up to two of its new station the other way, each with its group.

    Returns the two stations and the size of `now.moved`, which is 0 if nothing was done.
    """
    task, returns = draw(dice, len(now.position)), (dice >> 60 & 1) + (dice >> 61 & 1)
    low, high = _span(model.needs, now.position, task, positions)
    old, new = now.position[task], low + draw(dice >> 20, high - low + 1)
    source, target, size = _station_at(len(now.head), old), _station_at(len(now.head), new), 0
    returns = min(returns, now.size[target]) * (source != target)
    other_line = model.separate and (now.figures[target, _ROWS] & LINE_2_ROWS > 0) != model.line[task]
    load = time[now.operator[target], task] + now.figures[target, _LOAD] * (returns == 0 and source != target)
    if new == old or other_line or load > capacity or (model.separate and now.size[target] == 0):
        return source, target, 0

    for turn in range(returns + 1):
        mover, position = task, new
        if turn < returns:
            if now.size[target] == 0:
                continue
            mover = now.head[target]
            for _ in range(draw(dice >> 30 + 10 * turn, now.size[target])):
                mover = now.links[_NEXT, mover]
            low, high = _span(model.needs, now.position, mover, positions)
            position = old if low <= old <= high or positions == len(now.head) else positions - 1 - old
        group = model.group[mover]
        first, end = (model.members.start[group], model.members.start[group + 1]) if group >= 0 else (0, 1)
        for index in range(first, end):
            member = model.members.items[index] if group >= 0 else mover
            now.moved[size, 0], now.moved[size, 1] = member, now.position[member]
            _shift(now, member, position)
            size += 1
    return source, target, size


@inner
def _measure(model: CrewModel, charges: Charges, trial: CrewTrial, tally: Tally, now: Arrangement, station: int) -> int:
    """Set the station's figures and return its load, which is CANNOT or more if it breaks a rule or was emptied."""
    operator, load, rows, moves, breaks, valid = now.operator[station], 0, 0, 0, 0, True
    task = now.head[station]
    while task >= 0 and valid:
        leg, away = (
            int(now.position[task] >= len(now.head)),
            now.home[task] != 0 and now.home[task] != now.number[station],
        )
        load, rows, moves = load + trial.time[operator, task], rows | 1 << 2 * model.line[task] + leg, moves + away
        if task + 1 < len(now.position) and model.line[task + 1] == model.line[task]:
            breaks += _station_at(len(now.head), now.position[task + 1]) != station
        valid = (
            load < CANNOT and model.first[task] <= station <= model.last[task] and not (away and charges.pinned[task])
        )
        if valid and model.limited[task]:
            valid = admits(trial.limits, tally, task, leg)
            if valid:
                add(trial.limits, tally, task, leg)
        task = now.links[_NEXT, task] if valid else task
    counted, worst = now.head[station], peak(trial.limits, tally) if trial.limits.task.shape[1] > MODELS else 0
    while counted != task:
        if model.limited[counted]:
            remove(trial.limits, tally, counted, int(now.position[counted] >= len(now.head)))
        counted = now.links[_NEXT, counted]
    if not (valid and now.reachable[rows]) or (rows == 0 and now.figures[station, _ROWS] != 0):
        return CANNOT

    shared, price = rows & rows - 1 > 0, charges.price
    away = charges.stood[operator] > 0 and charges.stood[operator] != now.number[station]
    cost = moves * price[TASK_MOVES] + away * price[OPERATOR_MOVES] + shared * price[SHARED] + breaks * price[BREAKS]
    load += trial.walk * shared
    now.figures[station, _LOAD], now.figures[station, _ROWS], now.figures[station, _COST] = load, rows, int(cost)
    now.figures[station, _PEAK] = worst
    return load


@inner
def _judge(figures: Ints, capacity: int, column_price: int, peak_scale: float) -> tuple[int, int, int, float]:
    """The largest load, the cost, the largest peak and the energy."""
    largest, cost, worst, mark, total, squares = 0, 0, 0, 0, 0.0, 0.0
    stations, scale = len(figures), 1 / max(capacity, 1)
    for station in range(stations):
        largest, worst = max(largest, figures[station, _LOAD]), max(worst, figures[station, _PEAK])
        share, cost = figures[station, _LOAD] * scale, cost + figures[station, _COST]
        total, squares = total + share, squares + share * share
        if column_price:
            mark = with_station_on(mark, max(figures[station, _ROWS], 1))
    top = largest * scale
    energy = stations * top * top - 2 * top * total + squares + stations * worst * peak_scale
    return largest, cost + columns_on(mark, ALL_ROWS) * column_price, worst, energy
