from dataclasses import replace
from decimal import Decimal

import pytest

from balancing.errors import Fault, InvalidInput
from balancing.problem import Line, Problem, Rules, TaskRef, Window
from balancing.validation.problem import validate
from tests.balancing.brute_force import best_value
from tests.balancing.generate import LAYOUTS, mixed_problem, problem_of, product, refs

CHAIN = "A=2 B=9<A C=3<B D=2<C"
ONE, TWO = problem_of("straight", 10, CHAIN), problem_of("u", 10, CHAIN, "X=4 Y=4<X")
COUNTED = replace(ONE, cycle_time=None, station_count=2)


def faults(problem: Problem) -> tuple[Fault, ...]:
    try:
        validate(problem)
    except InvalidInput as error:
        return error.faults
    return ()


def ruled(problem: Problem, together=(), apart=(), windows=()) -> Problem:
    spans = tuple(Window(TaskRef(1, name), first, last) for name, first, last in windows)
    return replace(problem, rules=Rules(tuple(map(refs, together)), tuple(map(refs, apart)), spans))


@pytest.mark.parametrize(
    ("problem", "pointer", "words"),
    [
        (replace(ONE, lines=()), "/lines", "one or two lines"),
        (replace(ONE, layout="ring"), "/layout", "one of straight"),
        (replace(ONE, layout="double_u"), "/layout", "needs two lines"),
        (replace(TWO, lines=(*ONE.lines, Line(replace(product("X=1"), time_unit="h")))), "/lines/1", "time unit"),
        (replace(ONE, long_tasks="split"), "/long_tasks", "reject or replicate"),
        (replace(ONE, cycle_time=None), "/cycle_time", "give one of"),
        (replace(ONE, cycle_time=Decimal(0)), "/cycle_time", "at least 0.000001"),
        (replace(ONE, cycle_time=Decimal("NaN")), "/cycle_time", "finite"),
        (replace(ONE, cycle_time=Decimal("10.0000001")), "/cycle_time", "six decimals"),
        (replace(ONE, station_count=3), "/station_count", "not both"),
        (Problem((*ONE.lines, Line(product("X=1"), Decimal(2))), "u"), "/cycle_time", "line 1 has no cycle time"),
        (replace(COUNTED, lines=(Line(product("X=1"), Decimal(2)),)), "/lines/0/cycle_time", "station_count"),
        (replace(COUNTED, station_count=20_001), "/station_count", "from 1 to 20000"),
        (replace(TWO, cycle_time=None, station_count=1), "/station_count", "at least 2"),
        (problem_of("u", None, "A=0", station_count=1), "/station_count", "all task times are 0"),
        (problem_of("u", 8, CHAIN), "/cycle_time", "task B takes 9 s, longer than the cycle time of 8 s"),
        (problem_of("u", 2.5, CHAIN), "/cycle_time", 'works is 9 s; or set long_tasks to "replicate"'),
        (Problem((Line(product(CHAIN), Decimal(8)),), "u", Decimal(10)), "/lines/0/cycle_time", "task B"),
        (problem_of("u", 0.0001, CHAIN + " E=1", long_tasks="replicate"), "/cycle_time", "works is 0.00045 s"),
        (replace(ONE, baseline={TaskRef(1, "A"): 0}), "/baseline", "station of A"),
        (ruled(ONE, together=["A Z"]), "/rules/together/0/1", "unknown task Z"),
        (ruled(ONE, apart=["A B A"]), "/rules/apart/0", "repeats A"),
        (ruled(ONE, windows=[("Z", 1, 2)]), "/rules/windows/0/task", "unknown task Z"),
        (ruled(ONE, windows=[("A", 20_001, 20_002)]), "/rules/windows/0/first", "from 1 to 20000"),
        (ruled(ONE, windows=[("A", 3, 2)]), "/rules/windows/0/last", "before it starts"),
        (ruled(TWO, windows=[("A", 1, 2)]), "/rules/windows/0", "one job for each line"),
        (replace(TWO, rules=Rules(apart=(refs("A") + refs("X", 2),))), "/rules/apart/0", "across the lines"),
        (ruled(ONE, together=["C D"], apart=["D C"]), "/rules/apart/0", "D and C must be apart"),
        (ruled(ONE, together=["A B"]), "/rules/together/0", "take 11 s, but it holds 10 s"),
        (ruled(ONE, together=["A C"]), "/rules/together/0", "and with them B"),
        (ruled(replace(TWO, layout="double_u"), together=["A C"]), "/rules/together/0", "and with them B"),
        (ruled(ONE, windows=[("A", 1, 1), ("B", 1, 1)]), "/rules/windows/1", "take 11 s"),
        (ruled(ONE, windows=[("A", 1, 2), ("A", 3, 4)]), "/rules/windows/1", "no station is in both"),
        (ruled(ONE, ["C D"], windows=[("C", 1, 3), ("D", 4, 5)]), "/rules/windows/1", "C and D in one station"),
        (ruled(ONE, windows=[("A", 3, 4), ("D", 1, 2)]), "/rules/windows/1", "precedences order A and D"),
        (
            ruled(replace(ONE, layout="u"), windows=[("A", 3, 4), ("B", 1, 2), ("D", 3, 4)]),
            "/rules/windows/1",
            "turns back only once",
        ),
        (
            ruled(problem_of("u", 10, "A=8 B=8 C=8"), windows=[(name, 1, 2) for name in "ABC"]),
            "/rules/windows/2",
            "take 24 s, but those stations hold 20 s",
        ),
        (ruled(COUNTED, apart=["A B C"]), "/rules/apart/0", "need 3 stations"),
        (ruled(COUNTED, windows=[("A", 3, 4)]), "/rules/windows/0/first", "station_count is 2"),
    ],
)
def test_a_fault_names_its_place_and_cause(problem, pointer, words):
    (fault,) = faults(problem)
    assert fault.pointer == pointer
    assert words in fault.detail


@pytest.mark.parametrize(
    "problem",
    [
        ruled(replace(ONE, layout="u"), together=["A D"]),
        ruled(replace(ONE, layout="u"), windows=[("A", 3, 4), ("D", 1, 2)]),
        ruled(problem_of("u", 8, CHAIN, long_tasks="replicate"), together=["A B C"]),
        Problem((Line(product(CHAIN), Decimal(9)), Line(product("X=1"), Decimal(2))), "parallel"),
    ],
)
def test_what_only_looks_wrong_is_accepted(problem):
    assert faults(problem) == ()
    assert best_value(problem) is not None


def test_all_faults_come_at_once():
    problem = ruled(problem_of("u", 8, CHAIN), together=["A Z"], windows=[("A", 0, 1)])
    assert [fault.pointer for fault in faults(problem)] == [
        "/cycle_time",
        "/rules/together/0/1",
        "/rules/windows/0/first",
    ]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_problem_that_has_a_plan_is_never_refused(layout):
    problems = (mixed_problem(seed, layout=layout, together=seed % 3 > 0, windows=seed % 3 < 2) for seed in range(400))
    refused = [problem for problem in problems if faults(problem)]
    assert len(refused) > 40
    assert [problem for problem in refused if best_value(problem) is not None] == []
