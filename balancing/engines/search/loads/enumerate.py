"""Every load that the next station can take with one reach, depth first."""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import BACK, FRONT
from balancing.engines.heap import COUNT, rank_to_beat
from balancing.engines.limits import admits, costs_nothing, count_task
from balancing.engines.search.loads.candidates import Candidates, Scale, can_add, list_candidates, most_bonus, tabulate
from balancing.engines.search.loads.dominance import is_twin
from balancing.engines.search.loads.kinds import time_kinds
from balancing.engines.search.loads.screening import FinishedLoad, offer, spread
from balancing.engines.search.loads.windows import pull, put_urgent_first
from balancing.engines.search.loads.workspace import BestLoads, Wanted, Workspace
from balancing.engines.search.model.arrays import BOTH_LEGS, SearchModel
from balancing.jit.bitsets import copy, flip, has
from balancing.jit.decorators import Floats, inline, inner

_NOTHING_OWED = 2**40
_PATIENCE = 30_000


class _Needs(NamedTuple):
    """What the load in the making must come to."""

    low: int
    high: int
    least_gain: float  # in rank, by its time and its bonuses
    spent_bonus: float  # of its tasks that stand among the later candidates again


@inner
def find_loads(
    model: SearchModel, space: Workspace, worth: Floats, wanted: Wanted, loads: BestLoads, reach: int
) -> bool:
    """Offer `loads` the states that follow the cursor's. Returns False where the steps ran out first."""
    found, pending, time, rules = space.found, space.cursor.pending, model.time, model.rules
    high, capacity = wanted.high - model.walk[reach], model.capacity - model.walk[reach]
    if model.walk[reach] and high < wanted.low:
        return True
    for task in rules.watched:
        found.place[task] = -1
    deadlines, bonus, pressure = len(rules.due_station), worth, 0.0
    if deadlines:
        put_urgent_first(model, space, wanted.depth)
    if len(rules.kinds):
        time_kinds(model, space)
    count = list_candidates(model, space.cursor, found, reach, wanted.depth, high)
    watched = _watch(model, space, wanted.depth)
    if deadlines:
        bonus, pressure = space.bonus, pull(model, space, worth, count, wanted)
    scale = tabulate(found, time, bonus, count, wanted.low, high)
    copy(space.cursor.left, space.rest)
    base = wanted.prices.base + pressure + wanted.prices.evenness * spread(wanted.idle, wanted.stations + 1)
    least_gain = base - min(wanted.to_beat, rank_to_beat(loads.heap))

    # Rules can refuse the first loads by the hundred, and a beam with no load dies.
    patience = _PATIENCE if (len(rules.watched) or rules.limited) and wanted.to_beat == np.inf else 0

    size = place = load = steps = 0
    low, gained, twin = wanted.low, 0.0, -1
    deadline = _owed_by(model, space, watched, wanted.depth, high)
    while True:
        alive = True
        while high - load >= found.shortest[place]:
            steps += 1
            task, leg = found.task[place], found.leg[place]
            if (
                time[task] > high - load
                or pending[leg, task]
                or (leg == BACK and _is_front_task(model, space, reach, task))
            ):
                place = found.skip[place]
                continue
            spent = _taken_twice(space, bonus, size, place) if wanted.least_bonus > -np.inf else 0.0
            needs = _Needs(low, high, least_gain, spent)
            if place > deadline or not _promises(found, scale, wanted, needs, place, load, gained):
                alive = False
                break
            if (
                _promises(found, scale, wanted, needs, place + 1, load + time[task], gained + bonus[task])
                and (rules.free[task] or _is_allowed(model, space, task, leg))
                and not is_twin(model, space, twin, place)
            ):
                pick = space.picks[size]
                pick[0], pick[1], pick[2], pick[3], space.bonuses[size] = place, low, deadline, twin, gained
                size, place, load, gained = size + 1, place + 1, load + time[task], gained + bonus[task]
                _toggle(model, space, task, leg, 1)
                steps += 3 + watched + rules.limited * rules.limits.task.shape[1]
                deadline = _owed_by(model, space, watched, wanted.depth, high - load)
                continue
            if wanted.maximal and _needs_only_time(model, space, task):
                low = max(low, capacity - time[task] + 1)  # What is left out must not fit.
            place = found.skip[place]

        may_be_empty = not wanted.maximal or wanted.depth < rules.last_opening
        if alive and load >= low and deadline == _NOTHING_OWED and (size or may_be_empty):
            own = _worth_of(space, worth, size) if pressure else gained
            offer(model, space, wanted, FinishedLoad(reach, size, load, own, count, 4 * steps > wanted.steps), loads)
            least_gain = base - min(wanted.to_beat, rank_to_beat(loads.heap))
        if size == 0 or (steps > wanted.steps and (steps > patience or loads.heap.size[COUNT])) or space.halt[0]:
            break
        size -= 1
        pick = space.picks[size]
        place, low, deadline, twin, gained = pick[0], pick[1], pick[2], pick[3], space.bonuses[size]
        task = found.task[place]
        load -= time[task]
        _toggle(model, space, task, found.leg[place], -1)
        if wanted.maximal and rules.movable[task]:
            twin = place
            if _needs_only_time(model, space, task):
                low = max(low, capacity - time[task] + 1)
        place = found.skip[place]

    for index in range(size):
        _toggle(model, space, found.task[space.picks[index, 0]], found.leg[space.picks[index, 0]], -1)
    space.work[0] += 20 + steps + len(rules.watched) // 2 + count * (5 + scale.words // 8)
    return size == 0


