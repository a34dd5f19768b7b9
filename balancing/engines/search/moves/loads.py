"""One step of the beam: every way to open the next station from each state, within a number of moves."""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import FRONT, UNLIMITED
from balancing.engines.limits import LINE, keeps_peak
from balancing.engines.search.moves.layer import (
    CEILING,
    FIRST_HOME,
    MOVES,
    PARENT,
    SETS,
    STAYED,
    WAS,
    WORK,
    NextLayer,
    is_wanted,
    keep_state,
    note_dropped,
)
from balancing.engines.search.moves.model import NO_HOME, MoveModel
from balancing.engines.search.moves.station import (
    AHEAD,
    HALVES,
    HOME,
    LOAD,
    NUMBER,
    OPEN_HOMES,
    OWED,
    STAYS,
    Filling,
    count_item,
    fits,
    halves,
    is_better_taken,
    is_due,
    later_stays,
    most_that_fit,
    separate_line,
    set_can_stay,
    would_stay,
)
from balancing.jit.bitsets import has, is_empty
from balancing.jit.decorators import Ints, entry, inline, inner

# The entries of `LoadSearch.state`.
_ROW, _STAYED = 0, 1  # the state's row in its layer, and the tasks that stayed before it
_WORK_LEFT, _TASKS_LEFT, _RESERVED = 2, 3, 4  # on the line that is being filled, and the stations that line 2 needs
_LINE, _ALL_WORK_LEFT = 5, 6


class LoadSearch(NamedTuple):
    state: Ints
    candidates: Ints  # (2 n,) the items that the station might take, in the model's order
    last_chance: Ints  # (n,) the last candidate that is this task
    chain: Ints  # (2 n,) the longest chain of tasks left that an item waits for
    unreached: Ints  # (2 n,) how many of the tasks that it waits for are no candidates
    taken: Ints  # (n, 2) for each task of the load, its candidate and the stays that were still possible


def new_load_search(count: int) -> LoadSearch:
    candidates, chain, unreached = np.zeros((3, 2 * count), np.int64)
    state, last_chance = np.zeros(_ALL_WORK_LEFT + 1, np.int64), np.zeros(count, np.int64)
    return LoadSearch(state, candidates, last_chance, chain, unreached, np.zeros((count, 2), np.int64))


@entry
def expand(
    model: MoveModel, filling: Filling, search: LoadSearch, states: Ints, layer: NextLayer, price: float, steps: int
) -> None:
    """Fill `layer` with the best states that follow `states`. Each enumeration of loads gets so many `steps`.

    A state ranks by its moves, plus `price` for each tick of the work left.
    """
    now, homes = filling.now, len(filling.can_stay)
    for row in range(len(states)):
        if layer.halt[0]:
            note_dropped(layer, 0)
            return
        search.state[_ROW] = row
        _take_up(model, filling, search, states[row])
        layer.totals[WORK] += 4 * len(model.time)
        home = now[AHEAD] if model.by_number else NO_HOME
        end = model.second_line if model.second_line and not search.state[_LINE] else homes
        while True:
            # A station that is a later home closes those before it, which is impossible where one has a pinned task.
            pinned = _pass_home(model, filling, home) if home != NO_HOME else 0
            now[HOME] = home
            if home == NO_HOME or model.by_number or most_that_fit(model, filling.left, home):
                for reach in range(len(model.reaches)):
                    _enumerate(model, filling, search, layer, price, model.reaches[reach], steps)
            home = now[AHEAD]
            stays = search.state[_STAYED] + later_stays(filling, model.stations - now[NUMBER])
            if model.by_number or pinned or home >= end or model.movable - stays > layer.totals[CEILING]:
                break
            if not is_wanted(layer, model.movable - stays, _least_charge(model, search, price)):
                break


