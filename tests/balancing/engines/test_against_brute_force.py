"""On small problems the search must equal an oracle that shares no code with it."""

from itertools import compress, product

import pytest

from balancing.errors import InvalidInput, NoPlan
from balancing.solver import solve
from tests.balancing.brute_force import best_value, fewest_moves, least_squared_si
from tests.balancing.generate import LAYOUTS, LIMITS, mixed_problem, random_problem, with_limits

FEATURES = ("replicate", "line_cycle_times", "together", "apart", "windows")


def agrees(problem, seed):
    """The result, which is checked against the oracle's value; None where there is rightly no plan."""
    best, bounds = best_value(problem), []
    try:
        result = solve(problem, time_limit=600, on_progress=lambda result: bounds.append(result.lower_bound))
    except (InvalidInput, NoPlan) as error:
        assert best is None, seed
        assert isinstance(error, InvalidInput) or error.proved, seed
        return None
    assert (result.plan.value, result.lower_bound, result.optimal) == (best, best, True), seed
    assert max(bounds) <= best, seed
    return result


@pytest.mark.parametrize("station_count", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_plain_problems_of_up_to_ten_tasks(layout, station_count):
    for seed in range(24):
        switches = {"zero_times": seed % 3 == 0, "decimals": seed % 5 == 0, "station_count": station_count}
        assert agrees(random_problem(seed, layout=layout, tasks=3 + seed % 8, **switches), seed)


@pytest.mark.slow
@pytest.mark.parametrize("station_count", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_combination_of_long_tasks_cycle_times_and_rules(layout, station_count):
    possible = []
    for seed, switches in enumerate(2 * list(product([False, True], repeat=len(FEATURES)))):
        features = dict(zip(FEATURES, switches, strict=True))
        tasks = 3 + seed * 5 % 7 + (seed % 13 == 0)
        problem = random_problem(seed, layout=layout, tasks=tasks, station_count=station_count, **features)
        possible.append(agrees(problem, seed) is not None)
    assert 0 < possible.count(False) < possible.count(True)


@pytest.mark.slow
@pytest.mark.parametrize("station_count", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_combination_of_limits_among_the_other_settings(layout, station_count):
    possible = []
    for seed, switches in enumerate(product([False, True], repeat=len(LIMITS))):
        problem = mixed_problem(seed, layout=layout, station_count=station_count, tasks=4 + seed * 5 % 6)
        possible.append(agrees(with_limits(problem, seed, *compress(LIMITS, switches)), seed) is not None)
    assert 0 < possible.count(False) < possible.count(True)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_moves_from_a_baseline_are_the_fewest(layout):
    for seed in range(60):
        problem = mixed_problem(seed, layout=layout, baseline=True, tasks=10 if seed % 15 == 0 else None)
        if result := agrees(problem, seed):
            assert len(result.plan.moves) == fewest_moves(problem), seed
            assert not any("ran out" in warning for warning in result.warnings), seed


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_smoothness_index_is_the_least(layout):
    for seed in range(40):
        problem = random_problem(seed, layout=layout, zero_times=seed % 3 == 0, decimals=seed % 4 == 0)
        found = solve(problem, time_limit=600).plan.metrics.smoothness_index
        assert found**2 == pytest.approx(float(least_squared_si(problem))), seed
