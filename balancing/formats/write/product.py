"""A product as a table that reads back as the same product."""

import re
from collections.abc import Sequence
from decimal import Decimal

from balancing.errors import Fault, InvalidInput
from balancing.formats.guess.outline import looks_outlined
from balancing.formats.literal import id_to_cell, in_quotes, name_to_cell
from balancing.formats.write.book import LONGEST_CELL, Book, Value, csv_bytes
from balancing.messages import Message
from balancing.product import Product

_PLAIN_ID = re.compile(r"[^\W_][\w ./&#()-]*")
_NUMBER_START = re.compile(r"[\d+.-]")
_LIST = 3  # The column of the predecessors.


def product_csv(product: Product) -> bytes:
    headers, rows = _table(product)
    return csv_bytes([headers, *rows])


def product_xlsx(product: Product) -> bytes:
    """Raises `InvalidInput` for an id or a name that is too long for a workbook's cell."""
    book = Book()
    if not add_product(book, product, "Tasks", "Precedences"):
        detail = Message(
            "cell_too_long", "a workbook's cell holds at most {most} characters; use CSV", most=f"{LONGEST_CELL:,}"
        )
        raise InvalidInput([Fault("", detail)])
    return book.close()


def add_product(book: Book, product: Product, sheet: str, pairs_sheet: str) -> bool:
    """Adds nothing, and says so, where a text is too long for a cell. Lists that are too long become pairs."""
    headers, rows = _table(product)
    pairs: list[list[Value]] = []
    if any(len(str(row[_LIST])) > LONGEST_CELL for row in rows):
        pairs = [[_item(before), _item(task.id)] for task in product.tasks for before in task.predecessors]
        for row in rows:
            row[_LIST] = ""
    if any(isinstance(value, str) and len(value) > LONGEST_CELL for row in rows + pairs for value in row):
        return False
    # Text columns, so that a list typed later does not become a date.
    book.table(sheet, headers, [list(map(_exact, row)) for row in rows], {0: "@", 1: "@", _LIST: "@"})
    if pairs:
        book.table(pairs_sheet, ["from", "to"], pairs)
    return True


def _exact(value: Value) -> Value:
    too_fine = isinstance(value, Decimal) and len(value.as_tuple().digits) > 15  # More than a number cell keeps.
    return f"{value:f}" if too_fine else value


def _item(task_id: str) -> str:
    return task_id if _PLAIN_ID.fullmatch(task_id) and id_to_cell(task_id) == task_id else in_quotes(task_id)


def _attribute(value: str | Decimal | None) -> Value:
    """A text is quoted where it would be read as a blank or a number."""
    if not isinstance(value, str):
        return value
    numeric = _NUMBER_START.match(value) and not any(map(str.isalpha, value))
    return in_quotes(value) if numeric or not value else name_to_cell(value)


def _table(product: Product) -> tuple[list[str], list[list[Value]]]:
    tasks, unit = product.tasks, product.time_unit
    columns: dict[str, Sequence[Value]] = {
        "id": [id_to_cell(task.id) for task in tasks],
        "name": [name_to_cell(task.name) for task in tasks],
        f"time ({unit})": [task.time for task in tasks],
        "predecessors": ["; ".join(map(_item, task.predecessors)) for task in tasks],
    }
    if any(task.machine_time is not None for task in tasks):
        columns[f"machine time ({unit})"] = [task.machine_time for task in tasks]
    for model in product.models:
        header = f"model: {name_to_cell(model.name)} (share {model.share:f})"
        columns[header] = [(task.times or {}).get(model.name) for task in tasks]
    if any(task.station is not None for task in tasks):
        columns["current station"] = [task.station or "none" for task in tasks]  # A blank could mean the one above.
    if looks_outlined(map(str, columns["id"])):
        columns["outline level"] = [1] * len(tasks)  # Or task 2 could be taken for the summary of 2.1 and 2.2.
    if product.name:
        columns["product"] = [name_to_cell(product.name), *[None] * (len(tasks) - 1)]
    for name in dict.fromkeys(name for task in tasks for name in task.attributes):
        columns[f"attribute: {name_to_cell(name)}"] = [_attribute(task.attributes.get(name)) for task in tasks]
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]
