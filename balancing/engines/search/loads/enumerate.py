"""Every load that the next station can take with one reach, depth first."""

import numpy as np

from balancing.engines.arrays import BACK, FRONT
from balancing.engines.heap import COUNT, Shelf, rank_to_beat
from balancing.engines.search.loads.candidates import Candidates, Scale, can_add, list_candidates, most_bonus, tabulate
from balancing.engines.search.loads.screening import dominates, offer, spread
from balancing.engines.search.loads.windows import pull, put_urgent_first
from balancing.engines.search.loads.workspace import Ask, Workspace
from balancing.engines.search.model.arrays import BOTH_LEGS, Model
from balancing.jit.bitsets import copy, flip, has
from balancing.jit.decorators import Floats, Ints, inline, inner

_NOTHING_OWED = 2**40
_PATIENCE = 30_000


@inner
def find_loads(model: Model, space: Workspace, memo: Ints, worth: Floats, ask: Ask, loads: Shelf, reach: int) -> bool:
    """Offer `loads` the states that follow the cursor's. Returns False where the steps ran out first."""
    found, pending, time, rules = space.found, space.cursor.pending, model.time, model.rules
    for task in rules.watched:
        found.place[task] = -1
    deadlines, bonus, pressure = len(rules.due_station), worth, 0.0
    if deadlines:
        put_urgent_first(model, space, ask.depth)
    count = list_candidates(model, space.cursor, found, reach, ask.depth, ask.high)
    watched = _watch(model, space, ask.depth)
    if deadlines:
        bonus, pressure = space.bonus, pull(model, space, worth, count, ask)
    scale = tabulate(found, time, bonus, count, ask.low, ask.high)
    copy(space.cursor.left, space.rest)
    base = ask.base + pressure + ask.evenness * spread(ask.idle, ask.stations + 1)
    least_gain = base - min(ask.to_beat, rank_to_beat(loads))

    # Rules can refuse the first loads by the hundred, and a beam with no load dies.
    patience = _PATIENCE if len(rules.watched) and ask.to_beat == np.inf else 0

    size = place = load = steps = 0
    low, gained, twin = ask.low, 0.0, -1
    deadline = _owed_by(model, space, watched, ask.depth, ask.high)
    while True:
        alive = True
        while ask.high - load >= found.shortest[place]:
            steps += 1
            task, leg, room = found.task[place], found.leg[place], ask.high - load
            # A task that the front leg could take is not taken on the back, so no set comes twice.
            twice = leg == BACK and pending[FRONT, task] == 0 and model.reaches[reach, model.line[task]] == BOTH_LEGS
            if time[task] > room or pending[leg, task] or twice:
                place = found.skip[place]
                continue
            taken = _taken_twice(space, bonus, size, place) if ask.least_bonus > -np.inf else 0.0
            if place > deadline or not _promises(found, scale, ask, place, load, gained, taken, low, least_gain):
                alive = False
                break
            if (
                _promises(found, scale, ask, place + 1, load + time[task], gained + bonus[task], taken, low, least_gain)
                and (rules.free[task] or _is_allowed(model, space, task))
                and not _is_twin(model, space, twin, place)
            ):
                pick = space.picks[size]
                pick[0], pick[1], pick[2], pick[3], space.bonuses[size] = place, low, deadline, twin, gained
                size, place, load, gained = size + 1, place + 1, load + time[task], gained + bonus[task]
                _toggle(model, space, task, leg, 1)
                steps += 3 + watched
                deadline = _owed_by(model, space, watched, ask.depth, ask.high - load)
                continue
            if ask.maximal and rules.free[task]:
                low = max(low, model.capacity - time[task] + 1)
            place = found.skip[place]

        may_be_empty = not ask.maximal or ask.depth < rules.last_opening
        if alive and load >= low and deadline == _NOTHING_OWED and (size or may_be_empty):
            own = _worth_of(space, worth, size) if pressure else gained
            offer(model, space, memo, ask, loads, reach, size, load, own, 4 * steps > ask.steps)
            least_gain = base - min(ask.to_beat, rank_to_beat(loads))
        if size == 0 or (steps > ask.steps and (steps > patience or loads.size[COUNT])) or space.halt[0]:
            break
        size -= 1
        pick = space.picks[size]
        place, low, deadline, twin, gained = pick[0], pick[1], pick[2], pick[3], space.bonuses[size]
        task = found.task[place]
        load -= time[task]
        _toggle(model, space, task, found.leg[place], -1)
        if ask.maximal and rules.free[task]:
            low, twin = max(low, model.capacity - time[task] + 1), place  # What is left out must not fit.
        place = found.skip[place]

    for index in range(size):
        _toggle(model, space, found.task[space.picks[index, 0]], found.leg[space.picks[index, 0]], -1)
    space.work[0] += 20 + steps + len(rules.watched) // 2 + count * (5 + scale.words // 8)
    return size == 0


@inline
def _promises(
    found: Candidates,
    scale: Scale,
    ask: Ask,
    place: int,
    load: int,
    gained: float,
    taken: float,
    low: int,
    least_gain: float,
) -> bool:
    """Whether a load, with candidates from `place` on, may still reach `low` and be worth keeping."""
    most = gained + most_bonus(found, scale, place, ask.high - load, taken)
    worthwhile = int(min(max((least_gain - most) * (1 / ask.rate), 0.0), ask.high + 1.0))
    return most >= ask.least_bonus and can_add(found, scale, place, max(low, worthwhile) - load, ask.high - load)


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
def _is_twin(model: Model, space: Workspace, twin: int, place: int) -> bool:
    """Whether the candidate left out at `twin` is as long as this one and dominates it."""
    if twin < 0:
        return False
    task, other, leg = space.found.task[twin], space.found.task[place], space.found.leg[place]
    alike = model.time[task] == model.time[other] and space.found.leg[twin] == leg
    return bool(alike and dominates(model, space.cursor.left, leg, task, other))


@inline
def _is_allowed(model: Model, space: Workspace, task: int) -> bool:
    apart, group = model.rules.apart, model.rules.group[task]
    clashes = space.barred[group] if group >= 0 else 0
    for index in range(apart.start[task], apart.start[task + 1]):
        clashes += space.taken[apart.items[index]]
    return clashes == 0


@inline
def _toggle(model: Model, space: Workspace, task: int, leg: int, sign: int) -> None:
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
        for index in range(rules.apart.start[task], rules.apart.start[task + 1]):
            space.taken[rules.apart.items[index]] += sign


@inline
def _watch(model: Model, space: Workspace, depth: int) -> int:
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
def _owed_by(model: Model, space: Workspace, watched: int, depth: int, room: int) -> int:
    """The last place at which the load can still take all that rules oblige it to take; -1 when it cannot."""
    rules, deadline = model.rules, _NOTHING_OWED
    for index in range(watched):
        task = space.watched[index]
        group = rules.group[task]
        if has(space.rest, task) and (rules.last[task] <= depth or (group >= 0 and space.begun[group])):
            room -= model.time[task]
            deadline = min(deadline, space.found.place[task])
    return deadline if room >= 0 else -1
