"""What submitting a job and a comparison share: the idempotency key and the limit on waiting jobs."""

import re
from collections.abc import Callable
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import IntegrityError

from balancing.messages import Message
from service.backend import Backend
from service.operations.errors import QueueFull
from service.schemas.fields import Count
from service.schemas.loading import TOO_DEEP, invalid
from service.settings import variable
from service.store import idempotency, statistics
from service.store.idempotency import RequestKey
from service.store.paging import Document

_KEY = re.compile("[ -~]{1,255}")


def once(
    backend: Backend,
    table: sa.Table,
    key: str | None,
    document: Any,
    create: Callable[[RequestKey | None], Document],
    get: Callable[[Backend, str], Document],
) -> Document:
    """What `create` gives. A repeat of the key gets what that made, as it is by now."""
    if key is None:
        return create(None)
    request_key = _request_key(key, document)
    if earlier := _earlier(backend, table, request_key):
        return get(backend, earlier)
    try:
        return create(request_key)
    except (IntegrityError, QueueFull):
        if earlier := _earlier(backend, table, request_key):  # A racing repeat got in first.
            return get(backend, earlier)
        raise


def _request_key(key: str, document: Any) -> RequestKey:
    if not _KEY.fullmatch(key):
        raise invalid(
            "", Message("bad_idempotency_key", "the Idempotency-Key header must be 1 to 255 printable ASCII characters")
        )
    try:
        return idempotency.request_key(key, document)
    except RecursionError:
        raise invalid("", TOO_DEEP) from None


def _earlier(backend: Backend, table: sa.Table, key: RequestKey) -> str | None:
    with backend.database.read() as connection:
        found = idempotency.find(connection, table, key.key)
    if found is None:
        return None
    made, request_hash = found
    if not key.matches(request_hash):
        raise invalid(
            "",
            Message(
                "reused_idempotency_key",
                "this Idempotency-Key was used with another body: a new request needs a new key",
            ),
        )
    return made


def refuse_if_full(backend: Backend, connection: sa.Connection) -> None:
    """Call last in the transaction that adds the jobs."""
    limit = backend.settings.max_queued_jobs
    if statistics.queue_exceeds(connection, limit):
        raise QueueFull(
            Message(
                "queue_full",
                "Too many jobs are waiting; the limit is {limit} ({setting}).",
                limit=Count(limit),
                setting=variable("max_queued_jobs"),
            )
        )
