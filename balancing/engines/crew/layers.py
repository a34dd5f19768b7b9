"""One step of a beam: every state opens a station with each operator left, and the states that result are ranked."""

import numpy as np

from balancing.engines.crew.charges import COLUMNS, OPERATOR_MOVES, SHARED, TASK_MOVES, Charges
from balancing.engines.crew.dominance import Seen, forget, is_beaten
from balancing.engines.crew.loads import COST_TO_BEAT, STEPS, Harvest, Opening, list_candidates, try_loads
from balancing.engines.crew.model import LINE_2_ROWS, CrewModel
from balancing.engines.crew.relaxation import TOLERANCE, Relaxation, adjust, budget_of, tightness
from balancing.engines.crew.state import (
    ALL_ROWS,
    Candidates,
    Layer,
    Parent,
    columns_on,
    list_members,
    sites_passed,
    with_sites_passed,
    with_station_on,
)
from balancing.engines.crew.times import Trial
from balancing.engines.limits import Tally
from balancing.jit.bitsets import copy, flip, has
from balancing.jit.decorators import Floats, Ints, entry, inline, inner


@entry
def expand(
    model: CrewModel,
    charges: Charges,
    trial: Trial,
    relaxation: Relaxation,
    tally: Tally,
    reaches: Ints,
    bonus: Floats,
    layer: Layer,
    depth: int,
    parent: Parent,
    found: Candidates,
    steps: int,
    harvest: Harvest,
    halt: Ints,
) -> None:
    """Fills the harvest. A new state is ranked by its parent's weights, which takes only a sum over its load."""
    task_words = (len(model.line) + 63) >> 6
    forget(harvest.seen)
    for origin in range(len(layer.rank)):
        state, weights = layer.sets[origin], layer.weights[origin]
        tasks = parent.tasks[: list_members(state[:task_words], parent.tasks)]
        operators = parent.operators[: list_members(state[task_words:-1], parent.operators)]
        whole_budget = budget_of(relaxation, operators, weights)
        prices = _take_up(charges, relaxation, parent, tasks, operators, weights, whole_budget)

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
                    return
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


@entry
def assess(relaxation: Relaxation, bonus: Floats, layer: Layer, parent: Parent, seen: Seen, halt: Ints) -> None:
    """Give each state its own weights and its rank, which is infinite if it is beaten or cannot be completed.

    The states come with their parents' weights, and the most promising first.
    """
    task_words = (len(bonus) + 63) >> 6
    forget(seen)
    for index in range(len(layer.rank)):
        state, weights = layer.sets[index], layer.weights[index]
        layer.rank[index] = np.inf
        if halt[0] or is_beaten(seen, state, task_words, layer.cost[index]):
            continue
        tasks = parent.tasks[: list_members(state[:task_words], parent.tasks)]
        operators = parent.operators[: list_members(state[task_words:-1], parent.operators)]
        softened = adjust(relaxation, tasks, operators, weights)
        if tightness(relaxation, tasks, operators, weights) <= 1 + TOLERANCE:
            owed = 0.0
            for task in tasks:
                owed += bonus[task]
            layer.rank[index] = layer.steered[index] + softened + owed / (len(operators) - relaxation.spare)
