"""Comparing layouts, headcounts, or jobs from the history."""

from dataclasses import replace
from functools import partial
from typing import Any

import sqlalchemy as sa

from balancing.errors import Fault, InvalidInput
from balancing.layout import layouts_for
from balancing.messages import Message
from balancing.problem import Problem
from balancing.times import to_number
from balancing.validation.problem import validate, validate_meaning
from service import logs
from service.backend import Backend
from service.operations.drafts import Draft, draft
from service.operations.drafts.sources import blame_has_no_plan, no_such_job
from service.operations.errors import NotFound
from service.operations.ranking import judged
from service.operations.submitting import once, refuse_if_full
from service.schemas.loading import load
from service.schemas.requests import JobsComparisonRequestSchema, LayoutsComparisonRequestSchema
from service.store import comparisons, jobs, tables
from service.store.idempotency import RequestKey
from service.store.jobs import Ending, NewJob
from service.store.paging import Document, Page, Position

_OF_JOBS, _OF_LAYOUTS = JobsComparisonRequestSchema(), LayoutsComparisonRequestSchema()
_MEMBERS = _OF_JOBS.fields.keys() | _OF_LAYOUTS.fields.keys()


def submit_comparison(backend: Backend, document: Any, idempotency_key: str | None = None) -> Document:
    given = _without_nulls(document)
    if isinstance(given, dict) and "job_ids" in given:
        create = partial(_compare_jobs, backend, load(_OF_JOBS, given, backend.settings))
    else:
        create = partial(_compare_new_jobs, backend, load(_OF_LAYOUTS, given, backend.settings))
    return once(backend, tables.comparisons, idempotency_key, document, create, get_comparison)


def _without_nulls(document: Any) -> Any:
    """A client with one class for both forms sends the other form's members as null."""
    if not isinstance(document, dict):
        return document
    return {name: value for name, value in document.items() if value is not None or name not in _MEMBERS}


def _compare_jobs(backend: Backend, request: Document, key: RequestKey | None) -> Document:
    job_ids = request["job_ids"]
    with backend.database.write() as connection:
        known = jobs.settings_of(connection, job_ids)
        if faults := [
            Fault(f"/job_ids/{at}", blame_has_no_plan() if id in known else no_such_job(id))
            for at, id in enumerate(job_ids)
            if id not in known or known[id]["method"] == "blame"
        ]:
            raise InvalidInput(faults)
        return _read(connection, comparisons.add(connection, request["name"], {"kind": "jobs"}, job_ids, key))


def _compare_new_jobs(backend: Backend, request: Document, key: RequestKey | None) -> Document:
    drafted, available = draft(backend, request), request["available_time"]
    with drafted.pointing():
        if "station_counts" in request:
            kind, new_jobs = "station_counts", _for_headcounts(drafted, request["station_counts"])
        else:
            kind, new_jobs = "layouts", list(map(drafted.job, _in_layouts(drafted, request.get("layouts"))))
    settings = {
        "kind": kind,
        "available_time": available and to_number(available),
        "required_units": request["required_units"],
    }
    with backend.database.write() as connection:
        drafted.store_products(connection)
        job_ids = [jobs.add(connection, job, logs.request_id.get())["id"] for job in new_jobs]
        comparison = _read(connection, comparisons.add(connection, request["name"], settings, job_ids, key))
        refuse_if_full(backend, connection)
    backend.broker.wake(len(job_ids))
    return comparison


def _in_layouts(drafted: Draft, named: list[str] | None) -> list[Problem]:
    """Every layout that is named must suit the request. By default, those that do not are left out."""
    problems: list[Problem] = []
    refusals: list[list[Fault]] = []
    for index, layout in enumerate(named or layouts_for(len(drafted.lines))):
        try:
            problem = drafted.problem(layout)
            validate(problem)
            problems.append(problem)
        except InvalidInput as error:
            refusals.append(_moved(error, "/layout", f"/layouts/{index}"))
    if named and refusals:
        raise InvalidInput(dict.fromkeys(fault for faults in refusals for fault in faults))
    if not problems:
        refusals.sort(key=len)
        raise InvalidInput(refusals[0])
    return problems


def _for_headcounts(drafted: Draft, counts: list[int]) -> list[NewJob]:
    """A headcount that is plainly too small gets a job that has failed. A fault that none escapes is the request's."""
    base = drafted.problem(drafted.request["layout"])
    problems = [replace(base, station_count=count) for count in counts]
    try:
        validate_meaning(max(problems, key=lambda problem: problem.station_count or 0))
    except InvalidInput as error:
        raise InvalidInput(_moved(error, "/station_count", "/station_counts")) from None
    refusals = list(map(_faults, problems))
    if shared := [
        fault for fault in refusals[0] if fault.pointer != "/station_count" and all(fault in each for each in refusals)
    ]:
        raise InvalidInput(shared)
    return [
        replace(drafted.job(problem), ending=_impossible(faults[0]) if faults else None)
        for problem, faults in zip(problems, refusals, strict=True)
    ]


def _faults(problem: Problem) -> tuple[Fault, ...]:
    try:
        validate(problem)
    except InvalidInput as error:
        return error.faults
    return ()


def _impossible(fault: Fault) -> Ending:
    return Ending(error=Message("impossible_because", "Proved impossible: {cause}.", cause=fault.detail))


def _moved(error: InvalidInput, pointer: str, to: str) -> list[Fault]:
    return [replace(fault, pointer=to) if fault.pointer == pointer else fault for fault in error.faults]


def get_comparison(backend: Backend, comparison_id: str, wait: float = 0) -> Document:
    with backend.database.read() as connection:
        comparison = _read(connection, comparison_id)
    if wait and comparison["status"] not in tables.ENDED:
        backend.watcher.wait([entry["job_id"] for entry in comparison["entries"]], wait)
        return get_comparison(backend, comparison_id)
    return comparison


def _read(connection: sa.Connection, comparison_id: str) -> Document:
    found = comparisons.find(connection, comparison_id)
    if found is None:
        raise NotFound(Message("comparison_not_found", "There is no comparison {id}.", id=comparison_id))
    return judged(found)


def list_comparisons(backend: Backend, limit: int, cursor: Position | None = None) -> Page:
    with backend.database.read() as connection:
        page = comparisons.latest(connection, cursor, limit)
    return replace(page, items=list(map(judged, page.items)))
