"""Where gunicorn's own handling of a connection falls short of the API's promises."""

import os
import socket
import time
from contextlib import suppress
from typing import Any

from gunicorn import util
from gunicorn.http.errors import ParseException
from gunicorn.workers.gthread import ThreadWorker

from service import logs
from service.api.errors import FAILED, problem

_DISCARD_SECONDS, _SILENT_SECONDS = 30, 5
_DETAILS = {
    414: "The path and the query are too long.",
    431: "The request has too many headers, or one that is too long.",
    500: FAILED,
}


class Worker(ThreadWorker):  # type: ignore[misc]
    """Gunicorn has no setting or hook for these. tests/service/test_connections.py holds each against it."""

    def init_process(self) -> None:
        util.write_error = _write_problem  # Gunicorn has no setting for its error pages.
        super().init_process()

    def handle(self, conn: Any) -> Any:
        """Wait here for the client to close. Gunicorn would do so in the one thread that accepts connections."""
        outcome = super().handle(conn)
        if outcome is False:
            with suppress(OSError):
                util.close_graceful(conn.sock.dup())
                conn.sock.shutdown(socket.SHUT_RD)
        return outcome

    def handle_error(self, req: Any, client: socket.socket, addr: Any, exc: BaseException) -> None:
        token = logs.request_id.set(logs.new_request_id())
        try:
            super().handle_error(req, client, addr, exc)
        finally:
            logs.request_id.reset(token)


def complete_path(_worker: Any, req: Any) -> None:
    """A `pre_request` hook. With SCRIPT_NAME set, gunicorn answers 500 to a path that does not begin with it.

    But a health check knows no prefix, and a proxy may have taken it off.
    """
    prefix = dict(req.headers).get("SCRIPT_NAME", os.environ.get("SCRIPT_NAME", ""))
    if not f"{req.path}/".startswith(f"{prefix.rstrip('/')}/"):
        req.path = prefix.rstrip("/") + req.path


def discard_body(_worker: Any, req: Any, environ: dict[str, Any], _response: Any) -> None:
    """A `post_request` hook. Most clients read nothing until they have sent a refused body, and would see a reset.

    Where this gives up, gunicorn finds the body unfinished and closes the connection.
    """
    if req.method == "GET" or req.body.failed or not environ:
        return
    client, deadline = environ["gunicorn.socket"], time.monotonic() + _DISCARD_SECONDS
    with suppress(OSError, ParseException):
        client.settimeout(_SILENT_SECONDS)
        while req.body.read(2**16) and time.monotonic() < deadline:
            pass
        client.settimeout(None)


def _write_problem(client: socket.socket, status: int, _reason: str, _message: str) -> None:
    """For a request that never reached the app. Gunicorn's message is dropped: it may quote a key."""
    response = problem(status, _DETAILS.get(status, "The request is not HTTP that this service can read."))
    headers = [*response.headers, ("X-Request-Id", logs.request_id.get()), ("Connection", "close")]
    lines = [f"HTTP/1.1 {response.status}", *(f"{name}: {value}" for name, value in headers), "", ""]
    util.write_nonblock(client, "\r\n".join(lines).encode() + response.get_data())
