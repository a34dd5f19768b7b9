"""Which rules are to blame for a job's cost or its failure. A further job works that out."""

import json
from typing import Any

from balancing.messages import Message
from service import logs
from service.backend import Backend
from service.operations.errors import Conflict, NotFound, no_job
from service.operations.jobs import get_job
from service.operations.results import job_problem
from service.operations.submitting import refuse_if_full
from service.schemas.loading import load
from service.schemas.requests import MAX_TIME_LIMIT, BlameRequestSchema
from service.store import jobs
from service.store.jobs import NewJob
from service.store.paging import Document
from service.store.tables import ENDED

_SCHEMA = BlameRequestSchema()
_LEAST_TIME_LIMIT = 10
_NOT_YET: Document = {"value": None, "value_without": None, "proved": None, "rules": []}


def submit_blame(backend: Backend, job_id: str, document: Any = None) -> Document:
    """The further job. While one has not ended, it is given again."""
    request = load(_SCHEMA, {} if document is None else document, backend.settings)
    job = get_job(backend, job_id)
    _require_blameable(job)
    problem = job_problem(backend, job_id)
    time_limit = request["time_limit"] or min(max(3 * job["time_limit"], _LEAST_TIME_LIMIT), MAX_TIME_LIMIT)
    with backend.database.write() as connection:
        earlier = jobs.latest_blame(connection, job_id)
        if earlier and earlier["status"] not in ENDED:
            return earlier
        settings = jobs.settings_of(connection, [job_id]).get(job_id)
        if settings is None:
            raise no_job(job_id)
        settings |= {"method": "blame", "time_limit": time_limit}
        further = NewJob(problem, settings, job["baseline"], job["crew"], job["baseline_job_id"], blame_of=job_id)
        accepted = jobs.add(connection, further, logs.request_id.get())
        refuse_if_full(backend, connection)
    backend.broker.wake()
    return accepted


def _require_blameable(job: Document) -> None:
    if job["method"] == "blame" or not job["rules"]:
        raise Conflict(Message("nothing_to_blame", "This job has no rules that could be to blame."))
    if job["status"] not in ENDED:
        raise Conflict(
            Message("blame_too_early", "The job is {status}. Ask again when it has ended.", status=job["status"])
        )


def find_blame(backend: Backend, job_id: str) -> Document | None:
    """`job_id` is the job that was examined, or the further one."""
    job = get_job(backend, job_id)
    with backend.database.read() as connection:
        further = job if job["blame_of"] else jobs.latest_blame(connection, job_id)
        if further is None:
            return None
        text = jobs.document(connection, further["id"], "blame") if further["status"] == "succeeded" else None
    state = {"job_id": further["id"]} | {name: further[name] for name in ("blame_of", "status", "error")}
    return state | (json.loads(text) if text else _NOT_YET)


def get_blame(backend: Backend, job_id: str, wait: float = 0) -> Document:
    blame = find_blame(backend, job_id)
    if blame is None:
        raise NotFound(Message("blame_not_found", "Nobody has asked which rules of job {id} are to blame.", id=job_id))
    if wait and blame["status"] not in ENDED:
        backend.watcher.wait([blame["job_id"]], wait)
        return get_blame(backend, job_id)
    return blame
