"""The loads that one operator can take at the next station, depth first, and the states that they lead to.

Only maximal loads are kept. A task that fits as well can be brought forward from a later station, which is none the
worse for it, whoever works there. That does not hold for a task that `together` names, for one that would leave its
home for it, or where order breaks count. No task is swapped for a longer one, as the later operator may be slower.
"""

from typing import NamedTuple

from balancing.engines.crew.beam.dominance import Seen, is_beaten
from balancing.engines.crew.beam.state import LoadCandidates, Parent
from balancing.engines.crew.model.arrays import FRONT_ROWS, CrewModel
from balancing.engines.crew.model.charges import BREAKS, TASK_MOVES, Charges
from balancing.engines.crew.model.times import CANNOT
from balancing.engines.heap import Heap, claim, is_full, rank_to_beat
from balancing.engines.limits import Limits, Tally, admits, costs_nothing, count_task
from balancing.jit.bitsets import copy, flip
from balancing.jit.decorators import Floats, Ints, inline, inner

COST_TO_BEAT = 0
DROPPED, STEPS = 0, 1
_PRICE, _GAIN, _TIME, _SAVED = range(4)


class Opening(NamedTuple):
    """The station being filled."""

    origin: int  # The state's place in its layer.
    depth: int  # The stations before this one.
    tasks: int  # How many are left.
    operator: int
    rows: int
    site: int  # Or -1 for a new station.
    passed: int  # The sites passed before it.
    may_be_empty: bool
    room: int
    rate: float  # The price of a tick of this operator's time.
    budget: float  # Of the other operators left.
    needed: float  # The least price of a load that leaves the others no more than their budget.
    cost: float  # This and the next two are those of the state that an empty load would lead to.
    steered: float
    rank: float


class Harvest(NamedTuple):
    """The best states of the next layer, by slot. One more slot, the last, is for the cheapest finished plan."""

    heap: Heap
    sets: Ints  # (slots + 1, words)
    cost: Floats
    steered: Floats
    origin: Ints  # The place of the state's parent in its layer.
    operator: Ints  # Of the station opened last.
    load: Ints  # (slots + 1, 2, task words) that station's tasks on each leg
    seen: Seen
    bar: Floats  # (1,) COST_TO_BEAT
    counts: Ints  # (2,) whether a state that might lead to a better plan was DROPPED, and the STEPS taken


@inner
def list_candidates(
    model: CrewModel,
    charges: Charges,
    times: Ints,
    bonus: Floats,
    parent: Parent,
    found: LoadCandidates,
    opening: Opening,
) -> int:
    """Returns how many there are, or -1 if a task that is due is not among them. `times` are the operator's."""
    count, size, due = len(model.line), 0, 0
    for task in parent.tasks[: opening.tasks]:
        found.last_place[task] = -1
        due += parent.due[task]
    for leg in range(2):
        for task in model.order[leg, opening.operator, : count * (opening.rows & FRONT_ROWS << leg > 0)]:
            if not parent.left[task]:
                continue
            found.head[task] = CANNOT
            allowed = opening.rows >> 2 * model.line[task] + leg & 1 and model.first[task] <= opening.depth
            if (
                not allowed
                or times[task] > opening.room
                or (charges.pinned[task] and charges.home[task] != opening.site)
            ):
                continue
            head = 0
            for index in range(model.needs.start[leg * count + task], model.needs.start[leg * count + task + 1]):
                other = model.needs.items[index]
                head = max(head, found.head[other] * parent.left[other])
            if head + times[task] > opening.room:
                continue
            found.head[task] = head + times[task]
            due -= parent.due[task] and found.last_place[task] < 0
            found.last_place[task] = size

            home = charges.home[task]
            moves = int(home > opening.site) - int(home == opening.site) if home >= opening.passed else 0
            price = parent.second_price[task] if parent.cheapest[task] == opening.operator else parent.price[task]
            found.task[size], found.leg[size], found.time[size], found.moves[size] = task, leg, times[task], moves
            found.price[size] = price
            found.gain[size] = price + bonus[task] - moves * charges.steer[TASK_MOVES] * opening.budget
            size += 1

    ahead = found.ahead
    ahead[size, _PRICE] = ahead[size, _GAIN] = ahead[size, _TIME] = ahead[size, _SAVED] = 0.0
    for place in range(size - 1, -1, -1):
        spent = opening.rate * found.time[place]
        ahead[place, _PRICE] = ahead[place + 1, _PRICE] + max(0.0, found.price[place] - spent)
        ahead[place, _GAIN] = ahead[place + 1, _GAIN] + max(0.0, found.gain[place] - spent)
        ahead[place, _TIME] = ahead[place + 1, _TIME] + found.time[place]
        ahead[place, _SAVED] = ahead[place + 1, _SAVED] + (found.moves[place] < 0)
    return -1 if due else size


