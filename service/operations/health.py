"""What the operator asks: whether the service is ready, and its metrics."""

from collections.abc import Iterator

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString
from sqlalchemy.exc import SQLAlchemyError

from service.backend import Backend
from service.store import statistics


def readiness(backend: Backend) -> dict[str, bool]:
    """For each part, whether it is there."""
    try:
        database = backend.database.is_writable()
        with backend.database.read() as connection:
            worker = statistics.live_workers(connection) > 0
    except SQLAlchemyError:
        database = worker = False
    return {"database": database, "broker": backend.broker.backlog() is not None, "worker": worker}


def metrics(backend: Backend) -> bytes:
    """In Prometheus's text format. All come from the database, so every API process gives the same."""
    with backend.database.read() as connection:
        return generate_latest(_Metrics(statistics.snapshot(connection)))


class _Metrics(Collector):
    def __init__(self, snapshot: statistics.Snapshot) -> None:
        self._snapshot = snapshot

    def collect(self) -> Iterator[Metric]:
        seen = self._snapshot
        yield GaugeMetricFamily("taktline_jobs_queued", "Jobs that wait for a worker.", seen.queued)
        yield GaugeMetricFamily("taktline_jobs_running", "Jobs that a worker holds.", seen.running)
        yield GaugeMetricFamily("taktline_oldest_queued_job_age_seconds", "0 when none waits.", seen.oldest_wait)
        yield GaugeMetricFamily("taktline_workers", "Workers whose lease is current.", seen.workers)
        outcomes = CounterMetricFamily("taktline_jobs_finished", "Jobs that have ended.", labels=["status"])
        for status, count in seen.outcomes.items():
            outcomes.add_metric([status], count)
        yield outcomes
        yield CounterMetricFamily("taktline_attempts_lost", "Attempts whose worker died.", seen.lost_attempts)
        yield HistogramMetricFamily(
            "taktline_solve_seconds",
            "The solve time of jobs that succeeded.",
            buckets=[(floatToGoString(bound), count) for bound, count in seen.solve_buckets.items()],  # type: ignore[no-untyped-call]
            sum_value=seen.solve_seconds,
        )
