"""`ETag` and `If-Match`, so that two people who edit at once do not overwrite each other unknowingly."""

import re
from typing import Any

from flask import Response, jsonify, request

IF_MATCH = {
    "in": "header",
    "name": "If-Match",
    "description": "The `ETag` that was read. The answer is 412 if there is a later revision by now.",
    "schema": {"type": "string"},
}


def tagged(document: dict[str, Any], response: Response | None = None) -> Response:
    response = response or jsonify(document)
    response.set_etag(str(document["revision"]))
    return response


def expected_revisions() -> set[int] | None:
    """None where any will do. Weak tags count too, since a proxy that compresses makes them weak."""
    if "If-Match" not in request.headers or request.if_match.star_tag:
        return None
    return {int(tag) for tag in request.if_match.as_set(include_weak=True) if re.fullmatch("[0-9]{1,10}", tag or "")}
