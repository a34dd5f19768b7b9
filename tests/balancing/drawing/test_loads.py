import re

import pytest

from balancing.drawing import load_chart
from balancing.drawing.common.axes import ticks
from balancing.errors import InvalidInput
from balancing.problem import Line, Problem, TaskRef
from balancing.product import Model, Product, Task
from tests.balancing.drawing.samples import (
    SVG,
    box,
    by_hand,
    drawn,
    groups,
    in_order,
    product,
    sample,
    texts,
    with_attribute,
)


@pytest.mark.parametrize(
    "name",
    [
        "double_u-2",
        "replicated",
        "two-cycle-times",
        "tiny-times",
        "crowded-stations",
        "overloaded",
        "walking",
        "crew",
        "models",
    ],
)
def test_a_bar_reaches_as_near_to_the_cycle_time_as_an_operator_is_loaded(name: str) -> None:
    plan, document = sample(name), drawn("loads", name)
    limit = groups(document, "cycle-time")[0]
    cycle_height = box(groups(document, "task")[0])[3] - height_of(limit)

    assert texts(limit) == [f"Cycle time {plan.cycle_time} s"]
    for station, bar in zip(plan.in_flow_order, groups(document, "station"), strict=True):
        segments = [box(segment) for segment in groups(bar, "task") + groups(bar, "walk")]
        foot, top = segments[0][3], segments[-1][1]
        share = float(station.load) / station.operators / float(plan.cycle_time)
        assert (foot - top) / cycle_height == pytest.approx(share, abs=0.002)


def test_an_overloaded_bar_stays_on_the_axis() -> None:
    tops = [box(segment)[1] for segment in groups(drawn("loads", "overloaded"), "task")]
    full = [box(segment)[1] for segment in groups(drawn("loads", "u-1"), "task")]

    assert sample("overloaded").metrics.max_load > sample("overloaded").cycle_time
    assert min(tops) == min(full)


def test_the_lines_differ_in_greyscale() -> None:
    fills: dict[str, set[str]] = {"A": set(), "B": set()}
    for segment in groups(drawn("loads", "double_u-2"), "task"):
        fills[texts(segment)[0][0]].add(segment.findall(f"{SVG}rect")[0].attrib["fill"])

    def luminance(colour: str) -> float:
        parts = zip((0.2126, 0.7152, 0.0722), bytes.fromhex(colour[1:]), strict=True)
        return float(sum(weight * (part / 255) ** 2.2 for weight, part in parts))

    [dark], [light] = fills.values()
    assert (luminance(light) + 0.05) / (luminance(dark) + 0.05) >= 3


def test_tasks_that_take_no_time_are_marked() -> None:
    marks = [task for task in groups(drawn("loads", "zero-times"), "task") if task.find(f"{SVG}rect") is None]
    named = {name for mark in marks for name in re.findall(r"\bT\d+", mark.findtext(f"{SVG}title", ""))}

    assert marks
    assert named == {ref.id for ref, work in sample("zero-times").problem.work.items() if not work}


def test_an_empty_station_is_all_idle() -> None:
    assert texts(groups(drawn("loads", "empty-stations"), "station")[0]) == ["1", "0", "10"]


def height_of(line) -> float:
    return float(re.findall(r"[\d.]+", line.findall(f"{SVG}path")[0].attrib["d"])[1])


def test_the_bars_follow_the_flow_and_only_shared_ones_walk() -> None:
    bars = groups(drawn("loads", "walking"), "station")
    stations = [sample("walking").stations[int(bar.attrib["data-station"]) - 1] for bar in bars]

    assert [station.label for station in stations][:4] == ["L1-1", "L1-2", "L1-3", "L1-4"]
    assert [station.number for station in stations] != sorted(station.number for station in stations)
    assert [len(groups(bar, "walk")) for bar in bars] == [station.shared for station in stations]
    assert texts(groups(drawn("loads", "walking"), "load-limit")[0]) == ["Load limit 12.6 s"]


def test_each_model_that_is_built_stands_beside_the_mean_under_the_peak_limit() -> None:
    models = (Model("Basic", 3), Model("Steam", 1), Model("Old", 0))
    mixed = Product((Task("A", times={"Basic": 4, "Steam": 8, "Old": 50}),), models=models)
    problem = Problem((Line(mixed), Line(Product((Task("B", 2),)))), "parallel", 10, walk_time=1, peak_limit=1.2)

    document = load_chart(by_hand(problem, "A B"))

    foot, cycle = box(groups(document, "task")[0])[3], height_of(groups(document, "cycle-time")[0])
    tops = [box(bar)[1] for bar in groups(document, "model")]
    tops += [height_of(groups(document, kind)[0]) for kind in ("peak", "peak-limit")]
    assert [10 * (foot - top) / (foot - cycle) for top in tops] == pytest.approx([7, 11, 11, 12], abs=0.01)
    assert any("1 = Basic (75 %), 2 = Steam (25 %)" in text for text in texts(document))


def test_colours_follow_an_attribute_and_the_legend_gives_each_share() -> None:
    one = with_attribute(product(8, times=(2,)), "Value", "Waste", " value ", None)

    document = load_chart(in_order(one, 2), colour_by="Class")

    keys = {texts(key)[0]: key.findall(f"{SVG}rect")[0].attrib["fill"] for key in groups(document, "key")}
    assert list(keys) == ["Value: 50.0 %", "Waste: 25.0 %", "Not given: 25.0 %"]
    value, waste, none = keys.values()
    fills = [task.findall(f"{SVG}rect")[0].attrib["fill"] for task in groups(document, "task")]
    assert fills == [value, waste, value, none] * 2 and len({value, waste, none}) == 3


@pytest.mark.parametrize("per_station", [1, 50])
def test_values_beyond_the_colours_are_gathered(per_station: int) -> None:
    one = with_attribute(product(200, times=(1,)), *(f"V{index}" for index in range(20)))

    keys = groups(load_chart(in_order(one, per_station), colour_by="Class"), "key")

    assert (len(keys), texts(keys[-1])) == (11, ["Other values: 50.0 %"])


def test_an_attribute_that_no_task_has_is_refused_by_name() -> None:
    with pytest.raises(InvalidInput, match="attribute Side"):
        load_chart(sample("u-1"), colour_by="Side")


def test_the_operators_are_named() -> None:
    assert {"Ana 0", "王小明 1"} <= set(texts(drawn("loads", "crew")))


def test_ticks_are_round_and_stop_at_the_largest_value() -> None:
    assert ticks(10) == [0, 2, 4, 6, 8, 10]
    assert ticks(47) == [0, 10, 20, 30, 40]
    assert ticks(0.3) == pytest.approx([0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3])
    assert ticks(2, least_step=1) == [0, 1, 2]


def test_just_the_moved_tasks_are_marked() -> None:
    tasks = tuple(Task(id, 2) for id in "ABC")
    baseline = {TaskRef(1, "A"): 1, TaskRef(1, "B"): 1, TaskRef(1, "C"): 2}
    problem = Problem((Line(Product(tasks=tasks)),), layout="straight", cycle_time=5, baseline=baseline)
    chart = load_chart(by_hand(problem, "A", "B C"))

    assert [texts(task)[0] for task in groups(chart, "task") if groups(task, "moved")] == ["B"]
