"""A user's own plan, kept as a job."""

from service.operations.evaluations import before
from tests.support.requests import chain, job, manual

STRAIGHT = job(layout="straight")


def test_a_plan_is_kept_with_no_worker_and_a_full_queue(make_api, database_url):
    api = make_api(database_url=database_url, max_queued_jobs=1)
    api.submit(job())
    kept = api.post("/jobs", manual(STRAIGHT, ["T1", "T2"], {"label": "Pack", "tasks": ["T3"]}), 202)
    assert kept == api.get(f"/jobs/{kept['id']}?wait=30")
    assert (kept["status"], kept["valid"], kept["optimal"], kept["progress"]["best"]) == ("succeeded", True, False, 2)
    result = api.get(f"/jobs/{kept['id']}/result")
    assert (result["method"], result["violations"], result["stations"][1]["label"]) == ("manual", [], "Pack")
    assert api.metrics()['taktline_jobs_finished_total{status="succeeded"}'] == 1


def test_a_plan_with_every_kind_of_fault_has_its_files_and_is_a_baseline(api, solved):
    request = job(chain(4, 6, 5, 1), layout="straight")
    job_id = api.submit(manual(request, ["T2", "T3", "X"], [], ["T1", "T2"]))
    result = api.get(f"/jobs/{job_id}/result")
    assert not result["valid"]
    assert len({violation["kind"] for violation in result["violations"]}) == 5
    for name in ("result.csv", "result.xlsx", "layout.svg", "loads.svg", "precedence.svg", "weights", "steps"):
        assert api.call("GET", f"/api/v1/jobs/{job_id}/{name}").status == 200, name
    moves = solved(request | {"baseline": {"job_id": job_id}})["moved_tasks"]
    assert [(move["id"], move["from"], move["to"]) for move in moves] == [("T1", 3, 1), ("T3", 1, 2)]


def test_a_plan_that_does_not_work_is_compared_and_is_never_the_best(api, solved):
    job_ids = [api.submit(manual(STRAIGHT, ["T1", "T2", "T3"])), solved(STRAIGHT)["job_id"]]
    comparison = api.post("/comparisons", {"job_ids": job_ids}, 202)
    assert [entry["valid"] for entry in comparison["entries"]] == [False, True]
    assert (comparison["comparable"], comparison["best_job_id"]) == (True, job_ids[1])


def test_a_result_is_kept_as_it_came_or_by_its_job(api, solved):
    result = solved(job())
    for plan in (result, {"job_id": result["job_id"]}):
        kept = api.get(f"/jobs/{api.submit(job(method='manual', plan=plan))}/result")
        assert (kept["valid"], kept["stations"]) == (True, result["stations"])


def test_what_is_no_plan_is_refused(make_api):
    api = make_api()
    assert list(api.faults("/jobs", job(method="manual"))) == ["/plan"]
    assert list(api.faults("/jobs", manual(job(), ["X"]))) == ["/plan"]
    assert list(api.faults("/comparisons", job(method="manual"))) == ["/method"]
    assert api.get("/products")["items"] == []
    waiting = {"job_id": api.submit(job())}
    assert "queued" in api.faults("/jobs", job(method="manual", plan=waiting))["/plan/job_id"]


def test_the_baseline_is_judged_by_the_times_of_the_job(api, backend):
    today = {"stations": [["T1", "T2"], ["T3"]]}
    held = job(chain(5, 6, 4), layout="straight", station_count=2, baseline=today, rules={"pinned": ["T1"]})
    assert [each.kind for each in before(backend, api.submit(held)).violations] == ["overload"]
    assert before(backend, api.submit(job())) is None
