"""Standards: for a product, the job whose plan the floor runs."""

import sqlalchemy as sa

from service.store.paging import Document, timestamp
from service.store.tables import job_products, now, products, standards

_REVISED_SINCE = sa.exists().where(
    job_products.c.job_id == standards.c.job_id,
    job_products.c.product_id == products.c.id,
    job_products.c.revision != products.c.revision,
)
_STANDARDS = sa.select(
    *standards.c["product_id", "job_id", "revision"], _REVISED_SINCE.label("outdated"), standards.c.created_at
)


def put(connection: sa.Connection, product_id: str, job_id: str, revision: int) -> None:
    """The caller has locked the product."""
    delete(connection, product_id)
    row = {"product_id": product_id, "job_id": job_id, "revision": revision, "created_at": now()}
    connection.execute(standards.insert(), row)


def find(connection: sa.Connection, product_id: str) -> Document | None:
    row = connection.execute(_STANDARDS.where(standards.c.product_id == product_id)).first()
    return None if row is None else row._asdict() | {"created_at": timestamp(row.created_at)}


def products_of(connection: sa.Connection, job_id: str) -> list[str]:
    query = sa.select(standards.c.product_id).where(standards.c.job_id == job_id).order_by(standards.c.product_id)
    return list(connection.execute(query).scalars())


def delete(connection: sa.Connection, product_id: str) -> bool:
    return connection.execute(standards.delete().where(standards.c.product_id == product_id)).rowcount > 0
