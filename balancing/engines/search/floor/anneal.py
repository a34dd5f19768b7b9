"""Simulated annealing over valid plans. What it presses for is a matter of prices."""

import math
from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.search.floor.changes import (
    NEW_SIDE,
    OLD_SIDE,
    check_exchange,
    draw_exchange,
    draw_place,
    keeps_numbers,
    move_station,
    seat_listed,
)
from balancing.engines.search.floor.model import GOALS, PEAK, ROWS, FloorModel, is_better, is_shared
from balancing.engines.search.floor.seating import (
    Seating,
    count_in,
    floor_length,
    load_of,
    measure,
    new_seating,
    number_of,
    plan_at,
    share_of,
    station_peak,
)
from balancing.jit.decorators import Floats, Ints, entry, inline, inner
from balancing.jit.dice import draw, roll

_LEAST_ROUND = 256  # The work between two looks at the score, the temperature and the halt flag.
_STATIONS_PER_TRY = 12  # Passing so many stations is as much work as one try.
_PLACE_TRIES = 2  # One try in so many sixteenths is for a station.


class Prices(NamedTuple):
    """A plan's energy. Peaks and loads count in stations."""

    goals: int  # how many of the first goals decide which plan is returned
    first_heat: float
    last_heat: float
    shared: float = 0.0
    entangled: float = 0.0  # added in part for a shared station with several tasks on its lesser row
    breaks: float = 0.0
    columns: float = 0.0
    row_lengths: float = 0.0
    peaks: float = 0.0  # of each peak's eighth power; none may then pass the largest
    squares: float = 0.0  # of each load's squared distance from `mean`; no load or peak may then pass the largest
    mean: float = 0.0


class _Best(NamedTuple):
    position: Ints  # (n,)
    score: Floats  # (GOALS,)
    trial: Floats  # (GOALS,)


def anneal(
    model: FloorModel, plan: Assignment, stations: int, prices: Prices, work: int, seed: int, halt: Ints
) -> tuple[Assignment, Floats]:
    """The last of the best plans met, which is no worse than `plan`, and its score. It may have empty stations."""
    count = len(model.time)
    best = _Best(np.zeros(count, np.int64), np.full(GOALS, np.inf), np.zeros(GOALS))
    seating, table = new_seating(model, plan, stations), np.zeros((3, count), np.int64)
    _anneal(model, seating, table, np.zeros(stations), prices, best, work, seed, halt)
    return plan_at(best.position, stations), best.score


@entry
def _anneal(
    model: FloorModel,
    seating: Seating,
    table: Ints,
    energy: Floats,
    prices: Prices,
    best: _Best,
    work: int,
    dice: int,
    halt: Ints,
) -> None:
    count, stations, done = len(model.time), len(energy), 0
    for task in range(count):
        count_in(model, seating, task, 1)
    for station in range(stations):
        energy[station] = _energy(model, seating, prices, station, np.inf, np.inf)
    length = _length_price(model, seating, prices)
    while True:
        largest = measure(model, seating, best.trial)
        if not is_better(best.score, best.trial, prices.goals):
            for task in range(count):
                best.position[task] = seating.position[seating.side[task]]
            for goal in range(GOALS):
                best.score[goal] = best.trial[goal]
        if done >= work or halt[0]:
            return
        heat = prices.first_heat * (prices.last_heat / prices.first_heat) ** (done / work)
        most_load = largest if prices.squares else np.inf
        most_peak = best.trial[PEAK] if prices.squares or prices.peaks else np.inf
        until = done + _LEAST_ROUND + 2 * count
        while done < until:
            dice, done = roll(dice), done + 1
            task, rows_changed, change = draw(dice, count), False, 0.0
            source = target = seating.side[task] >> 1
            old, size, turned = number_of(seating, source), 0, False
            source_energy = target_energy = energy[source]
            if dice >> 20 & 15 < _PLACE_TRIES:
                number, turned = draw_place(model, seating, task, dice)
                done += 1 + abs(number - old) // _STATIONS_PER_TRY
                if model.numbered and not keeps_numbers(model, seating, source, number):
                    continue
                rows_changed = turned or (prices.columns > 0 and _passes_others(seating, source, number))
                move_station(model, seating, source, number, turned)
            else:
                size = draw_exchange(model, seating, table, task, dice)
                if size == 0:
                    continue
                valid, moves, breaks = check_exchange(model, seating, table, size)
                if not valid:
                    continue
                target, done = table[NEW_SIDE, 0] >> 1, done + 2 + 4 * model.limited
                source_rows, target_rows = seating.rows[source], seating.rows[target]
                seat_listed(model, seating, table, size, NEW_SIDE)
                rows_changed = seating.rows[source] != source_rows or seating.rows[target] != target_rows
                source_energy = _energy(model, seating, prices, source, most_load, most_peak)
                target_energy = _energy(model, seating, prices, target, most_load, most_peak)
                change = source_energy - energy[source] + (target_energy - energy[target] if source != target else 0.0)
                change = -np.inf if moves else change + prices.breaks * breaks
                change = change if source_energy + target_energy < np.inf else np.inf

            # Metropolis's rule. Measuring the floor is slow, so that waits until the change could pass.
            bearable = -heat * math.log(((dice >> 48 & 0xFFFF) + 0.5) / 2**16)
            new_length = length
            if rows_changed and prices.columns and change <= bearable + prices.columns + prices.row_lengths:
                new_length, done = _length_price(model, seating, prices), done + stations // _STATIONS_PER_TRY
            if change + (new_length - length) <= bearable:
                energy[source], energy[target], length = source_energy, target_energy, new_length
            elif size:
                seat_listed(model, seating, table, size, OLD_SIDE)
            else:
                move_station(model, seating, source, old, turned)


@inner
def _energy(
    model: FloorModel, seating: Seating, prices: Prices, station: int, most_load: float, most_peak: float
) -> float:
    """The station's part of the energy; infinite where it is not valid."""
    rows = seating.rows[station]
    if (
        not model.reachable[rows]
        or load_of(model, seating, station) > model.capacity
        or seating.long_tasks[station] > 1
    ):
        return np.inf
    energy, peak = 0.0, station_peak(model, seating, station) if model.limited else 0.0
    if peak > most_peak or peak == np.inf:
        return np.inf
    if is_shared(rows):
        greater = 0
        for row in range(ROWS):
            greater = max(greater, seating.on_row[station, row])
        energy += prices.shared + prices.entangled * (1 - 1 / (seating.size[station] - greater))
    if prices.squares:
        share = share_of(model, seating, station)
        if share > most_load:
            return np.inf
        energy += prices.squares * (1 + seating.extra[station]) * (share - prices.mean) ** 2
    return energy + prices.peaks * peak**8


@inline
def _length_price(model: FloorModel, seating: Seating, prices: Prices) -> float:
    columns, row_lengths = floor_length(model, seating)
    return prices.columns * columns + prices.row_lengths * row_lengths


@inline
def _passes_others(seating: Seating, station: int, number: int) -> bool:
    """Whether on its way to this number the station changes places with one on some, but not all, of its rows."""
    old, rows = number_of(seating, station), seating.rows[station]
    for place in range(min(old, number), max(old, number) + 1):
        other = seating.rows[seating.side_at[place] >> 1]
        if other != rows and (other & rows or other == 0):
            return True
    return False
