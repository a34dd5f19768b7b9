"""The value and the moves, with pins and every limit, against trying every plan."""

import pytest

from balancing import InvalidInput, NoPlan, solve
from tests.balancing.engines.search.moves.changes import GOALS, change
from tests.balancing.engines.search.moves.oracle import best_change


def agrees(problem, method):
    """Returns whether there was a plan. The weighted method is exact only where the moves are the value."""
    best, bounds = best_change(problem), []
    try:
        result = solve(problem, method=method, time_limit=600, on_progress=lambda now: bounds.append(now.lower_bound))
    except (InvalidInput, NoPlan) as error:
        proved = isinstance(error, InvalidInput) or error.proved
        assert best is None if proved else method == "weighted"
        return False
    found = result.plan.value, len(result.plan.moves)
    assert max(bounds) <= best[0]
    assert not any(warning.code == "moves_unproved" for warning in result.warnings)
    if method == "search" or problem.goal == "moves":
        assert result.optimal
    assert found == best or (found[0] > best[0] and not result.optimal)
    return True


@pytest.mark.slow
@pytest.mark.parametrize("match", ["number", "station"])
@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize(("method", "count"), [("search", 42), ("weighted", 14)])
def test_the_value_and_the_moves_are_the_least(method, count, goal, match):
    first = 1000 * GOALS.index(goal) + 100 * (match == "station") + 200 * (method == "weighted")
    sizes = range(3, 8 if goal == "cycle_time" else 10)  # With long tasks, the oracle tries every cycle time.
    problems = (change(seed, goal, match, tasks=sizes[seed % len(sizes)]) for seed in range(first, first + count))
    possible = [agrees(problem, method) for problem in problems]
    assert sum(possible) > count // 4
