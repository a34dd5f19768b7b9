"""Comparing layouts, or jobs from the history."""

from dataclasses import replace
from functools import partial
from typing import Any

from balancing.errors import Fault, InvalidInput
from balancing.layout import layouts_for
from balancing.messages import Message
from balancing.plans.compare import change
from balancing.problem import Problem
from balancing.validation.problem import validate
from service import logs
from service.backend import Backend
from service.operations.drafts import Draft, draft
from service.operations.errors import NotFound
from service.operations.submitting import once, refuse_if_full
from service.schemas.loading import load
from service.schemas.requests import JobsComparisonRequestSchema, LayoutsComparisonRequestSchema
from service.store import comparisons, jobs, tables
from service.store.idempotency import RequestKey
from service.store.paging import Document, Page, Position

_OF_JOBS, _OF_LAYOUTS = JobsComparisonRequestSchema(), LayoutsComparisonRequestSchema()
_SECONDS = {"s": 1, "min": 60, "h": 3600}


def submit_comparison(backend: Backend, document: Any, idempotency_key: str | None = None) -> Document:
    if isinstance(document, dict) and "job_ids" in document:
        create = partial(_compare_jobs, backend, load(_OF_JOBS, document, backend.settings))
    else:
        create = partial(_compare_layouts, backend, load(_OF_LAYOUTS, document, backend.settings))
    return get_comparison(backend, once(backend, tables.comparisons, idempotency_key, document, create))


def _compare_jobs(backend: Backend, request: Document, key: RequestKey | None) -> str:
    job_ids = request["job_ids"]
    with backend.database.write() as connection:
        known = jobs.statuses(connection, job_ids)
        if unknown := [
            Fault(f"/job_ids/{at}", f"there is no job {id}") for at, id in enumerate(job_ids) if id not in known
        ]:
            raise InvalidInput(unknown)
        return comparisons.add(connection, request["name"], job_ids, key)


def _compare_layouts(backend: Backend, request: Document, key: RequestKey | None) -> str:
    drafted = draft(backend, request)
    with drafted.pointing():
        new_jobs = [drafted.job(problem) for problem in _problems(drafted, request.get("layouts"))]
    with backend.database.write() as connection:
        drafted.store_products(connection)
        job_ids = [jobs.add(connection, job, logs.request_id.get())["id"] for job in new_jobs]
        comparison_id = comparisons.add(connection, request["name"], job_ids, key)
        refuse_if_full(backend, connection)
    backend.broker.wake(len(job_ids))
    return comparison_id


def _problems(drafted: Draft, named: list[str] | None) -> list[Problem]:
    """Every layout that is named must suit the request. By default, those that do not are left out."""
    problems: list[Problem] = []
    refusals: list[list[Fault]] = []
    for index, layout in enumerate(named or layouts_for(len(drafted.lines))):
        try:
            problem = drafted.problem(layout)
            validate(problem)
            problems.append(problem)
        except InvalidInput as error:
            refusals.append(
                [replace(f, pointer=f"/layouts/{index}") if f.pointer == "/layout" else f for f in error.faults]
            )
    if named and refusals:
        raise InvalidInput(dict.fromkeys(fault for faults in refusals for fault in faults))
    if not problems:
        refusals.sort(key=len)
        raise InvalidInput(refusals[0])
    return problems


def get_comparison(backend: Backend, comparison_id: str, wait: float = 0) -> Document:
    with backend.database.read() as connection:
        found = comparisons.find(connection, comparison_id)
    if found is None:
        raise NotFound(Message("comparison_not_found", "There is no comparison {id}.", id=comparison_id))
    comparison = _judged(found)
    if wait and comparison["status"] not in tables.ENDED:
        backend.watcher.wait([entry["job_id"] for entry in comparison["entries"]], wait)
        return get_comparison(backend, comparison_id)
    return comparison


def list_comparisons(backend: Backend, limit: int, cursor: Position | None = None) -> Page:
    with backend.database.read() as connection:
        page = comparisons.latest(connection, cursor, limit)
    return replace(page, items=[_judged(item) for item in page.items])


def _judged(comparison: Document) -> Document:
    entries = comparison["entries"]
    status = _status({entry["status"] for entry in entries})
    return {
        **{name: comparison[name] for name in ("id", "name", "created_at")},
        "status": status,
        "best_job_id": _best(entries) if status in tables.ENDED else None,
        "entries": [each | {"change": _change(entries[0], each)} for each in entries],
    }


def _change(base: Document, entry: Document) -> Document | None:
    return change(_in_seconds(base), _in_seconds(entry)) if base["metrics"] and entry["metrics"] else None


def _in_seconds(entry: Document) -> Document:
    """Of the metrics that are compared, the smoothness index alone has a unit, and jobs may differ in theirs."""
    metrics: Document = entry["metrics"]
    return metrics | {"smoothness_index": metrics["smoothness_index"] * _SECONDS[entry["time_unit"]]}


def _status(statuses: set[str]) -> str:
    if len(statuses) == 1:
        return statuses.pop()
    if statuses - set(tables.ENDED):
        return "running"
    return "failed" if "failed" in statuses else "cancelled"


def _best(entries: list[Document]) -> str | None:
    """The highest balance rate, which at one cycle time means the fewest stations; or the shortest cycle, where
    all sought that. Then the smoothest, then the first."""
    succeeded = [entry for entry in entries if entry["status"] == "succeeded"]
    by_cycle = all(entry["station_count"] for entry in succeeded)

    def rank(entry: Document) -> tuple[float, ...]:
        metrics = _in_seconds(entry)
        first = entry["cycle_time"] * _SECONDS[entry["time_unit"]] if by_cycle else -metrics["balance_rate"]
        return first, metrics["stations"], metrics["smoothness_index"]

    return str(min(succeeded, key=rank)["job_id"]) if succeeded else None
