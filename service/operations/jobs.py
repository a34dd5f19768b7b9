"""Submitting, following and ending jobs."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

from balancing.messages import Message
from balancing.plans.documents import manual_document, weight_rows
from balancing.plans.evaluate import Evaluation, evaluate
from balancing.times import to_number
from balancing.validation.problem import validate
from service import logs
from service.backend import Backend
from service.operations.drafts import draft
from service.operations.errors import Conflict, no_job
from service.operations.submitting import once, refuse_if_full
from service.schemas.loading import invalid, load
from service.schemas.requests import JobRequestSchema
from service.store import jobs, lifecycle, results, standards, tables
from service.store.idempotency import RequestKey
from service.store.jobs import Ending, NewJob
from service.store.paging import Document, Page, Position

_SCHEMA = JobRequestSchema()


def submit_job(backend: Backend, document: Any, idempotency_key: str | None = None) -> Document:
    request = load(_SCHEMA, document, backend.settings)
    return once(backend, tables.jobs, idempotency_key, document, partial(_create, backend, request), get_job)


def _create(backend: Backend, request: Document, key: RequestKey | None) -> Document:
    drafted = draft(backend, request)
    with drafted.pointing():
        problem = drafted.problem(request["layout"])
        job = drafted.job(problem)
        if request["method"] == "manual":
            job = _with_plan(job, evaluate(problem, drafted.stations(problem)))
        else:
            validate(problem)
    with backend.database.write() as connection:
        accepted = jobs.add(connection, job, logs.request_id.get(), key, drafted.new_products)
        if not job.ending:
            refuse_if_full(backend, connection)
    if not job.ending:
        backend.broker.wake()
    return accepted


def _with_plan(job: NewJob, evaluation: Evaluation) -> NewJob:
    """There is nothing to search for, so a manual job needs no worker."""
    if evaluation.plan is None:
        raise invalid("/plan", Message("plan_unrelated", "the plan has none of this job's tasks"))
    result = results.of_job(job.id, job.settings, manual_document(evaluation))
    documents = {"result": result, "weights": {"items": weight_rows(job.problem)}, "steps": {"items": []}}
    texts = {kind: results.as_text(document) for kind, document in documents.items()}
    return replace(job, ending=Ending(results.summary(result, to_number(evaluation.plan.value)), texts))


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
        raise Conflict(
            Message(
                "too_late_to_stop",
                "The job has ended as {status}, so there is no search to stop.",
                status=job["status"],
            )
        )
    if job["status"] == "queued":
        backend.broker.wake()
    return job


def cancel_job(backend: Backend, job_id: str) -> Document:
    with backend.database.write() as connection:
        lifecycle.cancel(connection, job_id)
    job = get_job(backend, job_id)
    if job["status"] != "cancelled":
        raise Conflict(
            Message(
                "too_late_to_cancel", "The job has already {status}, so it cannot be cancelled.", status=job["status"]
            )
        )
    return job


def delete_job(backend: Backend, job_id: str) -> None:
    with backend.database.write() as connection:
        deleted = jobs.delete(connection, job_id)
        if not deleted and standards.products_of(connection, job_id):
            raise Conflict(
                Message(
                    "job_is_standard", "The job is a product's standard. Choose another standard, or remove it, first."
                )
            )
    if not deleted:
        status = get_job(backend, job_id)["status"]
        raise Conflict(
            Message(
                "too_early_to_delete",
                "The job is {status}, and only one that has ended can be deleted. Stop or cancel it first.",
                status=status,
            )
        )
