"""Skipped without the `benchmarks` extra."""

import importlib.util
import random

import pytest

from balancing.layout import LAYOUTS
from balancing.problem import Problem
from benchmarks.cp_sat import cp_sat
from benchmarks.generate import branching, problem_of, product_of
from tests.balancing.brute_force import best_value
from tests.balancing.generate import random_problem, with_limits

pytestmark = pytest.mark.skipif(not importlib.util.find_spec("ortools"), reason="needs the benchmarks extra")


def small(seed: int, layout: str, lines: int) -> Problem:
    rng = random.Random(seed)
    return problem_of(layout, *(product_of(rng, branching(rng, 8 // lines, 2), "long") for _ in range(lines)))


@pytest.mark.parametrize(("layout", "lines"), [(name, n) for name, one in LAYOUTS.items() for n in one.line_counts])
def test_the_model_proves_the_value_of_the_brute_force(layout: str, lines: int) -> None:
    for seed in range(8):
        problem = small(seed, layout, lines)
        assert cp_sat(problem, 60)[:2] == (best_value(problem), True)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_does_so_under_limits(layout: str) -> None:
    problems = [
        with_limits(random_problem(seed, layout=layout, tasks=7), seed, limit)
        for seed in range(3)
        for limit in ("walking", "kinds", "sums", "peaks")
    ]
    possible = [(problem, best) for problem in problems if (best := best_value(problem))]
    assert len(possible) > 6
    for problem, best in possible:
        assert cp_sat(problem, 60)[:2] == (best, True)
