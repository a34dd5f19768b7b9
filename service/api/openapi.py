"""The OpenAPI document at /openapi.json."""

from importlib.metadata import version
from typing import Any

from flask import Flask
from flask_smorest import Api

from service.api.errors import MEDIA_TYPE
from service.api.routing import IdConverter
from service.schemas.answers import ProblemSchema

_ERRORS = {
    400: "The request is not well-formed HTTP, or its body was cut off.",
    401: "Keys are set, and the request has none of them.",
    403: "No key is set, and the Host or the Origin is not this machine.",
    404: "There is nothing with this id.",
    409: "The state of the job does not allow this.",
    412: "There is a later revision than the one in If-Match. Nothing was changed.",
    413: "The body is past the limit.",
    414: "The path and the query are too long.",
    415: "The body's Content-Type is not the one that this route takes.",
    422: "Bad input. `errors` points at each fault, and nothing was stored.",
    429: "Too many jobs are waiting.",
    431: "There are too many headers, or one is too long.",
    503: "The service is unavailable for now.",
}


class _Api(Api):  # type: ignore[misc]
    DEFAULT_ERROR_RESPONSE_NAME = None  # Each route lists its errors; a catch-all would hide an undescribed one.


def _resolve_alternatives(converter: Any, field: Any, *, ret: dict[str, Any]) -> dict[str, Any]:
    """apispec copies a field's `anyOf` as it is, with any schema classes in it."""

    def resolved(form: Any) -> Any:
        if isinstance(form, list):
            return [resolved(each) for each in form]
        if isinstance(form, dict):
            return {name: resolved(each) for name, each in form.items()}
        return converter.resolve_nested_schema(form) if isinstance(form, type) else form

    return {"anyOf": resolved(ret["anyOf"])} if "anyOf" in field.metadata else {}


def describe(app: Flask) -> Api:
    """The `Api` on which blueprints are to be registered."""
    app.config.update(
        API_TITLE="Taktline",
        API_VERSION=version("taktline"),
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/",
        API_SPEC_OPTIONS={
            "info": {"description": "Assembly line balancing for straight lines, U-lines and two nested U-lines."},
            "security": [{"key": []}],
        },
    )
    app.url_map.converters["id"] = IdConverter
    api = _Api(app)
    api.ma_plugin.converter.add_attribute_function(_resolve_alternatives)
    api.register_converter(IdConverter, lambda _: {"type": "string", "format": "uuid"})
    api.spec.components.security_scheme(
        "key", {"type": "http", "scheme": "bearer", "description": "Needed where TAKTLINE_API_KEYS is set."}
    )
    for status, description in _ERRORS.items():
        response = {"description": description, "content": {MEDIA_TYPE: {"schema": ProblemSchema}}}
        if status in (429, 503):
            response["headers"] = {"Retry-After": {"description": "Seconds.", "schema": {"type": "integer"}}}
        api.spec.components.response(f"Problem{status}", response, lazy=True)
    return api
