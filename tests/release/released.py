"""Reading what the release left in `frozen/`, and holding later answers against it."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import psycopg

FROZEN = Path(__file__).parent / "frozen"


def frozen(name: str):
    return json.loads((FROZEN / f"{name}.json").read_text())


def kind_of(database_url: str) -> str:
    return database_url.partition(":")[0]


def restore(database_url: str) -> None:
    """Make an empty database the one that the release left."""
    script = (FROZEN / f"{kind_of(database_url)}.sql").read_text()
    if kind_of(database_url) == "sqlite":
        with closing(sqlite3.connect(database_url.removeprefix("sqlite:///"))) as connection:
            connection.executescript(script)
    else:
        with psycopg.connect(database_url, client_encoding="UTF8") as connection:
            connection.execute(script)


def losses(old, new, place: str = "") -> Iterator[str]:
    """Where `new` lacks or changes a value of `old`. An object may gain members."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            yield from losses(value, new[name], f"{place}/{name}") if name in new else [f"{place}/{name} is gone"]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place}/{index}")
    elif old != new:
        yield f"{place} was {old!r} and is {new!r}"
