from contextlib import closing
from datetime import timedelta

import pytest

from service.addresses import broker_address
from service.broker import Broker
from service.store import lifecycle
from service.store.tables import jobs, now
from tests.support.requests import job
from worker.sweep import Sweep


@pytest.fixture
def broker(redis_server, monkeypatch):
    monkeypatch.setattr("service.broker._TIMEOUT", 60)  # A slow answer must not pass for a broker that is down.
    with closing(Broker(broker_address(redis_server.url))) as broker:
        yield broker


def claim(backend, lease):
    with backend.database.write() as connection:
        return lifecycle.claim(connection, lease)


def test_a_job_whose_worker_dies_is_tried_three_times(api, backend, worker_context, broker):
    sweep = Sweep(worker_context, broker)
    healthy, deadly = api.submit(job()), api.submit(job())
    assert claim(backend, lease=3600).job_id == healthy
    for attempt, status in enumerate(["queued", "queued", "failed"], 1):
        assert claim(backend, lease=-1).attempt == attempt
        sweep.once()
        assert api.get(f"/jobs/{deadly}")["status"] == status
    assert "3 attempts" in api.get(f"/jobs/{deadly}")["error"]
    assert api.get(f"/jobs/{healthy}")["status"] == "running"
    metrics = api.metrics()
    assert (metrics["taktline_attempts_lost_total"], metrics['taktline_jobs_finished_total{status="failed"}']) == (3, 1)


def test_lost_messages_are_replaced_without_a_flood(api, backend, worker_context, broker, redis_server):
    for _ in range(3):
        api.submit(job())
    with backend.database.write() as connection:
        connection.execute(jobs.update().values(created_at=now() - timedelta(minutes=1)))
    sweep = Sweep(worker_context, broker)
    for _ in range(3):
        sweep.once()
        assert broker.backlog() == 3
    redis_server.stop()
    sweep.once()
    assert broker.backlog() is None
    redis_server.start()
    sweep.once()
    assert broker.backlog() == 3


def test_a_worker_is_counted_while_it_sweeps(api, worker_context, broker):
    sweep = Sweep(worker_context, broker)
    sweep.once()
    assert api.metrics()["taktline_workers"] == 1
    sweep.close()
    assert api.metrics()["taktline_workers"] == 0
