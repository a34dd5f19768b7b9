"""Wake-up calls to the workers. A message names no job: whoever gets it takes the oldest one from the database.

So a lost message starves no job, and a late or doubled one finds nothing to do. The other way, a worker announces
that a job has ended, so that those who wait for it need not ask the database as often.
"""

import logging
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

import redis
from celery import Celery
from kombu.exceptions import KombuError
from redis.backoff import NoBackoff
from redis.retry import Retry

from service.addresses import BrokerAddress
from service.settings import SetupError, variable

TASK = "taktline.work"
QUEUE = "taktline"
DOWN = (KombuError, redis.RedisError, OSError)

_ENDINGS = "taktline.ended"
_TIMEOUT = 0.3  # Celery's defaults hold a request for 6 s and more when the broker is dead or frozen.
_FIRST_TIMEOUT = 3  # At the start no request waits, so a slow answer is worth having.
_REST = 1.0  # After a failure, requests do not each wait for the timeout again.

log = logging.getLogger(__name__)


class Broker:
    """No method but `endings` and `check` raises."""

    def __init__(self, address: BrokerAddress) -> None:
        self._address = address
        self._app = Celery("taktline", set_as_current=False)
        self._app.conf.update(
            **address.celery_settings,
            task_default_queue=QUEUE,
            task_publish_retry=False,
            broker_connection_timeout=_TIMEOUT,
            broker_transport_options={"max_retries": 0, "socket_connect_timeout": _TIMEOUT, "socket_timeout": _TIMEOUT},
        )
        self._client = self._new_client(_TIMEOUT)
        self._rest_until = 0.0

    def _new_client(self, timeout: float) -> redis.Redis:
        patience: dict[str, Any] = {"socket_timeout": timeout, "socket_connect_timeout": timeout}
        return redis.Redis(**self._address.client_options, **patience, retry=Retry(NoBackoff(), 0))

    def check(self) -> str | None:
        """Why the broker cannot be reached, or None. Raises `SetupError` for what waiting would not mend."""
        url = variable("broker_url")
        try:
            with self._new_client(_FIRST_TIMEOUT) as client:
                client.ping()
        except redis.AuthenticationError:
            raise SetupError(f"The broker refuses the password or the user in {url}, or wants one.") from None
        except redis.ResponseError as error:
            raise SetupError(f"The broker refuses {url}: {error}") from None
        except DOWN as error:
            if isinstance(cause := error.__context__, ssl.SSLCertVerificationError):
                raise SetupError(
                    f"The broker's certificate is not trusted: {cause.verify_message.rstrip('.')}. Use the host name "
                    f"that it was made for, name its CA in {variable('broker_ca_file')}, "
                    f"or set {variable('broker_verify')}=false to check nothing."
                ) from None
            return str(error)
        return None

    def wake(self, count: int = 1) -> None:
        def send() -> None:
            for _ in range(count):
                self._app.send_task(TASK, ignore_result=True)

        if count > 0 and (failure := self._attempt(send)):
            log.warning("The broker is down; waiting jobs will start when it is back: %s", failure)

    def announce_end(self, job_id: str) -> None:
        self._attempt(lambda: self._client.publish(_ENDINGS, job_id))

    def _attempt(self, send: Callable[[], object]) -> str | None:
        """Gives the failure. What is sent follows a commit, which no error of any kind may pass off as undone."""
        if time.monotonic() < self._rest_until:
            return None
        try:
            send()
        except Exception as error:
            self._rest_until = time.monotonic() + _REST
            return f"{type(error).__name__}: {error}"
        return None

    def endings(self, until: threading.Event) -> Iterator[str | None]:
        """None once it listens, then the id of each job whose end is announced. Raises one of `DOWN`."""
        with self._new_client(_TIMEOUT) as client, client.pubsub() as subscription:
            subscription.subscribe(_ENDINGS)
            while not until.is_set():
                if message := subscription.get_message(timeout=_REST):
                    yield message["data"].decode(errors="replace") if message["type"] == "message" else None

    def backlog(self) -> int | None:
        """How many messages wait, or None when the broker is down."""
        try:
            with self._app.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
                channel: Any = connection.default_channel
                return int(channel.queue_declare(QUEUE).message_count)
        except DOWN:
            return None

    def close(self) -> None:
        self._client.close()
        self._app.close()
