"""The shape of a plan on the floor: the rows of its stations, its length, and where it turns."""

from collections.abc import Sequence

import numpy as np

from balancing.engines.arrays import BACK, FRONT, Assignment
from balancing.engines.limits import MODELS
from balancing.engines.line_groups import loads_of
from balancing.engines.search.floor.model import ROWS, FloorModel
from balancing.jit.decorators import Floats, Ints

_ROWS_IN = [[row for row in range(ROWS) if rows >> row & 1] for rows in range(1 << ROWS)]


def station_rows(model: FloorModel, plan: Assignment) -> Ints:
    """The set of rows that each station works on."""
    rows = np.zeros(plan.station.max() + 1, np.int64)
    np.bitwise_or.at(rows, plan.station, 1 << model.row[plan.leg, np.arange(len(plan.leg))])
    return rows


def station_loads(model: FloorModel, plan: Assignment) -> Ints:
    """With their walking, and less the full cycles of extra operators."""
    rows = station_rows(model, plan)
    return loads_of(plan, model.time) + model.walk * (rows & rows - 1 > 0)


def station_peaks(model: FloorModel, plan: Assignment) -> Floats:
    """Of one operator, in ticks."""
    rows, times = station_rows(model, plan), model.limits.task[:, MODELS:]
    on_row = np.zeros((len(rows), ROWS, times.shape[1]), np.int64)
    np.add.at(on_row, (plan.station, model.row[plan.leg, np.arange(len(plan.leg))]), times)
    peaks: Floats = on_row.max(axis=2, initial=0).sum(axis=1) + model.walk * (rows & rows - 1 > 0)
    return peaks / (1 + loads_of(plan, model.extra))


def columns_of(stations: Ints, lengths: Sequence[int] = (0,) * ROWS) -> tuple[Ints, list[int]]:
    """The columns of stations with these sets of rows, behind rows of these lengths, and the rows' lengths then."""
    columns, lengths = [], list(lengths)
    for rows in stations.tolist():
        columns.append(1 + max([0, *(lengths[row] for row in _ROWS_IN[rows])]))
        for row in _ROWS_IN[rows]:
            lengths[row] = columns[-1]
    return np.array(columns, np.int64), lengths


def best_turn(model: FloorModel, plan: Assignment) -> Assignment:
    """The same stations in the same order of flow, with the turn where it makes the floor shortest.

    The crossovers stay, and all that stands between them and the open end. Each other station goes to the leg
    on which it can stand nearer to that end.
    """
    if model.legs == 1:
        return plan
    rows = station_rows(model, plan)
    on_front, on_back = (station_rows(model, plan._replace(leg=np.full_like(plan.leg, leg))) for leg in (FRONT, BACK))
    backs = np.bincount(plan.station, plan.leg == BACK) > 0
    crossover = backs & (np.bincount(plan.station, plan.leg == FRONT) > 0)
    held, blocked = np.zeros(len(rows), bool), 0
    for number in reversed(np.flatnonzero(rows).tolist()):
        if crossover[number] or rows[number] & blocked:
            held[number], blocked = True, blocked | int(rows[number])

    lengths, free = columns_of(rows[held])[1], ~held & (rows > 0)
    flow = np.concatenate([np.flatnonzero(free & ~backs), np.flatnonzero(free & backs)[::-1]])
    behind = columns_of(on_front[flow], lengths)[0] > columns_of(on_back[flow[::-1]], lengths)[0][::-1]

    order = np.concatenate([np.flatnonzero(held), flow[~behind], flow[behind][::-1]])
    numbers, legs = np.zeros((2, len(rows)), np.int64)
    numbers[order], legs[flow[behind]] = np.arange(len(order)), BACK
    return Assignment(numbers[plan.station], np.where(held[plan.station], plan.leg, legs[plan.station]))
