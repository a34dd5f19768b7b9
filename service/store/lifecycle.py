"""A job's changes of state. Each is one conditional update, and a worker's must carry its attempt's token."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import sqlalchemy as sa

from balancing.messages import Message, message_document
from service.store import statistics
from service.store.database import Clock, narrow_encoding
from service.store.jobs import DocumentKind
from service.store.paging import Document
from service.store.tables import job_documents, jobs, new_id, now

MAX_ATTEMPTS = 3

_RELEASED = {"token": None, "lease_until": None}
_OPEN = jobs.c.status.in_(("queued", "running"))
_OLDEST = (
    sa.select(jobs.c.id)
    .where(jobs.c.status == "queued", jobs.c.needs_slot == sa.bindparam("with_slot"))
    .order_by(jobs.c.created_at, jobs.c.id)
    .limit(1)
)
_CLAIM = (
    jobs.update()
    .where(jobs.c.id == _OLDEST.with_for_update(skip_locked=True).correlate(None).scalar_subquery())
    .values(
        status="running",
        attempts=jobs.c.attempts + 1,
        lease_until=Clock() + sa.bindparam("lease"),
        started_at=sa.func.coalesce(jobs.c.started_at, sa.bindparam("now", type_=jobs.c.started_at.type)),
    )
)
_CLAIMED = sa.select(*jobs.c["id", "attempts", "elapsed", "stop_requested", "request_id", "settings"]).where(
    jobs.c.status == "running", jobs.c.token == sa.bindparam("token")
)
_HELD = (jobs.c.id == sa.bindparam("job_id")) & (jobs.c.token == sa.bindparam("attempt_token"))
_UPDATE = jobs.update().where(_HELD)
_RENEW = _UPDATE.values(lease_until=Clock() + sa.bindparam("lease"))
_HAND_BACK = _UPDATE.values(attempts=jobs.c.attempts - 1, needs_slot=sa.bindparam("to_slot") & ~jobs.c.stop_requested)
_STOP_FLAG = sa.select(jobs.c.stop_requested).where(_HELD)
_DROP = job_documents.delete().where(
    job_documents.c.job_id == sa.bindparam("id"), job_documents.c.kind.in_(sa.bindparam("kinds", expanding=True))
)


@dataclass(frozen=True)
class Claim:
    job_id: str
    token: str
    attempt: int
    elapsed: float  # In earlier attempts.
    stop_requested: bool
    request_id: str | None
    settings: Document

    @property
    def held(self) -> dict[str, Any]:
        return {"job_id": self.job_id, "attempt_token": self.token}


@dataclass(frozen=True)
class Progress:
    """What an attempt has to store. What it leaves out stays as it is."""

    elapsed: float
    summary: Document | None = None
    documents: Mapping[DocumentKind, str] = field(default_factory=dict)


def waits_for_slot(connection: sa.Connection) -> bool:
    return connection.execute(_OLDEST, {"with_slot": True}).first() is not None


def claim(connection: sa.Connection, lease: float, *, with_slot: bool = False) -> Claim | None:
    """Take the oldest waiting job: of those that need a slot, or of the others."""
    token = new_id()
    taken = connection.execute(_CLAIM, {"with_slot": with_slot, "lease": lease, "now": now(), "token": token}).rowcount
    row = connection.execute(_CLAIMED, {"token": token}).first() if taken else None
    if row is None:
        return None
    return Claim(row.id, token, row.attempts, row.elapsed or 0.0, row.stop_requested, row.request_id, row.settings)


def stop_flag(connection: sa.Connection, claim: Claim) -> bool | None:
    """Whether a stop was asked for; None once the job is no longer this attempt's."""
    flag: bool | None = connection.execute(_STOP_FLAG, claim.held).scalar()
    return flag


def renew(connection: sa.Connection, claim: Claim, progress: Progress, lease: float) -> bool:
    return _save(connection, _RENEW, claim, progress, {"lease": lease})


def hand_back(connection: sa.Connection, claim: Claim, progress: Progress, *, needs_slot: bool) -> bool:
    """Put the job back in the queue, at no cost in attempts."""
    return _save(connection, _HAND_BACK, claim, progress, {"status": "queued", "to_slot": needs_slot, **_RELEASED})


