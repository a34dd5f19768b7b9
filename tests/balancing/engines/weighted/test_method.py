from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import islice

import pytest

from balancing.engines.weighted.fill import LOADS
from balancing.errors import NoPlan
from balancing.problem import Problem, Rules, TaskRef, Window
from balancing.solver import solve
from balancing.weights import weights
from tests.balancing.generate import LAYOUTS, problem_of, random_problem, refs, rules_kept_by


def ids(problem: Problem) -> list[str]:
    stations = solve(problem, method="weighted").plan.stations
    return [" ".join(task.id for task in station.tasks) for station in stations]


def plain_reading(problem: Problem) -> list[tuple]:
    """The steps of the method as docs/method.md words it, with no care for speed."""
    rows, work, cycle = problem.floor.rows, problem.work, problem.cycle_time
    weight = {(n, w.id): w.weight for n, line in enumerate(problem.lines, 1) for w in weights(line.product)}
    before = {ref: {TaskRef(ref.line, name) for name in task.predecessors} for ref, task in problem.tasks.items()}
    waits = {"front": before, "back": {ref: {other for other in before if ref in before[other]} for ref in before}}

    def candidates(left, reach, room):
        found = [
            (leg == "back", weight[ref] * (1 if leg == "back" else -1), -work[ref], row, index, ref)
            for row, (line, leg) in ((row, rows[row - 1]) for row in reach)
            for index, ref in enumerate(problem.tasks)
            if ref in left and ref.line == line and not waits[leg][ref] & left and work[ref] <= room
        ]
        row_of = {}
        for *_, row, _, ref in sorted(found):
            row_of.setdefault(ref, row)
        return row_of

    def loads(left, reach, room, tried):
        offered = candidates(left, reach, room)
        fresh = [ref for ref in offered if ref not in tried]
        if not fresh:
            yield []
        for index, ref in enumerate(fresh):
            step = (offered[ref], tuple(offered), ref, room - work[ref])
            for rest in loads(left - {ref}, reach, room - work[ref], tried | set(fresh[:index])):
                yield [step, *rest]

    reaches = sorted(problem.floor.reaches, key=lambda reach: -len({rows[row - 1][0] for row in reach}))
    left, steps, number = set(problem.tasks), [], 0
    while left:
        usable = [reaches[min(left).line - 1]] if problem.separate_lines else reaches
        options = [load for reach in usable for load in islice(loads(left, reach, int(cycle), set()), LOADS) if load]
        best, number = min(options, key=lambda load: load[-1][-1]), number + 1
        steps += [(number, *step) for step in best]
        left -= {step[2] for step in best}
    return steps


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_kernels_take_the_steps_of_the_plain_reading(layout):
    for seed in range(40):
        problem = random_problem(seed, layout=layout, tasks=4 + seed % 14, zero_times=seed % 3 == 0)
        steps = solve(problem, method="weighted").steps
        assert [(s.station, s.row, s.candidates, s.chosen, s.time_left) for s in steps] == plain_reading(problem), seed


def test_a_load_with_less_idle_time_beats_the_greedy_one():
    assert ids(problem_of("straight", 10, "A=7 B=6 C=4")) == ["B C", "A"]


def test_a_u_joins_the_first_task_with_the_last():
    assert ids(problem_of("u", 10, "A=5 B=10<A C=5<B")) == ["A C", "B"]


def test_the_outer_line_of_a_double_u_has_no_crossover():
    turning, full = "A=5 B=10<A C=5<B", "X=10"
    assert len(ids(problem_of("double_u", 10, turning, full))) == 4
    assert len(ids(problem_of("double_u", 10, full, turning))) == 3


def test_three_tenths_fit_exactly():
    assert ids(problem_of("straight", 0.3, "A=0.1 B=0.1 C=0.1")) == ["A B C"]


def test_a_long_task_brings_its_operators():
    result = solve(problem_of("straight", 10, "A=4 B=25<A C=3<B", long_tasks="replicate"), method="weighted")
    assert [(station.load, station.operators) for station in result.plan.stations] == [(29, 3), (3, 1)]
    assert [step.time_left for step in result.steps] == [6, 1, 7]


def test_a_window_can_leave_stations_empty():
    rules = Rules(windows=(Window(TaskRef(1, "B"), 4, 5),))
    assert ids(problem_of("straight", 10, "A=1 B=1<A", rules=rules)) == ["A", "", "", "B"]


def test_a_group_on_a_u_skips_what_lies_between():
    rules = Rules(together=(refs("A D"),))
    assert ids(problem_of("u", 10, "A=2 B=9<A C=9<B D=2<C", rules=rules)) == ["A D", "B", "C"]


def test_a_station_count_gives_the_least_six_decimal_cycle_time():
    problem = problem_of("straight", None, "A=10", station_count=3, long_tasks="replicate")
    assert solve(problem, method="weighted").plan.cycle_time == Decimal("3.333334")


def test_a_cycle_time_below_some_that_fail_is_found():
    # Together they fit at 5 with two operators, and at 10 with one, but not at 6 to 9.
    rules = Rules(together=(refs("A B"),))
    problem = problem_of("straight", None, "A=6 B=4", station_count=2, long_tasks="replicate", rules=rules)
    assert solve(problem, method="weighted").plan.cycle_time == 5


def test_a_long_list_of_candidates_is_cut_short():
    first = solve(problem_of("u", 1, " ".join(f"T{n}=1" for n in range(50))), method="weighted").steps[0]
    assert (len(first.candidates), first.candidate_count) == (20, 50)


def test_ten_rules_that_some_plan_keeps_are_usually_met():
    met = 0
    for seed in range(40):
        problem = random_problem(seed, layout=LAYOUTS[seed % 4], lines=1, tasks=60)
        # A plan for a shorter cycle is valid here too, but is not the one that the method would build.
        tighter = solve(problem, method="weighted").plan
        looser = replace(problem, cycle_time=problem.cycle_time + 1, rules=rules_kept_by(tighter, 10, seed))
        with suppress(NoPlan):
            met += bool(solve(looser, method="weighted").plan.stations)
    assert met >= 37
