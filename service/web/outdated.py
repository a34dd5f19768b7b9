"""Whether a job's products have changed since it was made."""

from service.api.context import backend
from service.operations import products
from service.operations.errors import NotFound
from service.store.paging import Document


def latest_revisions(job: Document) -> list[int]:
    """For each line. A product that has been deleted keeps the job's own."""

    def latest(line: Document) -> Document:
        try:
            return next(iter(products.list_revisions(backend(), line["product_id"], 1).items), line)
        except NotFound:
            return line

    return [latest(line)["revision"] for line in job["lines"]]


def is_outdated(job: Document) -> bool:
    return latest_revisions(job) != [line["revision"] for line in job["lines"]]
