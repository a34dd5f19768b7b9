"""Turns a deadline and a stop request into a flag that compiled code can poll."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

_POLL_SECONDS = 0.02


class Deadline:
    """`flag[0]` becomes 1 when `time.perf_counter` passes the deadline, or `stop` says so."""

    def __init__(self, deadline: float, stop: Callable[[], bool] | None) -> None:
        self.flag: NDArray[np.int64] = np.zeros(1, np.int64)
        self.error: Exception | None = None
        self._stop, self._stopped = stop, False
        self._lock, self._done = threading.Lock(), threading.Event()
        self.move_to(deadline)

    def move_to(self, deadline: float) -> None:
        """Give the next stage its deadline. A stop request stays in force."""
        with self._lock:
            self._deadline = deadline
            self._look()

    def watch(self) -> None:
        while not self._done.wait(_POLL_SECONDS):
            with self._lock:
                if not self._done.is_set():
                    self._look()

    def close(self) -> None:
        """After this, `stop` is not called again."""
        with self._lock:
            self._done.set()

    def _look(self) -> None:
        try:
            self._stopped = self._stopped or (self._stop is not None and self._stop())
        except Exception as error:
            self._stopped, self.error = True, error
        self.flag[0] = self._stopped or time.perf_counter() >= self._deadline


@contextmanager
def watched_deadline(deadline: float, stop: Callable[[], bool] | None) -> Iterator[Deadline]:
    """`stop` is called from another thread. If it raises, the run halts and the error is raised here."""
    halt = Deadline(deadline, stop)
    threading.Thread(target=halt.watch, name="halt", daemon=True).start()
    try:
        yield halt
    finally:
        halt.close()
    if halt.error:
        raise halt.error
