"""Every error as a problem document (RFC 9457)."""

import json
import logging
from http import HTTPStatus
from typing import Any

from flask import Flask, Response, request
from gunicorn.http.errors import ParseException
from sqlalchemy.exc import IntegrityError
from werkzeug.exceptions import ClientDisconnected, HTTPException

from balancing.errors import Fault, InvalidInput
from balancing.formats import InvalidFile
from balancing.messages import Message, message_document
from service import logs
from service.operations.errors import Conflict, NotFound, QueueFull, Stale
from service.schemas.fields import MAX_ERRORS
from service.store.database import UNAVAILABLE, cause, is_untranslatable

MEDIA_TYPE = "application/problem+json"
RETRY_AFTER = "5"
FAILED = Message("service_failed", "The service failed. Its log has the cause, under this request_id.")
_LOST_RACE = Message("lost_race", "Another request changed a product or job that this one uses. Send it again.")
_CUT_OFF = Message("body_cut_off", "The body was cut off or damaged on its way. Send it again.")
_DATABASE_DOWN = Message("database_unavailable", "The database is unavailable. Try again shortly.")
_UNTRANSLATABLE = Message(
    "database_encoding",
    "a name has a character that the database's encoding lacks. Leave it out, or have the database converted to UTF8",
)

log = logging.getLogger(__name__)


def problem(status: int, detail: str, **members: Any) -> Response:
    """A `detail` that is a `Message` brings its code and values."""
    told = message_document(detail) if isinstance(detail, Message) else {"detail": detail}
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, **told, **members}
    response = Response(json.dumps({**body, "request_id": logs.request_id.get()}), status, mimetype=MEDIA_TYPE)
    if status in (429, 503):
        response.headers["Retry-After"] = RETRY_AFTER
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def answer_to(error: Exception) -> Response:
    """The one place where a failure becomes a status and a message."""
    match error:
        case InvalidFile(faults=in_file):
            more = f" (and {len(in_file) - 1:,} more: see errors)" if in_file[1:] else ""
            errors = [fault.to_json() for fault in in_file]
            return problem(422, f"{in_file[0].detail}{more}", errors=errors)
        case InvalidInput(faults=faults):
            errors = [{"pointer": fault.pointer, **message_document(fault.detail)} for fault in faults[:MAX_ERRORS]]
            first = f"{faults[0].pointer}: {faults[0].detail}" if faults[0].pointer else faults[0].detail
            return problem(422, first + (" (and more: see errors)" if faults[1:] else ""), errors=errors)
        case NotFound():
            return problem(404, error.args[0])
        case Conflict():
            return problem(409, error.args[0])
        case Stale():
            return problem(412, error.args[0])
        case IntegrityError():
            log.warning("A request lost a race: %s", cause(error))
            return problem(409, _LOST_RACE)
        case QueueFull():
            return problem(429, error.args[0])
        case ClientDisconnected() | ParseException():
            return problem(400, _CUT_OFF)
        case HTTPException(code=int(status)):
            response = problem(status, error.description or "")
            response.headers.extend((name, value) for name, value in error.get_headers() if name == "Allow")
            return response
    if is_untranslatable(error):
        return answer_to(InvalidInput([Fault("", _UNTRANSLATABLE)]))
    if isinstance(error, UNAVAILABLE):
        log.error("The database is unavailable: %s", cause(error))
        return problem(503, _DATABASE_DOWN)
    log.error("%s %s failed", request.method, request.path, exc_info=error)
    return problem(500, FAILED)


def install(app: Flask) -> None:
    app.register_error_handler(HTTPException, answer_to)
    app.register_error_handler(Exception, answer_to)
