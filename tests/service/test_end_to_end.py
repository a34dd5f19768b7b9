"""`taktline migrate`, `api` and `worker` as real processes, over real HTTP and a real Redis."""

import json
import socket
from contextlib import ExitStack, closing

import pytest

from service.store.tables import ENDED
from tests.support.client import HttpClient
from tests.support.processes import Command, Deployment
from tests.support.requests import car_job, hard_job, job
from tests.support.waiting import until

KEY = "a-key-for-this-test"
TABLE = b"id,time,predecessors\nA,1,\nB,2,A\n"


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def deployment(request, broker, tmp_path_factory):
    folder = tmp_path_factory.mktemp("deployment")
    url = f"sqlite:///{folder}/db" if request.param == "sqlite" else request.getfixturevalue("postgres").new_database()
    with Deployment(folder, url, broker.url, api_keys=KEY, max_body_mib=1) as deployment:
        no_worker = {"database": True, "broker": True, "worker": False}
        until(lambda: deployment.api.call("GET", "/readyz").json["checks"] == no_worker, "all but a worker")
        (deployment.worker,) = deployment.ready_workers(1)
        yield deployment


def test_a_comparison(deployment):
    api = deployment.api
    until(api.ready, "the service to be ready")
    accepted = api.post("/comparisons", car_job(layout=None, layouts=["straight", "double_u"]), 202)
    path = f"/comparisons/{accepted['id']}?wait=30"
    comparison = until(lambda: (found := api.get(path))["status"] in ENDED and found, "the comparison to end")
    assert [entry["metrics"]["stations"] for entry in comparison["entries"]] == [10, 9]
    assert api.get(f"/jobs/{comparison['best_job_id']}/result")["layout"] == "double_u"


def test_logs_are_json_with_ids_and_without_keys(deployment):
    api, headers = deployment.api, {"X-Request-Id": "trace-1"}
    job_id = api.ended(api.post("/jobs", job(), 202, headers=headers)["id"])["id"]
    HttpClient(api.url, KEY + "x").get(f"/jobs?key={KEY}", 401)
    assert api.call("GET", "/healthz", headers={"Authorization": f"Bearer {KEY}\0"}).status == 400
    ids = {"job_id": job_id, "request_id": "trace-1"}.items()
    for part in (deployment.server, deployment.worker):
        assert any(ids <= entry.items() for entry in part.log)
        assert KEY not in part.errors + part.output


def test_metrics_agree_across_processes_and_survive_deletion(deployment):
    api, succeeded = deployment.api, 'taktline_jobs_finished_total{status="succeeded"}'
    before = api.metrics()
    for job_id in [api.submit(job()) for _ in range(5)]:
        api.ended(job_id)
        api.expect(204, "DELETE", f"/jobs/{job_id}")
    for after in (api.metrics() for _ in range(10)):
        for name in (succeeded, "taktline_solve_seconds_count", 'taktline_solve_seconds_bucket{le="+Inf"}'):
            assert after[name] == before[name] + 5
        assert (after["taktline_jobs_queued"], after["taktline_workers"]) == (0, 1)


def test_a_job_sent_while_the_broker_is_down_runs_and_its_waiters_starve_nobody(deployment, broker):
    api = deployment.api
    broker.stop()
    with ExitStack() as stack:
        stack.callback(broker.start)
        job_id = until(lambda: api.stays_queued(sent := api.submit(job())) and sent, "a job to wait")
        waiters = [stack.enter_context(closing(api.connect())) for _ in range(200)]
        for waiter in waiters:
            waiter.request("GET", f"/api/v1/jobs/{job_id}?wait=30", headers={"Authorization": f"Bearer {KEY}"})
        assert not api.ready()
        metrics = api.metrics()
        assert metrics["taktline_jobs_queued"] == 1 and metrics["taktline_oldest_queued_job_age_seconds"] > 0
        broker.start()
        assert {json.load(waiter.getresponse())["status"] for waiter in waiters} == {"succeeded"}


def test_a_chunked_body_past_the_limit(deployment):
    with closing(deployment.api.connect()) as connection:
        headers = {"Authorization": f"Bearer {KEY}", "Content-Type": "application/json"}
        connection.request("POST", "/api/v1/jobs", iter([json.dumps(job()).encode(), b" " * 2**20]), headers)
        assert connection.getresponse().status == 413


