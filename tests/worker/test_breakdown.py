"""Celery itself fails in a real worker, which nothing else would start again."""

import re
import signal
import sys
from pathlib import Path

import pytest

from service.settings import variable
from tests.support.processes import READY, Deployment, Process
from tests.support.requests import car_job, hard_job
from tests.support.waiting import until

STRUCK = "(The fault has struck)"


@pytest.fixture
def deployment(tmp_path, redis_server):
    with Deployment(tmp_path, f"sqlite:///{tmp_path}/db", redis_server.url, api_processes=1) as deployment:
        yield deployment


@pytest.fixture
def faulty_worker(deployment, tmp_path):
    def start(fault: str) -> Process:
        (tmp_path / "temporary").mkdir()
        variables = {variable(name): str(value) for name, value in deployment.settings.items()}
        command = [sys.executable, "-P", str(Path(__file__).with_name("faulty.py")), fault]
        process = Process(tmp_path, "worker", command, variables | {"TMPDIR": str(tmp_path / "temporary")})
        deployment.enter_context(process).find(READY)
        return process

    return start


@pytest.mark.parametrize("fault", ["crash", "go_deaf"])
def test_a_worker_that_broke_down_hands_its_search_back_and_starts_again(deployment, faulty_worker, fault):
    api, worker = deployment.api, faulty_worker(fault)
    search = api.running(api.submit(hard_job()))
    worker.process.send_signal(signal.SIGUSR1)
    worker.find(f"{STRUCK}|Unrecoverable error")
    for job_id in [api.submit(car_job()), api.submit(car_job())]:  # A read that was under way can take one message.
        assert api.ended(job_id)["status"] == "succeeded"

    until(lambda: len(re.findall(READY, worker.errors)) == 2, "the second start")
    assert "The job was handed back" in worker.errors
    assert api.running(search["id"])["attempts"] == 1
    assert worker.stop() == 0


def test_a_worker_reconnects_after_a_false_sign_of_a_childs_end(deployment, faulty_worker, redis_server, tmp_path):
    api, worker = deployment.api, faulty_worker("report_a_false_exit")
    api.running(api.submit(hard_job()))
    worker.process.send_signal(signal.SIGUSR1)
    worker.find(STRUCK)
    redis_server.kill()
    assert float(worker.find(r"Trying again in ([\d.]+) second")) < 2  # Celery's own first pause is 2 s.
    redis_server.start()

    assert api.ended(api.submit(car_job()))["status"] == "succeeded"
    assert len(re.findall(READY, worker.errors)) == 1
    assert "DeprecationWarning" not in worker.errors
    assert not list((tmp_path / "temporary").glob("tmp*"))
