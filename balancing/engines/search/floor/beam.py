"""Beam search for a simpler floor over a stretch of stations, with the rest of the plan held."""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.budget import Budget
from balancing.engines.heap import COUNT, sort_slots
from balancing.engines.search.floor import states
from balancing.engines.search.floor.loads import LEFT, PLACED, LoadStack, is_ready, line_rows, new_stack, try_loads
from balancing.engines.search.floor.model import ROWS, FloorModel
from balancing.engines.search.floor.shape import columns_of, station_rows
from balancing.engines.search.floor.states import RANK, Levels, Pass, new_levels, widest
from balancing.jit.bitsets import flip, has, members_of, words_for
from balancing.jit.decorators import Floats, Ints, entry, inline

_GRADES = 64


class Tactic(NamedTuple):
    width: int
    steps: int  # for the loads of one state on one set of rows
    most_steps: int  # for the pass
    worth: Floats  # (n,)
    priority: Floats  # (2, n) on each leg; the lowest is tried first
    price: Floats  # (GOALS,)
    maximal: bool = False
    exact: bool = False


def refill(
    model: FloorModel, plan: Assignment, start: int, stop: int, ceiling: Floats, tactic: Tactic, budget: Budget
) -> tuple[Assignment | None, int, bool]:
    """A plan that scores below `ceiling` and differs only in the stations from `start` up to `stop`.

    Also returns the steps taken, and whether the pass came to its end with no level full.
    """
    count, rows = len(model.time), station_rows(model, plan)
    inside = (plan.station >= start) & (plan.station < stop)
    tasks = np.flatnonzero(inside)
    leg, place = np.divmod(np.argsort(tactic.priority[: model.legs, tasks], axis=None, kind="stable"), len(tasks))
    task, words = tasks[place], words_for(len(leg))
    choice = np.full((2, count), -1)
    choice[leg, task] = np.arange(len(task))

    def sets(flags: np.ndarray) -> Ints:
        padded = np.zeros((len(flags), 64 * words), np.uint8)
        padded[:, : len(task)] = flags
        return np.packbits(padded, axis=1, bitorder="little").view(np.int64)

    sought = Pass(
        task=task,
        leg=leg,
        choice=choice,
        on_rows=sets(np.arange(16)[:, None] >> model.row[leg, task] & 1),
        shorter=sets(
            (model.time[task] * (_GRADES / model.capacity)).astype(np.int64) <= np.arange(_GRADES + 1)[:, None]
        ),
        due=sets(model.last[task] <= np.arange(start, stop)[:, None]),
        start=start,
        tail=np.array(columns_of(rows[stop:][::-1])[1], float),
        ceiling=ceiling.copy(),
        exact=int(tactic.exact),
        maximal=int(tactic.maximal),
        steps=tactic.steps,
        most_steps=tactic.most_steps,
        worth=tactic.worth,
        price=tactic.price,
    )
    levels = new_levels(stop - start, min(tactic.width, widest(stop - start, words, budget.memory // 2)), words)
    levels.left[0, 0] = sought.on_rows[-1]
    figures = levels.figures[0, 0]
    figures[:] = 0
    figures[:ROWS] = columns_of(rows[:start])[1]
    held = np.concatenate([rows[:start], rows[stop:]])
    figures[states.SHARED] = np.count_nonzero(held & held - 1)
    figures[states.BREAKS] = model.linked[1:-1] @ ((np.diff(plan.station) != 0) & ~(inside[1:] & inside[:-1]))
    figures[states.WAS] = -1
    figures[states.HALVES] = np.count_nonzero(2 * model.time[tasks] > model.capacity)
    figures[states.WORK :] = np.bincount(model.line[tasks], model.time[tasks] / model.capacity, 2)
    figures[RANK] = -np.inf
    loads = new_stack(np.where(plan.station < start, PLACED, LEFT), len(tasks), words)
    work, complete = _run(model, sought, levels, loads, budget.halt)

    level, slot = levels.found.tolist()
    if not level:
        return None, work, complete
    station, legs, taken = plan.station.copy(), plan.leg.copy(), levels.taken[0, 0]
    for number in reversed(range(level)):
        picked = members_of(taken, len(task))
        station[task[picked]], legs[task[picked]] = start + number, leg[picked]
        taken, slot = levels.taken[number, slot], int(levels.figures[number, slot, states.PARENT])
    return Assignment(station, legs), work, complete


@entry
def _run(model: FloorModel, sought: Pass, levels: Levels, stack: LoadStack, halt: Ints) -> tuple[int, bool]:
    work, parents, complete = 0, 1, True
    for level in range(len(levels.left) - 1):
        levels.size[COUNT] = 0
        for index in range(parents):
            if halt[0] or work > sought.most_steps:
                return work, False
            parent = levels.parents[index]
            offered = _move_to(model, sought, stack, levels.left[level, parent], sought.start + level)
            work += len(sought.task) // 4
            for rows in range(sought.start + level >= model.kept_empty, 1 << ROWS):
                if rows & offered == rows and model.reachable[rows]:
                    work += try_loads(model, sought, levels, stack, level, parent, rows)
        parents = levels.size[COUNT]
        complete &= parents < len(levels.rank)
        sort_slots(levels.rank, levels.heap, parents)
        for index in range(parents):
            levels.parents[index] = levels.heap[index]
    return work, complete


@inline
def _move_to(model: FloorModel, sought: Pass, stack: LoadStack, left: Ints, station: int) -> int:
    """Set the stack up for a state. Returns the rows on which the next station can find a task."""
    offered = unfinished = 0
    for choice in range(len(sought.task)):
        stack.status[sought.task[choice]] = LEFT if has(left, choice) else PLACED
    for word in range(len(left)):
        stack.ready[word] = 0
        unfinished |= left[word] & sought.on_rows[line_rows(model, 0), word]
    for choice in range(len(sought.task)):
        task, leg = sought.task[choice], sought.leg[choice]
        if has(left, choice) and is_ready(model, stack.status, task, leg, station):
            flip(stack.ready, choice)
            offered |= 1 << model.row[leg, task]
    return offered & line_rows(model, 0) if model.separate and unfinished else offered
