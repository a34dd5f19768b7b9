"""What migration 0002 and reading add to the jobs of version 0.1. `tests/release` checks that nothing is lost."""

import pytest
import sqlalchemy as sa

from service.store.tables import products
from tests.release.released import frozen, kind_of, restore


@pytest.fixture
def backend(make_backend, database_url):
    restore(database_url)
    return make_backend(database_url=database_url)


def test_a_stored_job_has_the_figures_that_its_plan_has_today(api):
    jobs = [job for job in api.get("/jobs")["items"] if job["metrics"]]
    assert {bool(job["metrics"]["shared_stations"]) for job in jobs} == {True, False}
    for job in jobs:
        result = api.get(f"/jobs/{job['id']}/result")
        assert (job["metrics"], job["valid"], job["prefer"]) == (result["metrics"], True, "even_loads")
        assert job["moves"] == (len(result["moved_tasks"]) if job["baseline"] else None)
        assert job["baseline_job_id"] == (job["baseline"] or {}).get("job_id")
        assert len({station["label"] for station in result["stations"]}) == len(result["stations"])
    assert "impossible" in [job["error_detail"]["code"] for job in api.get("/jobs?status=failed")["items"]]


def test_stored_comparisons_tell_their_kind(api, database_url):
    requests = frozen(f"{kind_of(database_url)}-requests")
    assert [api.get(f"/comparisons/{requests[kind]['id']}")["kind"] for kind in ("layouts", "jobs")] == [
        "layouts",
        "jobs",
    ]


def test_only_products_that_came_inside_a_job_are_marked_inline(api, backend, database_url):
    sent = {each["id"]: each["body"] for each in frozen(f"{kind_of(database_url)}-requests").values()}
    inside = {
        line["product_id"]
        for job in api.get("/jobs")["items"]
        for line, given in zip(job["lines"], sent.get(job["id"], {}).get("lines", ()), strict=False)
        if "product" in given
    }
    with backend.database.read() as connection:
        marked = set(connection.execute(sa.select(products.c.id).where(products.c.inline)).scalars())
    assert marked == inside != set()
