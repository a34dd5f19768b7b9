"""Simulated annealing over exchanges of tasks: to even out the loads, and to repair a plan with few moves."""

import math

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.budget import Budget
from balancing.engines.line_groups import length
from balancing.engines.search.local.exchange import (
    EditablePlan,
    carry_out,
    count_in,
    new_editable,
    plan_of,
    propose,
    station_of,
)
from balancing.engines.search.model.arrays import Part, SearchModel
from balancing.jit.bitsets import copy
from balancing.jit.decorators import Floats, Ints, entry, inline
from balancing.jit.dice import draw, roll

_ROUND = 512  # Exchanges tried between two looks at the temperature, the loads and the halt flag.
_COOLING = 1e-3

# A repair counts in moves. A penalty is the price of a station's worth of overload.
_FIRST_HEAT, _LAST_HEAT = 0.35, 0.25
_LEAST_PENALTY, _MOST_PENALTY = 30.0, 2000.0
_FLAT_CHARGE = 0.04  # The share of a penalty that any overload costs, however small.
_WHERE_OVERLOADED, _ELSEWHERE, _WHEN_VALID = 1.02, 1.002, 0.97  # What a round multiplies a station's penalty by.
_ANYWHERE = 32  # One try in so many starts at any task.


def even_loads(part: Part, plan: Assignment, home: Ints, least_peak: float, tries: int, budget: Budget) -> Assignment:
    """A plan with the same stations, no higher peak and no more tasks away from home, most likely a more even one.

    The peak is not pressed below `least_peak`.
    """
    editable = new_editable(part, plan, length(plan), home)
    _even_loads(part.model, editable, least_peak, tries // _ROUND + 1, budget.seed(), budget.halt)
    return plan_of(part, editable.position, length(plan))


def repair(part: Part, plan: Assignment, stations: int, home: Ints, tries: int, budget: Budget) -> Assignment | None:
    """From a plan that may be overloaded, one that is not, with few tasks away from home."""
    editable, best = new_editable(part, plan, stations, home), np.full(part.count, -1)
    _repair(
        part.model,
        editable,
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


@inline
def _excess(model: SearchModel, editable: EditablePlan, station: int) -> int:
    return int(editable.load[station] - editable.operators[station] * model.capacity)


@entry
def _even_loads(
    model: SearchModel, editable: EditablePlan, least_peak: float, rounds: int, dice: int, halt: Ints
) -> None:
    """Lowers the sum of squared loads, under a ceiling that follows the peak down."""
    for task in range(len(model.time)):
        count_in(model, editable, task, 1)
    total = operators = squares = 0.0
    for station in range(len(editable.load)):
        total, operators = total + editable.load[station], operators + editable.operators[station]
        squares += float(editable.load[station]) ** 2 / editable.operators[station]
    heat = max(1.0, (squares - total * total / operators) / operators)
    for done in range(rounds):
        if halt[0]:
            break
        temperature, peak = heat * _COOLING ** (done / rounds), least_peak
        for station in range(len(editable.load)):
            peak = max(peak, editable.load[station] / editable.operators[station])
        for _ in range(_ROUND):
            dice = roll(dice)
            exchange, change, fits = propose(model, editable, draw(dice, len(model.time)), dice), 0.0, True
            for station, sign in ((exchange.source, -1), (exchange.target, 1)):
                load = editable.load[station] + sign * exchange.load
                staff = editable.operators[station] + sign * exchange.operators
                fits &= load <= staff * model.capacity and load <= staff * peak
                change += float(load) ** 2 / staff - float(editable.load[station]) ** 2 / editable.operators[station]
            if fits and (exchange.moves < 0 or (exchange.moves == 0 and _is_bearable(change, temperature, dice))):
                carry_out(model, editable, exchange, dice)


@entry
def _repair(
    model: SearchModel,
    editable: EditablePlan,
    penalty: Floats,
    lists: Ints,
    best: Ints,
    rounds: int,
    dice: int,
    halt: Ints,
) -> None:
    """Lowers the tasks away from home plus a penalty on overload, which grows at a station while that lasts.

    Half the tries start at an overloaded station, and most others where tasks have moved. Tries all over a long line
    would disturb it faster than it settles.
    """
    for task in range(len(model.time)):
        count_in(model, editable, task, 1)
    overloaded_stations, changed_stations, touched, highest = lists[0], lists[1], lists[2], _LEAST_PENALTY
    overload, moves, fewest = 0, 0, len(best) + 1  # The moves are counted from the start's.
    for station in range(len(penalty)):
        penalty[station] = _LEAST_PENALTY
        overload += max(0, _excess(model, editable, station))
    for done in range(rounds):
        if halt[0]:
            break
        temperature = _FIRST_HEAT + (_LAST_HEAT - _FIRST_HEAT) * done / rounds
        overloads, changes, scale, highest = 0, 0, min(1.0, _MOST_PENALTY / highest), _LEAST_PENALTY
        for task in range(len(best)):
            station, home = station_of(editable, task), editable.home[task]
            if home >= 0 and home != station:
                touched[station] = touched[min(home, len(penalty) - 1)] = done + 1
        for station in range(len(penalty)):
            overloaded = _excess(model, editable, station) > 0
            overloaded_stations[overloads] = changed_stations[changes] = station
            overloads += overloaded
            changes += overloaded or touched[station] == done + 1
            factor = _WHERE_OVERLOADED if overloaded else _ELSEWHERE if overload else _WHEN_VALID
            penalty[station] = max(_LEAST_PENALTY, penalty[station] * factor * scale)
            highest = max(highest, penalty[station])
        for turn in range(_ROUND):
            if overload == 0 and moves < fewest:
                fewest = moves
                copy(editable.position, best)
            dice = roll(dice)
            task = -1
            if overloads and turn & 1:
                task = editable.member[overloaded_stations[draw(dice, overloads)]]
            elif changes and turn % _ANYWHERE:
                task = editable.member[changed_stations[draw(dice, changes)]]
            exchange = propose(model, editable, editable.ring[0, task] if task >= 0 else draw(dice, len(best)), dice)
            before, penalised = 0, 0.0
            for station, sign in ((exchange.source, -1), (exchange.target, 1)):
                excess = _excess(model, editable, station)
                after = excess + sign * (exchange.load - exchange.operators * model.capacity)
                own = max(0, after) - max(0, excess)
                before += max(0, excess)
                penalised += penalty[station] * (
                    own + _FLAT_CHARGE * model.capacity * (int(after > 0) - int(excess > 0))
                )
            change = exchange.moves + penalised / model.capacity
            if _is_bearable(change, temperature, dice) and carry_out(model, editable, exchange, dice):
                # Measured anew, as the walking may have changed too.
                source, target = _excess(model, editable, exchange.source), _excess(model, editable, exchange.target)
                overload += (max(0, source) + max(0, target) - before) // (1 + (exchange.source == exchange.target))
                moves += exchange.moves
