"""The loads that one operator can take at the next station, depth first, and the states that they lead to.

Only maximal loads are kept. A task that fits as well can be brought forward from a later station, which is none the
worse for it, whoever works there. That does not hold for a task that `together` names, for one that would leave its
home for it, or where order breaks count. No task is swapped for a longer one, as the later operator may be slower.
"""

from typing import NamedTuple

from balancing.engines.crew.beam.dominance import Seen, is_beaten
from balancing.engines.crew.beam.state import Expansion, Records
from balancing.engines.crew.model.arrays import FRONT_ROWS, CrewModel
from balancing.engines.crew.model.charges import BREAKS, TASK_MOVES, Charges
from balancing.engines.crew.model.times import CANNOT
from balancing.engines.heap import Heap, claim, is_full, rank_to_beat
from balancing.engines.limits import Limits, Tally, admits, costs_nothing, count_task
from balancing.jit.bitsets import copy, flip
from balancing.jit.decorators import Floats, Ints, inline, inner

COST_TO_BEAT = 0
DROPPED, STEPS = 0, 1


class Rates(NamedTuple):
    """What a task's move and an order break add to a state's cost, and to its rank."""

    move_price: float
    break_price: float
    move_steer: float
    break_steer: float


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
    steps: int  # The most that may be spent on its loads.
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
    model: CrewModel, charges: Charges, times: Ints, bonus: Floats, now: Expansion, opening: Opening
) -> int:
    """Returns how many there are, or -1 if a task that is due is not among them. `times` are the operator's."""
    tasks, candidates, members = now.tasks, now.candidates, model.members
    starts, needs = model.needs.start, model.needs.items
    room, site, operator, count, size, due = opening.room, opening.site, opening.operator, len(tasks), 0, 0
    for task in now.tasks_left[: opening.tasks]:
        tasks[task].last_place = -1
        due += tasks[task].due
    for leg in range(2):
        for task in model.order[leg, operator, : count * (opening.rows & FRONT_ROWS << leg > 0)]:
            own = tasks[task]
            if not own.left:
                continue
            own.head, home = CANNOT, charges.home[task]
            allowed = opening.rows >> 2 * own.line + leg & 1 and model.first[task] <= opening.depth
            if times[task] > room or not allowed or (charges.pinned[task] and home != site):
                continue
            head, first_need, end_need = 0, starts[leg * count + task], starts[leg * count + task + 1]
            for index in range(first_need, end_need):
                head = max(head, tasks[needs[index]].head * tasks[needs[index]].left)
            if head + times[task] > room:
                continue
            due -= own.due and own.last_place < 0
            own.head, own.last_place, new = head + times[task], size, candidates[size]
            new.task, new.leg, new.time, new.first_need, new.end_need = task, leg, times[task], first_need, end_need
            new.group, new.limited = model.group[task], model.limited[task]
            new.moves = int(home > site) - int(home == site) if home >= opening.passed else 0
            new.optional = new.group >= 0 or new.moves > 0 or charges.price[BREAKS] > 0
            new.price = own.second_price if own.cheapest == operator else own.price
            new.gain = new.price + bonus[task] - new.moves * charges.steer[TASK_MOVES] * opening.budget
            size += 1

    price, gain, time, saved, limited = 0.0, 0.0, 0.0, 0, 0
    for place in range(size - 1, -1, -1):
        new = candidates[place]
        new.price_ahead = price = price + max(0.0, new.price - opening.rate * new.time)
        new.gain_ahead = gain = gain + max(0.0, new.gain - opening.rate * new.time)
        new.time_ahead = time = time + new.time
        new.saved_ahead = saved = saved + (new.moves < 0)
        new.limited_ahead = limited = limited + new.limited
        new.group_until = size
        if new.group >= 0:
            for index in range(members.start[new.group], members.start[new.group + 1]):
                new.group_until = min(new.group_until, tasks[members.items[index]].last_place)
    return -1 if due else size


