"""On small problems the search for a crew must equal an oracle that shares no code with it."""

from dataclasses import replace

import pytest

from balancing import InvalidInput, NoPlan, solve
from balancing.plans.goals import goals
from tests.balancing.engines.crew.crews import FEATURES, LAYOUTS, crew_problem, some_features, with_random_baseline
from tests.balancing.engines.crew.oracle import Oracle


def agrees(problem, value, case):
    """The result, checked against the oracle's value; None where there is rightly no plan."""
    bounds = []
    try:
        result = solve(problem, time_limit=600, on_progress=lambda result: bounds.append(result.lower_bound))
    except (InvalidInput, NoPlan) as error:
        assert value is None, (case, error)
        assert isinstance(error, InvalidInput) or error.proved, case
        return None
    assert (result.plan.value, result.lower_bound) == (value, value), case
    assert result.optimal and max(bounds) <= value, case
    return result


def agrees_on_every_goal(problem, case):
    least = Oracle(problem).goals()
    result = agrees(problem, least and least[0], case)
    if result:
        assert goals(result.plan)[: len(least)] == least, case
        assert not result.warnings or "moves_unproved" not in [each.code for each in result.warnings], case
    return result is not None


@pytest.mark.slow
@pytest.mark.parametrize("goal", ["cycle_time", "stations"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_value_with_each_feature_and_with_several(layout, goal):
    possible = []
    for seed, features in enumerate([(), (), *zip(FEATURES), *map(some_features, range(16))]):
        tasks, operators = (8, 5) if seed in (0, 20) else (3 + seed % 5, 2 + seed % 3)
        problem = crew_problem(seed, layout, goal, tasks, operators, features)
        possible.append(agrees(problem, Oracle(problem).value(), seed) is not None)
    assert 0 < possible.count(False) < possible.count(True)


@pytest.mark.parametrize("goal", ["cycle_time", "stations", "moves"])
def test_a_crew_of_equal_operators(goal):
    possible = []
    for seed in range(16):
        problem = crew_problem(seed, LAYOUTS[seed % 4], goal, 4 + seed % 2, 2 + seed % 3, some_features(seed, 0.15))
        problem = replace(problem, crew=tuple(replace(problem.crew[0], name=name) for name in problem.operators))
        if goal == "moves" or seed % 3 == 0:
            match = "station" if seed % 2 else "number"
            problem = replace(with_random_baseline(seed, problem, match), baseline_operators={})
        possible.append(agrees_on_every_goal(problem, seed))
    assert any(possible) and not all(possible)


@pytest.mark.slow
@pytest.mark.parametrize("match", ["number", "station"])
@pytest.mark.parametrize("goal", ["cycle_time", "stations", "moves"])
def test_the_fewest_tasks_and_then_the_fewest_people_move(goal, match):
    possible = 0
    for seed in range(24):
        problem = crew_problem(
            seed, LAYOUTS[seed % 4], goal, 4 + seed % 3 // 2, 3 + seed % 5 // 4, some_features(seed, 0.1)
        )
        prefer = "simple_floor" if seed % 3 == 0 else "even_loads"
        possible += agrees_on_every_goal(replace(with_random_baseline(seed, problem, match), prefer=prefer), seed)
    assert possible >= 8


@pytest.mark.parametrize("prefer", ["simple_floor", "listed_order"])
@pytest.mark.parametrize("goal", ["cycle_time", "stations"])
def test_the_floor_is_the_simplest(goal, prefer):
    possible = 0
    for seed in range(16):
        problem = crew_problem(seed, LAYOUTS[seed % 4], goal, 4 + seed % 3, 3 + seed % 5 // 4, some_features(seed, 0.1))
        possible += agrees_on_every_goal(replace(problem, prefer=prefer), seed)
    assert possible >= 8
