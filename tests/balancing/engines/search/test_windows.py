"""Narrow beams on lines that are too long for a complete search, under windows."""

import pytest

from balancing.engines.assignments import assemble
from balancing.engines.search.tree.guides import Guide
from balancing.plans.check import violations
from balancing.problem import Rules, TaskRef, Window
from tests.balancing.engines.search.test_searcher import searcher_of
from tests.balancing.generate import problem_of


def chain(name: str, count: int, time: int) -> str:
    return " ".join(f"{name}{task}={time}<{f'{name}{task - 1}' if task else ''}" for task in range(count))


def narrow_beam(problem, stations):
    searcher, network, _ = searcher_of(problem)
    found, _ = searcher.beam(stations, 1, 0, Guide(long=0.1, urgency=1.0))
    assert found
    return assemble(problem, network, found, problem.given_cycle_time)


@pytest.mark.parametrize("layout", ["straight", "u"])
def test_work_that_a_window_waits_for_is_found_among_hundreds_of_free_tasks(layout):
    free = " ".join(f"F{task}={13 + task % 8}" for task in range(300))
    rules = Rules(windows=(Window(TaskRef(1, "C199"), 1, 20),))
    plan = narrow_beam(problem_of(layout, 100, f"{chain('C', 500, 10)} {free}", rules=rules), 102)
    assert violations(plan) == []


def test_a_leg_that_leads_through_a_later_window_is_not_counted_on():
    # C30 is 10 tasks from the end, but C35 there must wait. So the 31 tasks from the start are due by station 8.
    rules = Rules(windows=(Window(TaskRef(1, "C30"), 1, 8), Window(TaskRef(1, "C35"), 9, 30)))
    free = " ".join(f"F{task}=50" for task in range(20))
    plan = narrow_beam(problem_of("u", 100, f"{chain('C', 40, 25)} {free}", rules=rules), 20)
    assert violations(plan) == []
