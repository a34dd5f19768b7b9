"""Keeping products."""

from collections.abc import Collection
from typing import Any

from balancing.messages import Message
from balancing.product import Product
from balancing.times import to_number
from service.backend import Backend
from service.operations.errors import NotFound, no_product, require_revision
from service.schemas.loading import load
from service.schemas.products import ProductInputSchema, product_document
from service.store import products
from service.store.paging import Document, Page, Position, timestamp
from service.store.products import StoredProduct
from service.store.tables import new_id

_SCHEMA = ProductInputSchema()


def read_product(backend: Backend, document: Any) -> Product:
    """Check a product's document, the limits included. Nothing is stored."""
    product: Product = load(_SCHEMA, document, backend.settings)
    return product


def create_product(backend: Backend, document: Any) -> Document:
    return store_product(backend, read_product(backend, document))


def store_product(backend: Backend, product: Product) -> Document:
    with backend.database.write() as connection:
        stored = products.add(connection, new_id(), product)
    return _document(stored)


def replace_product(
    backend: Backend, product_id: str, document: Any, expected: Collection[int] | None = None
) -> Document:
    """Raises `Stale` unless the latest revision is among the `expected`."""
    product = read_product(backend, document)
    with backend.database.write() as connection:
        require_revision(products.lock(connection, product_id), expected, no_product(product_id))
        stored = products.revise(connection, product_id, product)
    return _document(stored)


def stored_product(backend: Backend, product_id: str, revision: int | None = None) -> StoredProduct:
    with backend.database.read() as connection:
        stored = products.find(connection, product_id, revision)
    if stored is None and revision:
        raise NotFound(
            Message(
                "revision_not_found",
                "There is no revision {revision} of product {id}.",
                revision=revision,
                id=product_id,
            )
        )
    if stored is None:
        raise no_product(product_id)
    return stored


def get_product(backend: Backend, product_id: str, revision: int | None = None) -> Document:
    return _document(stored_product(backend, product_id, revision))


def list_products(backend: Backend, limit: int, cursor: Position | None = None) -> Page:
    with backend.database.read() as connection:
        return products.latest(connection, cursor, limit)


def list_revisions(backend: Backend, product_id: str, limit: int, cursor: Position | None = None) -> Page:
    with backend.database.read() as connection:
        if not products.exists(connection, product_id):
            raise no_product(product_id)
        return products.history(connection, product_id, cursor, limit)


def delete_product(backend: Backend, product_id: str, expected: Collection[int] | None = None) -> None:
    with backend.database.write() as connection:
        require_revision(products.lock(connection, product_id), expected, no_product(product_id))
        products.delete(connection, product_id)


def unsaved_document(product: Product) -> Document:
    return {
        **dict.fromkeys(("id", "revision", "created_at", "updated_at")),
        "task_count": len(product.tasks),
        "total_time": to_number(sum(task.time for task in product.tasks)),
        **product_document(product),
    }


def _document(stored: StoredProduct) -> Document:
    return unsaved_document(stored.product) | {
        "id": stored.id,
        "revision": stored.revision,
        "created_at": timestamp(stored.created_at),
        "updated_at": timestamp(stored.updated_at),
    }
