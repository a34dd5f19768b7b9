"""Progress, stopping, starting from a plan, repeatability and the memory cap."""

import random
import tracemalloc
from dataclasses import replace
from decimal import Decimal

import pytest

from balancing.engines.search.tree.searcher import Searcher
from balancing.errors import NoPlan
from balancing.problem import Line, Problem, Rules
from balancing.product import Product, Task
from balancing.solver import solve, warm_up
from tests.balancing.generate import LAYOUTS, problem_of, refs, rules_kept_by


def half_cycle_tasks(seed, layout, count):
    """Times around half the cycle time, which make the hardest problems."""
    rng = random.Random(seed)

    def product(size):
        def task(number):
            before = tuple(str(other) for other in range(max(0, number - 20), number) if rng.random() < 0.1)
            return Task(str(number), Decimal(min(950, max(20, round(rng.gauss(480, 150))))), before)

        return Product(tuple(map(task, range(size))))

    lines = 2 if layout in ("parallel", "double_u") else 1
    return Problem(tuple(Line(product(count // lines)) for _ in range(lines)), layout, Decimal(1000))


def numbers(plan):
    return {task.ref: station.number for station in plan.stations for task in station.tasks}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_progress_starts_with_the_papers_plan_and_only_improves(layout):
    problem, seen = half_cycle_tasks(1, layout, 40), []
    result = solve(problem, time_limit=600, on_progress=seen.append)
    values, bounds = [each.plan.value for each in seen], [each.lower_bound for each in seen]
    assert values[0] == solve(problem, method="weighted").plan.value
    assert values == sorted(values, reverse=True)
    assert bounds == sorted(bounds)
    assert (seen[-1].plan, seen[-1].optimal) == (result.plan, True)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_same_seed_gives_the_same_plan(layout):
    problem = half_cycle_tasks(2, layout, 40)
    for variant in (problem, replace(problem, cycle_time=None, station_count=12)):
        assert solve(variant, seed=7, time_limit=600).plan == solve(variant, seed=7, time_limit=600).plan


def test_a_stop_ends_a_search_that_would_take_for_ever_and_keeps_its_best():
    seen = []
    problem = half_cycle_tasks(3, "straight", 1000)
    result = solve(problem, time_limit=3600, on_progress=seen.append, stop=lambda: len(seen) >= 3)
    assert not result.optimal
    assert result.plan.value == seen[-1].plan.value < seen[0].plan.value


def test_a_run_with_no_time_returns_its_start():
    problem = half_cycle_tasks(4, "u", 60)
    start = solve(problem, time_limit=600).plan
    assert solve(problem, time_limit=0).plan.value > start.value
    assert solve(problem, time_limit=0, start=start).plan.value == start.value


def test_the_widest_beam_and_the_largest_tree_stay_within_the_memory_limit(monkeypatch):
    warm_up()
    peaks, beam, tree = [], Searcher.beam, Searcher.tree

    def measured(searcher, stations, _width, way, guide, **options):
        searcher._budget.halt[0] = 1
        tracemalloc.start()
        tree(searcher, stations, way, 2**40)
        found = beam(searcher, stations, 2**30, way, guide, **options)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        return found

    monkeypatch.setattr(Searcher, "beam", measured)
    solve(half_cycle_tasks(5, "u", 200), time_limit=600, memory_limit=8 * 2**20)
    assert 2**20 < max(peaks) <= 8 * 2**20


def test_a_tiny_memory_limit_still_gives_a_better_plan():
    problem, seen = half_cycle_tasks(4, "u", 60), []
    result = solve(problem, time_limit=600, memory_limit=2**16, on_progress=seen.append, stop=lambda: len(seen) > 3)
    assert result.plan.value < seen[0].plan.value


def test_impossible_rules_are_told_from_a_lack_of_time():
    ring = tuple(refs(pair) for pair in ("A B", "B C", "C D", "D E", "E A"))
    problem = problem_of("u", None, "A=1 B=1 C=1 D=1 E=1", station_count=2, rules=Rules(apart=ring))
    with pytest.raises(NoPlan, match="Proved impossible"):
        solve(problem, time_limit=600)
    with pytest.raises(NoPlan, match="None found in time"):
        solve(problem, time_limit=0)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_rules_that_the_best_plan_keeps_cost_no_station(layout):
    problem = half_cycle_tasks(6, layout, 30)
    known = solve(problem, time_limit=600).plan
    result = solve(replace(problem, rules=rules_kept_by(known, 10, 0)), time_limit=600, seed=1)
    assert (result.plan.value, result.optimal) == (known.value, True)


@pytest.mark.parametrize("method", ["search", "weighted"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_baseline_that_is_still_the_best_needs_no_move(layout, method):
    problem = half_cycle_tasks(7, layout, 40)
    known = solve(problem, time_limit=600).plan
    result = solve(replace(problem, baseline=numbers(known)), method=method, time_limit=600, seed=1)
    assert result.plan.moves == ()


def test_a_task_that_takes_no_time_stays_in_its_full_station():
    baseline = dict(zip(refs("A B C D E"), (1, 1, 2, 2, 1), strict=True))
    problem = problem_of("straight", 5, "A=5 B=0<A C=2<B D=0<C E=3", baseline=baseline)
    assert [move.task.id for move in solve(problem).plan.moves] == ["E"]


def test_a_u_without_crossovers_turns_half_way():
    plan = solve(problem_of("u", 5, "A=5 B=5<A C=5<B D=5<C E=5<D F=5<E")).plan
    assert max(station.column for station in plan.stations) == 3
