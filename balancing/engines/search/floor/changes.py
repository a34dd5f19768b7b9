"""The two small changes to a seating: two stations exchange tasks, or a station takes another place in the sequence.

Both keep the precedences, the windows and the pins, and move no more tasks from home than they bring back.
"""

from balancing.engines.search.floor.model import FloorModel
from balancing.engines.search.floor.seating import Seating, list_tasks, number_of, renumber, reseat, span
from balancing.jit.decorators import Ints, inline, inner

TASK, OLD_SIDE, NEW_SIDE = 0, 1, 2  # The rows of an exchange's table.


@inline
def draw_exchange(model: FloorModel, seating: Seating, table: Ints, task: int, dice: int) -> int:
    """List an exchange that moves `task`, drawn with bits 24 to 47 of `dice`. Returns its size, or 0 for none."""
    low, high = span(model, seating, task, -1)
    low, high = max(low, 0), min(high, model.legs * len(seating.rows) - 1)
    old, new = seating.side[task], seating.side_at[low + ((dice >> 24 & 0xFFFF) * (high - low + 1) >> 16)]
    source, target, kind = old >> 1, new >> 1, dice >> 40 & 7
    if source == target:
        table[TASK, 0], table[OLD_SIDE, 0], table[NEW_SIDE, 0] = task, old, new
        return int(new != old)
    size, shifted = _list(model, seating, table, 0, task, new, 0)
    if seating.member[target] >= 0 and kind > 0:
        other = seating.ring[0, seating.member[target]]
        other = seating.member[target] = seating.ring[0, other] if dice >> 43 & 1 else other
        old ^= (dice >> 44 & 3 == 0) * (model.legs - 1)
        size, returned = _list(model, seating, table, size, other, old, 0)
        if kind > 5:
            size, returned = _list(model, seating, table, size, _companion(model, seating, other, dice), old, returned)
        shifted -= returned
    if kind == 7 or (kind == 0 and dice >> 43 & 1):
        size, shifted = _list(model, seating, table, size, _companion(model, seating, task, dice), new, shifted)
    return size if max(seating.work[source] - shifted, seating.work[target] + shifted) <= model.capacity else 0


@inline
def _companion(model: FloorModel, seating: Seating, task: int, dice: int) -> int:
    """Another task of the same station; where order breaks count, a neighbour in the list if there is one."""
    later = dice >> 46 & 1
    neighbour = task - 1 + 2 * later
    if model.linked[task + later] and seating.side[neighbour] == seating.side[task]:
        return neighbour
    return int(seating.ring[0, task])


@inline
def _list(
    model: FloorModel, seating: Seating, table: Ints, size: int, task: int, side: int, time: int
) -> tuple[int, int]:
    """Add a task with its `together` group, unless it is listed. Returns the size, and `time` plus theirs."""
    for index in range(size):
        if table[TASK, index] == task:
            return size, time
    mate = task
    while True:
        table[TASK, size], table[OLD_SIDE, size], table[NEW_SIDE, size] = mate, seating.side[mate], side
        size, time, mate = size + 1, time + model.time[mate], model.mate[mate]
        if mate == task:
            return size, time


@inline
def check_exchange(model: FloorModel, seating: Seating, table: Ints, size: int) -> tuple[bool, int, int]:
    """Put each listed task on a leg that suits it. Returns whether all have one, and the growth in moves and breaks."""
    moves = breaks = 0
    for index in range(size):
        task = table[TASK, index]
        breaks -= _breaks_at(model, seating, task)
        seating.side[task] = table[NEW_SIDE, index]
        breaks += _breaks_at(model, seating, task)
    valid, index = True, 0
    while valid and index < size:
        task, side = table[TASK, index], table[NEW_SIDE, index]
        low, high = span(model, seating, task, -1)
        side ^= (not low <= seating.position[side] <= high) * (model.legs - 1)
        seating.side[task] = table[NEW_SIDE, index] = side
        number = number_of(seating, side >> 1)
        valid = low <= seating.position[side] <= high and model.first[task] <= number <= model.last[task]
        moves += _move_growth(model.home[task], number_of(seating, table[OLD_SIDE, index] >> 1), number)
        index += 1
    for index in range(size):
        seating.side[table[TASK, index]] = table[OLD_SIDE, index]
    return valid and moves <= 0, moves, breaks


@inline
def _move_growth(home: int, old: int, new: int) -> int:
    return int(home == old) - int(home == new)


@inline
def _breaks_at(model: FloorModel, seating: Seating, task: int) -> int:
    station = seating.side[task] >> 1
    before = model.linked[task] and seating.side[task - 1] >> 1 != station
    return int(before) + int(model.linked[task + 1] and seating.side[task + 1] >> 1 != station)


@inline
def seat_listed(model: FloorModel, seating: Seating, table: Ints, size: int, sides: int) -> None:
    """Carry the exchange out with NEW_SIDE, or take it back with OLD_SIDE."""
    for index in range(size):
        reseat(model, seating, table[TASK, index], table[sides, index])


@inline
def draw_place(model: FloorModel, seating: Seating, task: int, dice: int) -> tuple[int, bool]:
    """A number that the precedences allow the task's station, and whether it must then change legs."""
    station, stations, legs = seating.side[task] >> 1, len(seating.rows), 0
    for _ in range(seating.size[station]):
        legs, task = legs | 1 << (seating.side[task] & 1), seating.ring[0, task]
    crossover = legs == 3
    low, high = 0, stations if crossover else model.legs * stations  # The gaps between positions.
    for _ in range(seating.size[station]):
        before, after = span(model, seating, task, station)
        if crossover and seating.side[task] & 1:
            before, after = 2 * stations - 1 - after, 2 * stations - 1 - before
        low, high, task = max(low, before + 1), min(high, after), seating.ring[0, task]
    gap = low + ((dice >> 24 & 0xFFFF) * (high - low + 1) >> 16)
    back = gap > stations or (gap == stations and not crossover and dice >> 40 & model.legs - 1 == 1)
    gap = 2 * stations - gap if back else gap
    return gap - (gap > number_of(seating, station)), back != (legs == 2)


@inner
def move_station(model: FloorModel, seating: Seating, station: int, number: int, turned: bool) -> None:
    renumber(seating, station, number)
    for index in range(list_tasks(seating, station) if turned else 0):
        task = seating.listing[0, index]
        reseat(model, seating, task, seating.side[task] ^ 1)


@inline
def keeps_numbers(model: FloorModel, seating: Seating, station: int, number: int) -> bool:
    """Whether the windows and the baseline allow the station this number."""
    old, moves = number_of(seating, station), 0
    for place in range(min(old, number), max(old, number) + 1):
        other = seating.side_at[place] >> 1
        new, task = number if other == station else place + (1 if number < old else -1), seating.member[other]
        for _ in range(seating.size[other]):
            if not model.first[task] <= new <= model.last[task]:
                return False
            moves, task = moves + _move_growth(model.home[task], place, new), seating.ring[0, task]
    return moves <= 0
