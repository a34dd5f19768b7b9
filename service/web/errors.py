"""Failures as pages for a browser, and as problem documents for everyone else."""

from flask import Response, make_response, redirect, render_template, request, url_for
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.wrappers import Response as Answer

from balancing.errors import InvalidInput
from balancing.messages import Message
from service.api.context import body_too_large
from service.api.errors import answer_to
from service.web.language import N_, _

_HEADINGS = {
    400: N_("This cannot be read"),
    403: N_("This is not allowed"),
    404: N_("Not found"),
    405: N_("This address only takes a form"),
    409: N_("This cannot be done now"),
    412: N_("This has changed in the meantime"),
    413: N_("This is too large"),
    422: N_("This cannot be used"),
    429: N_("The service is busy"),
    500: N_("Something went wrong"),
    503: N_("The service is unavailable"),
}


def answer(error: Exception) -> Answer:
    if request.path.startswith("/api/") or "text/html" not in request.headers.get("Accept", ""):
        return answer_to(error)
    if isinstance(error, RequestEntityTooLarge) and request.blueprint == "upload":
        error = body_too_large()
    problem = answer_to(error)
    if problem.status_code != 401:
        return _page(error, problem)
    wanted = f"{request.path}?{request.query_string.decode(errors='ignore')}".removesuffix("?")
    return redirect(url_for("sign_in.show", next=wanted if request.method == "GET" and wanted != "/" else None), 303)


def _page(error: Exception, problem: Response) -> Response:
    document, status = problem.get_json(), problem.status_code
    heading = _(_HEADINGS[status]) if status in _HEADINGS else document["title"]
    causes = _causes(error, document["detail"])
    page = make_response(render_template("error.html", heading=heading, problem=document, causes=causes), status)
    page.headers.extend((name, value) for name, value in problem.headers if name in ("Allow", "Retry-After"))
    return page


def _causes(error: Exception, detail: str) -> list[tuple[str, str]]:
    """Each one's place, if it has one, and its message."""
    if isinstance(error, InvalidInput):
        return [(fault.pointer[1:], fault.detail) for fault in error.faults[:20]]
    if isinstance(error, HTTPException):
        is_stock_text = error.description == type(error).description  # It says no more than the heading.
        return [] if is_stock_text else [("", error.description or "")]
    return [("", error.args[0] if error.args and isinstance(error.args[0], Message) else detail)]
