from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta, timezone

import pytest

from tests.support.requests import car_job, chain, job

NO_SUCH_ID = "00000000-0000-0000-0000-000000000000"


def test_an_accepted_job_shows_its_settings_and_nulls(api):
    reply = api.call("POST", "/api/v1/jobs", car_job(layout=None))
    accepted = reply.json
    assert (reply.status, reply.headers["Location"]) == (202, f"/api/v1/jobs/{accepted['id']}")
    expected = {
        "status": "queued",
        "layout": "double_u",
        "method": "search",
        "time_limit": 10,
        "seed": 0,
        "attempts": 0,
    }
    assert expected.items() <= accepted.items()
    assert all(accepted[name] is None for name in ("started_at", "finished_at", "metrics", "optimal", "error"))
    assert accepted["progress"] == {"elapsed": None, "best": None, "lower_bound": None}
    assert abs(datetime.fromisoformat(accepted["created_at"]) - datetime.now(UTC)) < timedelta(hours=1)
    assert api.get(f"/products/{accepted['lines'][1]['product_id']}")["name"] == "Car model 2 (made up)"
    for part in ("result", "weights", "steps"):
        assert "queued" in api.get(f"/jobs/{accepted['id']}/{part}", 409)["detail"]
    assert api.get(f"/jobs/{accepted['id']}?wait=0.05") == accepted


@pytest.mark.parametrize("method", ["search", "weighted"])
def test_the_car_models(api, solved, method):
    result = solved(car_job(method=method))
    assert (result["final"], result["optimal"], result["metrics"]["stations"]) == (True, True, 9)
    path = f"/jobs/{result['job_id']}"
    ended = api.get(path)
    assert (ended["status"], ended["attempts"], ended["metrics"]) == ("succeeded", 1, result["metrics"])
    assert ended["progress"] == {"elapsed": result["solve_seconds"], "best": 9, "lower_bound": 9}
    assert ended["created_at"] < ended["started_at"] < ended["finished_at"]
    weights = api.get(f"{path}/weights")["items"]
    assert len(weights) == 21
    assert all(row["weight"] == row["time_rank"] * row["successor_rank"] for row in weights)
    assert len(api.get(f"{path}/steps")["items"]) == (21 if method == "weighted" else 0)


def test_times_stay_exact_through_the_database(solved):
    assert solved(job(chain(0.1, 0.1, 0.1), cycle_time=0.3))["metrics"]["stations"] == 1


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"cycle_time": 5}, "/cycle_time", "least cycle time that works is 6"),
        ({"cycle_time": None}, "/cycle_time", "give one of"),
        ({"station_count": 2}, "/station_count", "not both"),
        ({"layout": "double_u"}, "/layout", "two lines"),
        ({"colour/x": 1}, "/colour~1x", "unknown field"),
        ({"time_limit": 3601}, "/time_limit", "3,600"),
        ({"lines": []}, "/lines", "at least 1"),
        ({"lines": [{}]}, "/lines/0", "exactly one of"),
        ({"lines": [{"product": chain(1), "revision": 1}]}, "/lines/0/revision", "product_id"),
        ({"lines": [{"product": chain(1)}, {"product_id": "x"}]}, "/lines/1/product_id", "no product x"),
        ({"lines": [{"product": chain(1)}, {"product": chain(1, time_unit="h")}]}, "/lines/1", "time unit"),
        ({"lines": [{"product": chain(1, -1)}]}, "/lines/0/product/tasks/1/time", "negative"),
    ],
)
def test_bad_input_is_pointed_at_and_nothing_is_stored(make_api, changes, pointer, words):
    api = make_api()
    assert words in api.faults("/jobs", job(**changes))[pointer]
    assert api.get("/jobs")["items"] == api.get("/products")["items"] == []


