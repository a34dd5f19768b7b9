"""How tight the work left is for the operators left, if each could take any one load, whatever the others take.

Give each task a price. An operator is **worth** the highest price of a load that fits the cycle and holds no two
tasks in conflict. The prices cannot add up to more than the operators are worth, whatever the prices are: this is the
Lagrangian dual of covering the tasks with one load for each operator. Unlike the relaxation by weights, it knows that
an operator works at one place of the precedence graph, and that tasks are not split.

The prices follow a subgradient, averaged over the last steps: up for a task that no best load holds, and down for
one that several hold.
"""

from typing import NamedTuple

import numpy as np

from balancing.engines.crew.bounds.conflicts import Flags
from balancing.engines.crew.bounds.weights import TOLERANCE, Remainders
from balancing.engines.crew.model.times import CANNOT, CrewTrial
from balancing.jit.decorators import Floats, Ints, entry, inline

_MOST_BRANCHES = 400  # Of one search for an operator's best load. Beyond it, tasks count as split.
_LEAST_WORTH = 1e-3  # Of the last operator who is not to spare. The mean worth is about 1.
_NEXT, _END, _ROOM = range(3)
_NEWEST = 0.3  # The share of the newest subgradient in the average.
_STRIDE, _SLOWING = 0.45, 0.9  # The first step's share of the shortfall, and how much of it is gone by the last.
_OVERSHOOT = 0.1  # In stations.
_BASE_PRICE = 0.5  # Of the mean.


class Pricing(NamedTuple):
    time: Ints  # (operators, n)
    pace: Floats  # (operators, n) 1 over the time
    capacity: int
    conflicts: Flags  # (operators, n, n)
    spare: int  # The operators beyond the stations.
    able: Ints  # (operators, n + 1) how many tasks left each can do, and then those, by falling price per tick
    density: Floats  # (n,) the price per tick of each task, for the operator at hand
    lists: Ints  # for each task taken, those that may still follow it
    levels: Ints  # (n + 1, 3) for each task taken, the _NEXT place in its list, the list's _END and the _ROOM left
    sums: Floats  # (n + 1,) and the price so far
    loads: Ints  # (operators, n + 1) the size of each one's best load, and then its tasks
    worth: Floats  # (operators,)
    price: Floats  # (n,) those being tried
    slope: Floats  # (n,)
    work: Ints  # (1,)


