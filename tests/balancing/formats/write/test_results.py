import csv
import io
import zipfile
from decimal import Decimal

import pytest

from balancing.formats import product_csv, product_xlsx, result_csv, result_xlsx
from balancing.product import Product, Task
from tests.balancing.formats.write.files import sheets

NAMES = ["=1+1", "+1", "-1", "@SUM(A1)"]
METRICS = {
    "stations": 4,
    "total_time": 27,
    "idle_time": 13,
    "max_load": 9,
    "balance_rate": 0.675,
    "time_loss": 0.325,
    "smoothness_index": 9,
}


def task(line, number, time):
    return {"line": line, "id": f"T{number}", "name": NAMES[number], "leg": "front", "time": time}


def station(number, operators, load, *tasks):
    figures = {"operators": operators, "load": load, "idle": 10 * operators - load}
    return {"number": number, "column": number, "rows": [1, 2], "kind": "multi_line", "tasks": list(tasks)} | figures


# Line 2 runs at half the cycle time, so its tasks count twice.
RESULT = {
    "layout": "parallel",
    "cycle_time": 10,
    "optimal": True,
    "metrics": METRICS,
    "warnings": ["=Needs a buffer"],
    "stations": [
        station(1, 1, 9, task(1, 0, 4), task(2, 1, 2.5)),
        station(2, 1, 0),
        station(3, 2, 18, task(1, 2, 16), task(2, 3, 1)),
    ],
    "moved_tasks": [{"line": 1, "id": "T2", "from": 2, "to": 3}],
}
WEIGHTS = [
    {
        "line": 1,
        "id": "T0",
        "positional_time": 20,
        "time_rank": 2,
        "successor_count": 1,
        "successor_rank": 2,
        "weight": 4,
    }
]


def test_result_workbook():
    data = result_xlsx(RESULT, WEIGHTS, name="Week 12", time_unit="s")
    found = sheets(data)
    assert list(found) == ["Summary", "Stations", "Tasks", "Weights", "Moves", "Chart data"]
    summary = dict(found["Summary"])
    assert (summary["Cycle time (s)"], summary["Balance rate (BP)"], summary["Proved optimal"]) == (10, 0.675, "yes")
    assert found["Stations"][3] == ("3", 3, 3, "multi_line", 2, 18, 2, 0.9, "1, 2", "T2", "T3")
    assert [row[5] for row in found["Tasks"][1:]] == NAMES
    assert (found["Weights"][1], found["Moves"][1]) == ((1, "T0", 20, 2, 1, 2, 4), (1, "T2", None, "3", 2, 3))
    assert found["Chart data"][1:] == [("1", 10, 4, 5), ("2", 10, None, None), ("3 (×2)", 10, 8, 1)]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        assert b'<c:grouping val="stacked"/>' in archive.read("xl/charts/chart1.xml")


@pytest.mark.parametrize(("decimal_comma", "delimiter", "time"), [(False, ",", "2.5"), (True, ";", "2,5")])
def test_result_csv(decimal_comma, delimiter, time):
    data = result_csv(RESULT, decimal_comma=decimal_comma)
    assert data.startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(io.StringIO(data.decode("utf-8-sig")), delimiter=delimiter))
    assert [(row["station"], row["operators"]) for row in rows] == [("1", "1")] * 2 + [("2", "1")] + [("3", "2")] * 2
    assert [row["name"] for row in rows if row["id"]] == [f"'{name}" for name in NAMES]
    assert rows[1]["time"] == time


def test_a_product_holds_no_formula():
    tasks = (Task(name, Decimal(1), tuple(NAMES[:index]), name) for index, name in enumerate(NAMES))
    product = Product(tuple(tasks), "=A1")
    assert [row[1] for row in sheets(product_xlsx(product))["Tasks"][1:]] == NAMES
    fields = [field for row in csv.reader(io.StringIO(product_csv(product).decode("utf-8-sig"))) for field in row]
    assert not [field for field in fields if field.startswith(("=", "+", "-", "@"))]
