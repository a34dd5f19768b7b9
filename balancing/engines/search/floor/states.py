"""The states of a beam: the tasks left after so many stations, and the figures of those stations."""

import math
from typing import NamedTuple

import numpy as np

from balancing.engines.heap import COUNT, LIMIT, claim
from balancing.engines.search.floor import model as goal
from balancing.engines.search.floor.model import GOALS, ROWS, FloorModel, is_better, is_shared
from balancing.jit.bitsets import copy, digest, same
from balancing.jit.decorators import Floats, Ints, inline, inner

# A state's figures. The first ROWS are the last column taken on each row. An exact pass tells states apart by all
# that come before SQUARES.
MOVES, SHARED, BREAKS, WAS, PEAK, LARGEST, SQUARES, LOADS, OPERATORS, WORTH, HALVES, PARENT, RANK = range(ROWS, 17)
WORK = 17  # And the next: the work left on each line, in stations.
FIGURES = 19

_PROBES = 8
_ROUNDING = 1e-9


class Pass(NamedTuple):
    """What one pass of the beam looks for: a better way to fill a stretch of stations with their own tasks."""

    task: Ints  # (choices,) a choice is a task on a leg; the most promising comes first
    leg: Ints  # (choices,)
    choice: Ints  # (2, n) for each leg and task, or -1 outside the stretch
    on_rows: Ints  # (16, words) the choices on each set of rows
    shorter: Ints  # (grades, words) the choices that may fit into so many grades of room
    due: Ints  # (stations, words) the choices whose task may stand no later
    start: int  # the number of the stretch's first station
    tail: Floats  # (ROWS,) the columns that the later stations need behind each row
    ceiling: Floats  # (GOALS,) the score to beat
    exact: int  # 1 to try every load and to keep every state that could lead to the best score
    maximal: int  # 1 to leave out loads that another task would fit into
    steps: int  # for the loads of one state on one set of rows
    most_steps: int  # for the pass
    worth: Floats  # (n,) what it is worth to have placed a task, in stations
    price: Floats  # (GOALS,) of a shared station, an order break and a column, in stations


class Levels(NamedTuple):
    """The states kept after each number of stations. The last slot of each level is for the state being made."""

    left: Ints  # (stations + 1, width + 1, words) the choices of the tasks left
    taken: Ints  # (stations + 1, width + 1, words) the choices of the last station
    figures: Floats  # (stations + 1, width + 1, FIGURES)
    rank: Floats  # (width,) of the level being filled, as are the next three
    heap: Ints  # (width,)
    size: Ints  # (2,)
    seen: Ints  # a hash table of slots
    parents: Ints  # (width,) the slots of the level before, best first
    score: Floats  # (GOALS,) the least that the state being made can lead to
    found: Ints  # (2,) the level and the slot of the best plan's last state, or zeros


def new_levels(stations: int, width: int, words: int) -> Levels:
    left, taken = np.empty((2, stations + 1, width + 1, words), np.int64)
    heap, parents = np.zeros((2, width), np.int64)
    seen = np.zeros(1 << (4 * width).bit_length() + 1, np.int64)
    figures = np.empty((stations + 1, width + 1, FIGURES))
    size, found = np.array([0, width]), np.zeros(2, np.int64)
    return Levels(left, taken, figures, np.zeros(width), heap, size, seen, parents, np.zeros(GOALS), found)


