"""The standard work combination chart and the staffing chart."""

import re

import pytest

from balancing.drawing import staffing_chart
from tests.balancing.drawing.samples import (
    ENTRIES,
    SVG,
    box,
    entry,
    first_cycle,
    groups,
    in_order,
    product,
    sample,
    texts,
)


def test_manual_work_walking_and_machine_time_lie_along_one_cycle():
    document = first_cycle(sample("cell"))
    lathe, washer, last = groups(document, "task")
    zero, _, eight, _ = box(groups(lathe, "manual")[0])

    def times(*xs):
        return pytest.approx([8 * (float(x) - zero) / (eight - zero) for x in xs], abs=0.1)

    def runs(parent, kind):
        paths = [group.findall(f"{SVG}path")[0].attrib["d"] for group in groups(parent, kind)]
        return [x for path in paths for x in re.findall(r"[MLH]([\d.]+)", path)[:2]]

    manual = [x for task in (washer, last) for x in box(groups(task, "manual")[0])[::2]]
    assert times(*manual) == [11, 16, 16, 30]
    assert times(*runs(lathe, "machine")) == [8, 53]
    assert times(*runs(washer, "machine")) == [16, 60, 0, 60, 0, 26]
    assert times(*runs(document, "wait")) == [33, 60]
    assert [len(groups(task, "walk")) for task in (lathe, washer, last)] == [1, 0, 1]
    assert texts(lathe) == ["A", "Load lathe", "8", "45", "3"]
    assert "3 machines" in texts(washer)


def test_an_overloaded_station_has_no_waiting():
    assert not groups(first_cycle(in_order(product(3, times=(5,)), 3, cycle=12)), "wait")


def test_the_least_headcount_that_meets_the_demand_is_marked():
    document = staffing_chart(ENTRIES[::-1], demand=408)

    assert [texts(row) for row in groups(document, "least")] == [["8", "66.1", "408"]]
    assert [texts(row) for row in groups(document, "headcount")] == [
        ["6", "Impossible"],
        ["7", "75.2", "359"],
        ["9", "58.7 *", "459 *"],
        ["10", "53", "509"],
    ]
    assert texts(groups(document, "demand")[0]) == ["Demand 408"]


def test_a_demand_that_nobody_meets_marks_no_headcount():
    document = staffing_chart(ENTRIES, demand=510)

    assert not groups(document, "least")
    assert "None of these headcounts makes 510 units." in texts(document)


def test_at_a_given_cycle_time_the_bars_are_moves():
    entries = [entry(count, 60, given_cycle_time=60, moves=moves) for count, moves in ((9, 17), (10, 6), (11, 0))]
    waiting = entry(12, None, status="queued", impossible=False)

    rows = groups(staffing_chart([*entries, waiting]), "headcount")

    assert [texts(row) for row in rows] == [["9", "17"], ["10", "6"], ["11", "0"], ["12", "Not yet known"]]
    lengths = [box(row)[2] - box(row)[0] for row in rows[:3]]
    assert [17 * length / lengths[0] for length in lengths] == pytest.approx([17, 6, 0], abs=0.01)
