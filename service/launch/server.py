"""The API under gunicorn. `python -m service.launch.server FD` serves a socket that the supervisor holds."""

import gc
import logging
import resource
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from service import logs
from service.app import create_app
from service.backend import Backend
from service.launch.connections import Worker, complete_path, discard_body
from service.settings import Settings
from service.waiting import MAX_WAITERS

_THREADS = MAX_WAITERS + 100  # They are started only as they are needed.
_CONNECTIONS = 2 * _THREADS


class _Logger(Logger):  # type: ignore[misc]
    """Sends gunicorn's messages to the JSON log."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True
        self.error_log.setLevel(logging.root.level)

    def warning(self, msg: str, *args: Any, **kwargs: Any) -> None:
        # About a malformed request gunicorn quotes the bad header, which may hold a key.
        if msg.startswith("Invalid request"):
            msg, args = "A malformed request was refused.", ()
        super().warning(msg, *args, **kwargs)


class Server(BaseApplication):  # type: ignore[misc]
    """`make_app` is called in each process, after the fork."""

    def __init__(self, settings: Settings, descriptor: int, make_app: Callable[[], Flask]) -> None:
        self._settings, self._descriptor, self._make_app = settings, descriptor, make_app
        super().__init__()

    def load_config(self) -> None:
        options = {
            "bind": f"fd://{self._descriptor}",
            "workers": self._settings.api_processes,
            "worker_class": Worker,
            "threads": _THREADS,
            "worker_connections": _CONNECTIONS,
            "keepalive": 30,
            "graceful_timeout": 5,
            "control_socket_disable": True,
            "logger_class": _Logger,
            "post_worker_init": _after_start,
            "pre_request": complete_path,
            "post_request": discard_body,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._make_app()


def _after_start(worker: Any) -> None:
    if backend := worker.wsgi.extensions.get("taktline"):
        backend.watcher.closing = lambda: not worker.alive
    # A large body is a great many small objects. At the default pace, the collector takes longer than the parser.
    gc.freeze()
    gc.set_threshold(50_000, 50)


def run(settings: Settings, descriptor: int) -> None:
    """Serve until SIGTERM, then exit."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = 2 * _CONNECTIONS
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted if hard < 0 else min(wanted, hard), hard))
    Server(settings, descriptor, lambda: create_app(Backend(settings))).run()


if __name__ == "__main__":
    _settings = Settings.from_environment()
    logs.configure(_settings.log_level)
    run(_settings, int(sys.argv[1]))
