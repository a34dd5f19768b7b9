"""The floor's stage on problems too large to try every plan."""

import random
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from balancing import Line, Problem, Product, Task, solve
from balancing.engines.search import methods
from balancing.formats import read_product
from balancing.plans.goals import goals
from benchmarks.generate import generated
from tests.balancing.generate import LAYOUTS, rules_kept_by, with_limits

EXAMPLES = Path(__file__).parents[5] / "docs/examples"


def planned(problem, **settings):
    return solve(replace(problem, **settings), time_limit=600).plan


def example(layout, times="bimodal", tasks=24, seed=0):
    return generated(random.Random(seed), layout, tasks, times, "medium")


def test_the_washer_and_the_dryer_get_a_short_floor_that_ends_with_the_packing():
    products = [read_product((EXAMPLES / name).read_bytes()).product for name in ("washer.csv", "dryer.csv")]
    plan = planned(Problem(tuple(map(Line, products)), "double_u", Decimal(60)), prefer="simple_floor")
    assert plan.metrics.stations == 16
    assert plan.metrics.shared_stations <= 2
    assert plan.metrics.columns <= 5
    packing = [task for station in plan.stations for task in station.tasks if task.ref in ((1, "350"), (2, "17"))]
    assert [task.leg for task in packing] == ["back", "back"]


@pytest.mark.parametrize("prefer", ["simple_floor", "listed_order"])
@pytest.mark.parametrize("layout", ["u", "parallel", "double_u"])
def test_no_station_is_shared_where_straight_lines_need_no_more(layout, prefer):
    problem = example(layout, "short", 30)
    straight, even = planned(problem, layout="straight"), planned(problem)
    assert (even.value, even.metrics.shared_stations > 0) == (straight.value, True)
    plan = planned(problem, prefer=prefer)
    assert (plan.value, plan.metrics.shared_stations) == (straight.value, 0)
    assert plan.metrics.columns == -(-straight.metrics.columns // (1 if layout == "parallel" else 2))


def test_a_list_that_can_be_cut_into_full_stations_is_cut_there():
    rng = random.Random(0)
    cuts = [sorted(rng.sample(range(1, 20), 3)) for _ in range(8)]
    times = [time for a, b, c in cuts for time in (a, b - a, c - b, 20 - c)]
    product = Product(tuple(Task(str(number), Decimal(time)) for number, time in enumerate(times)))
    metrics = planned(Problem((Line(product),), "u", Decimal(20)), prefer="listed_order").metrics
    assert (metrics.stations, metrics.shared_stations, metrics.order_breaks, metrics.columns) == (8, 0, 7, 4)


def with_setting(problem, setting):
    known = planned(problem)
    numbers = {task.ref: station.number for station in known.stations for task in station.tasks}
    today = dict(list(numbers.items())[::3])
    match setting:
        case "cycle":
            return replace(problem, cycle_time=None, station_count=known.value + 1)
        case "rules":
            return replace(problem, rules=rules_kept_by(known, 5, 0))
        case "replicate":
            return replace(problem, cycle_time=Decimal(450), long_tasks="replicate")
        case "number" | "station":
            return replace(problem, baseline=today, match=setting, rules=replace(problem.rules, pinned=(*today,)[:2]))
        case "headcount":
            return replace(problem, baseline=today, match="station", station_count=known.value + 1)
    return with_limits(problem, 0, *setting.split())


SETTINGS = ("cycle", "rules", "replicate", "number", "station", "headcount", "walking kinds sums", "walking peaks")


@pytest.mark.parametrize(("number", "setting"), list(enumerate(SETTINGS)))
def test_the_floor_gets_better_at_no_cost_in_stations_or_moves(number, setting, monkeypatch):
    problem = with_setting(example(LAYOUTS[::-1][number % 3], tasks=24), setting)
    problem = replace(problem, prefer=("simple_floor", "listed_order")[number % 2])
    plan = planned(problem)
    monkeypatch.setattr(methods, "simplify_floor", lambda *_: None)
    before = planned(problem)
    assert (plan.value, len(plan.moves)) == (before.value, len(before.moves))
    assert goals(plan) < goals(before)


def test_the_same_seed_gives_the_same_floor():
    problem = example("double_u", "long")
    assert planned(problem, prefer="simple_floor") == planned(problem, prefer="simple_floor")


def test_walking_that_takes_next_to_no_time_leaves_the_loads_about_as_even():
    problem = example("double_u", tasks=40)
    plain, walking = planned(problem).metrics, planned(problem, walk_time=Decimal("0.001")).metrics
    assert walking.stations == plain.stations
    assert walking.smoothness_index <= 1.5 * plain.smoothness_index + 1
