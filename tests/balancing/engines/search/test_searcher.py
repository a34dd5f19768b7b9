"""Each search and bound by itself. In a whole run, the first to succeed would hide a fault in the others."""

import random
from decimal import Decimal

import numpy as np
import pytest

from balancing.engines.arrays import NO_LIMIT, Assignment, build_network, build_sizes
from balancing.engines.assignments import assemble
from balancing.engines.budget import Budget
from balancing.engines.line_groups import extra_operators
from balancing.engines.search.bounds.stations import dual_feasible_measures
from balancing.engines.search.local.anneal import repair
from balancing.engines.search.model.arrays import build_part
from balancing.engines.search.tree.guides import Guide, Portfolio
from balancing.engines.search.tree.searcher import Searcher
from balancing.plans.check import violations
from balancing.problem import Line, Problem
from balancing.product import Product, Task
from tests.balancing.brute_force import best_value
from tests.balancing.generate import LAYOUTS, LIMITS, mixed_problem, problem_of, with_limits


def budget():
    return Budget(np.zeros(1, np.int64), np.random.default_rng(0), 2**24)


def searcher_of(problem):
    network, sizes = build_network(problem), build_sizes(problem, problem.given_cycle_time)
    return Searcher(network, sizes, np.arange(len(problem.tasks)), budget()), network, sizes


@pytest.mark.slow
@pytest.mark.parametrize("limits", [(), ("walking",), ("kinds",), ("sums",), ("peaks",), LIMITS[:5]], ids="+".join)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_beam_and_the_tree_each_find_the_optimum_and_refute_one_less(layout, limits):
    searches = (
        lambda searcher, stations, direction: searcher.beam(stations, 2048, direction, Guide(long=0.1)),
        lambda searcher, stations, direction: searcher.tree(stations, direction, 10**7),
    )
    for seed in range(40 if limits else 80):
        problem = mixed_problem(
            seed, layout=layout, lines=1, station_count=False, tasks=5 + seed % (4 if limits else 6)
        )
        problem = with_limits(problem, seed, *limits) if limits else problem
        if (best := best_value(problem)) is None:
            continue
        for search in searches:
            for direction in searcher_of(problem)[0].directions:
                searcher, network, sizes = searcher_of(problem)
                stations = best - extra_operators(sizes)
                assert max(searcher.bound, searcher.pack(0, NO_LIMIT, 10**8)) <= stations, seed
                assert stations == 1 or search(searcher, stations - 1, direction) == (None, True), seed
                plan = assemble(problem, network, search(searcher, stations, direction)[0], problem.given_cycle_time)
                assert (violations(plan), plan.value) == ([], best), seed


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 1000, 10**6])
def test_the_packing_bound_is_never_above_the_optimum_however_fine_the_times(scale):
    rng, tight = random.Random(scale), 0
    for _ in range(40):
        tasks = tuple(
            Task(str(n), Decimal(rng.randint(20 * scale, 65 * scale)) / scale, (str(n - 1),) * (n and n % 3 > 0))
            for n in range(9)
        )
        problem = Problem((Line(Product(tasks)),), rng.choice(("straight", "u")), Decimal(100))
        bound, best = searcher_of(problem)[0].pack(0, NO_LIMIT, 10**8), best_value(problem)
        assert bound <= best
        tight += bound == best
    assert tight >= 30


def test_no_load_outweighs_the_limit_of_a_dual_feasible_measure():
    rng = np.random.default_rng(0)
    subsets = np.arange(2**10)[:, None] >> np.arange(10) & 1
    for capacity in range(1, 60):
        sizes = rng.integers(0, capacity + 1, 10)
        loads = subsets[subsets @ sizes <= capacity]
        for weight, limit in dual_feasible_measures(sizes, capacity, 12):
            assert (loads @ weight).max() <= limit


def test_a_race_can_begin_before_any_arm_has_a_score():
    """As when rules hold the first plan back for some rounds."""
    portfolio = Portfolio(searcher_of(problem_of("u", 5, "A=2 B=4<A"))[0].part.model)
    before = len(portfolio.arms)
    portfolio.vary_leader()
    assert len(portfolio.arms) == before + 1


def test_a_repair_relieves_an_overloaded_station_with_one_move():
    problem = problem_of("straight", 10, "A=4 B=4 C=3<A D=6<C E=9<D")
    network, sizes = build_network(problem), build_sizes(problem, Decimal(10))
    part, home = build_part(network, sizes, np.arange(5)), np.array([0, 0, 0, 1, 2])
    overloaded = Assignment(home, np.zeros(5, np.int64))
    plan = repair(part, overloaded, 3, home[part.tasks], 100_000, budget())
    assert violations(assemble(problem, network, plan, Decimal(10))) == []
    assert np.count_nonzero(plan.station != home) == 1
