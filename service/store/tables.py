"""The declared schema. A change here needs a migration in `migrations/versions`."""

import uuid
from datetime import UTC, datetime

import sqlalchemy as sa

ENDED = ("succeeded", "failed", "cancelled")
STATUSES = ("queued", "running", *ENDED)


class Moment(sa.TypeDecorator[datetime]):
    """A time of day in UTC, also on SQLite, which keeps no zone."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


def now() -> datetime:
    return datetime.now(UTC)


def new_id() -> str:
    return str(uuid.uuid4())


Id = sa.String(36)
Json = sa.JSON(none_as_null=True)

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
    }
)

products = sa.Table(
    "products",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("revision", sa.Integer, nullable=False),
    # It came inside a job or a comparison, and was never revised: nobody stored it for its own sake.
    sa.Column("inline", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Index("ix_products_newest", "created_at", "id"),
)

# A revision never changes, and outlives its product for as long as a job refers to it.
revisions = sa.Table(
    "product_revisions",
    metadata,
    sa.Column("product_id", Id, primary_key=True),
    sa.Column("revision", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("time_unit", sa.Text, nullable=False),
    sa.Column("task_count", sa.Integer, nullable=False),
    sa.Column("total_time", sa.Text, nullable=False),
    sa.Column("tasks", Json, nullable=False),
    sa.Column("models", Json),
)

# Polled and rewritten often, so all that can be large stands in other tables.
jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("status", sa.Text, nullable=False),
    sa.Column("layout", sa.Text, nullable=False),
    sa.Column("settings", Json, nullable=False),
    sa.Column("exact_times", Json, nullable=False),  # See `problems.exact_times`.
    sa.Column("request_id", sa.Text),
    sa.Column("idempotency_key", sa.Text, unique=True),
    sa.Column("request_hash", sa.Text),
    sa.Column("started_at", Moment),
    sa.Column("finished_at", Moment),
    sa.Column("attempts", sa.Integer, nullable=False, default=0),
    sa.Column("token", Id),  # Of the attempt that may write; null unless running.
    sa.Column("lease_until", sa.Double),  # Seconds since 1970 on the database's clock.
    sa.Column("needs_slot", sa.Boolean, nullable=False, default=False),  # See `worker.slots`.
    sa.Column("stop_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("elapsed", sa.Double),  # Over all attempts.
    sa.Column("summary", Json),  # Of the best plan: its value, bound, metrics and whether it is optimal.
    sa.Column("error", sa.Text),
    sa.Column("error_detail", Json),  # The error as a message document.
    sa.Index("ix_jobs_newest", "created_at", "id"),
    sa.Index("ix_jobs_status", "status", "created_at", "id"),
    sa.Index("ix_jobs_layout", "layout", "created_at", "id"),
    sa.Index("ix_jobs_status_layout", "status", "layout", "created_at", "id"),
    sa.Index("ix_jobs_queue", "status", "needs_slot", "created_at", "id"),
)


def _job_id(*, primary_key: bool = True) -> sa.Column[str]:
    return sa.Column(
        "job_id", Id, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=primary_key, nullable=False
    )


job_products = sa.Table(
    "job_products",
    metadata,
    _job_id(),
    sa.Column("product_id", Id, primary_key=True),
    sa.Column("revision", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("created_at", Moment, nullable=False),  # The job's, so that one index pages a product's history.
    sa.ForeignKeyConstraint(["product_id", "revision"], [revisions.c.product_id, revisions.c.revision]),
    sa.Index("ix_job_products_newest", "product_id", "created_at", "job_id"),
)

# A row only for a job with rules, a baseline or a crew. It holds copies, so the jobs that it names may be gone.
job_constraints = sa.Table(
    "job_constraints",
    metadata,
    _job_id(),
    sa.Column("rules", Json),
    sa.Column("baseline", Json),  # As it was asked for.
    sa.Column("baseline_stations", Json),  # What that meant at the time: [line, task id, station number] rows.
    sa.Column("baseline_names", Json),  # [station number, label, operator] rows.
    sa.Column("baseline_job_id", Id),
    sa.Column("crew", Json),  # As the API shows it. The settings name those who were absent.
    sa.Column("blame_of", Id),  # The job whose rules this one examines.
    sa.Index("ix_job_constraints_baseline", "baseline_job_id"),
    sa.Index("ix_job_constraints_blame", "blame_of"),
)

# The result, weights, steps and blame, as the JSON text that the API sends.
job_documents = sa.Table(
    "job_documents",
    metadata,
    _job_id(),
    sa.Column("kind", sa.Text, primary_key=True),
    sa.Column("body", sa.Text, nullable=False),
)

comparisons = sa.Table(
    "comparisons",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("idempotency_key", sa.Text, unique=True),
    sa.Column("request_hash", sa.Text),
    sa.Column("settings", Json),
    sa.Index("ix_comparisons_newest", "created_at", "id"),
)

entries = sa.Table(
    "comparison_entries",
    metadata,
    sa.Column("comparison_id", Id, sa.ForeignKey("comparisons.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
    _job_id(primary_key=False),
    sa.Index("ix_comparison_entries_job", "job_id"),
)

# The plan that the floor runs. Its job cannot be deleted.
standards = sa.Table(
    "standards",
    metadata,
    sa.Column("product_id", Id, sa.ForeignKey("products.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("job_id", Id, sa.ForeignKey("jobs.id"), nullable=False),
    sa.Column("revision", sa.Integer, nullable=False),  # Of the product, in that job.
    sa.Column("created_at", Moment, nullable=False),
    sa.Index("ix_standards_job", "job_id"),
)

# Only the latest revision is kept, since a job copies its crew.
crews = sa.Table(
    "crews",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("updated_at", Moment, nullable=False),
    sa.Column("revision", sa.Integer, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("skills_by", sa.Text),
    sa.Column("time_unit", sa.Text),
    sa.Column("operator_count", sa.Integer, nullable=False),
    sa.Column("operators", Json, nullable=False),
    sa.Index("ix_crews_newest", "created_at", "id"),
)

workers = sa.Table(
    "workers",
    metadata,
    sa.Column("id", Id, primary_key=True),
    sa.Column("lease_until", sa.Double, nullable=False),
)

# Running totals for /metrics. Kept here, they are the same in every process and survive the deletion of jobs.
counters = sa.Table(
    "counters",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("value", sa.Double, nullable=False),
)
