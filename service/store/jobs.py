"""Adding, reading and deleting jobs. Their changes of state are in `lifecycle`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import sqlalchemy as sa

from balancing.messages import message_document
from balancing.problem import Problem
from balancing.product import Product
from service.store import comparisons, problems, products, statistics
from service.store.failures import error_detail
from service.store.idempotency import RequestKey, key_columns
from service.store.inserting import insert
from service.store.paging import Document, Page, Position, Row, newest, page, timestamp
from service.store.tables import ENDED, job_constraints, job_documents, job_products, jobs, new_id, now, standards

DocumentKind = Literal["result", "weights", "steps", "blame"]

_CONSTRAINTS = ("rules", "baseline", "baseline_job_id", "crew", "blame_of")

# Built once: building a statement costs more than running it, and clients poll.
_JOBS = sa.select(
    jobs.c.id,
    jobs.c.status,
    jobs.c.created_at,
    jobs.c.started_at,
    jobs.c.finished_at,
    jobs.c.attempts,
    jobs.c.elapsed,
    jobs.c.summary,
    jobs.c.error,
    jobs.c.layout,
    jobs.c.settings,
    jobs.c.error_detail,
    *job_constraints.c[_CONSTRAINTS],
).outerjoin_from(jobs, job_constraints)
_NAMES = _JOBS.selected_columns.keys()
_ONE = _JOBS.where(jobs.c.id == sa.bindparam("id"))
_EARLIER = job_products.alias()
_BY_PRODUCT = _JOBS.join(job_products, job_products.c.job_id == jobs.c.id).where(
    ~sa.exists().where(  # A job on two revisions of one product is listed once.
        _EARLIER.c.job_id == job_products.c.job_id,
        _EARLIER.c.product_id == job_products.c.product_id,
        _EARLIER.c.revision < job_products.c.revision,
    )
)
_FEW = 1000
_STATUSES = sa.select(jobs.c.id, jobs.c.status).where(jobs.c.id.in_(sa.bindparam("ids", expanding=True)))
_DOCUMENT = sa.select(job_documents.c.body).where(
    job_documents.c.job_id == sa.bindparam("id"), job_documents.c.kind == sa.bindparam("kind")
)
_NO_PLAN = dict.fromkeys(("best", "lower_bound", "metrics", "optimal", "valid", "moves"))


@dataclass(frozen=True)
class Ending:
    """Of a job that needs no worker. It has failed if there is an `error`."""

    summary: Document | None = None
    documents: Mapping[str, str] = field(default_factory=dict)
    error: str | None = None


@dataclass(frozen=True)
class NewJob:
    problem: Problem
    settings: Document  # As the API shows them.
    baseline: Document | None  # As it was asked for.
    crew: list[Document] | None = None  # Those who are absent too.
    baseline_job_id: str | None = None
    blame_of: str | None = None
    ending: Ending | None = None
    id: str = field(default_factory=new_id)


@dataclass(frozen=True)
class Filters:
    status: str | None = None
    layout: str | None = None
    product_id: str | None = None
    created_after: datetime | None = None
    created_before: datetime | None = None


def add(
    connection: sa.Connection,
    job: NewJob,
    request_id: str | None,
    key: RequestKey | None = None,
    new_products: Mapping[str, Product] | None = None,
) -> Document:
    """Gives the job as `find` would. `new_products`, by id, are stored with it."""
    job_id, moment, problem = job.id, now(), job.problem
    row = {
        "id": job_id,
        "created_at": moment,
        "status": "queued",
        "layout": problem.layout,
        "settings": job.settings,
        "exact_times": problems.exact_times(problem),
        "request_id": request_id,
        "attempts": 0,
        "needs_slot": False,
        "stop_requested": False,
        **(_ending_columns(job.ending, moment) if job.ending else {}),
    }
    used = {(line["product_id"], line["revision"]) for line in job.settings["lines"]}
    rows = {
        **products.new_rows(new_products or {}, moment, inline=True),
        jobs: [row | key_columns(key)],
        job_products: [
            {"job_id": job_id, "product_id": id, "revision": revision, "created_at": moment} for id, revision in used
        ],
    }
    constraints = problems.constraint_columns(problem)
    constraints |= {name: getattr(job, name) for name in ("baseline", "baseline_job_id", "crew", "blame_of")}
    if any(constraints.values()):
        rows[job_constraints] = [{"job_id": job_id, **constraints}]
    if job.ending:
        rows[job_documents] = [
            {"job_id": job_id, "kind": kind, "body": body} for kind, body in job.ending.documents.items()
        ]
    insert(connection, rows)
    if job.ending:
        statistics.count_outcome(connection, str(row["status"]))
    return _document(dict.fromkeys(_NAMES) | row | constraints)


def _ending_columns(ending: Ending, moment: datetime) -> Document:
    return {
        "status": "failed" if ending.error else "succeeded",
        "started_at": moment,
        "finished_at": moment,
        "elapsed": 0.0,
        "summary": ending.summary,
        "error": ending.error and str(ending.error),
        "error_detail": ending.error and message_document(ending.error),
    }


def find(connection: sa.Connection, job_id: str) -> Document | None:
    row = connection.execute(_ONE, {"id": job_id}).first()
    return None if row is None else _from_row(row)


def latest_blame(connection: sa.Connection, job_id: str) -> Document | None:
    query = _JOBS.where(job_constraints.c.blame_of == job_id).order_by(jobs.c.created_at.desc()).limit(1)
    row = connection.execute(query).first()
    return None if row is None else _from_row(row)


def _from_row(row: Row) -> Document:
    return _document(dict(zip(_NAMES, row, strict=True)))


def _document(row: Document) -> Document:
    plan, settings = row["summary"] or _NO_PLAN, row["settings"]
    return {
        "id": row["id"],
        "status": row["status"],
        **{name: timestamp(row[name]) for name in ("created_at", "started_at", "finished_at")},
        "attempts": row["attempts"],
        "progress": {"elapsed": row["elapsed"], "best": plan["best"], "lower_bound": plan["lower_bound"]},
        **{name: plan[name] for name in ("metrics", "optimal", "valid", "moves")},
        "error": row["error"],
        "error_detail": error_detail(row["error"], row["error_detail"]),
        "layout": row["layout"],
        **settings,
        **{name: default for name, default in problems.DEFAULT_SETTINGS.items() if name not in settings},
        "warnings": [each["detail"] for each in settings.get("warning_details", ())],
        **{name: row[name] for name in _CONSTRAINTS},
    }


def history(connection: sa.Connection, filters: Filters, after: Position | None, limit: int) -> Page:
    wanted = ((jobs.c.status, filters.status), (jobs.c.layout, filters.layout))
    conditions = [column == value for column, value in wanted if value]
    query, created_at, id = _JOBS, jobs.c.created_at, jobs.c.id
    if filters.product_id is not None:
        of_product = job_products.c.product_id == filters.product_id
        # No index spans both tables, so the walk follows the one that promises to be short.
        if conditions and _are_few(connection, conditions):
            query = query.where(sa.exists().where(job_products.c.job_id == jobs.c.id, of_product))
        else:
            query, created_at, id = _BY_PRODUCT.where(of_product), job_products.c.created_at, job_products.c.job_id
    query = query.where(*conditions)
    if filters.created_after:
        query = query.where(created_at > filters.created_after)
    if filters.created_before:
        query = query.where(created_at < filters.created_before)
    return page(connection.execute(newest(query, created_at, id, after, limit)).all(), limit, _from_row)


def _are_few(connection: sa.Connection, conditions: list[sa.ColumnElement[bool]]) -> bool:
    query = sa.select(jobs.c.id).where(*conditions).order_by(jobs.c.created_at.desc()).offset(_FEW).limit(1)
    return connection.execute(query).first() is None


def statuses(connection: sa.Connection, job_ids: Collection[str]) -> dict[str, str]:
    return {row.id: row.status for row in connection.execute(_STATUSES, {"ids": list(job_ids)})}


def settings_of(connection: sa.Connection, job_ids: Collection[str]) -> dict[str, Document]:
    query = sa.select(jobs.c.id, jobs.c.settings).where(jobs.c.id.in_(job_ids))
    return {row.id: row.settings for row in connection.execute(query)}


def document(connection: sa.Connection, job_id: str, kind: DocumentKind) -> str | None:
    text: str | None = connection.execute(_DOCUMENT, {"id": job_id, "kind": kind}).scalar()
    return text


def delete(connection: sa.Connection, job_id: str) -> bool:
    """Only a job that has ended and is no standard. A comparison that it leaves empty goes too."""
    compared = comparisons.holding(connection, job_id)
    settings = settings_of(connection, [job_id]).get(job_id)
    is_standard = sa.exists().where(standards.c.job_id == job_id)
    deletion = jobs.delete().where(jobs.c.id == job_id, jobs.c.status.in_(ENDED), ~is_standard)
    if settings is None or not connection.execute(deletion).rowcount:
        return False
    comparisons.delete_empty(connection, compared)
    products.purge(connection, [line["product_id"] for line in settings["lines"]])
    return True
