"""Crews. The operators are kept as the API shows them."""

import sqlalchemy as sa

from service.store.paging import Document, Page, Position, Row, newest, page, timestamp
from service.store.tables import crews, new_id, now

_SUMMARY = sa.select(*(column for column in crews.c if column is not crews.c.operators))


def add(connection: sa.Connection, crew: Document) -> str:
    """`crew` has `name`, `skills_by`, `time_unit` and `operators`."""
    crew_id, moment = new_id(), now()
    row = {"id": crew_id, "created_at": moment, "updated_at": moment, "revision": 1}
    connection.execute(crews.insert(), row | crew | {"operator_count": len(crew["operators"])})
    return crew_id


def lock(connection: sa.Connection, crew_id: str) -> int | None:
    """The crew's revision, which then holds until the transaction ends."""
    return connection.execute(sa.select(crews.c.revision).where(crews.c.id == crew_id).with_for_update()).scalar()


def revise(connection: sa.Connection, crew_id: str, crew: Document) -> None:
    update = crews.update().where(crews.c.id == crew_id).values(revision=crews.c.revision + 1, updated_at=now())
    connection.execute(update.values(**crew, operator_count=len(crew["operators"])))


def find(connection: sa.Connection, crew_id: str) -> Document | None:
    row = connection.execute(sa.select(crews).where(crews.c.id == crew_id)).first()
    return None if row is None else _document(row)


def latest(connection: sa.Connection, after: Position | None, limit: int) -> Page:
    rows = connection.execute(newest(_SUMMARY, crews.c.created_at, crews.c.id, after, limit)).all()
    return page(rows, limit, _document)


def delete(connection: sa.Connection, crew_id: str) -> None:
    connection.execute(crews.delete().where(crews.c.id == crew_id))


def _document(row: Row) -> Document:
    return row._asdict() | {"created_at": timestamp(row.created_at), "updated_at": timestamp(row.updated_at)}
