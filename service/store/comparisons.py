"""Comparisons: named lists of jobs. All their figures are read from the jobs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import sqlalchemy as sa

from service.store.failures import error_detail
from service.store.idempotency import RequestKey, key_columns
from service.store.paging import Document, Page, Position, Row, newest, page, timestamp
from service.store.problems import DEFAULT_SETTINGS
from service.store.tables import comparisons, entries, job_products, jobs, new_id, now, revisions

_HEADS = sa.select(comparisons.c.id, comparisons.c.name, comparisons.c.created_at, comparisons.c.settings)
_LISTED = entries.c.comparison_id.in_(sa.bindparam("ids", expanding=True))
_ENTRIES = (
    sa.select(entries.c.comparison_id)
    .add_columns(*jobs.c["id", "request_id", "layout", "status", "summary", "settings", "error", "error_detail"])
    .join_from(entries, jobs)
    .where(_LISTED)
    .order_by(entries.c.comparison_id, entries.c.position)
)
_WORK = (
    sa.select(*revisions.c["product_id", "revision", "task_count", "total_time", "models"])
    .select_from(entries.join(job_products, job_products.c.job_id == entries.c.job_id).join(revisions))
    .where(_LISTED)
)
_SHOWN_SETTINGS = (
    "name",
    "method",
    "lines",
    "time_unit",
    "station_count",
    "prefer",
    "walk_time",
    "max_utilisation",
    "peak_limit",
)
_SHOWN_OF_PLAN = ("optimal", "valid", "cycle_time", "metrics", "moves", "best", "lower_bound")


def add(
    connection: sa.Connection, name: str, settings: Document, job_ids: Sequence[str], key: RequestKey | None
) -> str:
    id = new_id()
    row = {"id": id, "created_at": now(), "name": name, "settings": settings}
    connection.execute(comparisons.insert(), row | key_columns(key))
    rows = [{"comparison_id": id, "position": position, "job_id": job_id} for position, job_id in enumerate(job_ids)]
    connection.execute(entries.insert(), rows)
    return id


def find(connection: sa.Connection, comparison_id: str) -> Document | None:
    rows = connection.execute(_HEADS.where(comparisons.c.id == comparison_id)).all()
    return next(iter(_with_entries(connection, rows, 1).items), None)


def latest(connection: sa.Connection, after: Position | None, limit: int) -> Page:
    rows = connection.execute(newest(_HEADS, comparisons.c.created_at, comparisons.c.id, after, limit)).all()
    return _with_entries(connection, rows, limit)


def _with_entries(connection: sa.Connection, rows: Sequence[Row], limit: int) -> Page:
    listed: dict[str, list[Row]] = {row.id: [] for row in rows}
    # A job that is deleted between these two queries has no entry, so each entry finds its products.
    work = {(row.product_id, row.revision): row for row in connection.execute(_WORK, {"ids": list(listed)})}
    for job in connection.execute(_ENTRIES, {"ids": list(listed)}):
        listed[job.comparison_id].append(job)

    def document(row: Row) -> Document:
        return {
            "id": row.id,
            "name": row.name,
            "created_at": timestamp(row.created_at),
            "available_time": None,
            "required_units": None,
            **(row.settings or {"kind": _kind_of_unsettled(listed[row.id])}),
            "entries": [_entry(job, work) for job in listed[row.id]],
        }

    found = page(rows, limit, document)
    # One that has lost its last job since `rows` were read has gone with it.
    return replace(found, items=[item for item in found.items if item["entries"]])


def _kind_of_unsettled(listed: list[Row]) -> str:
    """Version 0.1 did not store the kind. The jobs of a comparison of layouts came with one request."""
    return "layouts" if len({job.request_id for job in listed}) == 1 else "jobs"


def _entry(job: Row, work: Mapping[tuple[str, int], Row]) -> Document:
    plan, settings = job.summary or {}, DEFAULT_SETTINGS | job.settings
    return {
        "job_id": job.id,
        "layout": job.layout,
        "status": job.status,
        **{name: settings[name] for name in _SHOWN_SETTINGS},
        "given_cycle_time": settings["cycle_time"],
        "error": job.error,
        "error_detail": error_detail(job.error, job.error_detail),
        "plan_job_id": job.id if plan else None,
        **{name: plan.get(name) for name in _SHOWN_OF_PLAN},
        "work": [_work(line, work[line["product_id"], line["revision"]]) for line in settings["lines"]],
    }


def _work(line: Document, revision: Row) -> Document:
    """Enough of what a line builds to tell it from something else."""
    shares = line.get("mix") or dict(revision.models or ())
    return {"task_count": revision.task_count, "total_time": revision.total_time, "shares": shares}


def holding(connection: sa.Connection, job_id: str) -> Sequence[str]:
    """The comparisons that list this job, locked, so that of two deletions the later sees what is left."""
    query = sa.select(comparisons.c.id).join(entries).where(entries.c.job_id == job_id).order_by(comparisons.c.id)
    return connection.execute(query.with_for_update(of=comparisons)).scalars().all()


def delete_empty(connection: sa.Connection, comparison_ids: Collection[str]) -> None:
    used = sa.exists().where(entries.c.comparison_id == comparisons.c.id)
    connection.execute(comparisons.delete().where(comparisons.c.id.in_(comparison_ids), ~used))
