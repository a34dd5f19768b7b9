"""Deleting old jobs, and the products that came inside them."""

from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from service.store import jobs as job_store
from service.store import products as product_store
from service.store.database import Database
from service.store.tables import (
    ENDED,
    comparisons,
    entries,
    job_constraints,
    job_products,
    jobs,
    products,
    revisions,
    standards,
)

_BATCH = 50  # In one transaction, for which SQLite's other writers wait.
_PRUNING_LOCK = 0x7A4B_0003


class Pruned(NamedTuple):
    jobs: int
    products: int


def count(database: Database, before: datetime) -> Pruned:
    """What `prune` would delete."""
    with database.read() as connection:
        counts = (
            sa.select(sa.func.count()).select_from(table).where(condition)
            for table, condition in ((jobs, _job_goes(before)), (products, _product_goes(before)))
        )
        return Pruned(*(connection.execute(query).scalar_one() for query in counts))


def prune(database: Database, before: datetime) -> Pruned:
    total = Pruned(0, 0)
    while any(batch := prune_some(database, before)):
        total = Pruned(total.jobs + batch.jobs, total.products + batch.products)
    return total


def prune_some(database: Database, before: datetime) -> Pruned:
    """One batch. Nothing is left when it deletes nothing."""
    with database.read() as connection:  # The search may be long, so it holds up no writer.
        job_ids = _oldest(connection, jobs, _job_goes(before))
        product_ids = [] if job_ids else _oldest(connection, products, _product_goes(before))
    if not (job_ids or product_ids):
        return Pruned(0, 0)
    with database.write() as connection:
        if connection.dialect.name == "postgresql":
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_PRUNING_LOCK)))
            # A request that is adding a reference to one of these rows ends first, and so is seen below.
            for column, ids in (
                (jobs.c.id, job_ids),
                (products.c.id, product_ids),
                (revisions.c.product_id, product_ids),
            ):
                connection.execute(sa.select(column).where(column.in_(ids)).with_for_update())
        job_ids = _oldest(connection, jobs, jobs.c.id.in_(job_ids) & _job_goes(before))
        product_ids = _oldest(connection, products, products.c.id.in_(product_ids) & _product_goes(before))
        return Pruned(
            sum(job_store.delete(connection, job_id) for job_id in job_ids),
            sum(product_store.delete(connection, product_id) for product_id in product_ids),
        )


def _oldest(connection: sa.Connection, table: sa.Table, condition: sa.ColumnElement[bool]) -> list[str]:
    query = sa.select(table.c.id).where(condition).order_by(table.c.created_at).limit(_BATCH)
    return list(connection.execute(query).scalars())


def _is_old(job: sa.FromClause, before: datetime) -> sa.ColumnElement[bool]:
    return job.c.status.in_(ENDED) & (job.c.created_at < before) & (job.c.finished_at < before)


def _job_goes(before: datetime) -> sa.ColumnElement[bool]:
    other, sibling = jobs.alias(), entries.alias()
    is_standard = sa.select(standards).where(standards.c.job_id == jobs.c.id)
    unfinished = sa.select(other.c.id).select_from(other.join(job_constraints)).where(other.c.status.not_in(ENDED))
    is_baseline = unfinished.where(job_constraints.c.baseline_job_id == jobs.c.id)
    is_examined = unfinished.where(job_constraints.c.blame_of == jobs.c.id)
    is_in_recent_comparison = (
        sa.select(entries.c.job_id)
        .select_from(entries.join(comparisons).join(sibling).join(other, other.c.id == sibling.c.job_id))
        .where(entries.c.job_id == jobs.c.id, (comparisons.c.created_at >= before) | ~_is_old(other, before))
    )
    reasons = (is_standard, is_baseline, is_examined, is_in_recent_comparison)
    return sa.and_(_is_old(jobs, before), *(~reason.correlate(jobs).exists() for reason in reasons))


def _product_goes(before: datetime) -> sa.ColumnElement[bool]:
    """A product that has a standard is used by that job, which stays."""
    return products.c.inline & (products.c.created_at < before) & ~_is_used(~_job_goes(before))


def _is_used(by: sa.ColumnElement[bool]) -> sa.Exists:
    users = (
        sa.select(jobs.c.id).select_from(jobs.join(job_products)).where(job_products.c.product_id == products.c.id, by)
    )
    return users.correlate(products).exists()
