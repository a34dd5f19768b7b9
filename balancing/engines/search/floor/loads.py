"""Every load that the next station can take on one set of rows, depth first."""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import FRONT
from balancing.engines.limits import add, admits, costs_nothing, remove
from balancing.engines.search.floor import model as goal
from balancing.engines.search.floor.model import FloorModel, is_shared, tallied_peak
from balancing.engines.search.floor.states import (
    BREAKS,
    FIGURES,
    HALVES,
    MOVES,
    PARENT,
    PEAK,
    RANK,
    WAS,
    WORK,
    WORTH,
    Levels,
    Pass,
    add_station,
    keep_state,
    rank_to_beat,
)
from balancing.jit.bitsets import flip, has, lowest_bit
from balancing.jit.decorators import Floats, Ints, inline, inner

LEFT, PICKED, PLACED = 0, 1, 2
_CHOICE, _ROOM, _ROWS, _BREAKS, _SHORTEST, _EXTRA = range(6)


class LoadStack(NamedTuple):
    """The load being built. Row d of the last three is as it was with d tasks picked."""

    status: Ints  # (n,) LEFT, PICKED or PLACED
    ready: Ints  # (words,) the choices that the state offers
    open: Ints  # (tasks + 1, words) the choices not yet tried
    frames: Ints  # (tasks + 1, 6) the next choice, the room, the rows, the breaks, the shortest task left out, extras
    gained: Floats  # (tasks + 1,)


def new_stack(status: Ints, tasks: int, words: int) -> LoadStack:
    frames, untried = np.zeros((tasks + 1, 6), np.int64), np.zeros((tasks + 1, words), np.int64)
    return LoadStack(status, np.zeros(words, np.int64), untried, frames, np.zeros(tasks + 1))


@inline
def is_ready(model: FloorModel, status: Ints, task: int, leg: int, station: int) -> bool:
    """On a front leg a task waits for its predecessors, and on a back leg for its successors."""
    awaited = model.before if leg == FRONT else model.after
    for arc in range(awaited.start[task], awaited.start[task + 1]):
        if status[awaited.items[arc]] == LEFT:
            return False
    return bool(model.first[task] <= station)


@inner
def try_loads(
    model: FloorModel, sought: Pass, levels: Levels, stack: LoadStack, level: int, parent: int, rows: int
) -> int:
    """Offer the next level the loads that use all these rows and no others. Returns the steps taken."""
    figures, frames, words = levels.figures[level, parent], stack.frames, len(stack.ready)
    base = figures[RANK] + sought.price[goal.SHARED] * is_shared(rows) if not sought.exact else -np.inf
    spare = (len(levels.left) - 1 - level - figures[WORK] - figures[WORK + 1] + 1e-9) * model.capacity
    room = model.capacity - model.walk * is_shared(rows)
    for word in range(words):
        stack.open[0, word] = stack.ready[word] & sought.on_rows[rows, word]
    frames[0, _ROOM], frames[0, _SHORTEST] = room, model.capacity + 1
    grading, depth, steps = (len(sought.shorter) - 1) / model.capacity, 0, 0
    while depth >= 0 and room >= 0:
        steps += 1
        choice = _next_choice(stack.open[depth], sought.shorter[int(frames[depth, _ROOM] * grading)])
        if choice >= 0 and steps < sought.steps:
            flip(stack.open[depth], choice)
            task = sought.task[choice]
            fits = model.time[task] <= frames[depth, _ROOM] and not (model.extra[task] and frames[depth, _EXTRA])
            if fits and (not model.limited or admits(model.limits, model.tally, task, sought.leg[choice])):
                _pick(model, sought, stack, depth, choice, rows, sought.start + level)
                depth, steps = depth + 1, steps + 2
            continue
        rank = base - stack.gained[depth] + sought.price[goal.BREAKS] * frames[depth, _BREAKS]
        extensible = sought.maximal and frames[depth, _SHORTEST] <= frames[depth, _ROOM]
        wanted = frames[depth, _ROWS] == rows and frames[depth, _ROOM] <= spare and rank < rank_to_beat(levels)
        if wanted and not extensible:
            _close_station(model, sought, levels, stack, level, parent, depth)
            steps += 8
        depth -= 1
        if depth >= 0:
            _put_back(model, sought, stack, depth)
    return steps


@inline
def _put_back(model: FloorModel, sought: Pass, stack: LoadStack, depth: int) -> None:
    """The loads that follow leave this task out. They are not maximal if no rule keeps it from joining them."""
    choice = stack.frames[depth, _CHOICE]
    task = sought.task[choice]
    stack.status[task], free = LEFT, model.mate[task] == task and model.extra[task] == 0
    if model.limited:
        remove(model.limits, model.tally, task, sought.leg[choice])
        free &= costs_nothing(model.limits, model.tally, task)
    if free:
        stack.frames[depth, _SHORTEST] = min(stack.frames[depth, _SHORTEST], model.time[task])


