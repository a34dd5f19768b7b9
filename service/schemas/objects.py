"""The bases of the objects in a request."""

from itertools import islice
from typing import Any

from marshmallow import Schema, fields, pre_load

from balancing.messages import Message

REQUIRED = Message("required", "this field is required")
NOT_NULL = Message("not_null", "must not be null")
NOT_AN_OBJECT = Message("not_an_object", "must be an object")

_UNKNOWN = Message("unknown_field", "unknown field")
_MAX_MEMBERS = 50


class Strict(Schema):
    """Unknown fields are errors."""

    error_messages = {"unknown": _UNKNOWN, "type": NOT_AN_OBJECT}  # noqa: RUF012
    # Members that an answer has and that mean nothing in a request, so that the answer can be sent back.
    ignored: frozenset[str] = frozenset()

    def on_bind_field(self, field_name: str, field_obj: "fields.Field[Any]") -> None:
        field_obj.error_messages = field_obj.error_messages | {"required": REQUIRED, "null": NOT_NULL}

    @pre_load
    def _trim(self, data: Any, **_: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if len(data) > _MAX_MEMBERS:  # Enough to report as unknown; a million would take seconds.
            data = dict(islice(data.items(), _MAX_MEMBERS)) | {name: data[name] for name in self.fields if name in data}
        return {name: value for name, value in data.items() if self._counts(name, value)}

    def _counts(self, name: str, value: Any) -> bool:
        return name not in self.ignored


class Body(Strict):
    """An object in a JSON body. An optional field that is null is left out, as .NET and Jackson mean it."""

    def on_bind_field(self, field_name: str, field_obj: "fields.Field[Any]") -> None:
        super().on_bind_field(field_name, field_obj)
        field_obj.allow_none = field_obj.allow_none or not field_obj.required

    def _counts(self, name: str, value: Any) -> bool:
        left_out = value is None and name in self.fields and not self.fields[name].required
        return not left_out and super()._counts(name, value)
