"""Parts die, freeze and restart under real processes. Each accepted job must end once, with a valid plan."""

import os
import signal
from contextlib import ExitStack, closing, contextmanager

import pytest

from service.addresses import broker_address
from service.broker import Broker
from tests.support.processes import Deployment, freeze_family, signal_all
from tests.support.requests import car_job, hard_job
from tests.support.waiting import until

SUCCEEDED = 'taktline_jobs_finished_total{status="succeeded"}'


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def deployment(request, broker, tmp_path_factory):
    folder = tmp_path_factory.mktemp("failures")
    server = request.getfixturevalue("postgres") if request.param == "postgresql" else None
    url = server.new_database() if server else f"sqlite:///{folder}/db"
    with Deployment(folder, url, broker.url, lease_seconds=3, api_processes=1) as deployment:
        deployment.postgres = server
        yield deployment


class Jobs:
    """The jobs that one test has had accepted."""

    def __init__(self, deployment: Deployment) -> None:
        self.deployment = deployment
        self.requests = {}
        self._succeeded_before = deployment.api.metrics()[SUCCEEDED]

    @property
    def api(self):
        return self.deployment.api

    def submit(self, request) -> str:
        job_id = self.api.submit(request)
        self.requests[job_id] = request
        return job_id

    def search(self):
        """A job that runs until it is stopped, once it has stored a plan."""
        return self.api.running(self.submit(hard_job()))

    def runner(self, job_id: str, attempt: int) -> int:
        """The process of this attempt, once it has begun."""

        def started():
            return [entry for entry in self.deployment.logged(job_id, "started") if entry["attempt"] == attempt]

        return until(started, f"attempt {attempt}")[-1]["pid"]

    def worker_of(self, pid: int):
        (worker,) = (each for each in self.deployment.workers if pid in [member.pid for member in each.family()])
        return worker

    def stop(self, search):
        """The search must end no worse than it was when last seen."""
        self.api.post(f"/jobs/{search['id']}/stop")
        ended = self.api.ended(search["id"])
        assert ended["status"] == "succeeded"
        assert ended["metrics"]["stations"] <= search["metrics"]["stations"]
        return ended

    def assert_each_finished_once(self) -> None:
        for job_id, request in self.requests.items():
            assert self.api.ended(job_id)["status"] == "succeeded"
            assert self.api.violations(request, job_id) == []
            assert len(until(lambda job_id=job_id: self.deployment.logged(job_id, "succeeded"))) == 1
        metrics = self.api.metrics()
        assert metrics[SUCCEEDED] - self._succeeded_before == len(self.requests)
        assert metrics["taktline_jobs_queued"] == metrics["taktline_jobs_running"] == 0


@pytest.fixture
def jobs(deployment, broker):
    deployment.ready_workers(1)
    jobs = Jobs(deployment)
    yield jobs
    for worker in deployment.workers[-2:]:
        print(f"Worker, {'alive' if worker.alive else 'dead'}:", worker.errors[-5000:])  # Shown if the test failed.
    broker.start()
    for status in ("queued", "running"):  # Left by a test that failed.
        for job in deployment.api.get(f"/jobs?status={status}")["items"]:
            deployment.api.call("POST", f"/api/v1/jobs/{job['id']}/cancel")


@contextmanager
def frozen(deployment, worker):
    """Frozen in the middle of a write it would keep SQLite's lock, so that lock is held here meanwhile."""
    try:
        with deployment.database.write():
            freeze_family(worker.process)
        yield
    finally:
        signal_all(worker.family(), signal.SIGCONT)


def test_a_pool_child_is_killed(jobs):
    search = jobs.search()
    os.kill(jobs.runner(search["id"], 1), signal.SIGKILL)
    jobs.submit(car_job())
    jobs.runner(search["id"], 2)
    assert jobs.stop(search)["attempts"] >= 2
    jobs.assert_each_finished_once()


