"""Submitting, following and ending jobs."""

from collections.abc import Collection
from typing import Any

from balancing.validation.problem import validate
from service import logs
from service.backend import Backend
from service.operations.drafts import draft
from service.operations.errors import Conflict, no_job
from service.operations.submitting import once, refuse_if_full
from service.schemas.loading import load
from service.schemas.requests import JobRequestSchema
from service.store import jobs, lifecycle, tables
from service.store.idempotency import RequestKey
from service.store.paging import Document, Page, Position

_SCHEMA = JobRequestSchema()


def submit_job(backend: Backend, document: Any, idempotency_key: str | None = None) -> Document:
    request = load(_SCHEMA, document, backend.settings)
    added: Document = {}

    def create(key: RequestKey | None) -> str:
        drafted = draft(backend, request)
        with drafted.pointing():
            problem = drafted.problem(request["layout"])
            validate(problem)
        job = drafted.job(problem)
        with backend.database.write() as connection:
            accepted = jobs.add(connection, job, logs.request_id.get(), key, drafted.new_products)
            refuse_if_full(backend, connection)
        backend.broker.wake()
        added.update(accepted)
        return str(accepted["id"])

    job_id = once(backend, tables.jobs, idempotency_key, document, create)
    return added or get_job(backend, job_id)  # A repeat gets the job as it is by now.


def get_job(backend: Backend, job_id: str, wait: float = 0) -> Document:
    with backend.database.read() as connection:
        job = jobs.find(connection, job_id)
    if job is None:
        raise no_job(job_id)
    if wait and job["status"] not in tables.ENDED:
        backend.watcher.wait([job_id], wait)
        return get_job(backend, job_id)
    return job


def list_jobs(backend: Backend, limit: int, cursor: Position | None = None, **filters: Any) -> Page:
    with backend.database.read() as connection:
        return jobs.history(connection, jobs.Filters(**filters), cursor, limit)


def job_settings(backend: Backend, job_ids: Collection[str]) -> dict[str, Document]:
    """By id, for those of the jobs that exist."""
    with backend.database.read() as connection:
        return jobs.settings_of(connection, job_ids)


def stop_job(backend: Backend, job_id: str) -> Document:
    """A job that has succeeded already is as the caller wants it, so that is no error."""
    with backend.database.write() as connection:
        lifecycle.request_stop(connection, job_id)
    job = get_job(backend, job_id)
    if job["status"] in ("failed", "cancelled"):
        raise Conflict(f"The job has ended as {job['status']}, so there is no search to stop.")
    if job["status"] == "queued":
        backend.broker.wake()
    return job


def cancel_job(backend: Backend, job_id: str) -> Document:
    with backend.database.write() as connection:
        lifecycle.cancel(connection, job_id)
    job = get_job(backend, job_id)
    if job["status"] != "cancelled":
        raise Conflict(f"The job has already {job['status']}, so it cannot be cancelled.")
    return job


def delete_job(backend: Backend, job_id: str) -> None:
    with backend.database.write() as connection:
        deleted = jobs.delete(connection, job_id)
    if not deleted:
        status = get_job(backend, job_id)["status"]
        raise Conflict(f"The job is {status}, and only one that has ended can be deleted. Stop or cancel it first.")
