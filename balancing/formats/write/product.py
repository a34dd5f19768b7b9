"""A product as a table that reads back as the same product."""

import re
from decimal import Decimal

from balancing.errors import Fault, InvalidInput
from balancing.formats.literal import id_to_cell, in_quotes, name_to_cell
from balancing.formats.outline import looks_outlined
from balancing.formats.write.book import LONGEST_CELL, Book, Value, csv_bytes
from balancing.product import Product

_PLAIN_ID = re.compile(r"[^\W_][\w ./&#()-]*")
_LIST = 3  # The column of the predecessors.


def product_csv(product: Product) -> bytes:
    headers, rows = _table(product)
    return csv_bytes([headers, *rows])


def product_xlsx(product: Product) -> bytes:
    """Raises `InvalidInput` for an id or a name that is too long for a workbook's cell."""
    headers, rows = _table(product)
    pairs: list[list[Value]] = []
    if any(len(str(row[_LIST])) > LONGEST_CELL for row in rows):
        pairs = [[_item(before), _item(task.id)] for task in product.tasks for before in task.predecessors]
        for row in rows:
            row[_LIST] = ""
    if any(isinstance(value, str) and len(value) > LONGEST_CELL for row in rows + pairs for value in row):
        raise InvalidInput([Fault("", f"a workbook's cell holds at most {LONGEST_CELL:,} characters; use CSV")])
    for row in rows:
        if isinstance(row[2], Decimal) and len(row[2].as_tuple().digits) > 15:  # More than a number cell keeps.
            row[2] = str(row[2])
    book = Book()
    # Text columns, so that a list typed later does not become a date.
    book.table("Tasks", headers, rows, {0: "@", 1: "@", _LIST: "@"})
    if pairs:
        book.table("Precedences", ["from", "to"], pairs)
    return book.close()


def _item(task_id: str) -> str:
    return task_id if _PLAIN_ID.fullmatch(task_id) and id_to_cell(task_id) == task_id else in_quotes(task_id)


def _table(product: Product) -> tuple[list[str], list[list[Value]]]:
    headers = ["id", "name", f"time ({product.time_unit})", "predecessors"]
    rows: list[list[Value]] = [
        [id_to_cell(task.id), name_to_cell(task.name), task.time, "; ".join(map(_item, task.predecessors))]
        for task in product.tasks
    ]
    if any(task.station is not None for task in product.tasks):
        headers.append("current station")
        for row, task in zip(rows, product.tasks, strict=True):
            row.append(task.station or "none")  # A blank could mean the station above.
    if looks_outlined(str(row[0]) for row in rows):
        headers.append("outline level")  # Or task 2 could be taken for the summary of 2.1 and 2.2.
        for row in rows:
            row.append(1)
    if product.name:
        headers.append("product")
        for row in rows:
            row.append(name_to_cell(product.name) if row is rows[0] else None)
    return headers, rows
