import re

import pytest

from balancing.drawing.common.axes import ticks
from tests.balancing.drawing.samples import SVG, box, drawn, groups, sample, texts


@pytest.mark.parametrize(
    "name", ["double_u-2", "replicated", "two-cycle-times", "tiny-times", "crowded-stations", "overloaded"]
)
def test_a_bar_reaches_as_near_to_the_cycle_time_as_an_operator_is_loaded(name: str) -> None:
    plan, document = sample(name), drawn("loads", name)
    [limit] = groups(document, "cycle-time")
    cycle_height = float(re.findall(r"[\d.]+", limit.findall(f"{SVG}path")[0].attrib["d"])[1])

    assert texts(limit) == [f"Cycle time {plan.cycle_time} s"]
    for station, bar in zip(plan.stations, groups(document, "station"), strict=True):
        segments = [box(segment) for segment in groups(bar, "task")]
        foot, top = segments[0][3], segments[-1][1]
        share = float(station.load) / station.operators / float(plan.cycle_time)
        assert (foot - top) / (foot - cycle_height) == pytest.approx(share, abs=0.002)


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


def test_ticks_are_round_and_stop_at_the_largest_value() -> None:
    assert ticks(10) == [0, 2, 4, 6, 8, 10]
    assert ticks(47) == [0, 10, 20, 30, 40]
    assert ticks(0.3) == pytest.approx([0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3])
    assert ticks(2, least_step=1) == [0, 1, 2]
