"""One made-up desk lamp in the forms that users bring, against each `expected.json`."""

import json
import re
from pathlib import Path
from urllib.parse import parse_qs

import pytest

from balancing.formats import InvalidFile, ReadOptions, read_product
from tests.support.tables import read_twice

INPUTS = Path(__file__).parent / "inputs"
CASES = [
    pytest.param(folder / name, case, id=f"{name}?{case.get('query', case.get('precedences', ''))}")
    for folder in (INPUTS, INPUTS / "shop-floor")
    for name, cases in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items()
    for case in cases
]


def as_json(value):
    return json.loads(json.dumps(value, default=float))


@pytest.mark.parametrize(("path", "case"), CASES)
def test_expected_result(path, case):
    options = {name: each if len(each) > 1 else each[0] for name, each in parse_qs(case.get("query", "")).items()}
    if "product" not in case:
        with pytest.raises(InvalidFile) as refused:
            read_product(path.read_bytes(), ReadOptions(**options))
        for words in case["error_mentions"]:
            assert re.search(rf"row {words}\b" if words.isdigit() else re.escape(words), str(refused.value))
        return
    second = (path.parent / case["precedences"]).read_bytes() if "precedences" in case else None
    reading, expected = read_twice(path.read_bytes(), second, **options), case["product"]["tasks"]
    tasks = {
        task.id: {name: getattr(task, name) for name in expected.get(task.id, ())}
        | {"predecessors": sorted(task.predecessors)}
        for task in reading.product.tasks
    }
    assert {"time_unit": reading.product.time_unit, "tasks": as_json(tasks)} == case["product"]
    assert not (case.get("no_warning") and reading.warnings)


def test_the_answer_says_how_the_file_was_read():
    reading = read_product((INPUTS / "factory-template.xlsx").read_bytes(), ReadOptions(time_column="temps mesure"))
    read = json.loads(json.dumps(reading.to_json()))["read"]
    assert (read["format"], read["sheet"], read["header_row"], read["time_unit_from"]) == (
        "xlsx",
        "Gamme",
        6,
        "default",
    )
    assert read["columns"] == {
        "id": "Poste",
        "name": "Opération",
        "time": "Temps mesuré",
        "predecessors": "Prédécesseurs",
    }
    for words in ('"Ancien": hidden', '"Notes": not used', "row 15: a total", "Lampe de bureau"):
        assert any(words in line for line in read["skipped"])


def test_an_ambiguity_offers_its_choices():
    with pytest.raises(InvalidFile) as refused:
        read_product((INPUTS / "column-per-model.xlsx").read_bytes())
    (fault,) = (found.to_json() for found in refused.value.faults)
    assert fault.pop("detail").startswith('sheet "times", row 1, column B')
    assert fault == {
        "pointer": "",
        "code": "file_which_time",
        "values": {},
        "sheet": "times",
        "row": 1,
        "column": "B",
        "parameter": "time_column",
        "choices": ["Lamp S", "Lamp XL"],
    }
