"""Where Celery's own classes do not outlive a failing broker well.

It has no setting for any of this. tests/worker/test_breakdown.py holds each repair against the real library.
"""

from typing import Any

from celery.concurrency.asynpool import AsynPool
from celery.concurrency.prefork import TaskPool
from kombu import Connection


class BrokerConnection(Connection):
    def ensure_connection(self, *args: Any, **options: Any) -> Any:
        """Celery has no setting for the pause between tries to reconnect, which would grow to 30 s."""
        options.update(interval_start=0.2, interval_step=0.3, interval_max=3)
        return super().ensure_connection(*args, **options)

    def channel(self) -> Any:
        """It puts no message back when it closes. With the broker down, each try would leave a temporary file."""
        channel: Any = super().channel()
        channel.do_restore = False
        return channel


class _Processes(AsynPool):
    def _event_process_exit(self, hub: Any, process: Any) -> None:
        """Watch a child until it has been reaped.

        Celery stops at the first sign of its end, which can come too early or be meant for another child. Then the
        replacement is up to 5 s late, and a reconnection to the broker crashes on the child that is not watched.
        """
        pool: Any = self
        pool.maintain_pool()
        if process not in pool._pool:
            pool._untrack_child_process(process, hub)


class Pool(TaskPool):
    Pool = _Processes
