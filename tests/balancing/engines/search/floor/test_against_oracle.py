"""Every goal of every `prefer`, in its order, against trying every plan."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from balancing import NoPlan, solve
from balancing.errors import InvalidInput
from tests.balancing.engines.search.floor.oracle import Goals, best_goals
from tests.balancing.generate import mixed_problem, random_problem, with_limits

PREFERS = ("even_loads", "simple_floor", "listed_order")
MORE_LIMITS = {"attributes": ("kinds", "sums"), "models": ("peaks",)}


def with_matching(problem, rng):
    pinned = rng.sample(sorted(problem.baseline), min(len(problem.baseline), rng.choice((0, 0, 1))))
    problem = replace(
        problem, match=rng.choice(("number", "station")), rules=replace(problem.rules, pinned=tuple(pinned))
    )
    if problem.station_count is None and rng.random() < 0.3:
        return replace(problem, station_count=len(problem.tasks) - 1)
    return problem


def drawn(kind, seed, prefer):
    rng = random.Random(f"{kind} {seed}")
    if kind == "plain":
        problem = random_problem(seed, station_count=seed % 3 == 0, tasks=rng.randint(6, 8))
    else:
        problem = mixed_problem(seed, baseline=kind == "baseline", decimals=kind == "rules" and seed % 3 == 0)
    limits = rng.choice((("walking",), ("walking", "headroom"), ("headroom",))) + MORE_LIMITS.get(kind, ())
    problem = with_matching(problem, rng) if kind == "baseline" else problem
    return replace(with_limits(problem, seed, *limits), prefer=prefer)


def goals_of(plan):
    metrics, problem = plan.metrics, plan.problem
    simple = problem.prefer != "even_loads"
    return Goals(
        metrics.stations * (problem.station_count is None),
        len(plan.moves),
        metrics.shared_stations * simple,
        metrics.order_breaks * (problem.prefer == "listed_order"),
        metrics.columns * simple,
        metrics.max_peak or 0,
        sum(each.operators * (metrics.max_load - each.load / each.operators) ** 2 for each in plan.stations),
    )


def check(problem):
    """Returns whether the problem had a plan to compare."""
    try:
        plan = solve(problem, time_limit=600).plan
    except InvalidInput:
        return False
    except NoPlan:
        assert problem.given_cycle_time is None or best_goals(problem, problem.given_cycle_time) is None
        return False
    assert goals_of(plan) == best_goals(problem, plan.cycle_time)
    if problem.goal == "cycle_time":
        assert best_goals(problem, plan.cycle_time - Decimal("0.000001")) is None
    return True


@pytest.mark.slow
@pytest.mark.parametrize("prefer", PREFERS)
@pytest.mark.parametrize("kind", ["plain", "rules", "attributes", "models", "baseline"])
def test_every_goal_is_the_least_possible(kind, prefer):
    first = 100 * PREFERS.index(prefer)
    seeds = range(first, first + 12)
    assert sum(check(drawn(kind, seed, prefer)) for seed in seeds) >= len(seeds) // 3
