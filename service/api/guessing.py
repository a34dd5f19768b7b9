"""Slowing down a client that keeps sending wrong keys. A right key never comes here, so nobody is locked out."""

import logging
import threading
import time
from collections import OrderedDict

from werkzeug.exceptions import TooManyRequests

from balancing.messages import Message
from service import logs

_FREE = 5  # Wrong keys that are answered at once.
_FIRST_DELAY, _LONGEST_DELAY = 0.25, 4.0
_FORGOTTEN_AFTER = 600  # Seconds without a wrong key.
_MOST_CLIENTS = 10_000
_MOST_DELAYED = 32  # Each holds one of the server's threads.

log = logging.getLogger(__name__)


class WrongKeys:
    """Counted for each client's address, in one process."""

    def __init__(self) -> None:
        self._clients: OrderedDict[str, tuple[int, float]] = OrderedDict()  # The count, and when it last grew.
        self._lock = threading.Lock()
        self._delayed = threading.Semaphore(_MOST_DELAYED)

    def slow_down(self, client: str) -> None:
        count = self._count(client)
        delay = min(_FIRST_DELAY * 2 ** min(count - _FREE - 1, 10), _LONGEST_DELAY) if count > _FREE else 0
        log.warning("A wrong key was sent.", extra=logs.fields(client=client, count=count, delay=delay))
        if not delay:
            return
        if not self._delayed.acquire(blocking=False):
            raise TooManyRequests(Message("too_many_wrong_keys", "The key is wrong, and too many wrong ones came."))
        try:
            time.sleep(delay)
        finally:
            self._delayed.release()

    def _count(self, client: str) -> int:
        moment = time.monotonic()
        with self._lock:
            count, last = self._clients.pop(client, (0, moment))
            count = count + 1 if moment - last < _FORGOTTEN_AFTER else 1
            self._clients[client] = count, moment
            if len(self._clients) > _MOST_CLIENTS:
                self._clients.popitem(last=False)
        return count
