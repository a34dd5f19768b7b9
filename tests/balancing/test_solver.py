import json
import subprocess
import sys
import time
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from balancing.engines.arrays import build_network
from balancing.engines.assignments import assemble, assignment_of
from balancing.engines.deadline import watched_deadline
from balancing.errors import InvalidInput, NoPlan
from balancing.plans.check import violations
from balancing.plans.compare import change
from balancing.plans.documents import metrics_document
from balancing.problem import Line, Problem, Rules
from balancing.product import Product, Task
from balancing.solver import solve, warm_up
from tests.balancing.brute_force import best_value
from tests.balancing.generate import LAYOUTS, mixed_problem, problem_of, product, random_problem, refs

METHODS = ("weighted", "search")
ROOT = Path(__file__).parents[2]


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_plan_is_valid_and_every_bound_true(layout, method):
    missed = 0
    for seed in range(100):
        problem = mixed_problem(seed, layout=layout)
        best = best_value(problem)
        try:
            result = solve(problem, method=method)
        except (InvalidInput, NoPlan) as error:
            assert best is None or (isinstance(error, NoPlan) and not error.proved), seed
            missed += best is not None
            continue
        plan = result.plan
        assert violations(plan) == [], seed
        assert result.lower_bound <= best <= plan.value, seed
        assert assemble(problem, build_network(problem), assignment_of(plan), plan.cycle_time) == plan, seed
        if problem.separate_lines:
            lines = [task.line for station in plan.stations for task in station.tasks]
            assert lines == sorted(lines), seed
    assert missed <= 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_with_no_time_a_problem_without_rules_still_gets_a_plan(layout, method):
    for seed in range(8):
        problem = mixed_problem(seed, layout=layout, tasks=150, together=False, apart=False, windows=False)
        assert violations(solve(problem, method=method, time_limit=0).plan) == []


@pytest.mark.parametrize("method", METHODS)
def test_the_made_up_car_models(method):
    request = json.loads((ROOT / "service/examples/car-models.json").read_text())
    lines = tuple(
        Line(Product(tuple(Task(task["id"], task["time"], task["predecessors"]) for task in line["product"]["tasks"])))
        for line in request["lines"]
    )
    straight, double_u = (
        metrics_document(solve(Problem(lines, layout, Decimal(10)), method=method).plan.metrics)
        for layout in ("straight", "double_u")
    )
    assert (straight["stations"], straight["balance_rate"]) == (10, 0.85)
    assert (double_u["stations"], double_u["balance_rate"]) == (9, 0.944444)
    gain = change(straight, double_u)
    assert (gain["stations"], gain["balance_rate_points"], gain["balance_rate_percent"]) == (-1, 9.4444, 11.1111)


def test_a_shared_station_of_two_cycle_times_is_warned_of():
    lines = (Line(product("A=4")), Line(product("X=2"), Decimal(3)))
    result = solve(Problem(lines, "parallel", Decimal(12)))
    assert [station.load for station in result.plan.stations] == [12]
    assert "buffer" in result.warnings[0]
    assert solve(Problem(lines, "straight", Decimal(12))).warnings == ()


def test_times_too_fine_for_64_bits_are_warned_of():
    lines = (
        Line(product("A=400000000.000001 B=500000000.000003"), Decimal("999999999.999989")),
        Line(product("X=300000000.000007"), Decimal("999999999.999947")),
    )
    result = solve(Problem(lines, "parallel"), method="weighted")
    assert result.plan.value == 2
    assert "rounded up" in result.warnings[0]


def test_rules_that_the_method_cannot_meet_give_no_plan():
    rules = Rules(apart=(refs("A B"), refs("B C"), refs("A C")))
    with pytest.raises(NoPlan):
        solve(problem_of("u", None, "A=1 B=1 C=1", station_count=2, rules=rules), method="weighted")


def test_progress_ends_with_the_plan_that_is_returned():
    seen = []
    result = solve(random_problem(1), on_progress=seen.append)
    assert seen[-1].plan == result.plan


def test_the_search_keeps_a_better_start_and_ignores_a_wrong_one():
    problem = random_problem(3, layout="straight", lines=1, tasks=120, decimals=True, station_count=True)
    start = solve(problem, method="weighted").plan
    assert solve(problem, start=start, stop=lambda: True).plan.value <= start.value
    assert violations(solve(problem, start=replace(start, cycle_time=Decimal(1)), stop=lambda: True).plan) == []


def test_an_unknown_method_is_refused():
    with pytest.raises(InvalidInput, match="search or weighted"):
        solve(random_problem(1), method="guess")


def test_an_error_in_stop_halts_the_run_and_is_raised():
    answers = iter([False])
    with (
        pytest.raises(ZeroDivisionError),
        watched_deadline(float("inf"), lambda: next(answers, None) is None and 1 / 0) as halt,
    ):
        while not halt.flag[0]:
            time.sleep(0.001)


@pytest.mark.slow
def test_nothing_is_compiled_or_loaded_after_the_warm_up():
    script = """
from contextlib import suppress
from unittest.mock import patch
from balancing.errors import InvalidInput, NoPlan
from balancing.jit.cache import KernelCache
from balancing.solver import solve, warm_up
from tests.balancing.generate import mixed_problem
warm_up()
with patch.object(KernelCache, "load_overload", side_effect=SystemExit("a kernel was missing")):
    for seed in range(150):
        with suppress(InvalidInput, NoPlan):
            solve(mixed_problem(seed, baseline=seed % 2 == 0), method=("search", "weighted")[seed % 3 == 0])
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_a_second_warm_up_announces_nothing():
    warm_up()
    said = []
    warm_up(said.append)
    assert said == []


def test_what_the_api_process_needs_does_not_import_numba():
    script = "from balancing import *; import sys, balancing.plans.documents; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
