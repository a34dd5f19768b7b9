"""The oracle itself, against trying every station and leg for every task and asking the checker."""

import itertools
from collections.abc import Iterator
from decimal import Decimal

import pytest

from balancing.plan import Placement, Plan
from balancing.plans.build import cycle_time_of, lay_out
from balancing.plans.check import violations
from balancing.problem import Problem
from tests.balancing.brute_force import best_value, fewest_moves, least_squared_si
from tests.balancing.generate import LAYOUTS, mixed_problem, problem_of, random_problem


def every_plan(problem: Problem, most: int) -> Iterator[Plan]:
    order = sorted(problem.tasks)  # The generator's ids are in an order of the precedences.
    legs = ("front", "back") if problem.floor.row(1, "back") else ("front",)
    for choice in itertools.product(itertools.product(range(most), legs), repeat=len(order)):
        stations = [[] for _ in range(max(choice)[0] + 1)]
        for ref, (station, leg) in zip(order, choice, strict=True):
            stations[station].append(Placement(*ref, leg))
        lines = [task.line for tasks in stations for task in tasks]
        if not problem.separate_lines or lines == sorted(lines):
            plan = lay_out(problem, cycle_time_of(problem, stations), stations)
            if not violations(plan):
                yield plan


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_values_and_moves(layout):
    for seed in range(10):
        problem = mixed_problem(seed, layout=layout, tasks=3, baseline=True)
        most = problem.station_count or 2 + max([1, *(window.first for window in problem.rules.windows)])
        best = min(((plan.value, len(plan.moves)) for plan in every_plan(problem, most)), default=None)
        value = best_value(problem)
        assert best == (None if value is None else (value, fewest_moves(problem))), seed


@pytest.mark.parametrize("layout", LAYOUTS)
def test_smoothness(layout):
    for seed in range(4):
        problem = random_problem(seed, layout=layout, tasks=4)
        least = min(plan.metrics.smoothness_index for plan in every_plan(problem, best_value(problem)))
        assert least**2 == pytest.approx(float(least_squared_si(problem))), seed


def test_a_replicated_cycle_time_is_rounded_up():
    assert best_value(problem_of("u", None, "A=10", station_count=3, long_tasks="replicate")) == Decimal("3.333334")
