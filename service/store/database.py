"""Connections and transactions, alike on SQLite and PostgreSQL."""

import re
import select
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa
from sqlalchemy import exc
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.pool import ConnectionPoolEntry
from sqlalchemy.sql.functions import FunctionElement

from service.settings import SetupError, variable

# What is raised when the database is down, read-only, locked, full or too busy. Trying again later can succeed.
UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)

OLDEST_SQLITE = (3, 24)  # The first with INSERT ... ON CONFLICT. Nothing newer may be used, such as RETURNING.

_READ_ONLY, _UNTRANSLATABLE = "25006", "22P05"  # PostgreSQL's error codes.
# A failure to connect has no code.
_REFUSAL = re.compile(
    r"authentication failed|no password supplied|does not exist|no pg_hba\.conf entry|invalid .*value"
)
_PATIENCE = 10  # Seconds to wait for a lock or for a free connection.
_FRESH = 0.5  # Seconds for which a connection that has just been used needs no ping.
_SQLITE_SETUP = (
    f"PRAGMA busy_timeout = {_PATIENCE * 1000}",
    "PRAGMA journal_mode = WAL",
    "PRAGMA synchronous = FULL",  # An accepted job must survive a power cut.
    "PRAGMA foreign_keys = ON",
)
# Whatever the server, the database or the role has as its default.
_POSTGRESQL_SETUP = (
    # A frozen process must not keep a job's row locked against its successor.
    f"SET idle_in_transaction_session_timeout = '{_PATIENCE}s'",
    "SET default_transaction_isolation = 'read committed'",
    "SET DateStyle = ISO",
    "SET extra_float_digits = 3",
)
_POSTGRESQL_TIMEOUTS = {
    "connect_timeout": 3,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "tcp_user_timeout": 10_000,
}


class Clock(FunctionElement[float]):
    """Seconds since 1970 by the database, so that leases do not depend on the clocks of the workers' machines."""

    type = sa.Double()
    inherit_cache = True


