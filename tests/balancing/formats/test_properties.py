"""Export then import is the identity, and damage never raises anything but `InvalidFile`."""

import io
import json
import random
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from balancing.formats import InvalidFile, product_csv, product_xlsx, read_product
from balancing.product import Model, Product, Task

HERE = Path(__file__).parent
AWKWARD = [
    *[
        "0",
        "-",
        "none",
        "Total",
        "total:",
        "007",
        "7",
        "7.0",
        "1",
        "2",
        "1-2",
        "2.3",
        "2.4",
        "1,2",
        "A",
        "a",
        "A;B",
        "B",
    ],
    *["id", "name", "predecessors", "time", "合计", "Takt", "max", "=", "=1+1", "+A", "-A", "@A"],
    *[" A", "A ", "A B", "A\nB", "A\r\nB", "A\tB", "A; B", '"A"', '"', "'", "'=A", "\\", "and", "Total time", "---"],
    *["#REF!", "_x000D_", "x005F_", "<r>a</r>", "<task times>", "\ufeffA", "\x1a", "\uffff", "Cycle time: 5", "{=A}"],
]
TEXT = st.sampled_from(AWKWARD) | st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=6)
TIMES = st.integers(0, 4) | st.integers(0, 10**15).map(lambda micros: Decimal(micros) / 10**6) | st.just("1.125")


@st.composite
def products(draw):
    ids = draw(st.lists(TEXT.filter(str.strip), min_size=1, max_size=7, unique=True))
    names = st.lists(TEXT.filter(str.strip), max_size=2, unique=True)
    models, attributes = draw(names), draw(names)
    values = TEXT | st.decimals(-1000, 1000, places=3) | st.sampled_from(["1,5", "1.250", "12", "2024-01-02"])
    tasks = [
        Task(
            task_id,
            draw(TIMES),
            tuple(draw(st.lists(st.sampled_from(ids[:index]), max_size=3))) if index else (),
            draw(TEXT),
            draw(st.none() | st.integers(1, 5)),
            draw(st.dictionaries(st.sampled_from(attributes), values)) if attributes else {},
            draw(st.none() | st.dictionaries(st.sampled_from(models), TIMES, min_size=1)) if models else None,
            draw(st.none() | TIMES),
        )
        for index, task_id in enumerate(ids)
    ]
    shares = tuple(Model(name, draw(st.sampled_from([1, 70, Decimal("0.25")]))) for name in models)
    return Product(tuple(draw(st.permutations(tasks))), draw(TEXT), draw(st.sampled_from(["s", "min", "h"])), shares)


@pytest.mark.slow
@pytest.mark.parametrize("write", [product_csv, product_xlsx])
@settings(
    max_examples=80,
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(product=products())
def test_export_then_import_is_the_identity(write, product):
    assert read_product(write(product)).product == product


@pytest.mark.parametrize("write", [product_csv, product_xlsx])
def test_a_list_longer_than_a_cell_comes_back(write):
    ids = [f"{number}; {'x' * 190}" for number in range(400)]
    product = Product((*(Task(task_id, Decimal(1)) for task_id in ids), Task("end", Decimal(1), tuple(ids))))
    assert read_product(write(product)).product == product


def test_the_template_imports():
    reading = read_product((HERE.parents[2] / "docs" / "template.csv").read_bytes())
    assert (len(reading.product.tasks), reading.warnings, reading.skipped) == (7, (), ())


def damaged(data, rng):
    at = rng.randrange(len(data))
    noise = rng.choice([rng.randbytes(rng.randint(1, 3)), bytes([rng.choice(b'0123456789,;"\n<>-.:[{ ')])])
    return rng.choice(
        [
            data[:at],
            data[:at] + noise + data[at + len(noise) :],
            data[:at] + noise + data[at:],
            data[:at] + data[at + 9 :],
        ]
    )


def damaged_inside(data, rng):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
        victim = rng.choice([*source.namelist(), *["xl/worksheets/sheet1.xml"] * 8])
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), rng) if name == victim else source.read(name))
    return file.getvalue()


SAMPLES = {path.name: path.read_bytes() for path in sorted((HERE / "inputs").glob("*.*[vtx]"))} | {
    "json": b'{"name": "L", "tasks": [{"id": "A", "time": 1.5}, {"id": 2, "time": 2, "predecessors": ["A"]}]}',
    "alb": b"<number of tasks>\n2\n<cycle time>\n7\n<task times>\n1 5\n2 3\n<precedence relations>\n1,2\n<end>",
    "in2": b"3\n5\n3\n2\n1,2\n2,3\n-1,-1\nnotes",
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_a_product_or_a_refusal(name):
    rng, refusals = random.Random(name), 0
    harms = [damaged, damaged_inside] * 12 if name.endswith("xlsx") else [damaged] * 80
    for harm in harms:
        try:
            answer = read_product(harm(SAMPLES[name], rng)).to_json()
        except InvalidFile as error:
            answer = [fault.to_json() for fault in error.faults]
            refusals += 1
        assert answer
        assert b"\\u0000" not in json.dumps(answer, ensure_ascii=False).encode()
    assert refusals
