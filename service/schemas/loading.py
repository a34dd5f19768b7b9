"""From bytes to a JSON document, and from a document to checked values or faults with pointers."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

from marshmallow import Schema, ValidationError

from balancing.errors import Fault, InvalidInput
from balancing.messages import Message
from service.schemas.fields import MAX_ERRORS, NOT_A_NUMBER, NOT_FINITE, NOT_WHOLE, limits
from service.schemas.objects import NOT_NULL, REQUIRED
from service.settings import Settings

TOO_DEEP = Message("body_too_deep", "the JSON is nested too deeply")

# marshmallow formats a field's `error_messages`, which leaves their text and loses their codes.
_FORMATTED: dict[str, Message] = {each: each for each in (REQUIRED, NOT_NULL, NOT_A_NUMBER, NOT_FINITE, NOT_WHOLE)}


def invalid(pointer: str, detail: str) -> InvalidInput:
    return InvalidInput([Fault(pointer, detail)])


def parse_json(body: bytes) -> Any:
    try:
        return json.loads(body)
    except json.JSONDecodeError as error:
        detail = Message(
            "body_not_json",
            "the body is not JSON: {cause} (line {line}, column {column})",
            cause=error.msg,
            line=error.lineno,
            column=error.colno,
        )
    except UnicodeDecodeError as error:
        detail = Message("body_not_utf8", "the body is not UTF-8 (byte {byte})", byte=error.start)
    except RecursionError:
        detail = TOO_DEEP
    except ValueError:
        detail = Message("body_long_number", "the JSON holds a number with too many digits")
    raise invalid("", detail)


def load(schema: Schema, document: Any, settings: Settings) -> Any:
    token = limits.set(settings)
    try:
        return schema.load(document)
    except ValidationError as error:
        raise as_invalid(error.messages) from None
    finally:
        limits.reset(token)


def as_invalid(messages: Any) -> InvalidInput:
    return InvalidInput(islice(_faults(messages, ""), MAX_ERRORS))


def _faults(messages: Any, pointer: str) -> Iterator[Fault]:
    if isinstance(messages, dict):
        for name, inner in messages.items():
            step = "" if name == "_schema" else "/" + str(name)[:200].replace("~", "~0").replace("/", "~1")
            yield from _faults(inner, pointer + step)
    elif isinstance(messages, list):
        for inner in messages:
            yield from _faults(inner, pointer)
    elif isinstance(messages, Fault):
        yield Fault(pointer + messages.pointer, messages.detail)
    else:
        yield Fault(pointer, _FORMATTED.get(messages, messages))
