"""Keeps every page short: stored lists go by cursor, and the rows of one document by page number."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from flask import request
from marshmallow import Schema
from werkzeug.exceptions import NotFound

from service.api.context import backend
from service.api.routing import IdConverter
from service.operations import errors, products
from service.schemas.loading import load
from service.schemas.queries import cursor_of
from service.store.paging import Document, Page
from service.web.language import _

PREVIEW = 60  # The rows of a table that shares its page with others.
ROWS = 250
MOST_CHOICES = 500


@dataclass(frozen=True)
class Part:
    """Some of a table's rows."""

    rows: Sequence[Any]
    start: int
    total: int
    number: int
    count: int


def part(rows: Sequence[Any], size: int, number: int = 1) -> Part:
    count = max(1, math.ceil(len(rows) / size))
    if not 1 <= number <= count:
        raise NotFound(_("There is no page %(number)s: the last is %(last)s.", number=number, last=count))
    start = (number - 1) * size
    return Part(rows[start : start + size], start, len(rows), number, count)


def page_number() -> int:
    return request.args.get("page", 1, type=int)


def query(schema: Schema, **given: str) -> dict[str, Any]:
    """The query, checked as the API checks it. A form sends its blank fields too, and these count as not given."""
    values = {name: request.args.get(name) for name in schema.fields} | given
    checked: dict[str, Any] = load(schema, {name: value for name, value in values.items() if value}, backend().settings)
    return checked


def address_with(**changes: object) -> str:
    """This page's address, with some of its query changed. None removes a name."""
    values = {name: value for name, value in (request.args.to_dict() | changes).items() if value}
    return f"{request.script_root}{request.path}?{urlencode(values)}".removesuffix("?")


def older(page: Page) -> str | None:
    return address_with(cursor=cursor_of(page.last)) if page.last else None


def is_id(text: str) -> bool:
    return bool(re.fullmatch(IdConverter.regex, text))


def product_choices(*wanted: str) -> list[Document]:
    """The newest products, and the `wanted` ones however old they are."""
    page = products.list_products(backend(), MOST_CHOICES)
    listed = {product["id"] for product in page.items}
    missing = set(filter(is_id, wanted)) - listed
    return page.items + [found for id in sorted(missing) if (found := _product(id))]


def _product(product_id: str) -> Document | None:
    try:
        return products.get_product(backend(), product_id)
    except errors.NotFound:
        return None
