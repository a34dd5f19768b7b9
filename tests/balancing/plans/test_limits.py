"""The figures and the checks that walking, headroom, attributes, models and machines bring."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from balancing import Line, Model, Problem, Product, Rules, Task
from balancing.plans.evaluate import GivenStation, GivenTask, evaluate

TASKS = (
    Task("A", 0, times={"Basic": 2, "Steam": 6}, attributes={"Side": "Front", "Strain": 2}),
    Task("B", 9, ("A",), attributes={"Side": "rear"}, machine_time=1),
    Task("C", 0, ("B",), times={"Basic": 8}, attributes={"Side": " FRONT ", "Strain": 3}),
    Task("D", 1, ("C",), attributes={"Side": "Rear"}),
)
MIXED = Problem((Line(Product(TASKS, models=(Model("Basic", 1), Model("Steam", 1)))),), "u", 10)


def judged(text: str, **settings):
    stations = [GivenStation(tuple(map(GivenTask, part.split()))) for part in text.split("|")]
    return evaluate(replace(MIXED, **settings), stations)


def test_walking_is_in_the_load_but_is_no_work():
    plan = judged("A C D | B", walk_time=1).plan
    assert [(station.load, station.walk) for station in plan.stations] == [(10, 1), (9, 0)]
    metrics = plan.metrics
    assert (metrics.idle_time, metrics.walk_time, metrics.shared_stations) == (1, 1, 1)
    assert (metrics.balance_rate, metrics.time_loss) == pytest.approx((0.9, 0.1))


def test_each_row_of_a_shared_station_can_hold_its_worst_model():
    crossover = judged("A C D | B", walk_time=1).plan.stations[0]
    assert crossover.peak == 6 + 9 + 1
    assert [(each.model, each.load) for each in crossover.model_loads] == [("Basic", 11), ("Steam", 7)]


def test_a_mix_takes_the_place_of_the_shares():
    line = replace(MIXED.lines[0], mix={"Basic": 2, "Steam": 1})
    assert judged("A | B | C D", lines=(line,)).plan.stations[0].load == Fraction(10, 3)
    only_basic = replace(line, mix={"Basic": 1, "Steam": 0})
    assert judged("A | B | C D", lines=(only_basic,)).plan.stations[0].peak == 2


def test_a_model_that_overruns_is_warned_of_unless_a_limit_allows_it():
    assert [warning.code for warning in judged("A C D | B").warnings] == ["model_overruns"]
    assert judged("A C D | B", peak_limit=Decimal("1.5")).warnings == ()


@pytest.mark.parametrize(
    ("kept", "broken", "code"),
    [
        ({"walk_time": 1}, {"walk_time": 1.000001}, "overload"),
        ({"max_utilisation": 0.9}, {"max_utilisation": 0.899999}, "overload"),
        ({"peak_limit": 1.5}, {"peak_limit": 1.5, "walk_time": 0.5}, "peak_too_high"),
        ({"rules": Rules(kinds={"Side": 2})}, {"rules": Rules(kinds={"Side": 1})}, "too_many_kinds"),
        ({"rules": Rules(sums={"Strain": 5})}, {"rules": Rules(sums={"Strain": 4.9})}, "sum_too_large"),
        ({"cycle_time": 9, "long_tasks": "replicate"}, {"cycle_time": 9}, "machine_too_slow"),
    ],
)
def test_each_limit_is_checked_to_its_last_digit(kept, broken, code):
    assert judged("A C D | B", **kept).valid
    assert {violation.detail.code for violation in judged("A C D | B", **broken).violations} == {code}


def test_kinds_ignore_case_and_outer_spaces():
    assert judged("D | A C | B", rules=Rules(kinds={"Side": 1})).valid
