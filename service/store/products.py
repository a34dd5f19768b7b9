"""Products and their revisions."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

import sqlalchemy as sa

from balancing.product import Model, Product, Task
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
_LATEST = sa.select(products.c.revision).where(products.c.id == sa.bindparam("id"))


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


def exists(connection: sa.Connection, product_id: str) -> bool:
    return connection.execute(_LATEST, {"id": product_id}).first() is not None


def lock(connection: sa.Connection, product_id: str) -> int | None:
    """The latest revision, which then holds until the transaction ends."""
    return connection.execute(_LATEST.with_for_update(), {"id": product_id}).scalar()


def revise(connection: sa.Connection, product_id: str, product: Product) -> StoredProduct:
    """The caller has locked it."""
    update = products.update().where(products.c.id == product_id)
    connection.execute(update.values(revision=products.c.revision + 1, inline=False))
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
        "tasks": list(map(_task_row, product.tasks)),
        "models": [[model.name, str(model.share)] for model in product.models] or None,
    }


def _task_row(task: Task) -> list[Any]:
    """Five values, and a sixth only for a task that has more."""
    more: Document = {}
    if task.attributes:  # A number stands in a list, to tell it from a text.
        more["attributes"] = {
            name: each if isinstance(each, str) else [str(each)] for name, each in task.attributes.items()
        }
    if task.times is not None:
        more["times"] = {model: str(time) for model, time in task.times.items()}
    if task.machine_time is not None:
        more["machine_time"] = str(task.machine_time)
    return [task.id, str(task.time), task.predecessors, task.name, task.station, *([more] if more else [])]


def _task(id: str, time: str, before: list[str], name: str, station: int | None, more: Document | None = None) -> Task:
    if more is None:
        return Task(id, Decimal(time), tuple(before), name, station)
    given = more.get("attributes", {})
    attributes = {name: each if isinstance(each, str) else Decimal(*each) for name, each in given.items()}
    return Task(
        id, Decimal(time), tuple(before), name, station, attributes, more.get("times"), more.get("machine_time")
    )


def find(connection: sa.Connection, product_id: str, revision: int | None = None) -> StoredProduct | None:
    """The latest revision, unless one is named."""
    wanted = products.c.revision if revision is None else revision
    query = _SUMMARY.add_columns(revisions.c.tasks, revisions.c.models).where(
        products.c.id == product_id, revisions.c.revision == wanted
    )
    row = connection.execute(query).first()
    return None if row is None else StoredProduct(row.id, row.revision, from_row(row), row.created_at, row.updated_at)


def from_row(row: Row) -> Product:
    models = tuple(Model(name, Decimal(share)) for name, share in row.models or ())
    return Product(tuple(_task(*task) for task in row.tasks), row.name, row.time_unit, models)


def latest(connection: sa.Connection, after: Position | None, limit: int) -> Page:
    query = _SUMMARY.where(revisions.c.revision == products.c.revision)
    rows = connection.execute(newest(query, products.c.created_at, products.c.id, after, limit)).all()
    return page(rows, limit, _summary)


def history(connection: sa.Connection, product_id: str, after: Position | None, limit: int) -> Page:
    """The revisions, by their numbers, which stand in a position for the id: clocks may not tell their order."""
    query = _SUMMARY.where(products.c.id == product_id).order_by(revisions.c.revision.desc()).limit(limit + 1)
    if after:
        query = query.where(revisions.c.revision < (int(after.id) if re.fullmatch("[0-9]{1,9}", after.id) else 0))
    rows = connection.execute(query).all()
    last = Position(rows[limit - 1].updated_at, str(rows[limit - 1].revision)) if len(rows) > limit else None
    return Page(list(map(_summary, rows[:limit])), last)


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
