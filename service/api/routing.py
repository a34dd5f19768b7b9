"""Declaring a route, with its place in the OpenAPI document."""

from collections.abc import Callable, Iterable
from functools import wraps
from http import HTTPStatus
from typing import Any

import flask_smorest
from flask import Response, request
from marshmallow import Schema, fields
from werkzeug.routing import BaseConverter

from service.api.context import backend
from service.schemas.fields import Strict
from service.schemas.loading import invalid, load

View = Callable[..., Response]

_ANY_ROUTE = (400, 401, 403, 414, 422, 431, 503)

IDEMPOTENCY_KEY = {
    "in": "header",
    "name": "Idempotency-Key",
    "description": "A repeat with the same key and body gives the same answer, and starts nothing new.",
    "schema": {"type": "string", "minLength": 1, "maxLength": 255},
}


class IdConverter(BaseConverter):
    """`<id:name>` in a path. Text that cannot be an id never reaches the database."""

    regex = "[0-9a-fA-F-]{36}"

    def to_python(self, value: str) -> str:
        return value.lower()


class Resource:
    """The routes of one blueprint."""

    def __init__(self, name: str, description: str, prefix: str = "/api/v1") -> None:
        self.blueprint = flask_smorest.Blueprint(name, __name__, url_prefix=prefix, description=description)

    def route(
        self,
        method: str,
        path: str,
        status: int,
        answer: type[Schema] | dict[str, Any] | None,
        *,
        media_type: str = "application/json",
        query: type[Schema] = Strict,
        body: type[Schema] | dict[str, Any] | None = None,
        errors: Iterable[int] = (),
        **described: Any,
    ) -> Callable[[View], View]:
        """The view gets the checked `query` as keyword arguments.

        `body` and `answer` only describe: operations check bodies themselves, so that every caller gets the same
        checks, and they build their answers without a schema's cost. `described` goes into the OpenAPI operation.
        """
        statuses = {*_ANY_ROUTE, *errors, *((404,) if "<" in path else ()), *((413, 415) if body else ())}
        success: dict[str, Any] = {"description": HTTPStatus(status).phrase}
        if answer is not None:
            success["content"] = {media_type: {"schema": answer}}
        if status in (201, 202):
            success["headers"] = {"Location": {"schema": {"type": "string"}}}
        failures = {code: f"Problem{code}" for code in sorted(statuses)}
        described["responses"] = {status: success} | described.get("responses", {}) | failures
        described["parameters"] = [{"in": "query", "schema": query}, *described.get("parameters", ())]
        if body:
            content = {"schema": body} | ({"example": described.pop("example")} if "example" in described else {})
            described["requestBody"] = {"required": True, "content": {"application/json": content}}
        schema = query()
        defaults = schema.load({})

        def register(view: View) -> View:
            @wraps(view)
            def checked(**path_values: str) -> Response:
                return view(**path_values, **(query_values(schema) if request.query_string else defaults))

            operation = self.blueprint.doc(operationId=view.__name__, **described)(checked)
            self.blueprint.route(path, methods=[method])(operation)
            return view

        return register


def query_values(schema: Schema) -> dict[str, Any]:
    try:
        given = request.args.to_dict(flat=False)
    except UnicodeDecodeError:
        raise invalid("", "the query string is not UTF-8") from None
    lists = {name for name, field in schema.fields.items() if isinstance(field, fields.List)}
    for name, values in given.items():
        if len(values) > 1 and name in schema.fields and name not in lists:
            raise invalid(f"/{name}", "may be given only once")
    query = {name: values if name in lists else values[0] for name, values in given.items()}
    checked: dict[str, Any] = load(schema, query, backend().settings)
    return checked
