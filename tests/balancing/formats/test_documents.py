"""The formats that are not tables: JSON, .alb and .IN2."""

import json
from decimal import Decimal

import pytest

from balancing.formats import InvalidFile, ReadLimits, ReadOptions, read_product
from balancing.product import Product, Task

THREE = Product((Task("1", Decimal(5)), Task("2", Decimal(3), ("1",)), Task("3", Decimal(2), ("1", "2"))))
ALB = (
    "<number of tasks>\n3\n\n<cycle time>\n7\n<order strength>\n0,5\n<task times>\n1 5\n2 3\n3 2\n"
    "<precedence relations>\n1,2\n1,3\n2,3\n<end>"
)
IN2 = "3\n5\n3\n2\n1,2\n1,3\n2,3\n"


@pytest.mark.parametrize("text", [ALB, ALB.upper(), ALB.replace("\n", "\r\n"), ALB.replace("\n", " \r")])
def test_alb(text):
    reading = read_product(text.encode())
    assert (reading.product, reading.cycle_time, reading.format) == (THREE, 7, "alb")


@pytest.mark.parametrize("ending", ["", "-1,-1", "\nMade up (2020, p. 3)\n", "-1,-1\r\n\r\nArcs removed:\n3,1\n\x1a"])
def test_in2(ending):
    reading = read_product((IN2 + ending).encode())
    assert (reading.product, reading.cycle_time, reading.format) == (THREE, None, "in2")
    assert bool(reading.warnings) == ("-1,-1" not in ending)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ALB[:-10], "cut off"),
        (ALB.replace("3 2\n", ""), "announces 3 tasks and lists 2"),
        (ALB.replace("2 3\n", "2 x\n"), 'row 10: "x" is not a time'),
        (ALB.replace("1,3", "3,1"), "1 -> 2 -> 3 -> 1"),
        (IN2 + "2,", "row 8"),
        (IN2.replace("1,3", "1,9"), '"9" is not the id'),
        (IN2.replace("1,3", "1.x"), "row 6"),
        ("4" + IN2[1:], "announces 4 tasks and lists 3"),
        ("99999999\n1\n-1,-1\n", "10,000 tasks"),
        ("", "empty"),
        ("%PDF-1.7", "PDF"),
        ("<html><table>", "HTML"),
    ],
)
def test_faulty_files(text, words):
    with pytest.raises(InvalidFile, match=words):
        read_product(text.encode())


def test_json():
    tasks = [
        {"id": 1, "time": 0.40109999999999996, "station": 2},
        {"id": "B", "name": "Fit", "time": 2, "predecessors": [1]},
    ]
    data = json.dumps({"name": "Lamp", "time_unit": "min", "tasks": tasks}).encode("utf-16")
    expected = (Task("1", Decimal("0.4011"), station=2), Task("B", Decimal(2), ("1",), "Fit"))
    assert read_product(data).product == Product(expected, "Lamp", "min")
    converted = read_product(data, ReadOptions(name="Other", time_unit="s")).product
    assert (converted.name, converted.tasks[1].time) == ("Other", 120)
    with pytest.raises(InvalidFile, match="1 tasks"):
        read_product(data, limits=ReadLimits(tasks=1))


@pytest.mark.parametrize(
    ("task", "field"),
    [
        ('"id": "A", "time": true', "time"),
        ('"id": "A", "time": NaN', "time"),
        ('"id": "A", "time": 1e999', "time"),
        ('"id": "A", "time": "5"', "time"),
        ('"id": "A", "time": -1', "time"),
        ('"id": "A"', "time"),
        ('"id": false, "time": 1', "id"),
        ('"id": "A\\u0000", "time": 1', "id"),
        ('"id": "A", "time": 1, "name": "\\ud800"', "name"),
        ('"id": "A", "time": 1, "station": 0', "station"),
        ('"id": "A", "time": 1, "colour": 1', "colour"),
        ('"id": "A", "time": 1, "predecessors": ["Z"]', "predecessors/0"),
        ('"id": "A", "time": 1, "predecessors": [["A"]]', "predecessors/0"),
    ],
)
def test_a_json_fault_has_a_pointer(task, field):
    with pytest.raises(InvalidFile) as refused:
        read_product(f'{{"tasks": [{{{task}}}]}}'.encode())
    assert [fault.pointer for fault in refused.value.faults] == [f"/tasks/0/{field}"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"[" * 100_000, "nested"),
        (b'{"tasks": [], "tasks": []}', "twice"),
        (b'{"name": %b}' % (b"9" * 9999), "too long"),
    ],
    ids=["deep", "repeated", "long"],
)
def test_unusable_json(data, words):
    with pytest.raises(InvalidFile, match=words):
        read_product(data)
