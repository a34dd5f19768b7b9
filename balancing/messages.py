"""Messages for users: English text that also carries a code and its values, so that it can be worded another way."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, Literal, Self

from balancing.times import to_number

Document = dict[str, Any]

UNCODED = "invalid"
_MOST_LISTED = 10


class Message(str):
    """`Message("loop", "task {task} waits for itself", task="A")` is the text `task A waits for itself`.

    A code has one template in the whole project, and both are literals at the call, where Babel finds them.
    `values` are JSON: texts, numbers, lists, tasks (`line`, `id`), stations (`number`, `label`) and other messages.
    """

    code: str
    template: str
    values: dict[str, Any]

    def __new__(cls, code: str, template: str, /, **values: Any) -> Self:
        values = {name: _as_json(value) for name, value in values.items()}
        message = super().__new__(cls, _Wording({}, _joined, "number").fill(template, values))
        message.code, message.template, message.values = code, template, values
        return message

    def __reduce__(self) -> tuple[Callable[..., "Message"], tuple[str, str]]:
        return partial(Message, **self.values), (self.code, self.template)


def message_document(text: str) -> Document:
    """The JSON form of a message. Plain text has the code `invalid` and no values."""
    code, values = (text.code, text.values) if isinstance(text, Message) else (UNCODED, {})
    return {"code": code, "values": values, "detail": str(text)}


def render(
    document: Mapping[str, Any],
    templates: Mapping[str, str],
    join: Callable[[Sequence[str]], str] | None = None,
    stations: Literal["number", "label"] = "number",
) -> str:
    """A message document in the words of `templates`, which maps codes to templates. Else its own `detail`."""
    return _Wording(templates, join or _joined, stations).text(document)


class _Wording:
    def __init__(self, templates: Mapping[str, str], join: Callable[[Sequence[str]], str], stations: str) -> None:
        self._templates, self._join, self._stations = templates, join, stations

    def fill(self, template: str, values: Mapping[str, Any]) -> str:
        return template.format_map({name: self.text(value) for name, value in values.items()})

    def text(self, value: Any) -> str:
        match value:
            case {"code": code, "values": values, "detail": detail}:
                return self.fill(self._templates[code], values) if code in self._templates else str(detail)
            case {"line": line, "id": name}:
                return self._phrase(Message("task_of_line", "{id} (line {line})", id=name, line=line))
            case {"number": _, "label": _}:
                return str(value[self._stations])
            case list():
                names = [self.text(each) for each in value[:_MOST_LISTED]]
                if len(value) > _MOST_LISTED:
                    names.append(self._phrase(Message("more", "{count} more", count=len(value) - _MOST_LISTED)))
                return self._join(names)
            case float():
                return f"{Decimal(str(value)).normalize():f}"
        return str(value)

    def _phrase(self, message: Message) -> str:
        return self.text(message_document(message))


def _joined(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def _as_json(value: Any) -> Any:
    if isinstance(value, Message):
        return message_document(value)
    if isinstance(value, Decimal | Fraction):
        return to_number(value)
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        return value._asdict()
    if isinstance(value, list | tuple):
        return [_as_json(each) for each in value]
    return value
