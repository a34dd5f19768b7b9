"""The stages of a run, in the order of the goals: the stations or the cycle time, the moves, the evenness."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

import numpy as np

from balancing.baseline import homes
from balancing.engines.arrays import NO_LIMIT, Assignment, Sizes, build_sizes
from balancing.engines.budget import Budget
from balancing.engines.line_groups import cut, extra_operators, join, length, split
from balancing.engines.search.goals.cycle_times import CycleTimes
from balancing.engines.search.goals.min_cycle import Shortest
from balancing.engines.search.goals.min_stations import Fewest
from balancing.engines.search.goals.smooth import smooth
from balancing.engines.search.model.best import Best
from balancing.engines.search.moves.fewest import FewestMoves
from balancing.engines.search.moves.model import move_model
from balancing.engines.search.moves.rebalance import rebalance
from balancing.engines.search.moves.trial import BaselineTrial
from balancing.jit.decorators import Ints
from balancing.problem import MAX_STATIONS, Problem

_MENDING_ROUNDS = 6


def minimise_value(best: Best, budget: Budget) -> None:
    if best.incumbent.optimal or budget.halted:
        return
    if best.problem.station_count is None:
        (_minimise_pinned_stations if best.problem.rules.pinned else _minimise_stations)(best, best.cycle_time, budget)
    elif best.problem.goal == "moves":
        _hold_headcount(best, best.problem.station_count, budget)
    else:
        _minimise_cycle(best, best.problem.station_count, budget)


def _minimise_stations(best: Best, cycle_time: Decimal, budget: Budget) -> None:
    sizes, groups = build_sizes(best.problem, cycle_time), split(best.network)
    parts = [Fewest(best.network, sizes, tasks, budget.shared_by(len(groups))) for tasks in groups]
    for part, piece in zip(parts, cut(best.assignment, groups) if best.assignment else (), strict=False):
        part.start_from(piece)

    def report() -> None:
        pieces = [part.best for part in parts if part.best]
        if len(pieces) == len(parts) and sum(map(length, pieces)) + extra_operators(sizes) < best.value:
            best.offer(join(pieces), cycle_time)
        if sizes.exact and all(part.lower < NO_LIMIT for part in parts):
            best.incumbent.raise_bound(sum(part.lower for part in parts) + extra_operators(sizes))

    while any(part.lower < part.upper for part in parts) and not budget.halted:
        for part in parts:
            for _ in part.improve():
                report()
            if part.lower >= NO_LIMIT:
                best.incumbent.impossible = sizes.exact
                return
    report()


def _minimise_pinned_stations(best: Best, cycle_time: Decimal, budget: Budget) -> None:
    """Trials at the bound, just below the best plan and halfway between, with more effort while none is settled."""
    problem, incumbent, sizes = best.problem, best.incumbent, build_sizes(best.problem, cycle_time)
    # Each task alone, behind all the empty stations that a window or a number can ask for.
    ample = int(sizes.operators.sum()) + 2 * (int(best.network.first.max()) + max(homes(problem).values()) + 1)
    lower, upper, rounds = int(incumbent.bound), int(min(best.value, ample + 1)), 1
    trials: dict[int, BaselineTrial] = {}
    while lower < upper and not budget.halted:
        trials = {
            count: trials.get(count) or BaselineTrial(problem, best.network, sizes, count, budget.shared_by(3))
            for count in (upper - 1, (lower + upper - 1) // 2, lower)
        }
        for count, trial in trials.items():
            trial.run(rounds if count == upper - 1 else max(1, rounds - 2), lambda: budget.halted)
            if trial.plan:
                best.offer(trial.plan, cycle_time)
                upper = int(best.value)
                break
            if trial.refuted:
                lower = count + 1
                break
        else:
            rounds += 1
        if sizes.exact and lower <= ample:
            incumbent.raise_bound(lower)
    incumbent.impossible = sizes.exact and lower > ample


def _hold_headcount(best: Best, operators: int, budget: Budget) -> None:
    sizes = build_sizes(best.problem, best.cycle_time)
    trial = BaselineTrial(best.problem, best.network, sizes, operators, budget)
    if best.assignment:
        trial.moves.start_from(best.assignment)
    trial.run(NO_LIMIT, lambda: budget.halted)
    best.incumbent.impossible = sizes.exact and trial.refuted
    for _ in trial.moves.improve_on() if trial.plan else ():
        if trial.plan:
            best.offer(trial.plan, best.cycle_time)
        if sizes.exact:
            best.incumbent.raise_bound(trial.moves.lower)


def _minimise_cycle(best: Best, stations: int, budget: Budget) -> None:
    cycles = CycleTimes(best.problem)
    # At a cycle time of all the work, only rules can stand in the way of a plan.
    upper = cycles.number(best.cycle_time) if best.assignment else cycles.longest + 1
    search = Shortest(best.network, cycles, stations, cycles.number(Decimal(best.incumbent.bound)), upper, budget)
    if best.problem.rules.pinned:
        search.new_trial = partial(BaselineTrial, best.problem)
    while search.open:
        for _ in search.improve():
            if search.best and cycles.time(search.upper) < best.value:
                best.offer(search.best, cycles.time(search.upper))
            if search.exact:
                best.incumbent.raise_bound(cycles.time(search.lower))
    best.incumbent.impossible = search.exact and search.lower > cycles.longest


def mend_baseline(best: Best, budget: Budget) -> None:
    """Try briefly to make today's plan valid again, unless one with as few stations is known."""
    if best.problem.station_count is None and not (best.incumbent.impossible or budget.halted):
        home, sizes = _homes(best.problem), build_sizes(best.problem, best.cycle_time)
        stations = sum(int(home[tasks].max()) + 1 for tasks in split(best.network))
        if 0 < stations <= MAX_STATIONS and best.incumbent.bound <= stations + extra_operators(sizes) < best.value:
            _rebalance(best, sizes, stations, budget, _MENDING_ROUNDS)