@inner
def try_loads(
    model: CrewModel,
    charges: Charges,
    limits: Limits,
    tally: Tally,
    parent: Parent,
    found: LoadCandidates,
    size: int,
    opening: Opening,
    steps: int,
    harvest: Harvest,
) -> int:
    """Each candidate is first taken and then passed over, for so many `steps` at most. Returns the steps left."""
    left, ahead, move_price = parent.left, found.ahead, charges.price[TASK_MOVES]
    level, place, room, passed_over, moves, price, gain, alive = 0, 0, opening.room, CANNOT, 0, 0.0, 0.0, True
    least_gain = (opening.rank - rank_to_beat(harvest.heap)) * opening.budget
    while True:
        while alive and place < size:
            task = found.task[place]
            if left[task]:
                if found.time[place] <= room and _may_take(model, limits, tally, left, found, place):
                    break
                alive = not _must_take(model, parent, found, place)
            place += 1

        if alive and place < size:
            # A price is at most its time's worth plus its surplus over that: a Lagrangian bound on the knapsack.
            worth = opening.rate * room
            alive = (
                price + worth + ahead[place, _PRICE] >= opening.needed
                and (passed_over > room or room - passed_over < ahead[place, _TIME] * 1.000001)
                and opening.cost + (moves - ahead[place, _SAVED]) * move_price < harvest.bar[COST_TO_BEAT]
            )
            if alive and (steps < 0 or gain + worth + ahead[place, _GAIN] <= least_gain):
                alive, harvest.counts[DROPPED] = False, 1
            if alive:
                found.taken[level, 0], found.taken[level, 1] = place, passed_over
                found.sums[level, 0], found.sums[level, 1] = price, gain
                room, moves = room - found.time[place], moves + found.moves[place]
                price, gain = price + found.price[place], gain + found.gain[place]
                _count_in(model, limits, tally, left, found, place, 1)
                level, place, steps = level + 1, place + 1, steps - 1
                continue
        elif alive and price >= opening.needed and (level or opening.may_be_empty):
            maximal = passed_over > room and _is_maximal(model, charges, limits, tally, left, found, size, room)
            if maximal:
                _keep(model, charges, parent, found, level, opening, moves, gain, harvest)
                least_gain = (opening.rank - rank_to_beat(harvest.heap)) * opening.budget

        if level == 0:
            return steps
        level -= 1
        place, passed_over = found.taken[level, 0], found.taken[level, 1]
        price, gain = found.sums[level, 0], found.sums[level, 1]
        room, moves = room + found.time[place], moves - found.moves[place]
        _count_in(model, limits, tally, left, found, place, -1)
        if not _is_optional(model, charges, found, place) and costs_nothing(limits, tally, found.task[place]):
            passed_over = min(passed_over, found.time[place])
        alive = not _must_take(model, parent, found, place)
        place += 1


@inline
def _may_take(model: CrewModel, limits: Limits, tally: Tally, left: Ints, found: LoadCandidates, place: int) -> bool:
    task, leg = found.task[place], found.leg[place]
    item, group = leg * len(left) + task, model.group[task]
    for index in range(model.needs.start[item], model.needs.start[item + 1]):
        if left[model.needs.items[index]]:
            return False
    if group >= 0 and found.of_group[group] == 0:
        for index in range(model.members.start[group], model.members.start[group + 1]):
            if found.last_place[model.members.items[index]] < place:
                return False
    return not model.limited[task] or admits(limits, tally, task, leg)


