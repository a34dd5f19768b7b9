"""Standards, crews, models, and the further figures of a job's summary."""

import json
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

ID = sa.String(36)
MOMENT = sa.DateTime(timezone=True)
BATCH = 100

jobs = sa.table("jobs", sa.column("id"), sa.column("settings", sa.JSON), sa.column("summary", sa.JSON))
documents = sa.table("job_documents", sa.column("job_id"), sa.column("kind"), sa.column("body"))
constraints = sa.table(
    "job_constraints", sa.column("job_id"), sa.column("baseline", sa.JSON), sa.column("baseline_job_id")
)
revisions = sa.table("product_revisions", sa.column("product_id"), sa.column("revision"), sa.column("tasks", sa.JSON))


def upgrade() -> None:
    _add_columns()
    _add_tables()
    _mark_inline_products()
    _name_baseline_jobs()
    _complete_summaries()


def _add_columns() -> None:
    op.add_column("products", sa.Column("inline", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("product_revisions", sa.Column("models", sa.JSON))
    op.add_column("jobs", sa.Column("error_detail", sa.JSON))
    op.add_column("job_constraints", sa.Column("baseline_names", sa.JSON))
    op.add_column("job_constraints", sa.Column("baseline_job_id", ID))
    op.add_column("job_constraints", sa.Column("crew", sa.JSON))
    op.add_column("job_constraints", sa.Column("blame_of", ID))
    op.add_column("comparisons", sa.Column("settings", sa.JSON))
    op.create_index("ix_job_constraints_baseline", "job_constraints", ["baseline_job_id"])
    op.create_index("ix_job_constraints_blame", "job_constraints", ["blame_of"])


def _add_tables() -> None:
    op.create_table(
        "standards",
        sa.Column("product_id", ID, sa.ForeignKey("products.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("job_id", ID, sa.ForeignKey("jobs.id"), nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("created_at", MOMENT, nullable=False),
    )
    op.create_index("ix_standards_job", "standards", ["job_id"])
    op.create_table(
        "crews",
        sa.Column("id", ID, primary_key=True),
        sa.Column("created_at", MOMENT, nullable=False),
        sa.Column("updated_at", MOMENT, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("skills_by", sa.Text),
        sa.Column("time_unit", sa.Text),
        sa.Column("operator_count", sa.Integer, nullable=False),
        sa.Column("operators", sa.JSON, nullable=False),
    )
    op.create_index("ix_crews_newest", "crews", ["created_at", "id"])


def _mark_inline_products() -> None:
    """A product that came inside a job was stored at the very moment of that job."""
    op.execute(
        "UPDATE products SET inline = TRUE WHERE revision = 1 AND EXISTS (SELECT 1 FROM job_products "
        "WHERE job_products.product_id = products.id AND job_products.created_at = products.created_at)"
    )


def _name_baseline_jobs() -> None:
    query, after = sa.select(constraints.c.job_id, constraints.c.baseline), ""
    while rows := _batch(query, constraints.c.job_id, after):
        for job_id, baseline in rows:
            if baseline and "job_id" in baseline:
                op.execute(
                    constraints.update()
                    .where(constraints.c.job_id == job_id)
                    .values(baseline_job_id=baseline["job_id"])
                )
        after = rows[-1].job_id


def _complete_summaries() -> None:
    """Lists of jobs show the metrics of the summary, and must not read every result to complete them."""
    query = sa.select(jobs.c.id, jobs.c.settings, jobs.c.summary, documents.c.body).where(
        documents.c.job_id == jobs.c.id, documents.c.kind == "result", jobs.c.summary.is_not(None)
    )
    update, after = jobs.update().where(jobs.c.id == sa.bindparam("job_id")), ""
    while rows := _batch(query, jobs.c.id, after):
        listed = _listed_tasks({line["product_id"] for row in rows for line in row.settings["lines"]})
        changes = []
        for job_id, settings, summary, body in rows:
            lines = [listed[line["product_id"], line["revision"]] for line in settings["lines"]]
            changes.append({"job_id": job_id, "summary": _completed(summary, json.loads(body), lines)})
        op.get_bind().execute(update, changes)
        after = rows[-1].id


def _batch(query: Any, key: sa.ColumnClause[Any], after: str) -> Sequence[Any]:
    return op.get_bind().execute(query.where(key > after).order_by(key).limit(BATCH)).all()


def _listed_tasks(product_ids: set[str]) -> dict[tuple[str, int], list[str]]:
    rows = op.get_bind().execute(sa.select(revisions).where(revisions.c.product_id.in_(product_ids)))
    return {(row.product_id, row.revision): [task[0] for task in row.tasks] for row in rows}


def _completed(summary: dict[str, Any], result: dict[str, Any], lines: list[list[str]]) -> dict[str, Any]:
    stations = result["stations"]
    number_of = {(task["line"], task["id"]): station["number"] for station in stations for task in station["tasks"]}
    metrics = summary["metrics"] | {
        "shared_stations": sum(len(station["rows"]) > 1 for station in stations),
        "columns": max(station["column"] for station in stations),
        "order_breaks": sum(
            number_of[line, first] != number_of[line, second]
            for line, ids in enumerate(lines, 1)
            for first, second in pairwise(ids)
        ),
        "walk_time": 0,
    }
    moves = len(result["moved_tasks"]) if "moved_tasks" in result else None
    return summary | {"metrics": metrics, "valid": True, "moves": moves}
