"""The web pages. They are rendered on the server, from the same operations as the API."""

from flask import Blueprint, Flask, Response, request, url_for
from jinja2 import StrictUndefined
from markupsafe import Markup
from werkzeug.exceptions import BadRequest, HTTPException

from service.api import access
from service.api.context import backend
from service.web import (
    crews,
    errors,
    history,
    language,
    paging,
    products,
    sign_in,
    standards,
    upload,
    words,
    workbench,
)
from service.web.form import page as new_job
from service.web.results import comparisons, jobs, rebalancing

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_SWAGGER_POLICY = "frame-ancestors 'none'"  # Swagger UI starts from an inline script.


def install(app: Flask) -> None:
    """Call after the API's errors are installed: a browser gets them as pages instead."""
    app.register_blueprint(Blueprint("web", __name__, static_folder="static", template_folder="templates"))
    modules = (history, products, upload, new_job, jobs, rebalancing, comparisons, standards, crews, workbench, sign_in)
    for module in modules:
        app.register_blueprint(module.pages)
        app.before_request_funcs.setdefault(module.pages.name, []).append(_check_query)
    app.config["MAX_FORM_MEMORY_SIZE"] = app.config["MAX_CONTENT_LENGTH"]
    environment = app.jinja_env
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.undefined = StrictUndefined
    environment.globals["oauth_config_json"] = None  # Swagger UI's template asks for it, and is not given it.
    environment.filters.update(words.FILTERS)
    environment.globals.update(words.NAMES, may_enter=_may_enter, is_signed_in=_is_signed_in)
    environment.globals.update(address_with=paging.address_with, request=request)  # Macros see only globals.
    environment.globals.update(script=_script, stylesheet=_stylesheet)
    language.install(app)
    app.register_error_handler(HTTPException, errors.answer)
    app.register_error_handler(Exception, errors.answer)
    app.after_request(_protect)


def _script(file: str) -> Markup:
    """For a page's `head` block: a JavaScript module under static/."""
    return Markup('<script type="module" src="{}"></script>').format(url_for("web.static", filename=file))


def _stylesheet(file: str, media: str = "all") -> Markup:
    return Markup('<link rel="stylesheet" href="{}" media="{}">').format(url_for("web.static", filename=file), media)


def _check_query() -> None:
    try:
        request.query_string.decode()
    except UnicodeDecodeError:
        raise BadRequest("The address is not UTF-8.") from None


def _is_signed_in() -> bool:
    return access.is_signed_in(request, backend().settings.api_keys)


def _may_enter() -> bool:
    return not backend().settings.api_keys or _is_signed_in()


def _protect(response: Response) -> Response:
    if response.mimetype == "application/json":
        return response
    policy = _SWAGGER_POLICY if request.blueprint == "swagger_ui" else _POLICY
    response.headers.setdefault("Content-Security-Policy", policy)
    if response.mimetype == "text/html":
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["Cache-Control"] = "no-store"  # After signing out, Back shows nothing.
    return response
