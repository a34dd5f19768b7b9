"""A job's result as it is stored, and the summary of it that stands in the job's own row."""

import json

import sqlalchemy as sa

from balancing.plans.documents import completed
from service.store import jobs, problems
from service.store.paging import Document

# Every result has this member but those that version 0.1 stored. In those, a user's text cannot look like it.
_COMPLETE = '"warning_details":'


def of_job(job_id: str, settings: Document, result: Document) -> Document:
    """The library's result, with the job's id and the warnings that were known when it was accepted."""
    details = [*settings.get("warning_details", ()), *result["warning_details"]]
    return {"job_id": job_id, **result, "warnings": [each["detail"] for each in details], "warning_details": details}


def summary(result: Document, best: float) -> Document:
    """`best` is the plan's value: its stations, its cycle time or its moves."""
    return {
        **{name: result[name] for name in ("lower_bound", "metrics", "optimal", "cycle_time")},
        "best": best,
        "valid": result.get("valid", True),
        "moves": len(result["moved_tasks"]) if "moved_tasks" in result else None,
    }


def as_text(document: object) -> str:
    return json.dumps(document, separators=(",", ":"))


def text(connection: sa.Connection, job_id: str) -> str | None:
    """The result's JSON, with every field of today's results."""
    stored = jobs.document(connection, job_id, "result")
    if stored is None or _COMPLETE in stored:
        return stored
    problem = problems.load(connection, job_id)
    return None if problem is None else as_text(completed(problem, json.loads(stored)))
