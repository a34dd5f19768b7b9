"""The Flask application."""

import logging
import re
import time

from flask import Flask, Response, g, request
from flask.json.provider import DefaultJSONProvider

from service import logs, web
from service.api import access, context, errors, openapi, swagger
from service.api.proxies import BehindProxies
from service.api.resources import RESOURCES
from service.backend import Backend
from service.settings import MIB

_REQUEST_ID = re.compile(r"[A-Za-z0-9._:-]{1,100}")
_QUIET = ("/healthz", "/readyz", "/metrics")

log = logging.getLogger("service.request")


class _Json(DefaultJSONProvider):
    sort_keys = False


def create_app(backend: Backend) -> Flask:
    app = Flask("service", static_folder=None)
    app.json = _Json(app)
    app.extensions["taktline"] = backend
    app.config["MAX_CONTENT_LENGTH"] = backend.settings.max_body_mib * MIB
    app.url_map.merge_slashes = False
    api = openapi.describe(app)
    for resource in RESOURCES:
        api.register_blueprint(resource.blueprint)
    swagger.install(app)
    errors.install(app)
    web.install(app)
    app.before_request(_begin)
    access.install(app)
    app.before_request(context.refuse_compressed)
    app.after_request(_finish)
    if trusted := backend.settings.trusted_proxies:
        app.wsgi_app = BehindProxies(app.wsgi_app, trusted)  # type: ignore[method-assign]  # As Flask documents it.
    return app


def _begin() -> None:
    g.began = time.perf_counter()
    given = request.environ.get("HTTP_X_REQUEST_ID", "")
    logs.request_id.set(given if _REQUEST_ID.fullmatch(given) else logs.new_request_id())
    logs.job_id.set((request.view_args or {}).get("job_id"))
    if "CONTENT_LENGTH" in request.environ:
        # Gunicorn ends a body that is cut off as if it were whole. Without this mark, Werkzeug counts the bytes.
        request.environ.pop("wsgi.input_terminated", None)


def _finish(response: Response) -> Response:
    response.headers.add("X-Request-Id", logs.request_id.get())
    response.headers.add("X-Content-Type-Options", "nosniff")
    # Neither the query nor any header is logged: a key may stand in them.
    method, path, status = request.method, request.path, response.status_code
    seconds = round(time.perf_counter() - g.began, 4)
    level = logging.DEBUG if path in _QUIET else logging.INFO
    fields = logs.fields(client=request.remote_addr, method=method, path=path, status=status, seconds=seconds)
    log.log(level, "request", extra=fields)
    logs.request_id.set(None)
    logs.job_id.set(None)
    return response
