import itertools
import random
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import pytest

from balancing.errors import InvalidInput, NoPlan
from balancing.plan import Placement
from balancing.plans.build import lay_out
from balancing.plans.check import violations
from balancing.plans.evaluate import GivenStation, GivenTask, baseline_of, current_stations, evaluate
from balancing.problem import Line, Problem, Rules, TaskRef
from balancing.product import Product, Task
from balancing.solver import solve
from tests.balancing.generate import LAYOUTS, mixed_problem, problem_of, random_problem, refs

CHAIN = "A=5 B=10<A C=5<B"


def given(text: str) -> list[GivenStation]:
    return [GivenStation(tuple(map(GivenTask, part.split()))) for part in text.split("|")]


def kinds(problem: Problem, stations: list[GivenStation]) -> list[str]:
    return [violation.kind for violation in evaluate(problem, stations).violations]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_plan_can_be_sent_back_whole_or_as_shuffled_ids(layout):
    judged = 0
    for seed in range(40):
        problem, rng = mixed_problem(seed, layout=layout, tasks=14), random.Random(seed)
        with suppress(InvalidInput, NoPlan):
            plan = solve(problem, method="weighted").plan
            whole = [
                GivenStation(tuple(GivenTask(task.id, task.line, task.leg) for task in s.tasks), s.number, s.column)
                for s in reversed(plan.stations)
            ]
            assert evaluate(problem, whole).plan == plan
            bare = [
                GivenStation(tuple(GivenTask(t.id) for t in rng.sample(s.tasks, len(s.tasks)))) for s in plan.stations
            ]
            evaluation = evaluate(problem, bare)
            floor = {"shared_stations": 0, "columns": 0}  # They depend on the legs, which were left open.
            assert evaluation.valid
            assert replace(evaluation.plan.metrics, **floor) == replace(plan.metrics, **floor)
            judged += 1
    assert judged > 20


@pytest.mark.parametrize("layout", ["u", "double_u"])
@pytest.mark.parametrize("with_columns", [False, True])
def test_valid_legs_are_found_whenever_there_are_any(layout, with_columns):
    outcomes = []
    for seed in range(120):
        rng = random.Random(seed)
        problem = replace(random_problem(seed, layout=layout, lines=1, tasks=5), cycle_time=Decimal(100))
        order = sorted(problem.tasks)  # The generator's ids are in an order of the precedences.
        station = {ref: rng.randrange(3) for ref in order}
        fixed = {ref: rng.choice(("front", "back")) for ref in order[:: len(order) - 1] if rng.random() < 0.3}
        columns = [rng.randint(1, 2) if with_columns else None for _ in range(3)]

        possible = False
        for legs in itertools.product(*([fixed[ref]] if ref in fixed else ["front", "back"] for ref in order)):
            placed = [Placement(*ref, leg) for ref, leg in zip(order, legs, strict=True)]
            stations = [[task for task in placed if station[task.ref] == index] for index in range(3)]
            possible = possible or not violations(lay_out(problem, problem.cycle_time, stations, columns))
        stations = [
            GivenStation(tuple(GivenTask(r.id, None, fixed.get(r)) for r in order if station[r] == index), None, column)
            for index, column in enumerate(columns)
        ]
        assert evaluate(problem, stations).valid == possible, seed
        outcomes.append(possible)
    assert 5 < sum(outcomes) < 115


@pytest.mark.parametrize(
    ("problem", "text", "expected"),
    [
        (problem_of("u", 10, CHAIN), "C A | B", []),
        (problem_of("straight", 10, CHAIN), "C A | B", ["precedence"]),
        (problem_of("double_u", 10, CHAIN, "X=1"), "C A | B | X", ["reach"]),
        (problem_of("u", 9, CHAIN), "A | B | C", ["overload"]),
        (problem_of("u", 10, CHAIN), "A | B", ["missing"]),
        (problem_of("u", 10, CHAIN), "A | B | C A", ["repeated"]),
        (problem_of("u", 10, CHAIN), "A | B | C Z", ["unknown"]),
        (problem_of("u", 10, CHAIN, rules=Rules(together=(refs("A B"),))), "A | B | C", ["rule"]),
        (problem_of("u", None, CHAIN, station_count=2), "A | B | C", ["station_count"]),
    ],
)
def test_violations(problem, text, expected):
    assert kinds(problem, given(text)) == expected


def test_one_misplaced_task_on_a_long_u_is_one_violation():
    problem = problem_of("u", 10, "T0=1 " + " ".join(f"T{n}=1<T{n - 1}" for n in range(1, 12)))
    assert kinds(problem, given("T0 T11 | T2 T10 | T1 T9 | T3 T8 | T4 T7 | T5 T6")) == ["precedence"]


def test_with_a_station_count_the_cycle_time_is_the_least_that_the_plan_allows():
    assert evaluate(problem_of("u", None, CHAIN, station_count=2), given("A B | C")).plan.cycle_time == 15


def test_a_skipped_number_is_an_empty_station():
    first, second = given("A C | B")
    assert evaluate(problem_of("u", 10, CHAIN), [first, replace(second, number=3)]).plan.metrics.stations == 3


def test_no_station_gives_no_plan():
    evaluation = evaluate(problem_of("u", None, CHAIN, station_count=2, long_tasks="replicate"), [])
    assert (evaluation.valid, evaluation.plan, len(evaluation.violations)) == (False, None, 3)


@pytest.mark.parametrize(
    ("stations", "pointer"),
    [
        (given("B | A"), "/plan/stations/1/tasks/0"),
        ([GivenStation((), 2), GivenStation((), 2)], "/plan/stations/1/number"),
        ([GivenStation((), 10**9)], "/plan/stations/0/number"),
    ],
)
def test_what_cannot_be_understood_is_refused(stations, pointer):
    with pytest.raises(InvalidInput) as caught:
        evaluate(problem_of("parallel", 10, CHAIN, "A=1"), stations)
    assert [fault.pointer for fault in caught.value.faults] == [pointer]


@pytest.mark.parametrize(("layout", "expected"), [("straight", [1, 2, 3, 4]), ("parallel", [1, 2, 1, 2])])
def test_current_stations(layout, expected):
    line = Line(Product((Task("A", Decimal(1), station=10), Task("B", Decimal(1), station=20), Task("C", Decimal(1)))))
    problem = Problem((line, line), layout, Decimal(5))
    baseline = baseline_of(problem, current_stations(problem))
    assert [baseline[ref] for ref in problem.tasks if ref.id != "C"] == expected
    assert TaskRef(1, "C") not in baseline


def test_products_without_current_stations_are_refused():
    with pytest.raises(InvalidInput, match="no task has a current station"):
        current_stations(problem_of("u", 10, CHAIN))


def test_a_baseline_ignores_removed_tasks_and_refuses_a_task_in_two_stations():
    problem = problem_of("u", 10, CHAIN)
    assert baseline_of(problem, given("A Z | B")) == {TaskRef(1, "A"): 1, TaskRef(1, "B"): 2}
    with pytest.raises(InvalidInput, match="both station 1 and station 2"):
        baseline_of(problem, given("A | A"))
