"""The drawings as Chromium lays them out, with real fonts."""

from collections.abc import Iterator
from decimal import Decimal

import pytest
from playwright.sync_api import Page

from balancing.drawing import load_chart, staffing_chart
from balancing.product import Product, Task
from tests.balancing.drawing.samples import (
    DRAWINGS,
    ENTRIES,
    HARD_NAMES,
    HTML,
    SAMPLES,
    Wide,
    drawn,
    first_cycle,
    in_order,
    product,
    sample,
    with_attribute,
)
from tests.browser import PATIENCE, chromium

# A label must also stay within the task box, bar segment or station card that it starts in.
MISPLACED_LABELS = """() => {
    const slack = 0.6, faults = [];
    const within = (a, b) => a.left >= b.left - slack && a.right <= b.right + slack
        && a.top >= b.top - slack && a.bottom <= b.bottom + slack;
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
    const picture = document.querySelector("svg").getBoundingClientRect();
    const labels = [...document.querySelectorAll("text")].map(node => ({node, box: node.getBoundingClientRect()}));
    const frames = [...document.querySelectorAll("g > rect:first-of-type")].map(node => node.getBoundingClientRect());
    labels.forEach(({node, box}, index) => {
        if (!box.width || !within(box, picture)) faults.push(`outside the picture: ${node.textContent}`);
        if (frames.some(frame => meet(box, frame) && !within(box, frame)))
            faults.push(`across the edge of a box: ${node.textContent}`);
        for (const other of labels.slice(index + 1))
            if (meet(box, other.box)) faults.push(`${node.textContent} overlaps ${other.node.textContent}`);
    });
    return labels.length ? faults : ["no labels"];
}"""

ARCS_THROUGH_BOXES = """() => {
    const boxes = [...document.querySelectorAll(".task > rect:first-of-type")].map(node => node.getBBox());
    const probe = document.createElementNS("http://www.w3.org/2000/svg", "path");
    let points = 0, hits = 0;
    for (const path of document.querySelectorAll(".arcs > path[stroke]"))
        for (const piece of path.getAttribute("d").split(/(?=M)/)) {
            probe.setAttribute("d", piece);
            for (let at = 0, length = probe.getTotalLength(); at < length; at += 6, points++) {
                const {x, y} = probe.getPointAtLength(at);
                hits += boxes.some(b => x > b.x + 1 && x < b.x + b.width - 1 && y > b.y + 1 && y < b.y + b.height - 1);
            }
        }
    return {points, hits};
}"""

SHAPES_ACROSS_BREAKS = """() => {
    const svg = document.querySelector("svg");
    const cuts = [0, ...[...svg.querySelectorAll(".break")].map(mark => +mark.dataset.y), svg.viewBox.baseVal.height];
    let piece = 0, across = 0;
    for (const shape of svg.querySelectorAll(":scope > :is(g, path, text)")) {
        const {y, height} = shape.getBBox();
        if (shape.matches(".break")) piece++;
        else across += y < cuts[piece] || y + height > cuts[piece + 1];
    }
    return {breaks: piece, across};
}"""


@pytest.fixture(scope="module")
def page() -> Iterator[Page]:
    with chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(PATIENCE)
        yield page


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("drawing", DRAWINGS)
def test_no_label_overlaps_or_is_cut_off(page: Page, drawing: str, name: str) -> None:
    page.set_content(drawn(drawing, name))

    assert page.evaluate(MISPLACED_LABELS) == []


@pytest.mark.parametrize("name", ["cell", "models", "replicated"])
@pytest.mark.parametrize("drawing", DRAWINGS)
def test_chinese_fits(page: Page, drawing: str, name: str) -> None:
    page.set_content(DRAWINGS[drawing](sample(name), translations=Wide()))

    assert page.evaluate(MISPLACED_LABELS) == []


@pytest.mark.parametrize("translations", [None, Wide()], ids=["English", "Chinese"])
def test_the_other_charts_fit(page: Page, translations: Wide | None) -> None:
    names = ("cell", "hard-names", "huge-times", "tiny-times", "empty-stations", "overloaded")
    charts = [first_cycle(sample(name), translations=translations) for name in names]
    charts.append(staffing_chart(ENTRIES, demand=400, translations=translations))
    coloured = in_order(with_attribute(product(16), *HARD_NAMES), 2)
    charts.append(load_chart(coloured, colour_by="Class", translations=translations))

    for chart in charts:
        page.set_content(chart)
        assert page.evaluate(MISPLACED_LABELS) == []


@pytest.mark.parametrize(
    ("drawing", "name"), [("floor", "hundred-stations"), ("floor", "very-large"), ("loads", "hundred-stations")]
)
def test_a_tall_drawing_marks_breaks_that_cut_nothing(page: Page, drawing: str, name: str) -> None:
    page.set_content(drawn(drawing, name))

    found = page.evaluate(SHAPES_ACROSS_BREAKS)

    assert found["breaks"] >= 3
    assert found["across"] == 0


def test_the_measure_finds_misplaced_labels(page: Page) -> None:
    page.set_content(
        '<svg width="200" height="100"><text x="10" y="20">one</text><text x="15" y="25">two</text>'
        '<text x="190" y="20">three</text><g><rect y="60" width="20" height="30"/><text y="80">four</text></g></svg>'
    )

    assert page.evaluate(MISPLACED_LABELS) == [
        "one overlaps two",
        "outside the picture: three",
        "across the edge of a box: four",
    ]


@pytest.mark.parametrize("name", ["double_u-2", "hundred-stations"])
def test_arcs_go_round_the_boxes(page: Page, name: str) -> None:
    page.set_content(drawn("graph", name))

    found = page.evaluate(ARCS_THROUGH_BOXES)

    assert found["points"] > 100
    assert found["hits"] == 0


@pytest.mark.parametrize("drawing", DRAWINGS)
def test_html_stays_text_when_a_page_holds_the_drawing(page: Page, drawing: str) -> None:
    plan = in_order(Product((Task("<b>", Decimal(5), name=f"</title>{HTML}"),), name=HTML), 1)

    page.set_content(DRAWINGS[drawing](plan))

    assert page.locator("img, b, script").count() == 0
    assert {"<b>", f"Line 1: {HTML}"} <= set(page.locator("text").all_text_contents())