@inline
def _next_choice(untried: Ints, fitting: Ints) -> int:
    for word in range(len(untried)):
        both = untried[word] & fitting[word]
        if both:
            return 64 * word + lowest_bit(both)
    return -1


@inline
def _pick(model: FloorModel, sought: Pass, stack: LoadStack, depth: int, choice: int, rows: int, station: int) -> None:
    task, leg, frame, following = sought.task[choice], sought.leg[choice], stack.frames[depth], stack.frames[depth + 1]
    status, untried = stack.status, stack.open[depth + 1]
    frame[_CHOICE], status[task] = choice, PICKED
    if model.limited:
        add(model.limits, model.tally, task, leg)
    following[_ROOM], following[_ROWS] = frame[_ROOM] - model.time[task], frame[_ROWS] | 1 << model.row[leg, task]
    following[_BREAKS], following[_SHORTEST] = frame[_BREAKS], frame[_SHORTEST]
    following[_EXTRA] = frame[_EXTRA] + model.extra[task]
    stack.gained[depth + 1] = stack.gained[depth] + sought.worth[task]
    for side in range(2):
        other = task - 1 + 2 * side
        if model.linked[task + side] and sought.choice[FRONT, other] >= 0:
            following[_BREAKS] += int(status[other] == LEFT) - int(status[other] == PICKED)

    for word in range(len(untried)):
        untried[word] = stack.open[depth, word]
    twin = sought.choice[model.legs - 1 - leg, task]
    if has(untried, twin):
        flip(untried, twin)
    waiting = model.after if leg == FRONT else model.before
    for arc in range(waiting.start[task], waiting.start[task + 1]):
        other = waiting.items[arc]
        freed = sought.choice[leg, other]
        still_waiting = freed >= 0 and status[other] == LEFT and not has(untried, freed)
        if still_waiting and is_ready(model, status, other, leg, station):
            flip(untried, freed)


@inner
def _close_station(
    model: FloorModel, sought: Pass, levels: Levels, stack: LoadStack, level: int, parent: int, size: int
) -> None:
    """Offer the next level the state that the picked tasks lead to, as each station of the baseline that it can be."""
    spare, frame = len(levels.rank), stack.frames[size]
    left, taken, figures = (
        levels.left[level + 1, spare],
        levels.taken[level + 1, spare],
        levels.figures[level + 1, spare],
    )
    for word in range(len(left)):
        left[word], taken[word] = levels.left[level, parent, word], 0
    for index in range(FIGURES):
        figures[index] = levels.figures[level, parent, index]
    for pick in range(size):
        choice = stack.frames[pick, _CHOICE]
        task = sought.task[choice]
        if stack.status[model.mate[task]] != PICKED:
            return
        flip(taken, choice)
        for leg in range(model.legs):
            flip(left, sought.choice[leg, task])
        figures[WORK + model.line[task]] -= model.time[task] / model.capacity
        figures[HALVES] -= 2 * model.time[task] > model.capacity
    anything = on_line_1 = 0
    for word in range(len(left)):
        if left[word] & sought.due[level, word]:
            return
        anything |= left[word]
        on_line_1 |= left[word] & sought.on_rows[line_rows(model, 0), word]
    rows = frame[_ROWS] or 1 << model.row[FRONT, (len(model.time) - 1) * (model.separate and not on_line_1)]
    add_station(model, figures, rows, model.capacity - frame[_ROOM] if size else 0, 1 + frame[_EXTRA])
    figures[BREAKS] += frame[_BREAKS]
    figures[WORTH] -= stack.gained[size]
    figures[PARENT], figures[PEAK] = parent, max(figures[PEAK], tallied_peak(model, 1 + frame[_EXTRA]))
    if figures[PEAK] == np.inf:
        return

    moves, previous = figures[MOVES], int(figures[WAS])
    ends_line_1 = model.separate and size and not on_line_1 and model.line[sought.task[stack.frames[0, _CHOICE]]] == 0
    for option in range(1 + size * model.by_station):
        was = previous + 1 - model.by_station
        if option:
            was = model.home[sought.task[stack.frames[option - 1, _CHOICE]]]
        strays, allowed = 0, was > previous or not option
        for pick in range(size):
            task = sought.task[stack.frames[pick, _CHOICE]]
            strayed = model.home[task] >= 0 and (model.home[task] != was or was == previous)
            strays, allowed = strays + strayed, allowed and not (strayed and model.pinned[task])
        if allowed:
            figures[MOVES], figures[WAS] = moves + strays, -1 if ends_line_1 else was
            keep_state(model, sought, levels, level + 1, anything == 0)


@inline
def line_rows(model: FloorModel, line: int) -> int:
    task = (len(model.time) - 1) * line
    return int(1 << model.row[FRONT, task] | 1 << model.row[model.legs - 1, task])
