"""Every setting and figure of a plan reaches its CSV and its workbook."""

import io
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest

from balancing.crew import Operator
from balancing.formats import InvalidFile, ReadOptions, read_product, result_csv, result_xlsx
from balancing.plans.documents import manual_document, result_document, weight_rows
from balancing.plans.evaluate import GivenStation, GivenTask, evaluate
from balancing.problem import Line, Problem, Rules, TaskRef
from balancing.product import Model, Product, Task
from balancing.result import Result
from tests.balancing.drawing.samples import by_hand, in_order, product, sample
from tests.balancing.formats.write.files import csv_records, records, sheets

A, B, C, D = (TaskRef(1, id) for id in "ABCD")
WASHER = Product(
    (
        Task("A", 4, (), "Load", attributes={"Side": "Front", "Strain": 2}),
        Task("B", 0, ("A",), times={"Basic": 4, "Steam": 8}, attributes={"Side": "Rear", "Key point": "=Click"}),
        Task("C", 3, ("B",), machine_time=15, attributes={"Side": "Rear", "Strain": 1.5}),
        Task("D", 2, ("C",), attributes={"Side": "Top", "Strain": 3}),
    ),
    "Washer",
    models=(Model("Basic", 3), Model("Steam", 1)),
)
PROBLEM = Problem(
    (Line(WASHER),),
    "u",
    Decimal(10),
    long_tasks="replicate",
    rules=Rules(apart=((A, B),), kinds={"Side": 2}, sums={"Strain": 6}, pinned=(A,)),
    baseline={A: 1, B: 1, C: 2, D: 1},
    baseline_labels={1: "1", 2: "3"},
    match="station",
    prefer="simple_floor",
    walk_time=1,
    max_utilisation=0.9,
    peak_limit=1.2,
)


def document(plan):
    return result_document(Result(plan, "search", 1, 0), final=True)


def workbook(plan):
    return result_xlsx(document(plan), weight_rows(plan.problem), time_unit="s", problem=plan.problem)


@pytest.fixture(scope="module")
def plan():
    return by_hand(PROBLEM, "A D<", "C<", "B")


def test_the_workbook_uploads_again_as_the_product_with_its_stations(plan):
    stations = {"A": 1, "D": 1, "C": 2, "B": 3}
    reading = read_product(workbook(plan))
    assert reading.product == replace(WASHER, tasks=[replace(task, station=stations[task.id]) for task in WASHER.tasks])
    assert not reading.warnings


def test_the_workbook_of_two_lines_asks_which_product():
    plan = sample("double_u-2")
    with pytest.raises(InvalidFile) as refused:
        read_product(workbook(plan))
    for line, sheet in zip(plan.problem.lines, refused.value.faults[0].choices, strict=True):
        tasks = read_product(workbook(plan), ReadOptions(sheet=sheet)).product.tasks
        assert [replace(task, station=None) for task in tasks] == list(line.product.tasks)
        assert all(task.station for task in tasks)


def test_the_workbook_has_the_settings_and_the_figures(plan):
    found = sheets(workbook(plan))

    assert {
        "Shared stations": 1,
        "Floor length (columns)": 2,
        "Order breaks": 3,
        "Walking of all stations (s)": 1,
        "Largest peak (s)": 8,
        "Mix of line 1": "Basic 75.0%, Steam 25.0%",
        "Prefer": "simple_floor",
        "Walking of a shared station (s)": 1,
        "Most utilisation": 0.9,
        "Peak limit (cycles)": 1.2,
        "Baseline matched by": "station",
    }.items() <= dict(found["Summary"]).items()
    first, second, _ = records(found["Stations"])
    assert {"Walking (s)": 1, "Kinds of Side": "Front, Top", "Sum of Strain": 5}.items() <= first.items()
    assert {"Label": "2", "Station": 3, "Was station": None, "Peak (s)": 8}.items() <= second.items()
    assert (second["Load on Basic (s)"], second["Load on Steam (s)"]) == (4, 8)
    tasks = {row["Task"]: row for row in records(found["Tasks"])}
    assert (tasks["B"]["Key point"], tasks["C"]["Machine time (s)"], tasks["C"]["Machines"]) == ("=Click", 15, 2)
    assert found["Equipment"][1:] == [("Side", "Front", 1), ("Side", "Rear", 3), ("Side", "Top", 1)]
    assert found["Moves"][1:] == [(1, "B", "1", "2", 1, 3)]
    assert [row[:2] + row[3:] for row in found["Rules"][1:]] == [
        ("Apart", "A, B", None),
        ("Kinds in a station", "Side", 2),
        ("Sum in a station", "Strain", 6),
        ("Pinned", "A", None),
    ]
    assert found["Chart data"][:2] == [
        ("Station", "Cycle time", "Line 1", "Line 1", "Walking", "Peak"),
        ("1", 10, 4, 2, 1, 7),
    ]