def widest(stations: int, words: int, memory: int) -> int:
    return max(1, memory // (8 * ((stations + 1) * (2 * words + FIGURES) + 20)) - 1)


@inline
def rank_to_beat(levels: Levels) -> float:
    return float(levels.rank[levels.heap[0]]) if levels.size[COUNT] == levels.size[LIMIT] else np.inf


@inline
def add_station(model: FloorModel, figures: Floats, rows: int, load: int, operators: int) -> None:
    """A station stands in the column after the last one taken on any of its rows."""
    column = 0.0
    for row in range(ROWS):
        column = max(column, (figures[row] + 1) * (rows >> row & model.simple))
    for row in range(ROWS):
        figures[row] = max(figures[row], column * (rows >> row & 1))
    share = (load / model.capacity + operators - 1) / operators
    figures[SHARED] += is_shared(rows)
    figures[LARGEST] = max(figures[LARGEST], share)
    figures[SQUARES] += operators * share * share
    figures[LOADS] += operators * share
    figures[OPERATORS] += operators


@inner
def keep_state(model: FloorModel, sought: Pass, levels: Levels, level: int, finished: bool) -> None:
    """Keep the state being made if it may lead to a better plan, and ranks among the level's best."""
    spare = len(levels.rank)
    left, figures, score = levels.left[level, spare], levels.figures[level, spare], levels.score
    stations = len(levels.left) - 1 - level
    if figures[WORK] + figures[WORK + 1] > stations + _ROUNDING or figures[HALVES] > stations:
        return
    columns = total = length = apart = 0.0
    for row in range(ROWS):
        columns, total = max(columns, figures[row] + sought.tail[row]), total + figures[row]
    for line in range(2):
        task = (len(model.time) - 1) * line
        front, back = model.row[0, task], model.row[model.legs - 1, task]
        taken = figures[front] + sought.tail[front] + figures[back] + sought.tail[back]
        length = max(length, taken / 2 + figures[WORK + model.line[task]] / model.legs)
        apart += math.ceil(figures[WORK + line] - _ROUNDING)
    largest = figures[LARGEST]
    score[goal.MOVES], score[goal.BREAKS], score[goal.PEAK] = figures[MOVES], figures[BREAKS], figures[PEAK]
    score[goal.SHARED] = model.simple * (figures[SHARED] + (apart > stations))
    score[goal.COLUMNS] = model.simple * max(columns, math.ceil(length - _ROUNDING))
    score[goal.SQUARED_SI] = largest * (figures[OPERATORS] * largest - 2 * figures[LOADS]) + figures[SQUARES]
    if not is_better(score, sought.ceiling, GOALS):
        return
    rank = figures[WORTH] + sought.price[goal.SHARED] * score[goal.SHARED] + sought.price[goal.BREAKS] * figures[BREAKS]
    rank += sought.price[goal.COLUMNS] * (length + (columns + total) / ROWS)
    figures[RANK] = figures[SQUARES] if sought.exact else rank
    if finished:
        for index in range(GOALS):
            sought.ceiling[index] = score[index]
        levels.found[0], levels.found[1] = level, figures[PARENT]
        copy(levels.taken[level, spare], levels.taken[0, 0])
        return
    slot = _slot_for(sought, levels, level) if figures[RANK] < rank_to_beat(levels) else -1
    if slot >= 0:
        copy(left, levels.left[level, slot])
        copy(levels.taken[level, spare], levels.taken[level, slot])
        for index in range(FIGURES):
            levels.figures[level, slot, index] = figures[index]


@inline
def _slot_for(sought: Pass, levels: Levels, level: int) -> int:
    """A slot for the state being made: that of its like, where it ranks better than that; otherwise -1 or a new one."""
    spare, telling = len(levels.rank), SQUARES * sought.exact
    left, figures = levels.left[level, spare], levels.figures[level, spare]
    code = digest(left)
    for index in range(telling):
        code = 31 * code + int(4093 * figures[index])
    bucket = free = code & len(levels.seen) - 1
    for probe in range(_PROBES):
        entry = levels.seen[bucket ^ probe]
        if entry >> 32 != level:
            free = bucket ^ probe
            break
        slot = entry & 0xFFFFFFFF
        alike = same(left, levels.left[level, slot])
        for index in range(telling):
            alike &= figures[index] == levels.figures[level, slot, index]
        if alike:
            return int(slot) if figures[RANK] < levels.figures[level, slot, RANK] else -1
        if levels.rank[slot] > levels.rank[levels.seen[free] & 0xFFFFFFFF]:
            free = bucket ^ probe
    slot = claim(levels.rank, levels.heap, levels.size, figures[RANK])
    levels.seen[free] = level << 32 | slot
    return slot
