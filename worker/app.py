"""The Celery application, set up for messages that are only wake-up calls."""

import gc
import logging
import os
import signal
import socket
import sys
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from celery import Celery, bootsteps, signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning

from balancing.solver import solve, warm_up
from service import logs
from service.broker import QUEUE, TASK, Broker
from service.settings import MIB, Settings
from service.store.database import Database
from worker.attempt import work
from worker.context import Context, Flag
from worker.repairs import BrokerConnection, Pool
from worker.slots import Slots
from worker.sweep import Sweep
from worker.watchdog import Watchdog

# A worker only listens, so without probes it would never learn that the broker's machine was restarted.
_PROBES = {"TCP_KEEPIDLE": 5, "TCP_KEEPINTVL": 2, "TCP_KEEPCNT": 5}
_TIMEOUTS = {"socket_timeout": 3, "socket_connect_timeout": 3}  # A frozen broker must not hold up a shutdown.

log = logging.getLogger(__name__)


class BrokeDown(Exception):
    """A worker that had been ready ended unasked. Its jobs have been handed back."""


def default_slots() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(max(cores - 1, 1), 8)


def create_app(context: Context, watchdog: Watchdog) -> Celery:
    app = Celery("taktline")
    app.amqp.Connection = BrokerConnection
    probes = {getattr(socket, name): value for name, value in _PROBES.items() if hasattr(socket, name)}
    app.conf.update(
        **context.settings.broker.celery_settings,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={
            "socket_keepalive": True,
            "socket_keepalive_options": probes,
            "ack_emulation": False,  # The broker need keep no copy of a message in hand: the sweep replaces lost ones.
            **_TIMEOUTS,
        },
        task_default_queue=QUEUE,
        task_ignore_result=True,
        # Together: a worker takes a message only when it has a process free for it.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_prefetch_count_reduction=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        # With remote control on, a restart of the broker during a task crashes the worker.
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
        worker_proc_alive_timeout=60,
        worker_lost_wait=0.1,  # For this long a killed child's message keeps its replacement from getting another.
        # A process that a large job has left bloated is replaced (the figure is in KiB).
        worker_max_memory_per_child=(context.settings.job_memory_mib + 512) * MIB // 1024,
    )

    @cache
    def own_context() -> Context:
        """First called in a child, which so gets connections of its own."""
        broker = Broker(context.settings.broker)
        return replace(context, database=Database(context.settings.database), announce_end=broker.announce_end)

    @app.task(name=TASK)
    def wake() -> None:
        with watchdog.working():
            work(own_context())

    return app


def run(settings: Settings, slots: int) -> int:
    """Work until SIGTERM or Ctrl-C. Gives the exit status, or raises `BrokeDown`."""
    logs.configure(settings.log_level)
    # The pool reports a killed child here. It turns propagation off, so without a handler that would be plain text.
    pool_log = logging.getLogger("multiprocessing")
    pool_log.handlers, pool_log.propagate = list(logging.root.handlers), False
    pool_log.setLevel(logging.WARNING)
    # Celery warns against root because of pickled messages, which this worker does not accept.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    gc.set_threshold(50_000, 50)  # Loading kernels and large products makes many objects, and little garbage.
    warm_up(lambda message: print(message, flush=True))  # Before the fork, so that no job pays for it.
    with Path(os.devnull).open("wb") as nowhere:  # Celery writes its shutdown notices there, past the log.
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
    context = Context(settings, Database(settings.database), Slots(slots), Flag(), solve)
    watchdog = Watchdog(slots + 1, give_up=lambda: os.kill(os.getpid(), signal.SIGTERM))
    sweep = Sweep(context, Broker(settings.broker), watchdog.observe)
    ready = Flag()
    signals_to_end: list[object] = []

    def on_ready(**_: object) -> None:
        # About a setting made on purpose above. Celery turns this warning on while it starts.
        warnings.filterwarnings("ignore", category=CPendingDeprecationWarning)
        sweep.start()
        ready.set()

    def on_signal(sig: object, **_: object) -> None:
        signals_to_end.append(sig)
        context.closing.set()

    class HandBack(bootsteps.StartStopStep):
        """After a crash, too, Celery waits for the running searches."""

        def close(self, parent: Any) -> None:
            context.closing.set()

    # A receiver for this signal keeps Celery from setting up logging its own way.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    signals.worker_ready.connect(on_ready, weak=False)
    signals.worker_shutting_down.connect(on_signal, weak=False)
    signals.task_received.connect(watchdog.note_message, weak=False)
    app = create_app(context, watchdog)
    app.steps["worker"].add(HandBack)
    gc.freeze()  # Spares each child from walking, and so copying, all that numba has loaded.
    worker = app.Worker(
        hostname=f"taktline-{os.getpid()}@{socket.gethostname()}",
        pool=Pool,
        concurrency=slots + 1,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    try:
        worker.start()
    finally:
        sweep.close()
    told_to_end = len(signals_to_end) > watchdog.gave_up  # One of them may be the watchdog's.
    if ready and not told_to_end:
        log.error("The worker broke down, and starts again.")
        raise BrokeDown
    return int(worker.exitcode or 0)
