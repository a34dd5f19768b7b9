"""What holds for every drawing as a document."""

import re
import subprocess
import sys
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from balancing.drawing import staffing_chart
from balancing.product import Product, Task
from tests.balancing.drawing.samples import (
    DRAWINGS,
    ENTRIES,
    HTML,
    SAMPLES,
    SVG,
    Wide,
    drawn,
    first_cycle,
    groups,
    in_order,
    product,
    sample,
    texts,
)

ELEMENTS = {SVG + name for name in ("svg", "title", "desc", "g", "rect", "path", "text")}
every_drawing = pytest.mark.parametrize("drawing", DRAWINGS)


@every_drawing
@pytest.mark.parametrize("name", SAMPLES)
def test_is_a_described_picture_that_a_strict_content_policy_allows(drawing: str, name: str) -> None:
    root = ElementTree.fromstring(drawn(drawing, name))

    assert [child.tag for child in root[:2]] == [f"{SVG}title", f"{SVG}desc"]
    assert root[0].text and root[1].text and root.get("role") == "img"
    assert root.get("viewBox") == f"0 0 {root.get('width')} {root.get('height')}"
    background = root.findall(f"{SVG}rect")[0].attrib
    assert background == {"x": "0", "y": "0", "fill": "#ffffff", **{key: root.get(key) for key in ("width", "height")}}
    for element in root.iter():
        assert element.tag in ELEMENTS
        for key, value in element.attrib.items():
            assert key not in ("style", "id") and not key.startswith("on") and not key.endswith("href")
            assert "url(" not in value


@every_drawing
def test_html_stays_text(drawing: str) -> None:
    plan = in_order(Product((Task("<b>", Decimal(5), name=HTML),), name="</text><script/>"), 1)

    root = ElementTree.fromstring(DRAWINGS[drawing](plan))

    assert {element.tag for element in root.iter()} <= ELEMENTS
    assert {"<b>", "Line 1: </text><script/>"} <= set(texts(root))
    assert any(HTML in (title.text or "") for title in root.iter(f"{SVG}title"))


@every_drawing
def test_characters_that_xml_forbids_are_dropped(drawing: str) -> None:
    plan = in_order(Product((Task("A\x00\x1b1", Decimal(5), name="Fit\x0b\ud800axle\uffff"),), name="\x07"), 1)

    root = ElementTree.fromstring(DRAWINGS[drawing](plan).encode())

    assert {"A1", "Line 1"} <= set(texts(root))
    assert "Fit axle" in " ".join(texts(root))


@every_drawing
def test_a_very_large_plan_gets_a_plain_drawing(drawing: str) -> None:
    document = DRAWINGS[drawing](in_order(product(10_000), 5))

    assert len(document) < 1_000_000
    assert "T17" not in texts(document)
    assert any(text.startswith("Too ") for text in texts(document))


@pytest.mark.parametrize("draw", [*DRAWINGS.values(), first_cycle])
@pytest.mark.parametrize("name", ["cell", "models", "invalid", "two-cycle-times", "replicated", "very-large"])
def test_no_english_is_left_but_the_users_own(draw, name: str) -> None:
    plan = sample(name)
    own = " ".join([*(task.name for task in plan.problem.tasks.values()), "Trolley Model"])

    words = " ".join(ElementTree.fromstring(draw(plan, translations=Wide())).itertext())

    assert [word for word in re.findall(r"[A-Za-z]{2,}(?![A-Za-z…])", words) if word not in own] == []


def test_a_translation_ends_with_its_drawing() -> None:
    translated = staffing_chart(ENTRIES, demand=400, translations=Wide())

    assert not re.search("[A-Za-z]{2}", " ".join(texts(translated)))
    assert "Impossible" in texts(staffing_chart(ENTRIES))


@every_drawing
def test_an_invalid_plan_says_so_and_names_the_tasks_that_are_missing(drawing: str) -> None:
    invalid, valid = texts(drawn(drawing, "invalid")), texts(drawn(drawing, "walking"))

    assert any(text.startswith("This plan is not valid") for text in invalid)
    assert "In no station: A4, A5, B4" in invalid
    assert not any("not valid" in text for text in valid)


@every_drawing
def test_a_task_stands_with_its_stations_label(drawing: str) -> None:
    plan, document = sample("double_u-2"), drawn(drawing, "double_u-2")
    holders = groups(document, "station") or groups(document, "task")
    labels = {
        task.get("data-task"): next(text for text in texts(holder) if text.startswith("L"))
        for holder in holders
        for task in groups(holder, "task") or [holder]
    }

    assert labels == {task.id: station.label for station in plan.stations for task in station.tasks}


def test_drawing_loads_no_compiler_or_framework() -> None:
    code = "import sys, balancing.drawing; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()

    assert "balancing.drawing" in loaded
    assert not {"numba", "flask", "celery", "sqlalchemy"} & set(loaded)
