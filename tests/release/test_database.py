"""A database that the release made opens whole, and its unfinished jobs finish."""

import csv
import io

import pytest

from service.store import lifecycle
from tests.release.released import frozen, kind_of, losses, restore


@pytest.fixture
def backend(make_backend, database_url):
    restore(database_url)
    return make_backend(database_url=database_url)


@pytest.fixture
def answers(database_url):
    return frozen(f"{kind_of(database_url)}-answers")


@pytest.fixture
def requests(database_url):
    return frozen(f"{kind_of(database_url)}-requests")


def cells(text: str) -> list[dict[int, str]]:
    """By position, so a table may gain columns only on its right."""
    return [dict(enumerate(row)) for row in csv.reader(io.StringIO(text))]


def test_every_answer_keeps_every_value(api, answers, database_url):
    lost = []
    for path, old in answers.items():
        reply = api.call("GET", f"/api/v1{path}")
        assert reply.status == old["status"], path
        if isinstance(old["body"], str):
            lost += losses(cells(old["body"]), cells(reply.body.decode("utf-8-sig")), path)
        elif old["body"]:
            lost += losses(old["body"], reply.json, path)
    totals = frozen(f"{kind_of(database_url)}-metrics")
    del totals["taktline_oldest_queued_job_age_seconds"]
    assert [*lost, *losses(totals, api.metrics())] == []


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_every_page_drawing_and_workbook_opens(api, answers):
    paths = ["/", "/products", "/comparisons"]
    for job in answers["/jobs"]["body"]["items"]:
        paths.append(f"/jobs/{job['id']}")
        files = ("result.xlsx", "layout.svg", "loads.svg", "precedence.svg") if job["metrics"] else ()
        paths += [f"/api/v1/jobs/{job['id']}/{name}" for name in files]
    for kind, name in (("products", "tasks.xlsx"), ("comparisons", "result.xlsx")):
        for each in answers[f"/{kind}"]["body"]["items"]:
            paths += [f"/{kind}/{each['id']}", f"/api/v1/{kind}/{each['id']}/{name}"]
    assert [path for path in paths if api.call("GET", path).status != 200] == []


def test_a_repeat_of_a_request_to_the_release_starts_nothing(api, requests, answers):
    for key, sent in requests.items():
        assert api.post(sent["path"], sent["body"], 202, headers={"Idempotency-Key": key})["id"] == sent["id"], key
    assert len(api.get("/jobs")["items"]) == len(answers["/jobs"]["body"]["items"])


def test_the_waiting_job_and_that_of_a_dead_worker_finish(api, backend, requests, run_jobs):
    with backend.database.write() as connection:
        assert lifecycle.expire_leases(connection) == {requests["running"]["id"]: "queued"}
    run_jobs()
    for name, stations in (("running", 4), ("waiting", 5)):
        job = api.get(f"/jobs/{requests[name]['id']}")
        assert (job["status"], job["metrics"]["stations"]) == ("succeeded", stations)
        assert api.violations(requests[name]["body"], job["id"]) == []
    assert api.get(f"/jobs/{requests['waiting']['id']}/result")["moved_tasks"]


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_the_same_requests_keep_their_defaults_and_their_optima(api, requests, answers, run_jobs):
    left_out = ("cancelled", "stopped", "running", "waiting", "old revision and deleted product", "layouts", "jobs")
    for name in [name for name in requests if name not in left_out]:
        old = answers[f"/jobs/{requests[name]['id']}"]["body"]
        job_id = api.submit(requests[name]["body"])
        run_jobs()
        kept = {key: value for key, value in old.items() if not key.endswith("_at")}
        kept |= {
            "id": job_id,
            "lines": [{"cycle_time": line["cycle_time"]} for line in old["lines"]],
            "progress": {"best": old["progress"]["best"]},
            "metrics": old["metrics"] and {key: old["metrics"][key] for key in ("stations", "balance_rate")},
            "error": old["error"] and old["error"].partition(":")[0],
        }
        new = api.get(f"/jobs/{job_id}")
        new["error"] = new["error"] and new["error"].partition(":")[0]
        assert list(losses(kept, new, name)) == []


def test_everything_can_be_deleted(api, answers):
    for job in answers["/jobs"]["body"]["items"]:
        api.call("POST", f"/api/v1/jobs/{job['id']}/cancel")
        api.expect(204, "DELETE", f"/jobs/{job['id']}")
    for product in answers["/products"]["body"]["items"]:
        api.expect(204, "DELETE", f"/products/{product['id']}")
    assert [api.get(path)["items"] for path in ("/jobs", "/products", "/comparisons")] == [[], [], []]
