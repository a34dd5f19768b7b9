"""What a comparison's page tells a manager."""

import re

import pytest

from tests.support.requests import chain, job
from tests.web.visitor import text_of


@pytest.fixture
def compared(api, visitor, run_jobs):
    def compare(request):
        comparison = api.post("/comparisons", request, 202)
        run_jobs()
        return visitor.get(f"/comparisons/{comparison['id']}")

    return compare


def test_a_layout_that_saves_somebody_says_what_that_costs(compared):
    text = text_of(compared(job(chain(4, 10, 6), layouts=["straight", "u"])))
    assert "Best here: U-line" in text and "as few people" not in text
    assert (
        "U-line has 1 person fewer and a floor that is 1 column shorter, at the cost of 1 more shared station" in text
    )
    assert "People 3 2 −1 Shared stations They work on two rows 0 1 +1" in text
    assert "Units per person and hour 120 180 +50.0 %" in text


def test_a_layout_that_saves_nobody_says_so_and_is_not_crowned_for_being_smoother(api, compared):
    text = text_of(compared(job(chain(3, 6, 3), layouts=["straight", "u"])))
    comparison = api.get("/comparisons")["items"][0]
    assert comparison["best_job_id"] == comparison["entries"][1]["job_id"]
    assert "Best here: Straight" in text and "U-line saves nobody" in text


def test_a_tie_is_named(compared):
    text = text_of(compared(job(chain(10), chain(4, 10, 6), layouts=["straight", "u", "double_u"])))
    assert "Best here: U-line" in text and "Double U needs as few people and shared stations" in text


def test_a_staffing_table_is_named_by_its_headcounts(compared):
    request = {"lines": [{"product": chain(4, 10, 6)}], "layout": "straight", "station_counts": [2, 3]}
    assert "<h1>2 to 3 people: Straight</h1>" in compared(request).text


@pytest.mark.parametrize(
    ("other", "headings"),
    [({"cycle_time": 15}, ["10 s", "15 s"]), ({"lines": [{"product": chain(1, name="Desk")}]}, ["Lamp", "Desk"])],
)
def test_jobs_that_differ_in_product_or_demand_are_headed_so_and_none_is_best(api, compared, other, headings):
    first = {"lines": [{"product_id": api.post("/products", chain(4, 6, name="Lamp"), 201)["id"]}], "cycle_time": 10}
    page = compared({"job_ids": [api.submit(first), api.submit(first | other)]})
    assert "Best" not in page.text and "none of them is the best" in page.text
    assert re.findall(r'scope="col".*?"><a .*?>(.*?)</a>', page.text.replace("\u00a0", " ")) == headings