def new_pricing(trial: CrewTrial, conflicts: Flags) -> Pricing:
    operators, count = trial.time.shape
    density, price, slope = np.zeros((3, count))
    able, loads = np.zeros((2, operators, count + 1), np.int64)
    return Pricing(
        time=trial.time,
        pace=1 / np.maximum(trial.time, 1e-30),
        capacity=trial.capacity,
        conflicts=conflicts,
        spare=operators - trial.stations,
        able=able,
        density=density,
        lists=np.zeros(count * (count + 1) // 2 + 1, np.int64),
        levels=np.zeros((count + 1, 3), np.int64),
        sums=np.zeros(count + 1),
        loads=loads,
        worth=np.zeros(operators),
        price=price,
        slope=slope,
        work=np.zeros(1, np.int64),
    )


@entry
def reprice(
    pricing: Pricing, left: Remainders, prices: Floats, weights: Floats, steps: int, tightness: Floats, halt: Ints
) -> None:
    """Improve each state's `prices`, and give the `tightness` that they prove, or infinity where that is above 1.

    The operators' worth goes to `weights`, on the scale of the relaxation by weights.
    """
    for state in range(len(weights)):
        tasks, operators = left.tasks[left.start[state] : left.start[state + 1]], left.operators[state]
        stations, tightest = len(operators) - pricing.spare, -1.0
        _begin(pricing, tasks, operators, prices[state])
        for step in range(steps):
            total = _rescale(pricing.price, tasks, stations)
            for operator in operators:
                pricing.worth[operator] = _best_load(pricing, operator)
            least = max(_least_needed(pricing, operators), _LEAST_WORTH)
            budget = -pricing.spare * least
            for operator in operators:
                budget += max(pricing.worth[operator], least)
            if total / budget > tightest:
                tightest = total / budget
                for task in tasks:
                    prices[state, task] = pricing.price[task] / least
                for operator in operators:
                    weights[state, operator] = max(pricing.worth[operator] / least, 1.0)
            if tightest > 1 + TOLERANCE or tightest <= 0 or halt[0]:
                break
            shortfall = stations / tightest - stations + _OVERSHOOT
            aim = _STRIDE * shortfall * (1 - _SLOWING * step / steps)
            _step(pricing, tasks, operators, budget / stations, max(_NEWEST, 1 / (step + 1)), aim)
        tightness[state] = np.inf if tightest > 1 + TOLERANCE else tightest


@inline
def _begin(pricing: Pricing, tasks: Ints, operators: Ints, prices: Floats) -> None:
    for operator in operators:
        able, size = pricing.able[operator], 0
        for task in tasks:
            able[size + 1] = task
            size += pricing.time[operator, task] < CANNOT
        able[0], pricing.loads[operator, 0] = size, 0
    for task in tasks:
        pricing.price[task] = prices[task]


@inline
def _rescale(price: Floats, tasks: Ints, stations: int) -> float:
    """Let the prices add up to the stations, unless all are 0. Returns their sum."""
    total = 0.0
    for task in tasks:
        total += price[task]
    if total <= 0:
        return 0.0
    for task in tasks:
        price[task] *= stations / total
    return float(stations)


@inline
def _step(pricing: Pricing, tasks: Ints, operators: Ints, mean_cover: float, newest: float, aim: float) -> None:
    """Polyak's step, to gain so much as the `aim`. High prices move further than low ones."""
    price, slope, length = pricing.price, pricing.slope, 1e-9
    base = _BASE_PRICE * (len(operators) - pricing.spare) / len(tasks)
    for task in tasks:
        slope[task] += newest * (mean_cover - slope[task])
    for operator in operators:
        for index in range(pricing.loads[operator, 0]):
            slope[pricing.loads[operator, index + 1]] -= newest
    for task in tasks:
        length += slope[task] * slope[task] * (price[task] + base) * (price[task] > 0 or slope[task] > 0)
    for task in tasks:
        price[task] = max(0.0, price[task] + aim * newest / length * slope[task] * (price[task] + base))


@inline
def _least_needed(pricing: Pricing, operators: Ints) -> float:
    """The least worth of an operator who is not to spare. Those who are lose their loads."""
    least = np.inf
    for operator in operators:
        below, own = 0, pricing.worth[operator]
        for other in operators[: len(operators) * (pricing.spare > 0)]:
            below += pricing.worth[other] < own or (pricing.worth[other] == own and other > operator)
        if below >= pricing.spare:
            least = min(least, own)
        else:
            pricing.loads[operator, 0] = 0
    return least


@inline
def _best_load(pricing: Pricing, operator: int) -> float:
    """Branch and bound, by falling price per tick. Returns a price that no load of this operator exceeds."""
    time, price, density = pricing.time[operator], pricing.price, pricing.density
    lists, levels, sums, load = pricing.lists, pricing.levels, pricing.sums, pricing.loads[operator]
    able, end = pricing.able[operator, 1 : pricing.able[operator, 0] + 1], 0
    for index in range(len(able)):
        task, place = able[index], index
        density[task] = own = price[task] * pricing.pace[operator, task]
        while place and density[able[place - 1]] < own:
            able[place] = able[place - 1]
            place -= 1
        able[place] = task
        end += own > 0
    for index in range(end):
        lists[index] = able[index]

    best = 0.0
    for index in range(load[0]):
        best += price[load[index + 1]]
    level, place, room, total, split, branches = 0, 0, pricing.capacity, 0.0, 0.0, 0
    while branches < _MOST_BRANCHES:
        bound, unfilled = total, room
        for index in range(place, end):
            task = lists[index]
            if time[task] > unfilled:
                bound += unfilled * density[task]
                break
            bound, unfilled = bound + price[task], unfilled - time[task]
        split = max(split, bound)
        if bound > best and place < end:
            task = lists[place]
            levels[level, _NEXT], levels[level, _END], levels[level, _ROOM], sums[level] = place + 1, end, room, total
            level, room, total, size = level + 1, room - time[task], total + price[task], end
            conflicts, branches = pricing.conflicts[operator, task], branches + 1
            for index in range(place + 1, end):
                lists[size] = other = lists[index]
                size += (time[other] <= room) & (not conflicts[other])
            place, end = end, size
            if total > best:
                best, load[0] = total, level
                for index in range(level):
                    load[index + 1] = lists[levels[index, _NEXT] - 1]
        elif level:
            level -= 1
            place, end, room, total = levels[level, _NEXT], levels[level, _END], levels[level, _ROOM], sums[level]
        else:
            break
    pricing.work[0] += branches // 2 + len(able) // 12 + 1
    return best if branches < _MOST_BRANCHES else split
