"""One step of a beam: every state opens a station with each operator left, and the states that result are ranked."""

from balancing.engines.crew.beam.loads import COST_TO_BEAT, STEPS, Harvest, Opening, list_candidates, try_loads
from balancing.engines.crew.beam.state import (
    ALL_ROWS,
    Layer,
    LoadCandidates,
    Parent,
    columns_on,
    list_members,
    sites_passed,
    with_sites_passed,
    with_station_on,
)
from balancing.engines.crew.bounds.weights import TOLERANCE, Relaxation, budget_of
from balancing.engines.crew.model.arrays import LINE_2_ROWS, CrewModel
from balancing.engines.crew.model.charges import COLUMNS, OPERATOR_MOVES, SHARED, TASK_MOVES, Charges
from balancing.engines.crew.model.times import CrewTrial
from balancing.engines.limits import Tally
from balancing.jit.bitsets import copy, flip, has
from balancing.jit.decorators import Floats, Ints, entry, inline, inner

_BATCH_STEPS = 30_000


@entry
def expand(
    model: CrewModel,
    charges: Charges,
    trial: CrewTrial,
    relaxation: Relaxation,
    tally: Tally,
    reaches: Ints,
    bonus: Floats,
    layer: Layer,
    first: int,
    depth: int,
    parent: Parent,
    found: LoadCandidates,
    steps: int,
    harvest: Harvest,
    halt: Ints,
) -> int:
    """Adds to the harvest from a batch of states, which begins at `first`. Returns where the next batch begins.

    A new state is ranked by its parent's prices, which takes only a sum over its load.
    """
    task_words = (len(model.line) + 63) >> 6
    until = harvest.counts[STEPS] + _BATCH_STEPS
    for origin in range(first, len(layer.rank)):
        if harvest.counts[STEPS] > until:
            return origin
        state, weights = layer.sets[origin], layer.weights[origin]
        tasks = parent.tasks[: list_members(state[:task_words], parent.tasks)]
        operators = parent.operators[: list_members(state[task_words:-1], parent.operators)]
        whole_budget = budget_of(relaxation, operators, weights)
        prices = _take_up(charges, relaxation, parent, tasks, operators, weights, layer.prices[origin], whole_budget)

        on_line_2 = model.separate and model.line[tasks[0]] == 1
        closed_rows = (ALL_ROWS ^ LINE_2_ROWS if on_line_2 else LINE_2_ROWS) * model.separate
        passed = max(sites_passed(state[-1]), charges.line_2 * on_line_2)
        end = len(charges.number) if on_line_2 else charges.line_2
        given_up = 0  # The tasks left whose home is the site, or one that it passes.
        for choice in range(passed - (not charges.by_number), passed + 1 if charges.by_number else end):
            site = choice if choice >= passed else -1
            given_up += parent.at_site[site] if site >= 0 else 0
            saved = parent.at_site[site] if site >= 0 else 0
            if layer.cost[origin] + (given_up - saved) * charges.price[TASK_MOVES] >= harvest.bar[COST_TO_BEAT]:
                break
            for task in tasks:
                pinned_here = charges.pinned[task] and charges.home[task] == site
                parent.due[task] = pinned_here or model.last[task] <= depth or depth + 1 == trial.stations

            for operator in operators:
                if halt[0] or harvest.bar[COST_TO_BEAT] <= 0:
                    return len(layer.rank)
                if charges.twin[operator] >= 0 and has(state[task_words:], charges.twin[operator]):
                    continue
                total = prices
                for task in tasks:
                    total += (parent.second_price[task] - parent.price[task]) * (parent.cheapest[task] == operator)
                budget = whole_budget - weights[operator]
                divisor = max(budget, 0.01)
                away = charges.stood[operator] > 0 and (site < 0 or charges.stood[operator] != charges.number[site])

                may_be_empty = depth < charges.gaps
                for rows in reaches:
                    if rows & closed_rows:
                        continue
                    shared, mark = rows & rows - 1 > 0, with_sites_passed(state[-1], max(passed, site + 1))
                    if charges.price[COLUMNS] > 0:
                        mark = with_station_on(mark, rows)
                    longer = columns_on(mark, ALL_ROWS) - columns_on(state[-1], ALL_ROWS)
                    steered = _charge(charges.steer, given_up, away, shared, longer)
                    opening = Opening(
                        origin,
                        depth,
                        len(tasks),
                        operator,
                        rows,
                        site,
                        passed,
                        may_be_empty,
                        trial.capacity - trial.walk * shared,
                        weights[operator] / max(trial.capacity, 1),
                        divisor,
                        total - budget - TOLERANCE * (total + whole_budget),
                        layer.cost[origin] + _charge(charges.price, given_up, away, shared, longer),
                        layer.steered[origin] + steered,
                        layer.rank[origin] + steered + total / divisor - prices / whole_budget,
                    )
                    may_be_empty = False
                    if (
                        opening.room < 0
                        or opening.cost - saved * charges.price[TASK_MOVES] >= harvest.bar[COST_TO_BEAT]
                    ):
                        continue
                    size = list_candidates(model, charges, trial.time[operator], bonus, parent, found, opening)
                    if size >= 0:
                        copy(state, parent.child)
                        flip(parent.child, 64 * task_words + operator)
                        parent.child[-1] = mark
                        allowed = steps + size
                        unused = try_loads(
                            model, charges, trial.limits, tally, parent, found, size, opening, allowed, harvest
                        )
                        harvest.counts[STEPS] += allowed - unused + size
            if site >= 0 and parent.pinned_at[site]:
                break
    return len(layer.rank)


@inline
def _charge(price: Floats, moves: int, away: bool, shared: bool, columns: int) -> float:
    return float(
        moves * price[TASK_MOVES] + away * price[OPERATOR_MOVES] + shared * price[SHARED] + columns * price[COLUMNS]
    )


@inner
def _take_up(
    charges: Charges,
    relaxation: Relaxation,
    parent: Parent,
    tasks: Ints,
    operators: Ints,
    weights: Floats,
    prices: Floats,
    budget: float,
) -> float:
    """Describe the state in `parent`, and return its tasks' prices. Any price beyond the budget is cut short."""
    for task in range(len(parent.left)):
        parent.left[task] = 0
    for site in range(len(parent.at_site)):
        parent.at_site[site] = parent.pinned_at[site] = 0
    total = 0.0
    for task in tasks:
        price, second, cheapest = budget + 1, budget + 1, -1
        if len(prices):
            price = second = prices[task]
        else:
            for operator in operators:
                own = weights[operator] * relaxation.share[task, operator]
                cheapest = operator if own < price else cheapest
                second = min(second, max(own, price))
                price = min(own, price)
        parent.left[task], parent.cheapest[task] = 1, cheapest
        parent.price[task], parent.second_price[task] = price, second
        total += price
        if charges.home[task] >= 0:
            parent.at_site[charges.home[task]] += 1
            parent.pinned_at[charges.home[task]] += charges.pinned[task]
    return total
