"""The one way in: a problem goes into `solve`, and a checked plan comes out."""

import gc
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from balancing.engines.assignments import assignment_of
from balancing.engines.budget import Means
from balancing.engines.deadline import halting
from balancing.engines.incumbent import Incumbent
from balancing.engines.search.stages import even_out, mend_baseline, minimise_moves, minimise_value
from balancing.engines.search.warm import load_kernels
from balancing.engines.weighted import Found, Steps, weighted
from balancing.errors import Fault, InvalidInput
from balancing.jit.decorators import Ints, announcing
from balancing.plan import Plan
from balancing.plans.check import violations
from balancing.plans.evaluate import GivenStation, GivenTask, evaluate
from balancing.plans.moves import homes
from balancing.problem import MAX_STATIONS, Problem
from balancing.result import Method, Result
from balancing.validation.problem import validate

# The shares of the time limit by which the stages must end. The rest is for smoothing.
_VALUE_SHARE = 0.94
_VALUE_SHARE_WITH_BASELINE, _MENDING_SHARE, _MOVES_SHARE = 0.45, 0.6, 0.94

_INEXACT = (
    "The times are too fine for 64-bit arithmetic and were rounded up. The plan is valid, but may not be the best."
)
_MOVES_UNPROVED = "The time ran out before the moves were proved the fewest. A longer time_limit may find fewer."
_STEPS_OUTDATED = "The steps show the paper's method. Its plan was then rearranged to move fewer tasks."


def solve(
    problem: Problem,
    *,
    method: Method = "search",
    time_limit: float = 10.0,
    seed: int = 0,
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Result], None] | None = None,
    memory_limit: int = 512 * 2**20,
) -> Result:
    """The best plan found within `time_limit` seconds, or until `stop()`. Raises `InvalidInput` or `NoPlan`.

    `search` never does worse than `weighted`, or than a valid `start`. `on_progress` gets each better plan and
    bound. `stop` is polled from another thread. The search's own tables stay within `memory_limit` bytes.
    """
    load_kernels()
    began = time.perf_counter()
    if method not in ("search", "weighted"):
        raise InvalidInput([Fault("/method", "the method must be search or weighted")])
    validate(problem)
    best, searching = Incumbent(problem, method, began, on_progress), method == "search"

    share = _VALUE_SHARE_WITH_BASELINE if problem.baseline else _VALUE_SHARE
    with halting(began + share * time_limit, stop) as halt:
        means = Means(halt.flag, np.random.default_rng(seed % 2**64), memory_limit)
        for plan in _given_plans(problem, start if searching else None):
            best.offer(assignment_of(plan), plan.cycle_time)
        found = _first_plan(best, halt.flag, seed)
        if searching:
            minimise_value(best, means)
        if problem.baseline:
            halt.move_to(began + _MENDING_SHARE * time_limit)
            mend_baseline(best, means)
        if searching and best.assignment is None and not best.impossible:  # There is nothing to leave time for.
            halt.move_to(began + time_limit)
            minimise_value(best, means)
        halt.move_to(began + _MOVES_SHARE * time_limit)
        if problem.baseline and best.assignment and not minimise_moves(best, means):
            best.warnings.append(_MOVES_UNPROVED)
        halt.move_to(began + time_limit)
        if searching:
            even_out(best, means)

    if searching or found is None:
        return best.result()
    if best.assignment and not np.array_equal(best.assignment.station, found.assignment.station):
        best.warnings.append(_STEPS_OUTDATED)
    return best.result(Steps(problem, best.network, found))


def warm_up(announce: Callable[[str], None] | None = None) -> None:
    """Load every kernel, so that no job waits for one. `announce` is told if they have to be compiled first."""
    with announcing(announce):
        load_kernels()
    gc.collect()
    gc.freeze()  # Numba leaves so many objects that each full collection would stall a job for a tenth of a second.


def _first_plan(best: Incumbent, halt: Ints, seed: int) -> Found | None:
    problem = best.problem
    if problem.station_count and (found := weighted(problem, best.network, halt, seed, probes=0)):
        best.offer(found.assignment, found.cycle_time)  # The whole bisection takes a while on a large problem.
    if found := weighted(problem, best.network, halt, seed):
        if not found.exact:
            best.warnings.append(_INEXACT)
        best.offer(found.assignment, found.cycle_time)
    return found


def _given_plans(problem: Problem, start: Plan | None) -> Iterator[Plan]:
    """The start and the baseline, where they are valid plans for this problem."""
    if start and not violations(start := replace(start, problem=problem)):
        yield start
    places = homes(problem)
    if len(places) == len(problem.tasks) and max(places.values()) <= MAX_STATIONS:
        offset = max(place for ref, place in places.items() if ref.line == 1) if problem.separate_lines else 0
        stations: dict[int, list[GivenTask]] = {}
        for ref, place in places.items():
            stations.setdefault(place + offset * (ref.line - 1), []).append(GivenTask(ref.id, ref.line))
        given = [GivenStation(tuple(tasks), number) for number, tasks in sorted(stations.items())]
        if max(stations) <= MAX_STATIONS and (evaluation := evaluate(problem, given)).valid and evaluation.plan:
            yield evaluation.plan