def minimise_moves(best: Best, budget: Budget) -> bool:
    """Returns whether the moves of the best plan are proved the fewest."""
    problem = best.problem
    while best.assignment and best.moves and not budget.halted:
        value, cycle_time = best.value, best.cycle_time
        sizes = build_sizes(problem, cycle_time)
        stations = problem.station_count - extra_operators(sizes) if problem.station_count else length(best.assignment)
        proved = _rebalance(best, sizes, stations, budget)
        if best.value == value:  # Otherwise a plan with a better value turned up, and the goal has changed.
            return proved and sizes.exact
    return best.moves == 0


def _rebalance(best: Best, sizes: Sizes, stations: int, budget: Budget, rounds: int = NO_LIMIT) -> bool:
    """Offer plans with fewer moves, until one has a better value. Returns whether the last is proved the best."""
    problem, rules, keep = best.problem, best.problem.rules, _keeper(best)
    only_times_limit = not (problem.walk_time or problem.peak_limit or rules.kinds or rules.sums)
    if problem.match == "number" and only_times_limit and not rules.pinned:
        return rebalance(best.network, sizes, best.assignment, stations, _homes(problem), budget, keep, rounds)
    search = FewestMoves(move_model(problem, best.network, sizes, stations), budget)
    if best.assignment:
        search.start_from(best.assignment)
    for _ in search.improve_on(rounds):
        if search.best and not keep(search.best.plan):
            return False
    return search.lower >= search.upper


def _keeper(best: Best) -> Callable[[Assignment], bool]:
    """Takes plans made for the present cycle time, and tells whether the best value is still the same."""
    value, cycle_time = best.value, best.cycle_time

    def keep(plan: Assignment) -> bool:
        best.offer_within(plan, cycle_time)
        return best.value == value

    return keep


def even_out(best: Best, budget: Budget) -> None:
    if best.assignment and not budget.halted:
        sizes = build_sizes(best.problem, best.cycle_time)
        best.offer_within(smooth(best.network, sizes, best.assignment, _homes(best.problem), budget), best.cycle_time)


def _homes(problem: Problem) -> Ints:
    places = homes(problem) if problem.baseline else {}
    return np.array([min(places.get(ref, 0), NO_LIMIT) - 1 for ref in problem.tasks], np.int64)
