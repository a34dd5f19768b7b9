"""The engines of the two methods. Both begin with the paper's plan, and both use the search's stage for the moves."""

from collections.abc import Iterator

import numpy as np

from balancing.engines.arrays import Network
from balancing.engines.assignments import assemble, assignment_of
from balancing.engines.engine import Run
from balancing.engines.incumbent import Incumbent, moves_unproved, rounded_times
from balancing.engines.search.floor import load_floor_kernels, simplify_floor
from balancing.engines.search.model.best import Best
from balancing.engines.search.moves.fewest import load_move_kernels
from balancing.engines.search.moves.pins import strictly_pinned
from balancing.engines.search.stages import even_out, mend_baseline, minimise_moves, minimise_value
from balancing.engines.search.warm import load_search_kernels
from balancing.engines.weighted import Found, Steps, weighted
from balancing.errors import Fault
from balancing.messages import Message
from balancing.plans.lower_bound import fewest_stations
from balancing.problem import Problem

# The shares of the time limit by which the stages must end. The rest is for the floor and the evenness.
_VALUE_SHARE, _VALUE_SHARE_BEFORE_FLOOR = 0.94, 0.8
_VALUE_SHARE_WITH_BASELINE, _MENDING_SHARE, _MOVES_SHARE = 0.45, 0.6, 0.94


class SearchEngine:
    loaders = (load_search_kernels, load_move_kernels, load_floor_kernels)

    def refusals(self, problem: Problem) -> Iterator[Fault]:
        return _crew_refusal(problem)

    def run(self, best: Incumbent, run: Run) -> None:
        problem, own = best.problem, Best(best)
        last_share = _VALUE_SHARE if problem.prefer == "even_loads" else _VALUE_SHARE_BEFORE_FLOOR
        run.halt_at(_value_share(problem, last_share))
        if run.start:
            own.offer(assignment_of(run.start), run.start.cycle_time)
        _first_plan(own, run)
        minimise_value(own, run.budget)
        _mend(own, run)
        if best.plan is None and not best.impossible:  # There is nothing to leave time for.
            run.halt_at(1)
            minimise_value(own, run.budget)
        _keep_moves_few(own, run, min(last_share, _MOVES_SHARE))
        run.halt_at(1)
        if _needs_floor_search(problem):
            simplify_floor(best, run.budget)
        else:
            even_out(own, run.budget)


class WeightedEngine:
    loaders = (load_search_kernels, load_move_kernels)

    def refusals(self, problem: Problem) -> Iterator[Fault]:
        return _crew_refusal(problem)

    def run(self, best: Incumbent, run: Run) -> None:
        problem, own = best.problem, Best(best, folds=False)
        if problem.prefer != "even_loads":
            warning = Message(
                "weighted_ignores_prefer",
                "The weighted method is the paper's, and does not seek {prefer}. Use the search method for that.",
                prefer=problem.prefer,
            )
            best.warn(warning)
        run.halt_at(_value_share(problem, _VALUE_SHARE))
        found = _first_plan(own, run)
        if problem.goal == "moves" or (problem.rules.pinned and not found):  # The paper has no method for these.
            minimise_value(own, run.budget)
        _mend(own, run)
        _keep_moves_few(own, run, _MOVES_SHARE)
        if found:
            best.steps = Steps(problem, _papers_network(own), found)
            if own.assignment and not np.array_equal(own.assignment.station, found.assignment.station):
                warning = Message(
                    "steps_outdated",
                    "The steps show the paper's method. Its plan was then rearranged to move fewer tasks.",
                )
                best.warn(warning)


def _value_share(problem: Problem, last_share: float) -> float:
    return _VALUE_SHARE_WITH_BASELINE if problem.baseline and problem.goal != "moves" else last_share


def _crew_refusal(problem: Problem) -> Iterator[Fault]:
    if problem.crew:
        detail = Message("weighted_with_crew", "the weighted method cannot choose operators: with a crew, use search")
        yield Fault("/method", detail)


def _needs_floor_search(problem: Problem) -> bool:
    """Whether the problem uses a setting that the first release lacked. Any other keeps that release's plan."""
    rules = problem.rules
    limits = problem.walk_time or problem.max_utilisation != 1 or problem.mixed or rules.kinds or rules.sums
    gentle_change = problem.match == "station" or rules.pinned or problem.goal == "moves"
    return bool(problem.prefer != "even_loads" or limits or gentle_change)


def _first_plan(best: Best, run: Run) -> Found | None:
    problem, network, halt = best.problem, _papers_network(best), run.budget.halt

    def offer(found: Found | None) -> Found | None:
        if not found or (problem.rules.pinned and _moves_a_pin(best, found)):
            return None
        best.offer(found.assignment, found.cycle_time)
        return found

    if problem.goal == "cycle_time":  # The whole bisection takes a while on a large problem.
        offer(weighted(problem, network, halt, run.seed, probes=0))
    found = weighted(problem, network, halt, run.seed)
    if found and not found.exact:
        best.incumbent.warn(rounded_times())
    return offer(found)


def _papers_network(best: Best) -> Network:
    problem = best.problem
    if not problem.rules.pinned:
        return best.network
    return strictly_pinned(problem, problem.station_count or fewest_stations(problem))


def _moves_a_pin(best: Best, found: Found) -> bool:
    """It can on two separate lines, where the paper's method reads a window as a number and not as a place."""
    plan = assemble(best.problem, best.network, found.assignment, found.cycle_time)
    return not {move.task for move in plan.moves}.isdisjoint(best.problem.rules.pinned)


def _mend(best: Best, run: Run) -> None:
    if best.problem.baseline:
        run.halt_at(_MENDING_SHARE)
        mend_baseline(best, run.budget)


def _keep_moves_few(best: Best, run: Run, share: float) -> None:
    run.halt_at(share)
    if not (best.problem.baseline and best.assignment):
        return
    if not (best.incumbent.optimal if best.problem.goal == "moves" else minimise_moves(best, run.budget)):
        best.incumbent.warn(moves_unproved())
