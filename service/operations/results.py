"""What a job has found: as stored text, or as the library's objects for drawings and exports."""

import json
from dataclasses import dataclass

from balancing.messages import Message
from balancing.plan import Plan
from balancing.plans.documents import plan_from_document
from balancing.problem import Problem
from service.backend import Backend
from service.operations.errors import Conflict, no_job
from service.operations.jobs import get_job
from service.store import jobs, problems, results
from service.store.jobs import DocumentKind
from service.store.paging import Document


@dataclass(frozen=True)
class Solution:
    problem: Problem
    plan: Plan
    result: Document


def document_text(backend: Backend, job_id: str, kind: DocumentKind) -> str:
    """The JSON of a job's result, weights or steps. Raises `Conflict` while, or if, it has none."""
    text = _text(backend, job_id, kind)
    if text is not None:
        return text
    job = get_job(backend, job_id)
    if job["status"] == "succeeded" and (text := _text(backend, job_id, kind)):  # It ended just now.
        return text
    if job["method"] == "blame":
        raise Conflict(
            Message("blame_job_lacks", "This job looks for the rules to blame, and has no {kind}.", kind=kind)
        )
    if job["status"] == "failed":
        raise Conflict(
            Message(
                "failed_job_lacks", "The job failed, and has no {kind}. {error}", kind=kind, error=job["error_detail"]
            )
        )
    if job["status"] == "cancelled":
        raise Conflict(Message("cancelled_job_lacks", "The job was cancelled, and has no {kind}.", kind=kind))
    raise Conflict(
        Message("open_job_lacks", "The job is {status}, and has no {kind} yet.", status=job["status"], kind=kind)
    )


def _text(backend: Backend, job_id: str, kind: DocumentKind) -> str | None:
    with backend.database.read() as connection:
        return results.text(connection, job_id) if kind == "result" else jobs.document(connection, job_id, kind)


def job_problem(backend: Backend, job_id: str) -> Problem:
    """In any state of the job."""
    with backend.database.read() as connection:
        problem = problems.load(connection, job_id)
    if problem is None:
        raise no_job(job_id)
    return problem


def job_solution(backend: Backend, job_id: str) -> Solution:
    """The final plan, or the best so far."""
    result = json.loads(document_text(backend, job_id, "result"))
    problem = job_problem(backend, job_id)
    return Solution(problem, plan_from_document(problem, result), result)
