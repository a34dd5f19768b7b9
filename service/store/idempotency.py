"""Idempotency keys. A key stands in a unique column of the row that its request made, so one of two racers loses."""

import hashlib
import json
from typing import Any, NamedTuple

import sqlalchemy as sa


class RequestKey(NamedTuple):
    key: str
    request_hash: str  # The same for 10 and 10.0, and for a member that is null and one that is left out.
    literal_hash: str  # Of the request as it was written, which is what version 0.1 stored.

    def matches(self, stored_hash: str) -> bool:
        return stored_hash in (self.request_hash, self.literal_hash)


def request_key(key: str, document: Any) -> RequestKey:
    literal = json.dumps(document, sort_keys=True)
    plain = json.dumps(json.loads(literal, parse_float=_plain_number, object_hook=_without_nulls))
    return RequestKey(key, *(hashlib.sha256(text.encode()).hexdigest() for text in (plain, literal)))


def _plain_number(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() else number


def _without_nulls(members: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in members.items() if value is not None}


def key_columns(key: RequestKey | None) -> dict[str, str | None]:
    return {"idempotency_key": key.key if key else None, "request_hash": key.request_hash if key else None}


def find(connection: sa.Connection, table: sa.Table, key: str) -> tuple[str, str] | None:
    """The id of the row that was made under this key, and the hash of its request."""
    row = connection.execute(sa.select(table.c.id, table.c.request_hash).where(table.c.idempotency_key == key)).first()
    return None if row is None else (row.id, row.request_hash)
