"""What is checked before a part starts. What waiting would not mend is refused, and the rest is logged."""

import logging
import os
from contextlib import closing
from pathlib import Path

from service.broker import Broker
from service.settings import Settings, SetupError, variable
from service.store import schema
from service.store.database import UNAVAILABLE, Database, cause, is_refusal

_SHORT_KEY = 16

log = logging.getLogger(__name__)


def check_keys(settings: Settings) -> None:
    if settings.trusted_proxies and not settings.api_keys:
        raise SetupError(f"A proxy opens the service to its network, so set {variable('api_keys')} too.")
    if any(len(key) < _SHORT_KEY for key in settings.api_keys):
        log.warning(
            "A key in %s has fewer than %d characters, and could be guessed. `openssl rand -hex 24` makes a good one.",
            variable("api_keys"),
            _SHORT_KEY,
        )


def check_heartbeat_file(settings: Settings) -> None:
    if not settings.heartbeat_file:
        return
    file = Path(settings.heartbeat_file)
    if not (os.access(file, os.W_OK) if file.exists() else file.parent.is_dir() and os.access(file.parent, os.W_OK)):
        raise SetupError(f"{variable('heartbeat_file')} must name a file that this user can write.")


def broker_outage(settings: Settings) -> str | None:
    with closing(Broker(settings.broker)) as broker:
        return broker.check()


def open_database(settings: Settings) -> Database:
    """One that exists: SQLite would make an empty file."""
    url = settings.database
    if url.get_backend_name() == "sqlite" and not Path(url.database or "").exists():
        raise SetupError(f"There is no database at {url.database}. Run `taktline migrate` first.")
    return Database(url)


def check_servers(settings: Settings) -> None:
    """A server that is down is no reason not to start: the part recovers when it is back."""
    if not settings.broker_url:
        raise SetupError(
            f"Set {variable('broker_url')} to a Redis server. Only `taktline serve` has a broker of its own."
        )
    with closing(open_database(settings)) as database:
        try:
            schema.require_current(database)
        except UNAVAILABLE as error:
            if is_refusal(error):
                raise
            log.warning("The database is unavailable: %s", cause(error))
    if outage := broker_outage(settings):
        log.warning("The broker is down: %s", outage)
