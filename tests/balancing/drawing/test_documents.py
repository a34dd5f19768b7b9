"""What holds for every drawing as a document."""

import subprocess
import sys
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from balancing.product import Product, Task
from tests.balancing.drawing.samples import DRAWINGS, HTML, SAMPLES, SVG, drawn, in_order, product, texts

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


def test_drawing_loads_no_compiler_or_framework() -> None:
    code = "import sys, balancing.drawing; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()

    assert "balancing.drawing" in loaded
    assert not {"numba", "flask", "celery", "sqlalchemy"} & set(loaded)
