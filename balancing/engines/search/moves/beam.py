"""A beam over the stations in their order, ranked by moves. It proves as much as it has not discarded."""

import math
from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.budget import Budget
from balancing.engines.search.moves.layer import (
    CEILING,
    DROPPED,
    FINISHED,
    MOVES,
    PARENT,
    SETS,
    WAS,
    WORK,
    new_layer,
    take_states,
)
from balancing.engines.search.moves.loads import expand, new_load_search
from balancing.engines.search.moves.model import NO_HOME, MoveModel, Rearrangement
from balancing.engines.search.moves.station import NUMBER, new_filling
from balancing.jit.bitsets import members_of, set_of, words_for
from balancing.jit.decorators import Ints

IDLE_PRICES = (0.03, 0.3, 1.0)  # What a beam will pay, in moves, for saving a station's mean idle time.
_LEAST_IDLE = 0.1  # Of a whole line, in stations, as the price of idle time counts it.
_STEPS = 4000  # Of one enumeration of loads in the narrowest beam.
_WORK_PER_LAYER = 20_000  # What calling the kernel is counted as.


class BeamOutcome(NamedTuple):
    found: Rearrangement | None
    bound: int  # No plan has fewer moves. Above the ceiling where there is none within it.
    work: int


def run_beam(model: MoveModel, ceiling: int, width: int, idle_price: float, budget: Budget) -> BeamOutcome:
    """Look for the plan with the fewest moves, which must be `ceiling` at most."""
    count, words = len(model.time), words_for(len(model.time))
    idle = model.stations * model.capacity - int(model.time.sum())
    if idle < 0 or (model.pinned & (model.home == NO_HOME)).any():
        return BeamOutcome(None, ceiling + 1, 0)
    price = idle_price * model.stations / max(idle, _LEAST_IDLE * model.capacity)
    steps = min(int(_STEPS * math.sqrt(width)), 2**60)
    row_bytes = 8 * (SETS + 2 * words)
    width = max(1, min(width, budget.memory // (row_bytes * (model.stations + 4))))
    layer, filling, search = new_layer(width, words, ceiling, budget.halt), new_filling(model), new_load_search(count)
    layers, found = [np.zeros((1, len(layer.row)), np.int64)], None
    layers[0][0, SETS : SETS + words] = set_of(np.arange(count), count)
    while len(layers) <= model.stations and len(layers[-1]):
        filling.now[NUMBER] = len(layers) - 1
        expand(model, filling, search, layers[-1], layer, price, steps)
        if layer.totals[FINISHED]:
            found, layer.totals[FINISHED] = _traced(layer.plan, layers, count), 0
        layers.append(take_states(layer))
    bound = min(layer.totals[DROPPED], layer.totals[CEILING] + 1)
    return BeamOutcome(found, int(bound), int(layer.totals[WORK]) + _WORK_PER_LAYER * len(layers))


def _traced(last: Ints, layers: list[Ints], count: int) -> Rearrangement:
    words, row = words_for(count), last
    station, leg = np.zeros((2, count), np.int64)
    leg[members_of(last[SETS + words :], count)] = 1
    homes = np.zeros(len(layers), np.int64)
    for number in reversed(range(len(layers))):
        homes[number], before = row[WAS], layers[number][row[PARENT]]
        station[members_of((before ^ row)[SETS : SETS + words], count)] = number
        row = before
    return Rearrangement(Assignment(station, leg), homes, int(last[MOVES]))
