"""Fills the stations: once for a cycle time, again where rules defeat it, and by bisection for a station count."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import NO_LIMIT, Assignment, Network, build_sizes
from balancing.engines.assignments import least_cycle_of
from balancing.engines.weighted.fill import fill
from balancing.engines.weighted.ranking import Ranking, paper_ranking, rescue_ranking
from balancing.engines.weighted.state import new_state
from balancing.jit.decorators import Ints
from balancing.plans.lower_bound import ample_cycle, cycle_step, lone_cycles, simple_bound
from balancing.problem import Problem
from balancing.times import from_micros, to_micros

_MOST_TRIES, _FEWEST_TRIES, _TASKS_OVER_ALL_TRIES = 200, 4, 20_000
_TRIES_IN_BISECTION = 6
_SAMPLES_BELOW = 16


class Found(NamedTuple):
    assignment: Assignment
    cycle_time: Decimal
    exact: bool  # As `Sizes.exact`.
    reach: Ints  # (n,) the reach that each task's station was filled for
    ranking: Ranking


def weighted(problem: Problem, network: Network, halt: Ints, seed: int = 0, probes: int = NO_LIMIT) -> Found | None:
    """The method's plan for a valid problem. Only rules can leave it with none, however early `halt` is set.

    `seed` matters only where rules defeat the first tries. With a station count, at most `probes` more cycle
    times are tried once there is a plan.
    """
    run = _Run(problem, network, halt, seed)
    tries = max(_FEWEST_TRIES, min(_MOST_TRIES, _TASKS_OVER_ALL_TRIES // len(problem.tasks)))
    if problem.given_cycle_time is not None:
        return run.at(problem.given_cycle_time, tries)
    return _shortest_cycle(run, tries, probes)


class _Run:
    def __init__(self, problem: Problem, network: Network, halt: Ints, seed: int) -> None:
        self.problem, self.network, self.halt, self.seed = problem, network, halt, seed
        self.multi_line_first = np.argsort(~network.reaches.all(axis=1), kind="stable")
        self.paper: Ranking | None = None

    def at(self, cycle_time: Decimal, tries: int) -> Found | None:
        problem, network = self.problem, self.network
        sizes = build_sizes(problem, cycle_time)
        ranking = self.paper = self.paper or paper_ranking(problem, network, sizes.time)
        for attempt in range(tries if problem.rules else 1):
            if attempt >= _FEWEST_TRIES and self.halt[0]:
                break
            if attempt:
                rng = np.random.default_rng([self.seed % 2**64, attempt])
                ranking = rescue_ranking(network, sizes.time, self.paper, attempt, rng)
            state = new_state(network, sizes, ranking)
            most = problem.station_count or NO_LIMIT
            if fill(state, self.multi_line_first, problem.separate_lines, most, self.halt):
                return Found(Assignment(state.station, state.leg), cycle_time, sizes.exact, state.reach, ranking)
        return None


def _shortest_cycle(run: _Run, tries: int, probes: int) -> Found | None:
    problem = run.problem
    replicate, tick = problem.long_tasks == "replicate", cycle_step(problem)
    bound, total = to_micros(Decimal(simple_bound(problem))), ample_cycle(problem)

    def probe(cycle: int, tries: int = min(tries, _TRIES_IN_BISECTION)) -> Found | None:
        """A plan that fits `cycle`, with the least cycle time that it allows."""
        if (found := run.at(from_micros(cycle), tries)) is None:
            return None
        return found._replace(cycle_time=least_cycle_of(problem, found.assignment))

    # With one longest task to spare in each station, a line without rules fits. Others may need more.
    cycle = bound + max(lone_cycles(problem))
    while cycle < total and (best := probe(cycle)) is None:
        cycle = total if run.halt[0] else 2 * cycle
    if cycle >= total:
        best = probe(total, tries)
    if best is None:
        return None

    low = bound
    while low < (high := to_micros(best.cycle_time)) and probes > 0 and not run.halt[0]:
        middle = (low + high) // 2 // tick * tick
        probes -= 1
        if found := probe(middle):
            best = found
        else:
            low = middle + tick

    if replicate:
        # A shorter cycle can give a station another operator, so a failure says little about the times below it.
        span = to_micros(best.cycle_time) - bound
        for cycle in sorted({bound + span * part // _SAMPLES_BELOW for part in range(_SAMPLES_BELOW)})[:probes]:
            if span and not run.halt[0] and (found := probe(cycle)):
                return found
    return best
