"""Progress, stopping, starting from a plan, repeatability, the memory cap and the refusals, with a crew."""

import random
import tracemalloc
from dataclasses import replace

import pytest

from balancing import InvalidInput, Operator, solve
from balancing.engines.crew.engine import MAX_PAIRS
from balancing.engines.crew.searcher import CrewSearcher
from balancing.solver import warm_up
from benchmarks.crew_cases import made_up_problem
from tests.balancing.engines.crew.crews import LAYOUTS


def made_up(layout, tasks, operators, crew="times"):
    return made_up_problem(random.Random(1), layout, tasks, operators, crew)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_plans_and_bounds_only_improve_and_a_run_repeats(layout):
    problem, seen = made_up(layout, 18, 5), []
    result = solve(problem, time_limit=600, seed=3, on_progress=seen.append)
    values, bounds = [each.plan.value for each in seen], [each.lower_bound for each in seen]
    assert values == sorted(values, reverse=True) and values[0] > values[-1]
    assert bounds == sorted(bounds)
    assert (seen[-1].plan, seen[-1].optimal) == (result.plan, True)
    assert solve(problem, time_limit=600, seed=3).plan == result.plan


def test_a_stop_ends_a_search_that_would_take_for_ever_and_keeps_its_best():
    seen = []
    problem = made_up("straight", 200, 40, "skills")
    result = solve(problem, time_limit=3600, on_progress=seen.append, stop=lambda: len(seen) >= 1)
    assert not result.optimal
    assert result.plan == seen[-1].plan


def test_a_run_with_no_time_returns_its_start():
    problem = made_up("u", 14, 4)
    start = solve(problem, time_limit=600).plan
    assert solve(problem, time_limit=0, start=start).plan == start


def test_the_widest_beam_beside_a_proof_stays_within_the_memory_limit(monkeypatch):
    warm_up()
    peaks, sweep = [], CrewSearcher.sweep

    def measured(searcher, question, guide, _width):
        tracemalloc.start()
        both = [sweep(searcher, question, guide._replace(priced=priced), 2**30) for priced in (False, True)]
        for _ in zip(*(each.batches() for each in both), range(60), strict=False):
            pass
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        searcher.budget.halt[0] = 1
        return both[0]

    problem = made_up("straight", 60, 12, "skills")
    start = solve(problem, time_limit=600, on_progress=peaks.append, stop=lambda: bool(peaks)).plan
    peaks.clear()
    monkeypatch.setattr(CrewSearcher, "sweep", measured)
    solve(problem, time_limit=600, start=start, memory_limit=4 * 2**20, stop=lambda: bool(peaks))
    assert 2**20 < max(peaks) <= 4 * 2**20


def test_the_loads_are_evened_out():
    problem = made_up("straight", 18, 6, "speeds")
    problem, seen = replace(problem, cycle_time=sum(task.time for task in problem.tasks.values()) // 3), []
    plan = solve(problem, time_limit=600, on_progress=seen.append).plan
    first = next(each.plan for each in seen if each.plan.value == plan.value)
    assert plan.metrics.smoothness_index < first.metrics.smoothness_index


def test_what_is_left_out_is_refused_by_name():
    problem = made_up("straight", 1001, 2, "speeds")
    crowd = tuple(Operator(str(number)) for number in range(MAX_PAIRS // 1001 + 1))
    for refused, method, code in (
        (problem, "weighted", "weighted_with_crew"),
        (replace(problem, long_tasks="replicate"), "search", "crew_with_replicate"),
        (replace(problem, crew=crowd), "search", "crew_too_large_for_tasks"),
    ):
        with pytest.raises(InvalidInput) as raised:
            solve(refused, method=method)
        assert [fault.detail.code for fault in raised.value.faults] == [code]
