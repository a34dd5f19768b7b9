import random
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from balancing.engines.arrays import Assignment, build_network, build_sizes
from balancing.engines.assignments import assemble, assignment_of
from balancing.engines.budget import Budget
from balancing.engines.incumbent import Incumbent
from balancing.engines.line_groups import length
from balancing.engines.search.goals.min_stations import Fewest
from balancing.engines.search.model.arrays import build_part
from balancing.engines.search.model.best import Best
from balancing.engines.search.moves.patching import Patcher
from balancing.engines.search.moves.stretch import stretch_of
from balancing.engines.search.moves.whole_line import FewMoves
from balancing.engines.search.stages import _keeper, mend_baseline
from balancing.errors import InvalidInput, NoPlan
from balancing.plans.check import violations
from balancing.problem import Rules, TaskRef, Window
from balancing.solver import solve
from tests.balancing.engines.search.moves.changes import overloaded_chain
from tests.balancing.generate import LAYOUTS, mixed_problem, problem_of


def budget(seed=0):
    return Budget(np.zeros(1, np.int64), np.random.default_rng(seed), 2**24)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_plan_of_a_stretch_leaves_the_whole_plan_valid(layout):
    changed = 0
    for seed in range(60):
        problem = mixed_problem(seed, layout=layout, tasks=24, lines=1, station_count=False, baseline=False)
        try:
            plan = assignment_of(solve(problem, method="weighted").plan)
        except (InvalidInput, NoPlan):
            continue
        rng, cycle_time = random.Random(seed), problem.given_cycle_time
        network, sizes = build_network(problem), build_sizes(problem, cycle_time)
        middle = int(rng.choice(plan.station))
        first, end = max(0, middle - rng.randint(0, 2)), min(length(plan), middle + rng.randint(1, 3))
        stretch = stretch_of(network, sizes, np.arange(24), plan, first, end)

        elsewhere = stretch.select(np.array([rng.randrange(first, end) for _ in range(24)]))
        moving = FewMoves(build_part(stretch.network, stretch.sizes, stretch.tasks), elsewhere, budget(seed))
        moving.keep(stretch.plan)
        moving.improve(stretch.stations, 1)
        fewest = Fewest(stretch.network, stretch.sizes, stretch.tasks, budget(seed))
        for _ in range(4):
            list(fewest.improve(stretch.stations, stretch.stations))

        for found in filter(None, (moving.best(stretch.stations), fewest.best)):
            whole = stretch.put_into(plan, found)
            assert violations(assemble(problem, network, whole, cycle_time)) == []
            outside = (plan.station < first) | (plan.station >= end)
            assert np.array_equal(outside, (whole.station < first) | (whole.station >= end))
            changed += not np.array_equal(whole.station, plan.station)
    assert changed > 20


@pytest.mark.parametrize("layout", ["straight", "u"])
def test_each_overload_of_a_long_line_is_mended_where_it_is(layout):
    chain = overloaded_chain()
    problem, home = problem_of(layout, 10, chain), np.arange(180) // 3
    network, sizes = build_network(problem), build_sizes(problem, Decimal(10))
    whole = FewMoves(build_part(network, sizes, np.arange(180)), home, budget())
    whole.drafts[60] = Assignment(home, np.zeros(180, np.int64))

    list(Patcher(network, sizes, whole, 60, budget()).improve(0, 10**7))

    assert whole.moves(whole.best(60)) == 3 + 5
    assert violations(assemble(problem, network, whole.best(60), Decimal(10))) == []


def test_a_baseline_is_mended_where_the_rules_have_left_no_plan_yet():
    problem = problem_of("straight", 10, "A=6 B=5<A C=4<B D=5<C", rules=Rules(windows=(Window(TaskRef(1, "C"), 2, 2),)))
    problem = replace(problem, baseline=dict(zip(problem.tasks, (1, 1, 2, 3), strict=True)))
    best = Best(Incumbent(problem, "search", 0.0, None))
    mend_baseline(best, budget())
    assert (best.incumbent.result().plan.value, best.moves) == (3, 1)


def test_a_plan_made_for_a_longer_cycle_does_not_take_the_best_plans_cycle_time():
    problem = problem_of("straight", None, "A=3 B=3 C=2 D=2", station_count=2)
    problem = replace(problem, baseline=dict(zip(problem.tasks, (1, 1, 2, 2), strict=True)))
    best, fronts = Best(Incumbent(problem, "search", 0.0, None)), np.zeros(4, np.int64)
    best.offer(Assignment(np.array([1, 0, 1, 1]), fronts), Decimal(7))
    keep = _keeper(best)
    assert not keep(Assignment(np.array([0, 1, 0, 1]), fronts))
    keep(Assignment(np.array([0, 0, 1, 1]), fronts))
    assert (best.incumbent.result().plan.cycle_time, best.moves) == (5, 2)