@inline
def _take_up(model: MoveModel, filling: Filling, search: LoadSearch, row: Ints) -> None:
    count, words, now, state = len(model.time), len(filling.left), filling.now, search.state
    for word in range(words):
        filling.left[word], filling.back[word] = row[SETS + word], row[SETS + words + word]
    now[AHEAD], now[HALVES], state[_STAYED] = row[FIRST_HOME], 0, row[STAYED]
    state[_LINE] = model.second_line > 0 and now[AHEAD] >= model.second_line
    state[_WORK_LEFT] = state[_TASKS_LEFT] = state[_ALL_WORK_LEFT] = 0
    for item in range(2 * count):
        filling.waiting[item] = 0
    for task in range(count):
        if has(filling.left, task):
            for leg in range(2):
                item = leg * count + task
                for index in range(model.followers.start[item], model.followers.start[item + 1]):
                    filling.waiting[leg * count + model.followers.items[index]] += 1
            here = separate_line(model, task) == state[_LINE]
            state[_ALL_WORK_LEFT] += model.time[task]
            state[_WORK_LEFT] += here * model.time[task]
            state[_TASKS_LEFT] += here
            now[HALVES] += halves(model, task)
    state[_RESERVED] = -((state[_WORK_LEFT] - state[_ALL_WORK_LEFT]) // model.capacity)
    for home in range(len(filling.can_stay)):
        set_can_stay(filling, home, most_that_fit(model, filling.left, home) if home >= now[AHEAD] else 0)


@inline
def _pass_home(model: MoveModel, filling: Filling, home: int) -> int:
    """No later station can be this home. Returns how many pinned tasks it has."""
    filling.now[AHEAD], pinned = home + 1, 0
    if home < len(filling.can_stay):
        set_can_stay(filling, home, 0)
        for index in range(model.residents.start[home], model.residents.start[home + 1]):
            pinned += model.pinned[model.residents.items[index]]
    return pinned


@inline
def _least_charge(model: MoveModel, search: LoadSearch, price: float) -> float:
    """Of any state that follows this one."""
    return float(price * (search.state[_ALL_WORK_LEFT] - model.capacity))


@inline
def _list_candidates(model: MoveModel, filling: Filling, search: LoadSearch, reach: Ints) -> tuple[int, int]:
    """Returns how many there are, and how many of their tasks would stay. Also counts the tasks that are due."""
    count, now, listed, staying = len(model.time), filling.now, 0, 0
    now[OWED] = 0
    for task in range(count):
        search.last_chance[task] = -1
        now[OWED] += has(filling.left, task) & is_due(model, filling, task)
    for item in range(2 * count):
        search.chain[item], search.unreached[item] = 0, filling.waiting[item]
    for item in model.order:
        leg = int(item >= count)
        task = item - leg * count
        if search.unreached[item] or not has(filling.left, task) or model.first[task] > now[NUMBER]:
            continue
        chain = search.chain[item] + model.time[task]
        served = (reach[model.limits.task[task, LINE]] & model.legs[task]) >> leg & 1
        if served and chain <= model.capacity and separate_line(model, task) == search.state[_LINE]:
            staying += (search.last_chance[task] < 0) & would_stay(model, filling, task)
            search.candidates[listed], search.last_chance[task] = item, listed
            listed += 1
            for index in range(model.followers.start[item], model.followers.start[item + 1]):
                follower = leg * count + model.followers.items[index]
                search.unreached[follower] -= 1
                search.chain[follower] = max(search.chain[follower], chain)
    return listed, staying


@inner
def _enumerate(
    model: MoveModel, filling: Filling, search: LoadSearch, layer: NextLayer, price: float, reach: Ints, steps: int
) -> None:
    """Depth first: each candidate is first taken, and then left out."""
    count, now, limits = len(model.time), filling.now, model.limits
    listed, possible = _list_candidates(model, filling, search, reach)
    most = most_that_fit(model, filling.left, now[HOME]) if 0 <= now[HOME] < len(filling.can_stay) else 0
    unsettled, later = model.movable - search.state[_STAYED], model.stations - now[NUMBER] - 1
    charge, least_moves = _least_charge(model, search, price), unsettled - most - later_stays(filling, later)
    legs_matter = limits.walk > 0 or limits.most_peak < UNLIMITED
    needed = int(now[HOME] != NO_HOME and not model.by_number)  # A home at which nothing stays is a new station.
    depth = place = work = 0
    refused = -1
    while True:
        moves = unsettled - min(most, possible) - later_stays(filling, later)
        alive = possible >= needed and is_wanted(layer, moves, charge)
        # Where one more move is too many, only a home that must lose a task anyway can give one.
        frugal = moves == layer.totals[CEILING] and now[OPEN_HOMES] <= later
        change, sign = -1, 1
        while alive and place < listed:
            item, work = search.candidates[place], work + 1
            leg = int(item >= count)
            task = item - leg * count
            place += 1
            if not has(filling.left, task):
                continue
            if place - 1 != refused and filling.waiting[item] == 0 and fits(model, filling, task, leg):
                in_front = (reach[limits.task[task, LINE]] & model.legs[task]) >> FRONT & 1 and not filling.waiting[
                    task
                ]
                too_dear = frugal and model.home[task] >= now[AHEAD] and _all_can_stay(model, filling, model.home[task])
                if not too_dear and (leg == FRONT or legs_matter or not in_front):
                    search.taken[depth, 0], search.taken[depth, 1], change = place - 1, possible, item
                    depth += 1
                    break
            if search.last_chance[task] == place - 1:
                alive = not is_due(model, filling, task)
                if would_stay(model, filling, task):
                    possible -= 1
                    moves = unsettled - min(most, possible) - later_stays(filling, later)
                    alive = alive and possible >= needed and is_wanted(layer, moves, charge)
        if change < 0:
            if alive and now[OWED] == 0:
                _close(model, filling, search, layer, price, listed, depth)
            if depth == 0:
                break
            depth -= 1
            place = refused = search.taken[depth, 0]
            change, sign, possible = search.candidates[place], -1, search.taken[depth, 1]
            if work > steps or layer.halt[0]:
                note_dropped(layer, least_moves)
                possible = -1
        count_item(model, filling, change, sign)
        work += 8
    layer.totals[WORK] += work + 4 * count


@inline
def _all_can_stay(model: MoveModel, filling: Filling, home: int) -> bool:
    return bool(filling.can_stay[home] == model.residents.start[home + 1] - model.residents.start[home])


@inline
def _close(
    model: MoveModel, filling: Filling, search: LoadSearch, layer: NextLayer, price: float, listed: int, tasks: int
) -> None:
    """Keep the state after this load, unless it leaves too much work or a fuller load is as good."""
    count, now, state = len(model.time), filling.now, search.state
    later = model.stations - now[NUMBER] - 1
    needs = -((now[LOAD] - state[_WORK_LEFT]) // model.capacity) + state[_RESERVED]
    if needs > later or now[HALVES] > 2 * later or not keeps_peak(model.limits, filling.tally):
        return
    if tasks == 0 and not model.by_number and now[NUMBER] >= model.last_opening:
        return
    stayed, work_left = state[_STAYED] + now[STAYS], state[_ALL_WORK_LEFT] - now[LOAD]
    moves = model.movable - stayed - later_stays(filling, later)
    finished = is_empty(filling.left)
    if not is_wanted(layer, moves, -np.inf if finished else price * work_left):
        return
    for place in range(listed):
        item = search.candidates[place]
        leg = int(item >= count)
        task = item - leg * count
        available = filling.waiting[item] == 0 and has(filling.left, task)
        if available and is_better_taken(model, filling, task) and fits(model, filling, task, leg):
            return
    ahead = max(now[AHEAD], model.second_line) if tasks == state[_TASKS_LEFT] else now[AHEAD]
    row = layer.row
    row[FIRST_HOME], row[STAYED], row[MOVES], row[PARENT], row[WAS] = ahead, stayed, moves, state[_ROW], now[HOME]
    for word in range(len(filling.left)):
        row[SETS + word], row[SETS + len(filling.left) + word] = filling.left[word], filling.back[word]
    keep_state(layer, moves + price * work_left, finished)
