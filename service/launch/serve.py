"""The whole service on one machine: migrations, the embedded broker, the API and a worker."""

import fcntl
import logging
import os
import signal
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from service.backend import Backend
from service.launch import checks
from service.launch.embedded import broker_command, socket_folder
from service.launch.listener import listen, url_of
from service.launch.parts import PYTHON, make_data_dir, worker_command
from service.launch.supervisor import Part, Supervisor
from service.operations.health import readiness
from service.settings import Settings, SetupError, variable
from service.store import schema

_TICK = 0.05

log = logging.getLogger(__name__)


class Interrupted(Exception):
    """Ctrl-C or SIGTERM came before the service was ready."""


@dataclass
class Service:
    url: str
    supervisor: Supervisor
    signals: list[int]

    def keep_up(self) -> None:
        """Restart what dies, until Ctrl-C or SIGTERM."""
        while not self.signals:
            self.supervisor.tend()
            time.sleep(2 * _TICK)


@contextmanager
def running(settings: Settings, host: str, port: int, workers: int | None) -> Iterator[Service]:
    """The service, ready for jobs. When the block ends, so has every process."""
    checks.check_keys(settings)
    checks.check_heartbeat_file(settings)
    with ExitStack() as stack:
        signals = stack.enter_context(_noting_signals())
        lock = stack.enter_context(_locked(settings.data_dir))
        listener = stack.enter_context(listen(settings, host, port))
        parts = []
        if settings.broker_url:
            _require_broker(settings)
        else:
            socket = stack.enter_context(socket_folder(settings.data_dir)) / "broker"
            settings = replace(settings, broker_url=f"redis+socket://{socket}")
            parts.append(Part("broker", broker_command(socket)))
            log.info("The embedded broker is %s.", parts[0].command[0])
        url, descriptor = url_of(listener), listener.fileno()
        parts.append(Part("API", [*PYTHON, "service.launch.server", str(descriptor)], (descriptor,)))
        parts.append(Part("worker", worker_command(workers)))

        backend = stack.enter_context(closing(Backend(settings)))
        schema.upgrade(backend.database)
        if not backend.database.is_writable():
            raise SetupError(f"The database is read-only. Point {variable('database_url')} at the primary server.")
        supervisor = stack.enter_context(closing(Supervisor(parts, {**os.environ, **settings.to_environment()}, lock)))
        supervisor.tend()
        while not (all(readiness(backend).values()) and _answers(url)):
            if signals:
                raise Interrupted
            if failing := [part.name for part in parts if part.early_deaths >= 3]:
                raise SetupError(f"The {failing[0]} does not start. The log above has the cause.")
            if parts[0].name != "broker":
                _require_broker(settings)
            supervisor.tend()
            time.sleep(_TICK)
        backend.close()
        yield Service(url, supervisor, signals)


def _require_broker(settings: Settings) -> None:
    if outage := checks.broker_outage(settings):
        raise SetupError(f"Cannot reach the broker. Start it, or check {variable('broker_url')}. {outage}")


def _answers(url: str) -> bool:
    """The socket is open before the API is up, so only an answer shows that it is."""
    try:
        with closing(HTTPConnection(url.removeprefix("http://"), timeout=1)) as connection:
            connection.request("GET", "/healthz")
            return bool(connection.getresponse().read())
    except (OSError, HTTPException):
        return False


@contextmanager
def _noting_signals() -> Iterator[list[int]]:
    received: list[int] = []
    wanted = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As it is under nohup.
        wanted.append(signal.SIGHUP)
    before = {number: signal.signal(number, lambda number, _: received.append(number)) for number in wanted}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def _locked(folder: Path) -> Iterator[int]:
    """The kernel drops the lock with its holder, so what a `kill -9` leaves behind means nothing."""
    make_data_dir(folder)
    try:
        file = (folder / "serve.lock").open("a")
    except OSError as error:
        raise SetupError(f"Cannot use the data folder {folder}: {error.strerror}.") from None
    with file:
        for _ in range(20):  # A killed predecessor's reaper may hold it for a moment.
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                time.sleep(_TICK)
        else:
            raise SetupError(
                f"The data folder {folder} is in use by another `taktline serve`. "
                "Stop that one, or choose another --data-dir."
            )
        yield file.fileno()