def test_a_job_that_kills_its_process_each_time_fails_and_the_others_go_on(jobs):
    deadly = jobs.api.submit(hard_job())
    for attempt in (1, 2, 3):
        os.kill(jobs.runner(deadly, attempt), signal.SIGKILL)
        jobs.api.ended(jobs.submit(car_job()))
    failed = jobs.api.ended(deadly)
    assert (failed["status"], failed["attempts"], failed["metrics"]) == ("failed", 3, None)
    assert "died or stopped answering in each of 3 attempts" in failed["error"]
    jobs.submit(car_job())
    jobs.assert_each_finished_once()
    assert len(jobs.deployment.logged(deadly, "started")) == 3


def test_the_broker_restarts_empty_during_a_job(jobs, deployment, broker):
    search = jobs.search()
    with ExitStack() as stack, closing(Broker(broker_address(broker.url))) as sender:
        for worker in deployment.ready_workers(1):  # So that messages are in the broker when it dies.
            stack.enter_context(frozen(deployment, worker))
        until(lambda: jobs.submit(car_job()) and sender.backlog(), "a message to wait")
        broker.kill()
        broker.start()
        until(lambda: sender.backlog() == 0, "the broker to answer, empty")
    for job_id in jobs.requests.keys() - {search["id"]}:
        jobs.api.ended(job_id)
    jobs.stop(search)
    jobs.assert_each_finished_once()


def test_the_broker_is_down_during_a_submission(jobs, broker):
    broker.kill()
    until(lambda: jobs.api.stays_queued(jobs.submit(car_job())), "a job to wait")
    assert not jobs.api.ready()
    broker.start()
    jobs.assert_each_finished_once()


def test_a_message_is_delivered_twice(jobs, deployment, broker):
    with closing(Broker(broker_address(broker.url))) as sender:
        search = jobs.search()
        sender.wake(2)
        for _ in range(3):
            jobs.submit(car_job())
            sender.wake(2)
        until(lambda: sender.backlog() == 0, "the copies to be delivered")
    jobs.stop(search)
    jobs.assert_each_finished_once()
    for job_id in jobs.requests:  # On a machine that stalls, the short lease can run out. That start is no copy's.
        assert len(deployment.logged(job_id, "started")) == 1 + len(deployment.logged(job_id, "fell silent"))


def test_a_paused_worker_wakes_after_its_job_was_taken_over(jobs, deployment):
    deployment.ready_workers(2)
    search = jobs.search()
    sleeper = jobs.runner(search["id"], 1)
    with frozen(deployment, jobs.worker_of(sleeper)):
        successor = jobs.runner(search["id"], 2)
    assert until(lambda: deployment.logged(search["id"], "taken over"))[0]["pid"] == sleeper
    jobs.stop(search)
    jobs.assert_each_finished_once()
    last_start, (end,) = deployment.logged(search["id"], "started")[-1], deployment.logged(search["id"], "succeeded")
    assert successor != sleeper and end["pid"] == last_start["pid"]


def test_a_whole_worker_is_killed(jobs, deployment):
    deployment.ready_workers(2)
    search = jobs.search()
    jobs.worker_of(jobs.runner(search["id"], 1)).kill()
    jobs.submit(car_job())
    jobs.runner(search["id"], 2)
    assert jobs.stop(search)["attempts"] >= 2
    jobs.assert_each_finished_once()


@pytest.mark.parametrize("deployment", ["postgresql"], indirect=True)
def test_postgresql_restarts_during_a_job(jobs, deployment):
    search = jobs.search()
    with ExitStack() as stack:
        stack.callback(deployment.postgres.start)
        deployment.postgres.stop()
        until(lambda: deployment.logged(search["id"], "the search goes on"))
        jobs.api.post("/jobs", car_job(), 503)
    jobs.submit(car_job())
    jobs.stop(search)
    jobs.assert_each_finished_once()


def test_everything_is_killed(jobs, deployment, broker):
    search = jobs.search()
    for worker in deployment.workers:
        worker.kill()
    jobs.submit(car_job())
    servers = list(filter(None, [broker, deployment.postgres]))
    deployment.database.close()
    for part in (deployment.server, *servers):
        part.kill()

    for server in servers:
        server.start()
    deployment.start_workers(1)
    deployment.start_api()
    jobs.runner(search["id"], 2)
    jobs.stop(search)
    jobs.assert_each_finished_once()
