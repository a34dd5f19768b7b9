"""Real processes, with their output in files. `with` ends them and all their children."""

import json
import os
import re
import signal
import subprocess
import sys
import uuid
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any, Self

import psutil

from service.settings import Settings, variable
from service.store import schema
from service.store.database import Database
from tests.support.client import HttpClient
from tests.support.quick import skip_if_quick
from tests.support.waiting import until

READY = "(The worker is ready)"


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def family_of(process: subprocess.Popen[bytes]) -> list[psutil.Process]:
    """The process and its descendants."""
    if process.poll() is not None:
        return []
    parent = psutil.Process(process.pid)
    return [parent, *parent.children(recursive=True)]


def signal_all(family: Sequence[psutil.Process], how: signal.Signals) -> None:
    for member in family:
        with suppress(psutil.NoSuchProcess):
            member.send_signal(how)


def _is_still(process: psutil.Process) -> bool:
    """After SIGSTOP. The parent in a vfork sleeps until its child goes on, so it would never show as stopped."""
    try:
        return process.status() in (psutil.STATUS_STOPPED, psutil.STATUS_ZOMBIE, psutil.STATUS_DISK_SLEEP)
    except psutil.NoSuchProcess:
        return True


def freeze_family(process: subprocess.Popen[bytes]) -> list[psutil.Process]:
    """Gives the family once it stands still, with any child that was started meanwhile."""

    def stands_still() -> bool:
        family = family_of(process)
        signal_all(family, signal.SIGSTOP)
        return all(map(_is_still, family)) and set(family_of(process)) <= set(family)

    until(stands_still, "the processes to freeze")
    return family_of(process)


def kill_family(process: subprocess.Popen[bytes]) -> None:
    family = freeze_family(process)
    signal_all(family, signal.SIGKILL)
    process.wait()
    until(lambda: not any(map(is_alive, family)), "the processes to die")


def environment_with(variables: Mapping[str, str]) -> dict[str, str]:
    """No setting comes from the environment of the tests but the kernels' cache."""
    kept = {n: v for n, v in os.environ.items() if not n.startswith("TAKTLINE_") or n.endswith("CACHE_DIR")}
    return {**kept, **variables}


class Process:
    def __init__(self, folder: Path, name: str, command: Sequence[str], variables: Mapping[str, str]) -> None:
        skip_if_quick()
        self._files = [folder / f"{name}-{uuid.uuid4().hex[:8]}.{kind}" for kind in ("out", "log")]
        with self._files[0].open("wb") as out, self._files[1].open("wb") as log:
            self.process = subprocess.Popen(
                command, cwd=folder, env=environment_with(variables), stdout=out, stderr=log, start_new_session=True
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        if "PYTEST_CURRENT_TEST" in os.environ:
            print(self.errors[-5000:])  # pytest shows this only for a test that failed.

    @property
    def output(self) -> str:
        return self._files[0].read_text()

    @property
    def errors(self) -> str:
        return self._files[1].read_text()

    @property
    def log(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.errors.split("\n")[:-1]]

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def family(self) -> list[psutil.Process]:
        return family_of(self.process)

    def wait(self) -> int:
        return self.process.wait(timeout=180)

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        self.process.send_signal(how)
        return self.wait()

    def kill(self) -> None:
        """`kill -9` of the whole family."""
        kill_family(self.process)

    def find(self, pattern: str) -> str:
        """The first group of `pattern`, once the process has written it."""

        def written() -> re.Match[str] | None:
            assert self.alive, self.errors
            return re.search(pattern, self.output + self.errors)

        return until(written, pattern, patience=300)[1]


class Command(Process):
    """`taktline` with these arguments. `settings` are named as in `Settings`."""

    def __init__(self, folder: Path, *arguments: str, **settings: object) -> None:
        variables = {variable(name): str(value) for name, value in settings.items()}
        super().__init__(folder, arguments[0], [sys.executable, "-m", "service", *arguments], variables)


class Serve(Command):
    """`taktline serve` on a free port, with its data in `folder / "data"`."""

    def __init__(self, folder: Path, *arguments: str, **settings: object) -> None:
        super().__init__(folder, "serve", "--port", "0", "--data-dir", "data", "--workers", "1", *arguments, **settings)

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.push(self)
            self.api = HttpClient(self.find(r"ready at (\S+) "))
            stack.pop_all()
        return self


class Deployment(ExitStack):
    """`taktline api` on a given broker and database, which is migrated first. Workers are started on request."""

    def __init__(self, folder: Path, database_url: str, broker_url: str, **settings: object) -> None:
        super().__init__()
        self._folder = folder
        self.settings = {"database_url": database_url, "broker_url": broker_url, **settings}
        self.database = self.enter_context(closing(Database(Settings(database_url=database_url).database)))
        self.workers: list[Command] = []  # Dead ones too, for their logs.

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.push(self)
            schema.upgrade(self.database)
            self.start_api()
            stack.pop_all()
        return self

    def start(self, *arguments: str) -> Command:
        return self.enter_context(Command(self._folder, *arguments, **self.settings))

    def start_api(self) -> None:
        self.server = self.start("api", "--port", "0")
        key = str(self.settings.get("api_keys", "")).partition(",")[0]
        self.api = HttpClient(self.server.find(r"Listening at: (http://\S+)"), key or None)

    def start_workers(self, count: int) -> list[Command]:
        """Start as many as are missing, each with one slot, and give the living ones."""
        missing = count - sum(worker.alive for worker in self.workers)
        self.workers += [self.start("worker", "--workers", "1") for _ in range(missing)]
        return [worker for worker in self.workers if worker.alive]

    def ready_workers(self, count: int) -> list[Command]:
        living = self.start_workers(count)
        for worker in living:
            worker.find(READY)
        until(lambda: self.api.metrics()["taktline_workers"] >= count, "the workers to report")
        return living

    def logged(self, job_id: str, words: str) -> list[dict[str, Any]]:
        """The workers' log entries about this job that have these words, oldest first."""
        entries = [entry for worker in self.workers for entry in worker.log if entry.get("job_id") == job_id]
        return sorted((entry for entry in entries if words in entry["message"]), key=lambda entry: entry["time"])
