"""What a view needs from the request at hand, and the common forms of its answer."""

from typing import Any
from urllib.parse import urlencode

from flask import Response, current_app, jsonify, request
from werkzeug.exceptions import RequestEntityTooLarge, UnsupportedMediaType

from balancing.messages import Message
from service.backend import Backend
from service.schemas.loading import parse_json
from service.schemas.queries import cursor_of
from service.settings import MIB, variable
from service.store.paging import Page

_CODINGS = frozenset({"br", "compress", "deflate", "gzip", "x-compress", "x-gzip", "zstd"})
_COMPRESSED = Message("body_compressed", "The body is compressed. Send it as it is, with no Content-Encoding.")


def backend() -> Backend:
    found: Backend = current_app.extensions["taktline"]
    return found


def body_too_large() -> RequestEntityTooLarge:
    limit = backend().settings.max_body_mib
    return RequestEntityTooLarge(
        Message(
            "body_too_large",
            "The body is larger than the limit of {limit} MiB ({setting}).",
            limit=limit,
            setting=variable("max_body_mib"),
        )
    )


def refuse_compressed() -> None:
    """Other values pass, since some clients name a character set in this header."""
    codings = request.environ.get("HTTP_CONTENT_ENCODING", "").lower().replace(",", " ").split()
    if _CODINGS.intersection(codings) and (request.content_length or "HTTP_TRANSFER_ENCODING" in request.environ):
        raise UnsupportedMediaType(_COMPRESSED)


def raw_body() -> bytes:
    limit = backend().settings.max_body_mib * MIB
    if (request.content_length or 0) > limit:
        raise body_too_large()
    # Werkzeug cuts a body of unknown length short at its maximum, silently. One byte more shows that it was cut.
    request.max_content_length = limit + 1
    body = request.get_data(cache=False)
    if len(body) > limit:
        raise body_too_large()
    return body


def json_body() -> Any:
    if not request.is_json:
        raise UnsupportedMediaType("Send JSON, with the header `Content-Type: application/json`.")
    body = raw_body()
    if body.startswith(b"\x1f\x8b"):  # gzip, though no header says so.
        raise UnsupportedMediaType(_COMPRESSED)
    return parse_json(body)


def idempotency_key() -> str | None:
    return request.headers.get("Idempotency-Key")


def created(document: dict[str, Any], status: int, collection: str) -> Response:
    response = jsonify(document)
    response.status_code = status
    response.headers["Location"] = f"{request.script_root}/api/v1/{collection}/{document['id']}"
    return response


def listing(page: Page) -> Response:
    """`next` has no scheme or host, so it holds behind any proxy."""
    following = None
    if page.last:
        query = urlencode({**request.args.to_dict(), "cursor": cursor_of(page.last)})
        following = f"{request.script_root}{request.path}?{query}"
    return jsonify({"items": page.items, "next": following})


def json_text(text: str) -> Response:
    return Response(text, mimetype="application/json")


def no_content() -> Response:
    response = Response(status=204)
    del response.headers["Content-Type"]
    return response
