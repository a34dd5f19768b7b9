"""A product's standard: the plan that the floor runs, kept as the job that holds it."""

from typing import Any

from balancing.messages import Message
from service.backend import Backend
from service.operations.drafts.sources import job_with_plan
from service.operations.errors import NotFound, no_product
from service.operations.evaluations import evaluate_plan
from service.operations.resubmitting import job_request
from service.schemas.loading import invalid, load
from service.schemas.requests import StandardRequestSchema
from service.store import products, standards
from service.store.paging import Document

_SCHEMA = StandardRequestSchema()


def set_standard(backend: Backend, product_id: str, document: Any) -> Document:
    job_id = load(_SCHEMA, document, backend.settings)["job_id"]
    with backend.database.write() as connection:
        if products.lock(connection, product_id) is None:
            raise no_product(product_id)
        lines = job_with_plan(connection, job_id, "/job_id")["lines"]
        revisions = [line["revision"] for line in lines if line["product_id"] == product_id]
        if not revisions:
            raise invalid("/job_id", Message("job_of_other_product", "this job was not made for this product"))
        standards.put(connection, product_id, job_id, min(revisions))
        return _found(standards.find(connection, product_id), product_id)


def find_standard(backend: Backend, product_id: str) -> Document | None:
    with backend.database.read() as connection:
        return standards.find(connection, product_id)


def get_standard(backend: Backend, product_id: str) -> Document:
    return _found(find_standard(backend, product_id), product_id)


def delete_standard(backend: Backend, product_id: str) -> None:
    with backend.database.write() as connection:
        if not standards.delete(connection, product_id):
            raise _no_standard(product_id)


def standard_of(backend: Backend, job_id: str) -> list[str]:
    """The products whose standard this job is."""
    with backend.database.read() as connection:
        return standards.products_of(connection, job_id)


def evaluate_standard(backend: Backend, product_id: str) -> Document:
    """The standard's plan and settings, on the latest revisions."""
    job_id = get_standard(backend, product_id)["job_id"]
    request = job_request(backend, job_id, latest=True)
    # How the plan once came from an earlier one has no bearing on whether it still works.
    if request.pop("baseline", None):
        request.get("rules", {}).pop("pinned", None)
        if any("cycle_time" in part or "demand" in part for part in (request, *request["lines"])):
            request.pop("station_count", None)
    return evaluate_plan(backend, request | {"plan": {"job_id": job_id}})


def _found(standard: Document | None, product_id: str) -> Document:
    if standard is None:
        raise _no_standard(product_id)
    return standard


def _no_standard(product_id: str) -> NotFound:
    return NotFound(Message("standard_not_found", "There is no standard for product {id}.", id=product_id))
