"""Noticing that Celery has stopped taking messages, as it can after a broker's failure without any error."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from worker.slots import Slots

_PATIENCE = 40  # Sweeps. Seconds would also count the time for which this process was frozen.

log = logging.getLogger(__name__)


class Watchdog:
    """Made before the fork. `give_up` is called once messages have waited too long beside a free process."""

    def __init__(self, processes: int, give_up: Callable[[], None]) -> None:
        self.gave_up = False
        self._give_up = give_up
        self._busy = Slots(processes)
        self._unanswered = 0

    @contextmanager
    def working(self) -> Iterator[None]:
        """For a child, while it answers a message."""
        while not self._busy.take():  # `observe` holds the last one for a moment.
            time.sleep(0.001)
        try:
            yield
        finally:
            self._busy.release()

    def note_message(self, **_: object) -> None:
        self._unanswered = 0

    def observe(self, backlog: int) -> None:
        is_ignored = backlog > 0 and self._busy.take()
        self._busy.release()
        self._unanswered = self._unanswered + 1 if is_ignored else 0
        if self._unanswered == _PATIENCE and not self.gave_up:
            log.error("Messages wait in the broker, but this worker takes none.")
            self.gave_up = True
            self._give_up()

    def close(self) -> None:
        self._busy.close()