@inline
def _promises(
    found: Candidates, scale: Scale, wanted: Wanted, needs: _Needs, place: int, load: int, gained: float
) -> bool:
    """Whether a load, with candidates from `place` on, may still meet the needs."""
    most = gained + most_bonus(found, scale, place, needs.high - load, needs.spent_bonus)
    worthwhile = int(min(max((needs.least_gain - most) * (1 / wanted.prices.rate), 0.0), needs.high + 1.0))
    least = max(needs.low, worthwhile)
    return most >= wanted.least_bonus and can_add(found, scale, place, least - load, needs.high - load)


@inline
def _is_front_task(model: SearchModel, space: Workspace, reach: int, task: int) -> bool:
    """A task that the front leg could take is left to it, so that no set comes twice. Not so where legs matter."""
    either = space.cursor.pending[FRONT, task] == 0 and model.reaches[reach, model.line[task]] == BOTH_LEGS
    return bool(either and not (model.rules.legs_matter and has(space.rest, task)))


@inline
def _needs_only_time(model: SearchModel, space: Workspace, task: int) -> bool:
    """Whether the task could join this load, however that grows, for as long as its time fits."""
    rules = model.rules
    return bool(rules.free[task] or (rules.movable[task] and costs_nothing(rules.limits, space.tally, task)))


@inline
def _worth_of(space: Workspace, worth: Floats, size: int) -> float:
    total = 0.0
    for pick in range(size):
        total += worth[space.found.task[space.picks[pick, 0]]]
    return total


@inline
def _taken_twice(space: Workspace, bonus: Floats, size: int, place: int) -> float:
    """The bonus of the load's tasks that stand in the list again after `place`."""
    taken = 0.0
    for pick in range(size):
        task = space.found.task[space.picks[pick, 0]]
        taken += max(bonus[task], 0.0) * (space.found.place[task] > place)
    return taken


@inline
def _is_allowed(model: SearchModel, space: Workspace, task: int, leg: int) -> bool:
    group = model.rules.group[task]
    return not (group >= 0 and space.barred[group]) and admits(model.rules.limits, space.tally, task, leg)


@inline
def _toggle(model: SearchModel, space: Workspace, task: int, leg: int, sign: int) -> None:
    """Put a task into the load (1) or take it out (-1)."""
    graph, rules, cursor = model.graph, model.rules, space.cursor
    flip(space.rest, task)
    for arc in range(graph.start[leg, task], graph.start[leg, task + 1]):
        other = graph.items[leg, arc]
        waited = cursor.pending[leg, other]
        cursor.pending[leg, other] = waited - sign
        cursor.ready[leg, other >> 6] ^= int(waited == 0 or waited == sign) << (other & 63)
    if not rules.free[task]:
        if rules.group[task] >= 0:
            space.begun[rules.group[task]] += sign
        if rules.legs_matter and leg == BACK:
            flip(space.backs, task)
        count_task(rules.limits, space.tally, task, leg, sign)


@inline
def _watch(model: SearchModel, space: Workspace, depth: int) -> int:
    """Fill the workspace's `barred` and `watched` for these candidates. Returns how many tasks are watched."""
    rules, count = model.rules, 0
    for group in range(len(space.barred)):
        space.barred[group] = 0
    for task in rules.watched:
        if rules.group[task] >= 0 and space.found.place[task] < 0:
            space.barred[rules.group[task]] = 1
    for task in rules.watched:
        group = rules.group[task]
        if has(space.cursor.left, task) and (rules.last[task] <= depth or (group >= 0 and not space.barred[group])):
            space.watched[count] = task
            count += 1
    return count


@inline
def _owed_by(model: SearchModel, space: Workspace, watched: int, depth: int, room: int) -> int:
    """The last place at which the load can still take all that rules oblige it to take; -1 when it cannot."""
    rules, deadline = model.rules, _NOTHING_OWED
    for index in range(watched):
        task = space.watched[index]
        group = rules.group[task]
        if has(space.rest, task) and (rules.last[task] <= depth or (group >= 0 and space.begun[group])):
            room -= model.time[task]
            deadline = min(deadline, space.found.place[task])
    return deadline if room >= 0 else -1
