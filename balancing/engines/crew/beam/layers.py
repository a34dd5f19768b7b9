"""One step of a beam: every state opens a station with each operator left, and with each of their loads."""

from typing import NamedTuple

from balancing.engines.crew.beam.loads import COST_TO_BEAT, STEPS, Harvest, Opening, Rates, list_candidates, try_loads
from balancing.engines.crew.beam.state import (
    ALL_ROWS,
    Expansion,
    Layer,
    Records,
    columns_on,
    list_members,
    sites_passed,
    with_sites_passed,
    with_station_on,
)
from balancing.engines.crew.bounds.weights import TOLERANCE, budget_of
from balancing.engines.crew.model.arrays import LINE_2_ROWS, CrewModel
from balancing.engines.crew.model.charges import BREAKS, COLUMNS, OPERATOR_MOVES, SHARED, TASK_MOVES, Charges
from balancing.engines.crew.model.times import CrewTrial
from balancing.engines.limits import Tally
from balancing.jit.bitsets import copy, flip, has
from balancing.jit.decorators import Floats, Ints, entry, inline, inner

_BATCH_STEPS = 30_000


class Ground(NamedTuple):
    """What all the layers of one beam have in common, besides the problem and the trial."""

    reaches: Ints
    share: Floats  # (n, operators) of a station's capacity
    bonus: Floats  # (n,) what placing the task does for a state's rank
    halt: Ints


class Batch(NamedTuple):
    first: int  # Its first state's place in the layer.
    depth: int  # The stations that the layer's states have opened.
    steps: int  # The most for the loads of one operator at one state.


@entry
def expand(
    model: CrewModel,
    charges: Charges,
    trial: CrewTrial,
    tally: Tally,
    ground: Ground,
    now: Expansion,
    layer: Layer,
    batch: Batch,
    harvest: Harvest,
) -> int:
    """Adds to the harvest from a batch of states. Returns where the next batch begins.

    A new state is ranked by its parent's prices, which takes only a sum over its load.
    """
    first, depth, steps = batch.first, batch.depth, batch.steps
    price, steer, numbers = charges.price, charges.steer, charges.number
    rates = Rates(price[TASK_MOVES], price[BREAKS], steer[TASK_MOVES], steer[BREAKS])
    known, sites, child, bar, counts = now.tasks, now.sites, now.child, harvest.bar, harvest.counts
    task_words, until = (len(known) + 63) >> 6, counts[STEPS] + _BATCH_STEPS
    for origin in range(first, len(layer.rank)):
        if counts[STEPS] > until:
            return origin
        state, weights, cost = layer.sets[origin], layer.weights[origin], layer.cost[origin]
        tasks = now.tasks_left[: list_members(state[:task_words], now.tasks_left)]
        operators = now.operators_left[: list_members(state[task_words:-1], now.operators_left)]
        whole_budget = budget_of(len(weights) - trial.stations, operators, weights)
        prices = _price(known, tasks, ground.share, operators, weights, layer.prices[origin], whole_budget)
        _count_homes(sites, tasks, charges.home, charges.pinned)

        on_line_2 = model.separate and known[tasks[0]].line == 1
        closed_rows = (ALL_ROWS ^ LINE_2_ROWS if on_line_2 else LINE_2_ROWS) * model.separate
        passed = max(sites_passed(state[-1]), charges.line_2 * on_line_2)
        end = len(numbers) if on_line_2 else charges.line_2
        given_up = 0  # The tasks left whose home is the site, or one that it passes.
        for choice in range(passed - (not charges.by_number), passed + 1 if charges.by_number else end):
            site = choice if choice >= passed else -1
            saved = sites[site].homes if site >= 0 else 0
            given_up += saved
            if cost + (given_up - saved) * rates.move_price >= bar[COST_TO_BEAT]:
                break
            for task in tasks:
                pinned_here = charges.pinned[task] > 0 and charges.home[task] == site
                known[task].due = pinned_here or model.last[task] <= depth or depth + 1 == trial.stations

            for operator in operators:
                if ground.halt[0] or bar[COST_TO_BEAT] <= 0:
                    return len(layer.rank)
                twin, stood, total = charges.twin[operator], charges.stood[operator], prices
                if twin >= 0 and has(state[task_words:], twin):
                    continue
                for task in tasks:
                    total += (known[task].second_price - known[task].price) * (known[task].cheapest == operator)
                budget, away = whole_budget - weights[operator], stood > 0 and (site < 0 or stood != numbers[site])
                divisor, may_be_empty = max(budget, 0.01), depth < charges.gaps
                for rows in ground.reaches:
                    if rows & closed_rows:
                        continue
                    shared, mark = rows & rows - 1 > 0, with_sites_passed(state[-1], max(passed, site + 1))
                    if price[COLUMNS] > 0:
                        mark = with_station_on(mark, rows)
                    longer = columns_on(mark, ALL_ROWS) - columns_on(state[-1], ALL_ROWS)
                    steered = _charge(steer, given_up, away, shared, longer)
                    opening = Opening(
                        origin=origin,
                        depth=depth,
                        tasks=len(tasks),
                        operator=operator,
                        rows=rows,
                        site=site,
                        passed=passed,
                        may_be_empty=may_be_empty,
                        steps=steps,
                        room=trial.capacity - trial.walk * shared,
                        rate=weights[operator] / max(trial.capacity, 1),
                        budget=divisor,
                        needed=total - budget - TOLERANCE * (total + whole_budget),
                        cost=cost + _charge(price, given_up, away, shared, longer),
                        steered=layer.steered[origin] + steered,
                        rank=layer.rank[origin] + steered + total / divisor - prices / whole_budget,
                    )
                    may_be_empty = False
                    if opening.room < 0 or opening.cost - saved * rates.move_price >= bar[COST_TO_BEAT]:
                        continue
                    size = list_candidates(model, charges, trial.time[operator], ground.bonus, now, opening)
                    if size >= 0:
                        copy(state, child)
                        flip(child, 64 * task_words + operator)
                        child[-1] = mark
                        try_loads(model.needs.items, rates, trial.limits, tally, now, size, opening, harvest)
            if site >= 0 and sites[site].pinned:
                break
    return len(layer.rank)


@inline
def _charge(price: Floats, moves: int, away: bool, shared: bool, columns: int) -> float:
    return float(
        moves * price[TASK_MOVES] + away * price[OPERATOR_MOVES] + shared * price[SHARED] + columns * price[COLUMNS]
    )


@inner
def _price(
    known: Records, tasks: Ints, share: Floats, operators: Ints, weights: Floats, prices: Floats, budget: float
) -> float:
    """Note the tasks left with their prices, and return the sum. A price by weights is cut short at the budget."""
    for task in range(len(known)):
        known[task].left = 0
    total = 0.0
    for task in tasks:
        price, second, cheapest, own = budget + 1, budget + 1, -1, known[task]
        if len(prices):
            price = second = prices[task]
        else:
            for operator in operators:
                asked = weights[operator] * share[task, operator]
                cheapest = operator if asked < price else cheapest
                second = min(second, max(asked, price))
                price = min(asked, price)
        own.left, own.cheapest, own.price, own.second_price = 1, cheapest, price, second
        total += price
    return total


@inner
def _count_homes(sites: Records, tasks: Ints, home: Ints, pinned: Ints) -> None:
    for site in range(len(sites)):
        sites[site].homes = sites[site].pinned = 0
    for task in tasks:
        if home[task] >= 0:
            sites[home[task]].homes += 1
            sites[home[task]].pinned += pinned[task]
