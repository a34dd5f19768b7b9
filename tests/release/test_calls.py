"""The Python calls, commands and settings that the release documented."""

import io
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pytest

from balancing.errors import InvalidInput, NoPlan
from balancing.formats import (
    InvalidFile,
    ReadLimits,
    ReadOptions,
    comparison_xlsx,
    product_csv,
    product_xlsx,
    read_product,
    result_csv,
    result_xlsx,
)
from balancing.problem import Line, Problem, Rules, TaskRef, Window
from balancing.product import Product, Task
from balancing.solver import solve
from tests.release import surface
from tests.release.released import frozen, losses

TASKS = (Task("A", Decimal(6)), Task("B", Decimal(9), ("A",)), Task("C", Decimal(4), ("B",), "Pack", 2))
LINES = (Line(Product(TASKS, "Lamp", "s")),)
TABLE = b"id,name,time (s),predecessors,current station\nA,,6,,\nB,,9,A,\nC,Pack,4,B,2\n"


@pytest.mark.parametrize(("name", "old"), frozen("python").items(), ids=frozen("python"))
def test_a_public_name_takes_the_same_arguments_and_keeps_its_members(name, old):
    new = surface.described(name)
    if "value" in old:
        if isinstance(old["value"], int):
            assert new["value"] >= old["value"]
        else:
            assert set(new["value"]) >= set(old["value"])
        return
    by_position = [[each["name"] for each in side["parameters"] if each["positional"]] for side in (old, new)]
    assert by_position[1][: len(by_position[0])] == by_position[0]
    before, after = ({each["name"]: each for each in side["parameters"]} for side in (old, new))
    assert list(losses(before, after)) == []
    assert [added for added in after.keys() - before.keys() if "default" not in after[added]] == []
    for part in ("members", "bases"):
        assert set(old.get(part, ())) - set(new.get(part, ())) == set()


def test_the_commands_keep_their_flags_choices_and_defaults():
    old, new = frozen("commands"), surface.commands()
    for command, flags in old.items():
        for flag, was in flags.items():
            assert new[command][flag]["default"] == was["default"], (command, flag)
            assert set(new[command][flag]["choices"]) >= set(was["choices"]), (command, flag)


def test_the_settings_keep_their_defaults():
    assert list(losses(frozen("settings"), surface.settings())) == []


def test_solving():
    problem, seen = Problem(LINES, "u", cycle_time=Decimal(10)), []
    result = solve(problem, time_limit=10, seed=1, on_progress=seen.append, stop=lambda: False, memory_limit=2**26)
    plan = result.plan
    assert (plan.metrics.stations, plan.metrics.balance_rate, plan.value) == (2, Fraction(19, 20), 2)
    assert (result.optimal, result.lower_bound, result.method, result.warnings) == (True, 2, "search", ())
    assert [(each.number, each.kind, each.load, plan.idle(each)) for each in plan.stations] == [
        (1, "crossover", 10, 0),
        (2, "regular", 9, 1),
    ]
    assert plan.stations[0].tasks == ((1, "A", "front"), (1, "C", "back"))
    assert seen
    assert solve(problem, start=plan).plan.value == 2
    assert {step.chosen.id for step in solve(problem, method="weighted").steps} == {"A", "B", "C"}
    assert solve(Problem(LINES, "straight", station_count=2)).plan.cycle_time == 13


def test_rules_a_baseline_and_the_errors():
    a, b, c = (TaskRef(1, name) for name in "ABC")
    rules = Rules((), ((b, c),), (Window(b, 1, 2),))
    plan = solve(Problem(LINES, "straight", Decimal(15), None, "reject", rules, {a: 1, b: 1, c: 1})).plan
    assert [[task.ref for task in station.tasks] for station in plan.stations] == [[a, b], [c]]
    with pytest.raises(InvalidInput) as refusal:
        solve(Problem(LINES, "u", Decimal(8)))
    assert [(fault.pointer, "task B" in fault.detail) for fault in refusal.value.faults] == [("/cycle_time", True)]
    with pytest.raises(NoPlan) as failure:
        solve(Problem(LINES, "u", station_count=2, rules=Rules(apart=((a, b), (b, c), (a, c)))))
    assert failure.value.proved


def test_reading_and_writing_a_product():
    reading = read_product(TABLE, ReadOptions(name="Lamp", time_column="time (s)"))
    assert reading.product == LINES[0].product
    told = {"format": "csv", "delimiter": ",", "header_row": 1, "time_unit": "s", "time_unit_from": "file"}
    told["columns"] = {"id": "id", "time": "time (s)", "predecessors": "predecessors", "station": "current station"}
    assert list(losses({"warnings": [], "read": told}, reading.to_json())) == []
    for write in (product_csv, product_xlsx):
        assert read_product(write(reading.product), ReadOptions(name="Lamp")).product == reading.product
    with pytest.raises(InvalidFile) as refusal:
        read_product(TABLE.replace(b"9,A", b"soon,A"))
    assert [(fault.row, fault.column, "soon" in fault.detail) for fault in refusal.value.faults] == [(3, "C", True)]
    with pytest.raises(InvalidInput):
        read_product(TABLE, ReadOptions(), ReadLimits(tasks=2), "Lamp")


def test_the_writers_take_the_documents_that_the_release_gave():
    def sheets(workbook: bytes) -> set[str]:
        return set(openpyxl.load_workbook(io.BytesIO(workbook)).sheetnames)

    answers, requests = frozen("sqlite-answers"), frozen("sqlite-requests")
    path = f"/jobs/{requests['from today']['id']}"
    result, weights, table = (answers[path + part]["body"] for part in ("/result", "/weights", "/result.csv"))
    rows = result_csv(result).decode("utf-8-sig").splitlines()
    assert all(row.startswith(old) for row, old in zip(rows, table.splitlines(), strict=True))
    assert result_csv(result, decimal_comma=True).decode("utf-8-sig").startswith("station;")
    workbook = result_xlsx(result, weights["items"], name="Shirt", time_unit="s")
    assert sheets(workbook) >= {"Summary", "Stations", "Tasks", "Weights", "Moves"}
    assert sheets(comparison_xlsx(answers[f"/comparisons/{requests['layouts']['id']}"]["body"]))
