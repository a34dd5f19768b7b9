"""How the workbench's scripts are answered."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

from marshmallow import Schema

from balancing.errors import InvalidInput
from service.api.context import backend, json_body
from service.operations.errors import Conflict, NotFound, QueueFull
from service.schemas.loading import load
from service.store.paging import Document
from service.web.messages import sentence

_Arguments = ParamSpec("_Arguments")
_MOST_REASONS = 5


def answering(view: Callable[_Arguments, Document]) -> Callable[_Arguments, Document]:
    """A refusal is an everyday answer here: `refused` holds its sentences, in the page's language."""

    @wraps(view)
    def answer(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> Document:
        try:
            return view(*arguments, **named)
        except InvalidInput as error:
            return {"refused": [sentence(fault.detail) for fault in error.faults[:_MOST_REASONS]]}
        except (Conflict, NotFound, QueueFull) as error:
            return {"refused": [sentence(error.args[0])]}

    return answer


def sent(schema: Schema) -> Any:
    return load(schema, json_body(), backend().settings)
