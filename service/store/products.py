"""Products and their revisions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

import sqlalchemy as sa

from balancing.product import Product, Task
from balancing.times import to_number
from service.store.inserting import Rows, insert
from service.store.paging import Document, Page, Position, Row, newest, page, timestamp
from service.store.tables import job_products, now, products, revisions

_SUMMARY = sa.select(
    products.c.id,
    products.c.created_at,
    revisions.c.revision,
    revisions.c.created_at.label("updated_at"),
    revisions.c.name,
    revisions.c.time_unit,
    revisions.c.task_count,
    revisions.c.total_time,
).join_from(products, revisions, revisions.c.product_id == products.c.id)


@dataclass(frozen=True)
class StoredProduct:
    id: str
    revision: int
    product: Product
    created_at: datetime
    updated_at: datetime


def add(connection: sa.Connection, product_id: str, product: Product, *, inline: bool = False) -> StoredProduct:
    moment = now()
    insert(connection, new_rows({product_id: product}, moment, inline=inline))
    return StoredProduct(product_id, 1, product, moment, moment)


def new_rows(by_id: Mapping[str, Product], moment: datetime, *, inline: bool) -> Rows:
    return {
        products: [{"id": id, "created_at": moment, "revision": 1, "inline": inline} for id in by_id],
        revisions: [_revision_row(StoredProduct(id, 1, product, moment, moment)) for id, product in by_id.items()],
    }


def revise(connection: sa.Connection, product_id: str, product: Product) -> StoredProduct | None:
    update = products.update().where(products.c.id == product_id).values(revision=products.c.revision + 1)
    if not connection.execute(update.values(inline=False)).rowcount:
        return None
    row = connection.execute(sa.select(products).where(products.c.id == product_id)).one()
    stored = StoredProduct(product_id, row.revision, product, row.created_at, now())
    connection.execute(revisions.insert(), _revision_row(stored))
    return stored


def _revision_row(stored: StoredProduct) -> Document:
    product = stored.product
    return {
        "product_id": stored.id,
        "revision": stored.revision,
        "created_at": stored.updated_at,
        "name": product.name,
        "time_unit": product.time_unit,
        "task_count": len(product.tasks),
        "total_time": str(sum(task.time for task in product.tasks)),
        # Times as text, since a float does not hold every time of six decimals.
        "tasks": [[task.id, str(task.time), task.predecessors, task.name, task.station] for task in product.tasks],
    }


def find(connection: sa.Connection, product_id: str, revision: int | None = None) -> StoredProduct | None:
    """The latest revision, unless one is named."""
    wanted = products.c.revision if revision is None else revision
    query = _SUMMARY.add_columns(revisions.c.tasks).where(products.c.id == product_id, revisions.c.revision == wanted)
    row = connection.execute(query).first()
    return None if row is None else StoredProduct(row.id, row.revision, from_row(row), row.created_at, row.updated_at)


def from_row(row: Row) -> Product:
    tasks = (Task(id, Decimal(time), tuple(before), name, station) for id, time, before, name, station in row.tasks)
    return Product(tuple(tasks), row.name, row.time_unit)


def latest(connection: sa.Connection, after: Position | None, limit: int) -> Page:
    query = _SUMMARY.where(revisions.c.revision == products.c.revision)
    rows = connection.execute(newest(query, products.c.created_at, products.c.id, after, limit)).all()
    return page(rows, limit, _summary)


def _summary(row: Row) -> Document:
    return {
        **row._asdict(),
        "created_at": timestamp(row.created_at),
        "updated_at": timestamp(row.updated_at),
        "total_time": to_number(Decimal(row.total_time)),
    }


def delete(connection: sa.Connection, product_id: str) -> bool:
    deleted = connection.execute(products.delete().where(products.c.id == product_id)).rowcount > 0
    purge(connection, [product_id])
    return deleted


def purge(connection: sa.Connection, product_ids: Collection[str]) -> None:
    """Of those products that are deleted, remove the revisions that no job refers to."""
    connection.execute(
        revisions.delete().where(
            revisions.c.product_id.in_(product_ids),
            ~sa.exists().where(products.c.id == revisions.c.product_id),
            ~sa.exists().where(
                job_products.c.product_id == revisions.c.product_id, job_products.c.revision == revisions.c.revision
            ),
        )
    )
