from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from balancing.plan import Placement, Plan
from balancing.plans.build import lay_out
from balancing.plans.check import violations
from balancing.problem import Line, Problem, Rules, TaskRef, Window
from tests.balancing.generate import problem_of, product, refs

LINE_1, LINE_2 = "A=4 B=5<A C=3<B", "X=4 Y=6<X"


def plan_of(text: str, layout: str = "double_u", columns=None, **settings) -> Plan:
    """From `A X | B C'`, where a prime puts a task on the back leg."""
    problem = replace(problem_of(layout, 10, LINE_1, LINE_2), **settings)
    stations = [
        [Placement(2 if word[0] in "XY" else 1, word[0], "back" if "'" in word else "front") for word in part.split()]
        for part in text.split("|")
    ]
    return lay_out(problem, Decimal(10), stations, columns)


def kinds(plan: Plan) -> list[str]:
    return [violation.kind for violation in violations(plan)]


@pytest.mark.parametrize(
    ("text", "layout"),
    [("A X | B C | Y", "double_u"), ("X Y' | C' | A B", "double_u"), ("A C' | B | X Y", "u"), ("A | | B C | X Y", "u")],
)
def test_a_right_plan_passes(text, layout):
    assert kinds(plan_of(text, layout)) == []


@pytest.mark.parametrize(
    ("text", "layout", "kind", "words"),
    [
        ("A X | B C", "double_u", "missing", "task Y (line 2) is in no station"),
        ("A X | B C | Y C", "double_u", "repeated", "in stations 2 and 3"),
        ("A B C | X Y", "double_u", "overload", "load of 12 s, 2 s more than its 10 s"),
        ("B X | A | C Y", "double_u", "precedence", "before its predecessor A"),
        ("B A | C | X Y", "double_u", "precedence", "before its predecessor A"),
        ("A | B' | C | X Y", "double_u", "precedence", "before its predecessor B"),
        ("A | B' | C' | X Y", "double_u", "precedence", "before its predecessor B"),
        ("A C' | B | X Y", "double_u", "reach", "(row 1) and the back leg of line 1 (row 4)"),
        ("A Y' | B C | X", "double_u", "reach", "(row 1) and the back leg of line 2 (row 3)"),
        ("C' X | A B | Y", "double_u", "reach", "(row 2) and the back leg of line 1 (row 4)"),
        ("A X | B C | Y", "straight", "reach", "cannot reach"),
        ("A X | B C | Y", "u", "reach", "cannot reach"),
        ("A C' | B | X Y", "parallel", "reach", "a leg that the parallel layout lacks"),
    ],
)
def test_a_wrong_plan_is_rejected_in_words(text, layout, kind, words):
    (violation,) = violations(plan_of(text, layout))
    assert violation.kind == kind
    assert words in violation.detail


@pytest.mark.parametrize(
    ("columns", "expected"), [([1, 2, 1], ["cell", "precedence"]), ([2, 1, 3], ["precedence"]), ([0, 1, 2], ["cell"])]
)
def test_wrong_columns(columns, expected):
    assert kinds(plan_of("A X | B C | Y", columns=columns)) == expected


def test_numbers_must_follow_the_flow_even_where_columns_do():
    assert kinds(plan_of("B C | A X | Y", columns=[2, 1, 2])) == ["precedence"]


@pytest.mark.parametrize("lie", [{"load": Fraction(7)}, {"rows": (1,)}, {"operators": 2}, {"number": 0}])
def test_a_misreported_station(lie):
    plan = plan_of("A X | B C | Y")
    assert kinds(replace(plan, stations=(replace(plan.stations[0], **lie), *plan.stations[1:]))) == ["misreported"]


@pytest.mark.parametrize("cycle_time", [0, 11])
def test_a_misreported_cycle_time(cycle_time):
    assert kinds(replace(plan_of("A X | B C | Y"), cycle_time=Decimal(cycle_time))) == ["misreported"]


def test_an_unknown_task():
    plan = plan_of("A X | B C | Y")
    last = replace(plan.stations[2], tasks=(*plan.stations[2].tasks, Placement(2, "Z", "front")))
    assert kinds(replace(plan, stations=(*plan.stations[:2], last))) == ["unknown"]


@pytest.mark.parametrize(
    "rules",
    [
        Rules(together=(refs("A B"),)),
        Rules(apart=(refs("A B C"),)),
        Rules(windows=(Window(TaskRef(1, "B"), 3, 4),)),
        Rules(windows=(Window(TaskRef(1, "B"), 1, 1),)),
    ],
)
def test_a_broken_rule(rules):
    assert kinds(plan_of("A X | B C | Y", rules=rules)) == ["rule"]


def test_too_many_stations():
    assert kinds(plan_of("A X | B C | Y", cycle_time=None, station_count=2)) == ["station_count"]


def test_a_faster_line_counts_for_more():
    lines = (Line(product(LINE_1)), Line(product(LINE_2), Decimal(6)))
    assert kinds(plan_of("A X | B C | Y", lines=lines)) == ["overload"]


@pytest.mark.parametrize(
    ("times", "expected"), [("A=15 B=5", []), ("A=15 B=6", ["overload"]), ("A=9 B=9", ["overload"])]
)
def test_only_a_long_task_earns_more_operators(times, expected):
    problem = Problem((Line(product(times)),), "straight", Decimal(10), long_tasks="replicate")
    assert kinds(lay_out(problem, Decimal(10), [[Placement(1, name, "front") for name in "AB"]])) == expected


def test_columns_are_packed_short():
    assert [station.column for station in plan_of("A | C' | X | B Y").stations] == [1, 1, 1, 2]
