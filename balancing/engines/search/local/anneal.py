"""Simulated annealing over exchanges of tasks: to even out the loads, and to repair a plan with few moves."""

import math

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.budget import Budget
from balancing.engines.search.local.exchange import (
    Floor,
    carry_out,
    count_in,
    draw,
    new_floor,
    plan_of,
    propose,
    roll,
    station_of,
)
from balancing.engines.search.model.arrays import Model, Part
from balancing.engines.search.model.line_groups import length
from balancing.jit.bitsets import copy
from balancing.jit.decorators import Floats, Ints, entry, inline

_ROUND = 512  # Exchanges tried between two looks at the temperature, the loads and the halt flag.
_COOLING = 1e-3

# A repair counts in moves. A fine is the price of a station's worth of overload.
_FIRST_HEAT, _LAST_HEAT = 0.35, 0.25
_LEAST_FINE, _MOST_FINE = 30.0, 2000.0
_FLAT_CHARGE = 0.04  # The share of a fine that any overload costs, however small.
_WHERE_OVERLOADED, _ELSEWHERE, _WHEN_VALID = 1.02, 1.002, 0.97  # What a round multiplies a station's fine by.
_ANYWHERE = 32  # One try in so many starts at any task.


def even_loads(part: Part, plan: Assignment, home: Ints, least_peak: float, tries: int, budget: Budget) -> Assignment:
    """A plan with the same stations, no higher peak and no more tasks away from home, most likely a more even one.

    The peak is not pressed below `least_peak`.
    """
    floor = new_floor(part, plan, length(plan), home)
    _even_loads(part.model, floor, least_peak, tries // _ROUND + 1, budget.seed(), budget.halt)
    return plan_of(part, floor.position, length(plan))


def repair(part: Part, plan: Assignment, stations: int, home: Ints, tries: int, budget: Budget) -> Assignment | None:
    """From a plan that may be overloaded, one that is not, with few tasks away from home."""
    floor, best = new_floor(part, plan, stations, home), np.full(part.count, -1)
    _repair(
        part.model,
        floor,
        np.zeros(stations),
        np.zeros((3, stations), np.int64),
        best,
        tries // _ROUND + 1,
        budget.seed(),
        budget.halt,
    )
    return plan_of(part, best, stations) if best[0] >= 0 else None


@inline
def _is_bearable(change: float, temperature: float, dice: int) -> bool:
    """Metropolis's rule, with the high 16 bits of `dice`."""
    return change <= 0 or (
        change < 12 * temperature and (dice >> 48 & 0xFFFF) < 2**16 * math.exp(-change / temperature)
    )


@entry
def _even_loads(model: Model, floor: Floor, least_peak: float, rounds: int, dice: int, halt: Ints) -> None:
    """Lowers the sum of squared loads, under a ceiling that follows the peak down."""
    for task in range(len(model.time)):
        count_in(model, floor, task, 1)
    total = operators = squares = 0.0
    for station in range(len(floor.load)):
        total, operators = total + floor.load[station], operators + floor.operators[station]
        squares += float(floor.load[station]) ** 2 / floor.operators[station]
    heat = max(1.0, (squares - total * total / operators) / operators)
    for done in range(rounds):
        if halt[0]:
            break
        temperature, peak = heat * _COOLING ** (done / rounds), least_peak
        for station in range(len(floor.load)):
            peak = max(peak, floor.load[station] / floor.operators[station])
        for _ in range(_ROUND):
            dice = roll(dice)
            exchange, change, fits = propose(model, floor, draw(dice, len(model.time)), dice), 0.0, True
            for station, sign in ((exchange.source, -1), (exchange.target, 1)):
                load = floor.load[station] + sign * exchange.load
                staff = floor.operators[station] + sign * exchange.operators
                fits &= load <= staff * model.capacity and load <= staff * peak
                change += float(load) ** 2 / staff - float(floor.load[station]) ** 2 / floor.operators[station]
            if fits and (exchange.strays < 0 or (exchange.strays == 0 and _is_bearable(change, temperature, dice))):
                carry_out(model, floor, exchange, dice)


@entry
def _repair(
    model: Model, floor: Floor, fine: Floats, lists: Ints, best: Ints, rounds: int, dice: int, halt: Ints
) -> None:
    """Lowers the tasks away from home plus a fine on overload, which grows at a station while that lasts.

    Half the tries start at an overloaded station, and most others where tasks have moved. Tries all over a long line
    would disturb it faster than it settles.
    """
    for task in range(len(model.time)):
        count_in(model, floor, task, 1)
    sore, stirred, touched, highest = lists[0], lists[1], lists[2], _LEAST_FINE
    overload, strays, fewest = 0, 0, len(best) + 1  # The strays are counted from the start's.
    for station in range(len(fine)):
        fine[station] = _LEAST_FINE
        overload += max(0, floor.load[station] - floor.operators[station] * model.capacity)
    for done in range(rounds):
        if halt[0]:
            break
        temperature = _FIRST_HEAT + (_LAST_HEAT - _FIRST_HEAT) * done / rounds
        sores, stirs, scale, highest = 0, 0, min(1.0, _MOST_FINE / highest), _LEAST_FINE
        for task in range(len(best)):
            station, home = station_of(floor, task), floor.home[task]
            if home >= 0 and home != station:
                touched[station] = touched[min(home, len(fine) - 1)] = done + 1
        for station in range(len(fine)):
            overloaded = floor.load[station] > floor.operators[station] * model.capacity
            sore[sores] = stirred[stirs] = station
            sores += overloaded
            stirs += overloaded or touched[station] == done + 1
            factor = _WHERE_OVERLOADED if overloaded else _ELSEWHERE if overload else _WHEN_VALID
            fine[station] = max(_LEAST_FINE, fine[station] * factor * scale)
            highest = max(highest, fine[station])
        for turn in range(_ROUND):
            if overload == 0 and strays < fewest:
                fewest = strays
                copy(floor.position, best)
            dice = roll(dice)
            task = -1
            if sores and turn & 1:
                task = floor.member[sore[draw(dice, sores)]]
            elif stirs and turn % _ANYWHERE:
                task = floor.member[stirred[draw(dice, stirs)]]
            exchange = propose(model, floor, floor.ring[0, task] if task >= 0 else draw(dice, len(best)), dice)
            growth, fined = 0, 0.0
            for station, sign in ((exchange.source, -1), (exchange.target, 1)):
                excess = floor.load[station] - floor.operators[station] * model.capacity
                after = excess + sign * (exchange.load - exchange.operators * model.capacity)
                own = max(0, after) - max(0, excess)
                growth += own
                fined += fine[station] * (own + _FLAT_CHARGE * model.capacity * (int(after > 0) - int(excess > 0)))
            change = exchange.strays + fined / model.capacity
            if _is_bearable(change, temperature, dice) and carry_out(model, floor, exchange, dice):
                overload, strays = overload + growth, strays + exchange.strays