@pytest.mark.parametrize(
    ("status", "headers"),
    [(413, {}), (413, {"Connection": "close"}), (415, {"Content-Type": "text/plain"}), (401, {"Authorization": "no"})],
)
def test_a_client_that_sends_all_of_a_large_body_can_read_its_refusal(deployment, status, headers):
    deployment.api.post("/products", b" " * 2**25, status, headers=headers)


@pytest.mark.parametrize(
    ("status", "query", "headers"),
    [
        (414, "?product_id=" + "x" * 5000, {}),
        (431, "", {"Idempotency-Key": "x" * 9000}),
        (400, "", {"Content-Length": KEY}),
    ],
    ids=["long query", "long header", "bad header"],
)
def test_a_request_that_never_reaches_the_app_gets_a_problem_document(deployment, status, query, headers):
    problem = deployment.api.expect(status, "GET", f"/jobs{query}", headers=headers)
    assert KEY not in problem["detail"] + deployment.server.errors
    refusals = [entry for entry in deployment.server.log if "malformed request" in entry["message"]]
    assert problem["request_id"] in [entry["request_id"] for entry in refusals if entry.get("request_id")]


@pytest.mark.parametrize(
    ("header", "value", "body"),
    [
        ("Content-Length", "100", TABLE),
        ("Transfer-Encoding", "chunked", b"%x\r\n%b\r\n" % (len(TABLE), TABLE)),
        ("Transfer-Encoding", "chunked", b"%x\r\n%b\r\nno size\r\n" % (len(TABLE), TABLE)),
    ],
    ids=["too short", "no last chunk", "bad chunk"],
)
def test_a_table_that_is_cut_off_between_two_rows_is_not_stored(deployment, header, value, body):
    api, before = deployment.api, deployment.api.get("/products")
    with closing(api.connect()) as connection:
        connection.request("POST", "/api/v1/products/import", body, {"Authorization": f"Bearer {KEY}", header: value})
        connection.sock.shutdown(socket.SHUT_WR)
        reply = connection.getresponse()
        assert (reply.status, "cut off" in json.load(reply)["detail"]) == (400, True)
    assert api.get("/products") == before


def test_a_short_job_gets_past_long_searches(deployment):
    api = deployment.api
    first = api.running(api.submit(hard_job(1)))["id"]
    until(lambda: api.get(f"/jobs/{first}")["progress"]["elapsed"] > 2.5, "the first search to have its slot")
    second = api.submit(hard_job(2))
    assert api.ended(api.submit(car_job()))["status"] == "succeeded"
    assert api.get(f"/jobs/{second}")["status"] == "queued"
    assert api.get(f"/jobs/{first}/result")["final"] is False

    api.post(f"/jobs/{first}/cancel")
    best = api.running(second)["progress"]["best"]
    api.post(f"/jobs/{second}/stop")
    stopped = api.ended(second)
    assert (stopped["status"], stopped["attempts"], stopped["optimal"]) == ("succeeded", 1, False)
    assert stopped["metrics"]["stations"] <= best


def test_sigterm_hands_the_job_back(deployment):
    api = deployment.api
    job_id = api.running(api.submit(hard_job()))["id"]
    assert deployment.worker.stop() == 0
    handed_back = api.get(f"/jobs/{job_id}")
    assert not api.ready()
    api.post(f"/jobs/{job_id}/stop")
    (deployment.worker,) = deployment.ready_workers(1)
    assert (handed_back["status"], handed_back["attempts"]) == ("queued", 0)
    assert api.ended(job_id)["metrics"]["stations"] <= handed_back["metrics"]["stations"]


@pytest.mark.parametrize(
    ("arguments", "broker_url", "advice"),
    [
        (["api", "--port", "0", "--host", "0.0.0.0"], "", "Set TAKTLINE_API_KEYS"),
        (["worker"], "", "Set TAKTLINE_BROKER_URL"),
        (["api", "--port", "0"], "redis+socket:///none", "Run `taktline migrate`"),
    ],
)
def test_a_part_that_cannot_start_says_what_to_do(tmp_path, arguments, broker_url, advice):
    with Command(tmp_path, *arguments, broker_url=broker_url) as command:
        assert command.wait() == 1
    assert advice in command.errors
    assert "Traceback" not in command.errors