def test_the_csv_gains_its_columns_on_the_right(plan):
    rows = {row["id"]: row for row in csv_records(result_csv(document(plan)))}

    assert list(rows["B"].items())[11:] == [
        ("label", "2"),
        ("station_was", ""),
        ("station_walk", "0"),
        ("station_peak", "8"),
        ("station_load: Basic", "4"),
        ("station_load: Steam", "8"),
        ("station_kinds: Side", "Rear"),
        ("station_sum: Strain", "0"),
        ("machine_time", ""),
        ("machines", ""),
        ("attribute: Side", "Rear"),
        ("attribute: Strain", ""),
        ("attribute: Key point", "'=Click"),
        ("moved_from", "1"),
    ]


@pytest.mark.parametrize("name", ["double_u-2", "u-2", "parallel-2", "empty-stations", "invalid"])
def test_the_stations_are_listed_in_the_order_of_flow(name):
    rows = sheets(workbook(sample(name)))["Stations"][1:]

    assert [row[:2] for row in rows] == [(station.label, station.number) for station in sample(name).in_flow_order]


def test_a_crew_is_named():
    plan = sample("crew")
    absent = Operator("Spare", skills={"Overlock": 1.1}, times={TaskRef(1, "A0"): None})
    plan = replace(plan, problem=replace(plan.problem, crew=(*plan.problem.crew, absent)))

    found = sheets(workbook(plan))

    assert found["Crew"][1] == ("Ana 0", plan.stations[0].label, 0.8, None, None)
    assert found["Crew"][-1] == ("Spare", "not needed", 1, 1.1, "A0 (line 1): cannot")
    staff = {station.number: station.operator for station in plan.stations}
    for sheet in ("Stations", "Tasks"):
        assert {row["Station"]: row["Operator"] for row in records(found[sheet])} == staff
    assert {int(row["station"]): row["operator"] for row in csv_records(result_csv(document(plan)))} == staff


def test_a_manual_plan_lists_its_violations():
    problem = Problem((Line(WASHER),), "straight", Decimal(20))
    result = manual_document(evaluate(problem, [GivenStation((GivenTask(id),)) for id in "BAC"]))
    missing, order = (violation["detail"] for violation in result["violations"])

    found = sheets(result_xlsx(result, [], problem=problem))

    assert dict(found["Summary"])["Valid"] == "no"
    assert found["Violations"][1:] == [(None, None, "missing", missing), ("1", 1, "precedence", order)]
    rows = [(row["station"], row["id"], row["violations"]) for row in csv_records(result_csv(result))]
    assert rows == [("1", "B", ""), ("2", "A", order), ("3", "C", ""), ("", "D", missing)]


def test_no_list_of_tasks_is_cut_off():
    one = product(1500, "ASSEMBLY-OPERATION-2024-")

    sheet = openpyxl.load_workbook(io.BytesIO(workbook(in_order(one, 1500))))["Stations"]

    cells = [row[-1] for row in sheet.iter_rows(min_row=2)]
    assert ", ".join(cell.value for cell in cells).split(", ") == [task.id for task in one.tasks]
    for cell in cells:
        lines = len(cell.value) / sheet.column_dimensions[cell.column_letter].width
        assert cell.alignment.wrap_text and 15 * lines < (sheet.row_dimensions[cell.row].height or 15) < 409


def test_headers_line_up_with_their_cells(plan):
    book = openpyxl.load_workbook(io.BytesIO(workbook(plan)))

    for sheet in book.worksheets[1:]:
        for header, *cells in sheet.iter_cols():
            for cell in (cell for cell in cells if cell.value is not None):
                side = "left" if isinstance(cell.value, str) else "right"
                assert (header.alignment.horizontal, cell.alignment.horizontal) == (side, side)