def test_cancel_stop_and_delete_in_each_state(api, run_jobs):
    cancelled, stopped = api.submit(job()), api.submit(job())
    assert "queued" in api.expect(409, "DELETE", f"/jobs/{cancelled}")["detail"]
    first = api.post(f"/jobs/{cancelled}/cancel")
    assert first["status"] == "cancelled" and first["finished_at"]
    api.post(f"/jobs/{stopped}/stop")
    run_jobs()

    assert api.post(f"/jobs/{cancelled}/cancel") == first
    api.post(f"/jobs/{cancelled}/stop", status=409)
    api.get(f"/jobs/{cancelled}/result", 409)
    assert api.post(f"/jobs/{stopped}/stop")["status"] == "succeeded"
    assert api.get(f"/jobs/{stopped}/result")["final"]
    api.post(f"/jobs/{stopped}/cancel", status=409)
    api.expect(204, "DELETE", f"/jobs/{stopped}")
    for method, tail in [("GET", ""), ("DELETE", ""), ("GET", "/result"), ("POST", "/stop"), ("POST", "/cancel")]:
        api.expect(404, method, f"/jobs/{stopped}{tail}")


def test_the_history_is_filtered_and_paged(api):
    def ids(query):
        found, following = [], f"/api/v1/jobs?limit=2&{query}"
        while following:
            page = api.call("GET", following).json
            assert len(page["items"]) <= 2
            found += [item["id"] for item in page["items"]]
            following = page["next"]
        return found[::-1]

    product_id = api.post("/products", chain(1), 201)["id"]
    api.expect(200, "PUT", f"/products/{product_id}", chain(2))
    both = [{"product_id": product_id, "revision": 1}, {"product_id": product_id}]
    requests = [job(), job(layout="straight"), job(lines=both), job(lines=both[1:] * 2), job(lines=both[:1])]
    jobs = [api.post("/jobs", request, 202) for request in requests]
    a, b, c, d, e = (each["id"] for each in jobs)
    api.post(f"/jobs/{d}/cancel")

    assert ids("") == [a, b, c, d, e]
    assert ids("status=queued") == [a, b, c, e]
    assert ids("layout=u") == [a, e]
    assert ids(f"product_id={product_id}") == [c, d, e]
    assert ids(f"product_id={product_id}&status=queued&layout=double_u") == [c]
    assert ids(f"product_id={NO_SUCH_ID}") == []
    elsewhere = datetime.fromisoformat(jobs[3]["created_at"]).astimezone(timezone(timedelta(hours=2))).isoformat()
    assert ids(f"created_after={jobs[0]['created_at']}&created_before={elsewhere}") == [b, c]


@pytest.mark.parametrize(
    "query", ["limit=0", "status=done", "cursor=abc", "created_after=today", "colour=red", "limit=1&limit=2"]
)
def test_a_bad_query_names_its_parameter(make_api, query):
    (error,) = make_api().get(f"/jobs?{query}", 422)["errors"]
    assert error["pointer"] == "/" + query.partition("=")[0]


@pytest.mark.parametrize("path", ["/jobs", "/comparisons"])
def test_racing_repeats_of_an_idempotency_key_make_one(api, path):
    request, headers = car_job(layout=None), {"Idempotency-Key": "order 17"}
    with ThreadPoolExecutor(8) as pool:
        ids = set(pool.map(lambda _: api.post(path, request, 202, headers=headers)["id"], range(8)))
    assert ids == {api.post(path, dict(reversed(request.items())), 202, headers=headers)["id"]}
    assert "another body" in api.faults(path, request | {"seed": 1}, headers=headers)[""]
    assert [item["id"] for item in api.get(path)["items"]] == list(ids)
    assert len(api.get("/products")["items"]) == 2


def test_a_repeat_gives_its_job_when_the_product_is_gone_and_the_queue_is_full(make_api, database_url):
    api = make_api(database_url=database_url, max_queued_jobs=1)
    product_id = api.post("/products", chain(1), 201)["id"]
    request, headers = job(lines=[{"product_id": product_id}]), {"Idempotency-Key": "a"}
    first = api.post("/jobs", request, 202, headers=headers)
    api.expect(204, "DELETE", f"/products/{product_id}")
    assert api.post("/jobs", request, 202, headers=headers) == first