@inline
def _must_take(model: CrewModel, parent: Parent, found: LoadCandidates, place: int) -> bool:
    """Whether this is the last chance for a task that is due, or whose group the load has begun."""
    task = found.task[place]
    wanted = parent.due[task] or (model.group[task] >= 0 and found.of_group[model.group[task]] > 0)
    return bool(wanted and found.last_place[task] == place)


@inline
def _is_optional(model: CrewModel, charges: Charges, found: LoadCandidates, place: int) -> bool:
    """Whether a load may be the better for leaving out this candidate, though it fits."""
    return bool(model.group[found.task[place]] >= 0 or found.moves[place] > 0 or charges.price[BREAKS] > 0)


@inline
def _count_in(
    model: CrewModel, limits: Limits, tally: Tally, left: Ints, found: LoadCandidates, place: int, sign: int
) -> None:
    task = found.task[place]
    left[task] -= sign
    if model.group[task] >= 0:
        found.of_group[model.group[task]] += sign
    if model.limited[task]:
        count_task(limits, tally, task, found.leg[place], sign)


@inline
def _is_maximal(
    model: CrewModel,
    charges: Charges,
    limits: Limits,
    tally: Tally,
    left: Ints,
    found: LoadCandidates,
    size: int,
    room: int,
) -> bool:
    """For the tasks that a limit may keep out. The others are seen to as they are passed over."""
    for place in range(size):
        task = found.task[place]
        fits = model.limited[task] and left[task] and found.time[place] <= room
        if (
            fits
            and not _is_optional(model, charges, found, place)
            and _may_take(model, limits, tally, left, found, place)
        ):
            return False
    return True


@inline
def _keep(
    model: CrewModel,
    charges: Charges,
    parent: Parent,
    found: LoadCandidates,
    level: int,
    opening: Opening,
    moves: int,
    gain: float,
    harvest: Harvest,
) -> None:
    """Harvest the state that the load leads to. `parent.child` is the state of an empty load."""
    child, count, breaks = parent.child, len(model.line), 0
    for index in range(level):
        task = found.task[found.taken[index, 0]]
        flip(child, task)
        if charges.price[BREAKS] > 0:
            for other in (task - 1, task + 1):
                breaks += 0 <= other < count and parent.left[other] and model.line[other] == model.line[task]

    cost = opening.cost + moves * charges.price[TASK_MOVES] + breaks * charges.price[BREAKS]
    rank = opening.rank - gain / opening.budget + breaks * charges.steer[BREAKS]
    slot, heap = -1, harvest.heap
    if cost < harvest.bar[COST_TO_BEAT]:
        if level == opening.tasks:
            slot, harvest.bar[COST_TO_BEAT] = len(harvest.cost) - 1, cost
        elif rank >= rank_to_beat(heap):
            harvest.counts[DROPPED] = 1
        elif not is_beaten(harvest.seen, child, harvest.load.shape[2], cost):
            harvest.counts[DROPPED] |= is_full(heap)
            slot = claim(heap.rank, heap.slots, heap.size, rank)
    if slot >= 0:
        copy(child, harvest.sets[slot])
        harvest.cost[slot], harvest.origin[slot], harvest.operator[slot] = cost, opening.origin, opening.operator
        harvest.steered[slot] = opening.steered + moves * charges.steer[TASK_MOVES] + breaks * charges.steer[BREAKS]
        for word in range(harvest.load.shape[2]):
            harvest.load[slot, 0, word] = harvest.load[slot, 1, word] = 0
        for index in range(level):
            flip(harvest.load[slot, found.leg[found.taken[index, 0]]], found.task[found.taken[index, 0]])

    for index in range(level):
        flip(child, found.task[found.taken[index, 0]])