@inner
def try_loads(
    needs: Ints,
    rates: Rates,
    limits: Limits,
    tally: Tally,
    now: Expansion,
    size: int,
    opening: Opening,
    harvest: Harvest,
) -> None:
    """Each candidate is first taken and then passed over. `needs` are the items of the model's lists."""
    tasks, candidates, taken, of_group = now.tasks, now.candidates, now.taken, now.of_group
    heap, bar, counts, steps = harvest.heap, harvest.bar, harvest.counts, 0
    level, place, room, passed_over, moves, price, gain, alive = 0, 0, opening.room, CANNOT, 0, 0.0, 0.0, True
    least_gain = (opening.rank - rank_to_beat(heap)) * opening.budget
    while True:
        while alive and place < size:
            if tasks[candidates[place].task].left:
                if candidates[place].time <= room and _may_take(needs, limits, tally, now, place):
                    break
                alive = not _must_take(tasks, candidates, of_group, place)
            place += 1

        sign = -1
        if alive and place < size:
            # A price is at most its time's worth plus its surplus over that: a Lagrangian bound on the knapsack.
            worth, own = opening.rate * room, candidates[place]
            alive = (
                price + worth + own.price_ahead >= opening.needed
                and (passed_over > room or room - passed_over < own.time_ahead * 1.000001)
                and opening.cost + (moves - own.saved_ahead) * rates.move_price < bar[COST_TO_BEAT]
            )
            if alive and (steps > opening.steps + size or gain + worth + own.gain_ahead <= least_gain):
                counts[DROPPED] = 1
            elif alive:
                top, sign = taken[level], 1
                top.place, top.passed_over, top.price, top.gain = place, passed_over, price, gain
                price, gain, steps = price + own.price, gain + own.gain, steps + 1
        elif alive and passed_over > room and price >= opening.needed:
            allowed = level > 0 or opening.may_be_empty
            if allowed and _is_maximal(needs, limits, tally, now, size, room):
                _keep(rates, now, level, opening, moves, gain, harvest)
                least_gain = (opening.rank - rank_to_beat(heap)) * opening.budget

        if sign < 0:
            if level == 0:
                counts[STEPS] += steps + size + opening.tasks // 8
                return
            top = taken[level - 1]
            place, passed_over, price, gain = top.place, top.passed_over, top.price, top.gain
        own = candidates[place]
        level, room, moves = level + sign, room - sign * own.time, moves + sign * own.moves
        tasks[own.task].left -= sign
        if own.group >= 0:
            of_group[own.group] += sign
        if own.limited:
            count_task(limits, tally, own.task, own.leg, sign)
        if sign < 0:
            if not own.optional and (not own.limited or costs_nothing(limits, tally, own.task)):
                passed_over = min(passed_over, own.time)
            alive = not _must_take(tasks, candidates, of_group, place)
        place += 1


@inline
def _may_take(needs: Ints, limits: Limits, tally: Tally, now: Expansion, place: int) -> bool:
    own = now.candidates[place]
    for index in range(own.first_need, own.end_need):
        if now.tasks[needs[index]].left:
            return False
    if place > own.group_until and now.of_group[own.group] == 0:
        return False
    return not own.limited or admits(limits, tally, own.task, own.leg)


@inline
def _must_take(tasks: Records, candidates: Records, of_group: Ints, place: int) -> bool:
    """Whether this is the last chance for a task that is due, or whose group the load has begun."""
    own = candidates[place]
    wanted = tasks[own.task].due > 0 or (own.group >= 0 and of_group[own.group] > 0)
    return bool(wanted and tasks[own.task].last_place == place)


@inline
def _is_maximal(needs: Ints, limits: Limits, tally: Tally, now: Expansion, size: int, room: int) -> bool:
    """For the tasks that a limit may keep out. The others are seen to as they are passed over."""
    for place in range(size):
        own = now.candidates[place]
        if not own.limited_ahead:
            break
        fits = own.limited > 0 and now.tasks[own.task].left > 0 and own.time <= room
        if fits and not own.optional and _may_take(needs, limits, tally, now, place):
            return False
    return True


@inline
def _keep(
    rates: Rates, now: Expansion, level: int, opening: Opening, moves: int, gain: float, harvest: Harvest
) -> None:
    """Harvest the state that the load leads to."""
    child, tasks, candidates, taken, breaks = now.child, now.tasks, now.candidates, now.taken, 0
    for index in range(level):
        task = candidates[taken[index].place].task
        flip(child, task)
        if rates.break_price > 0:
            for other in range(max(task - 1, 0), min(task + 2, len(tasks))):
                breaks += tasks[other].left * (tasks[other].line == tasks[task].line)

    cost = opening.cost + moves * rates.move_price + breaks * rates.break_price
    rank = opening.rank - gain / opening.budget + breaks * rates.break_steer
    slot, heap, load = -1, harvest.heap, harvest.load
    if cost < harvest.bar[COST_TO_BEAT]:
        if level == opening.tasks:
            slot, harvest.bar[COST_TO_BEAT] = len(load) - 1, cost
        elif rank >= rank_to_beat(heap):
            harvest.counts[DROPPED] = 1
        elif not is_beaten(harvest.seen, child, load.shape[2], cost):
            harvest.counts[DROPPED] |= is_full(heap)
            slot = claim(heap.rank, heap.slots, heap.size, rank)
    if slot >= 0:
        copy(child, harvest.sets[slot])
        harvest.cost[slot], harvest.origin[slot], harvest.operator[slot] = cost, opening.origin, opening.operator
        harvest.steered[slot] = opening.steered + moves * rates.move_steer + breaks * rates.break_steer
        for word in range(load.shape[2]):
            load[slot, 0, word] = load[slot, 1, word] = 0

    for index in range(level):
        own = candidates[taken[index].place]
        flip(child, own.task)
        if slot >= 0:
            flip(load[slot, own.leg], own.task)