@compiles(Clock, "sqlite")
def _sqlite_clock(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(Clock, "postgresql")
def _postgresql_clock(*_: Any, **__: Any) -> str:
    return "CAST(extract(epoch FROM clock_timestamp()) AS double precision)"


class Database:
    """Connects on first use. Each process makes its own: connections do not survive a fork."""

    def __init__(self, url: sa.URL) -> None:
        self._sqlite = url.get_backend_name() == "sqlite"
        if self._sqlite and sqlite3.sqlite_version_info < OLDEST_SQLITE:
            raise SetupError(
                f"This Python has SQLite {sqlite3.sqlite_version}, and Taktline needs "
                f"{'.'.join(map(str, OLDEST_SQLITE))} or newer. "
                f"Upgrade it, or set {variable('database_url')} to PostgreSQL."
            )
        timeouts = {name: value for name, value in _POSTGRESQL_TIMEOUTS.items() if name not in url.query}
        self._engine = sa.create_engine(
            url,
            isolation_level="AUTOCOMMIT",  # `write` begins its own transactions.
            skip_autocommit_rollback=True,
            pool_size=10,
            max_overflow=0,
            pool_timeout=_PATIENCE,
            pool_use_lifo=True,
            hide_parameters=True,
            # Plans made for any value of `status` would scan the history to find the few jobs that wait.
            connect_args={} if self._sqlite else {**timeouts, "client_encoding": "UTF8", "prepare_threshold": None},
        )
        sa.event.listen(self._engine, "connect", self._set_up)
        sa.event.listen(self._engine, "handle_error", _classify)
        if not self._sqlite:
            sa.event.listen(self._engine, "checkin", _note_use)
            sa.event.listen(self._engine, "checkout", _require_fit)
        self._writer = threading.Lock()

    def _set_up(self, connection: Any, entry: ConnectionPoolEntry) -> None:
        for statement in _SQLITE_SETUP if self._sqlite else ["; ".join(_POSTGRESQL_SETUP)]:
            connection.execute(statement).close()
        entry.info["read_only"] = not self._sqlite and _is_read_only(connection)

    def is_writable(self) -> bool:
        """False for a PostgreSQL that answers but takes no writes, such as a standby."""
        if self._sqlite:
            return True
        with self.read() as connection:
            if connection.exec_driver_sql("SHOW transaction_read_only").scalar() == "off":
                return True
            connection.info["read_only"] = True
            return False

    def read(self) -> sa.Connection:
        """For `with`. There is no transaction: each statement sees what is committed when it starts."""
        return self._engine.connect()

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """One transaction, which is committed unless the block raises."""
        with self._turn(), self._engine.connect() as connection:
            # SQLite cannot turn a reading transaction into a writing one while another process writes.
            connection.exec_driver_sql("BEGIN IMMEDIATE" if self._sqlite else "BEGIN")
            try:
                yield connection
                connection.exec_driver_sql("COMMIT")
            except BaseException:
                try:
                    connection.exec_driver_sql("ROLLBACK")
                except exc.SQLAlchemyError:
                    connection.invalidate()
                raise

    @contextmanager
    def write_one(self) -> Iterator[sa.Connection]:
        """For a single statement that writes, which is its own transaction."""
        with self._turn(), self._engine.connect() as connection:
            yield connection

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """SQLite's writers poll for its lock, so the threads of one process queue here instead."""
        if not self._sqlite:
            yield
            return
        if not self._writer.acquire(timeout=_PATIENCE):
            raise exc.TimeoutError("the database is busy")
        try:
            yield
        finally:
            self._writer.release()

    def close(self) -> None:
        """Close the idle connections. The next use opens a new one."""
        self._engine.dispose()


def _note_use(_: object, entry: ConnectionPoolEntry) -> None:
    entry.info["used"] = time.monotonic()


def _require_fit(connection: Any, entry: ConnectionPoolEntry, _: object) -> None:
    """The pool's pre-ping, less the round trip for a connection that has just been used.

    A server that ends a session says so or closes the socket, and either makes the socket readable. A read-only
    connection serves only once: after a failover, a new one may reach a server that takes writes.
    """
    if "used" not in entry.info:  # It is new.
        return
    try:
        socket = select.poll()
        socket.register(connection.fileno(), select.POLLIN)
        is_in_doubt = time.monotonic() - entry.info["used"] > _FRESH or socket.poll(0)
        is_read_only = entry.info["read_only"] or (is_in_doubt and _is_read_only(connection))
    except Exception as error:  # Whatever the driver raises, the connection is of no use.
        raise exc.InvalidatePoolError from error
    if is_read_only:
        raise exc.InvalidatePoolError("the connection is read-only")


def _is_read_only(connection: Any) -> bool:
    with connection.execute("SHOW transaction_read_only") as cursor:
        return bool(cursor.fetchone()[0] == "on")


def _classify(context: ExceptionContext) -> Exception | None:
    error = context.original_exception
    if getattr(error, "sqlstate", None) == _READ_ONLY:
        context.is_disconnect = True  # The pool then replaces all its connections.
    if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_ERROR:
        # A statement that can never run. SQLite's driver raises the same class for it as for a locked database.
        return exc.ProgrammingError(context.statement, None, error, hide_parameters=True)
    return None


def is_refusal(error: BaseException) -> bool:
    """Whether PostgreSQL could not be reached because of what its URL says, which waiting would not mend."""
    return bool(_REFUSAL.search(str(getattr(error, "orig", ""))))


def is_untranslatable(error: BaseException) -> bool:
    """Whether a text has a character that the database's encoding lacks."""
    return getattr(getattr(error, "orig", None), "sqlstate", None) == _UNTRANSLATABLE


def narrow_encoding(connection: sa.Connection) -> str | None:
    """The database's encoding, if that cannot hold every text. SQL_ASCII keeps whatever bytes it is given."""
    if connection.dialect.name == "sqlite":
        return None
    driver: Any = connection.connection.driver_connection
    encoding: str = driver.info.parameter_status("server_encoding")
    return None if encoding in ("UTF8", "SQL_ASCII") else encoding


def cause(error: BaseException) -> str:
    """The driver's first line, for a log or a terminal."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]