def succeed(connection: sa.Connection, claim: Claim, progress: Progress) -> bool:
    done = _save(connection, _UPDATE, claim, progress, _ending("succeeded"))
    if done:
        statistics.count_success(connection, progress.elapsed)
    return done


def fail(connection: sa.Connection, claim: Claim, progress: Progress, reason: str) -> bool:
    done = _save(connection, _UPDATE, claim, progress, _failure(connection, reason))
    if done:
        _give_up(connection, claim.job_id, "failed")
    return done


def _save(connection: sa.Connection, update: sa.Update, claim: Claim, progress: Progress, values: Document) -> bool:
    summary = {"summary": progress.summary} if progress.summary else {}
    if not connection.execute(
        update, {**claim.held, "elapsed": round(progress.elapsed, 6), **summary, **values}
    ).rowcount:
        return False
    if progress.documents:
        bodies = {str(kind): body for kind, body in progress.documents.items()}
        connection.execute(_put(tuple(bodies)), {"id": claim.job_id, **bodies})
    return True


@cache
def _put(kinds: tuple[str, ...]) -> sa.TextClause:
    rows = ", ".join(f"(:id, '{kind}', :{kind})" for kind in kinds)
    return sa.text(
        f"INSERT INTO job_documents (job_id, kind, body) VALUES {rows} "
        "ON CONFLICT (job_id, kind) DO UPDATE SET body = excluded.body"
    )


def request_stop(connection: sa.Connection, job_id: str) -> None:
    """A stopped job ends as soon as it has a plan, so it no longer waits for a slot."""
    connection.execute(jobs.update().where(jobs.c.id == job_id, _OPEN).values(stop_requested=True, needs_slot=False))


def cancel(connection: sa.Connection, job_id: str) -> None:
    """The job ends here and now. Its worker, if it has one, finds its token gone and stops."""
    update = jobs.update().where(jobs.c.id == job_id, _OPEN).values(**_ending("cancelled"), summary=None)
    if connection.execute(update).rowcount:
        _give_up(connection, job_id, "cancelled")


_EXPIRED = sa.select(jobs.c.id, jobs.c.attempts).where(jobs.c.status == "running", jobs.c.lease_until < Clock())


def any_expired(connection: sa.Connection) -> bool:
    return connection.execute(_EXPIRED.limit(1)).first() is not None


def expire_leases(connection: sa.Connection) -> dict[str, str]:
    """Take back the jobs whose workers have fallen silent. Gives each one's new status."""
    reason = Message(
        "worker_died",
        "The worker died or stopped answering in each of {attempts} attempts. "
        "If it ran out of memory, give it more or lower TAKTLINE_JOB_MEMORY_MIB.",
        attempts=MAX_ATTEMPTS,
    )
    taken = {}
    for job_id, attempts in connection.execute(_EXPIRED.with_for_update(skip_locked=True)).all():
        update = jobs.update().where(jobs.c.id == job_id)
        if attempts < MAX_ATTEMPTS:
            # With no wait for a slot, it runs again at once, whatever the other workers are busy with.
            connection.execute(update.values(status="queued", needs_slot=False, **_RELEASED))
            taken[job_id] = "queued"
        else:
            connection.execute(update.values(_failure(connection, reason)))
            taken[job_id] = "failed"
    if taken:
        statistics.count_lost_attempts(connection, len(taken))
    for job_id in (job_id for job_id, status in taken.items() if status == "failed"):
        _give_up(connection, job_id, "failed")
    return taken


def _ending(status: str) -> Document:
    return {"status": status, "finished_at": now(), **_RELEASED}


def _failure(connection: sa.Connection, reason: str) -> Document:
    """The reason may quote a task's id, and must be stored whatever the database's encoding."""
    text = reason.encode("ascii", "backslashreplace").decode() if narrow_encoding(connection) else str(reason)
    return {**_ending("failed"), "error": text, "error_detail": message_document(reason), "summary": None}


def _give_up(connection: sa.Connection, job_id: str, status: str) -> None:
    connection.execute(_DROP, {"id": job_id, "kinds": ["result", "steps"]})
    statistics.count_outcome(connection, status)
