"""The sweep, which every worker runs: it reports the worker alive, takes back dead workers' jobs, replaces lost
wake-up calls, and deletes what is past the retention."""

import logging
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from service import logs
from service.broker import Broker
from service.store import lifecycle, pruning, statistics
from service.store.database import UNAVAILABLE, cause
from service.store.tables import new_id, now
from worker.context import Context

_PAUSE = 0.5
_IN_FLIGHT = timedelta(seconds=1)  # A younger job's own message may still be on its way.
_PRUNING_PAUSE = 3600
_MOST_CALLS = 200  # The sweep fills the broker's queue no further, however many jobs wait.

log = logging.getLogger(__name__)


class Sweep:
    def __init__(self, context: Context, broker: Broker, on_backlog: Callable[[int], None] = lambda _: None) -> None:
        """`on_backlog` is told in each sweep how many messages wait, or 0 if no job does."""
        self._context, self._broker, self._on_backlog = context, broker, on_backlog
        self._worker_id = new_id()
        self._report_due = self._pruning_due = 0.0
        self._last_outage = -float("inf")
        self._database_down = False
        self._busy = threading.Lock()
        self._done = threading.Event()

    def start(self) -> None:
        # Celery forks this process to replace a dead child, which must inherit no connection and no held lock.
        os.register_at_fork(before=self._pause, after_in_parent=self._busy.release, after_in_child=self._busy.release)
        threading.Thread(target=self._run, name="sweep", daemon=True).start()
        log.info("The worker is ready.")

    def _pause(self) -> None:
        self._busy.acquire()
        self._context.database.close()

    def close(self) -> None:
        self._done.set()
        with self._busy, suppress(*UNAVAILABLE), self._context.database.write() as connection:
            statistics.remove_worker(connection, self._worker_id)

    def _run(self) -> None:
        while True:
            with self._busy:
                if self._done.is_set():
                    return
                try:
                    self.once()
                except Exception:
                    log.exception("The sweep failed, and will run again.")
            self._done.wait(_PAUSE)

    def once(self) -> None:
        try:
            self._report()
            self._take_back()
            self._call()
            self._database_down = False
            if file := self._context.settings.heartbeat_file:
                Path(file).touch()
            self._prune()
        except UNAVAILABLE as error:
            if not self._database_down:
                log.warning("The database is unavailable: %s", cause(error))
            self._database_down, self._last_outage = True, time.monotonic()

    def _report(self) -> None:
        lease = self._context.settings.lease_seconds
        if time.monotonic() >= self._report_due:
            with self._context.database.write() as connection:
                statistics.report_worker(connection, self._worker_id, lease)
            self._report_due = time.monotonic() + lease / 5

    def _take_back(self) -> None:
        # No lease could be renewed while the database was down, so living workers first get the time to do that.
        if time.monotonic() - self._last_outage < self._context.settings.lease_seconds / 2:
            return
        with self._context.database.read() as connection:
            if not lifecycle.any_expired(connection):
                return
        with self._context.database.write() as connection:
            taken = lifecycle.expire_leases(connection)
        for job_id, status in taken.items():
            log.warning("The job's worker fell silent.", extra=logs.fields(job_id=job_id, status=status))

    def _prune(self) -> None:
        """A batch in each sweep, so that a long history does not keep the sweep from its other duties."""
        days = self._context.settings.retention_days
        if not days or time.monotonic() < self._pruning_due:
            return
        self._pruning_due = time.monotonic() + _PRUNING_PAUSE
        if any(pruned := pruning.prune_some(self._context.database, now() - timedelta(days=days))):
            log.info("Deleted what was past the retention.", extra=logs.fields(**pruned._asdict()))
            self._pruning_due = 0.0

    def _call(self) -> None:
        with self._context.database.read() as connection:
            wanted = statistics.ready_jobs(connection, now() - _IN_FLIGHT, _MOST_CALLS)
            waiting = lifecycle.waits_for_slot(connection)
        if waiting and not wanted and self._context.slots.take():
            self._context.slots.release()
            wanted = 1
        backlog = self._broker.backlog() if wanted else None
        self._on_backlog(backlog or 0)
        if backlog is not None:
            self._broker.wake(wanted - backlog)
