"""Products from files."""

from balancing.formats import ReadOptions
from service.backend import Backend
from service.operations.products import store_product, unsaved_document
from service.reading import read_file
from service.store.paging import Document


def import_product(
    backend: Backend,
    data: bytes,
    options: ReadOptions,
    *,
    file_name: str = "",
    precedences: bytes | None = None,
    dry_run: bool = False,
) -> Document:
    """The product, with `warnings` and `read`. After a dry run, its id, revision and times of day are None.

    Raises `InvalidFile`. A product with no other name is named after `file_name`.
    """
    reading = read_file(backend.settings, data, options, file_name, precedences)
    product = unsaved_document(reading.product) if dry_run else store_product(backend, reading.product)
    return product | reading.to_json()
