"""Strict fields: a boolean is no number, text is fit to store, and sizes are checked before contents."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sized
from contextvars import ContextVar
from decimal import Decimal
from typing import Any

from marshmallow import ValidationError, fields, validate

from balancing.formats import MAX_ID_LENGTH, MAX_NAME_LENGTH
from balancing.messages import Message
from balancing.times import to_time
from service.schemas.objects import NOT_AN_OBJECT
from service.schemas.objects import Strict as Strict
from service.settings import Settings, variable

MAX_ERRORS = 100
ID_FORMS = [{"type": "string", "minLength": 1, "maxLength": MAX_ID_LENGTH}, {"type": "integer"}]

NOT_A_NUMBER = Message("must_be_number", "must be a number")
NOT_FINITE = Message("must_be_finite", "must be a finite number")
NOT_WHOLE = Message("must_be_whole", "must be a whole number")

limits: ContextVar[Settings] = ContextVar("limits")

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class Count(int):
    """A whole number that a message shows with separators: 10,000."""

    def __str__(self) -> str:
        return f"{int(self):,}"


def past_limit(what: Message, setting: str) -> Message:
    limit, name = Count(getattr(limits.get(), setting)), variable(setting)
    return Message("past_setting", "{what}; the limit is {limit} ({setting})", what=what, limit=limit, setting=name)


def refuse_over(items: Sized, most: int) -> None:
    if len(items) > most:
        count, limit = Count(len(items)), Count(most)
        raise ValidationError(
            Message("too_many_items", "there are {count} items; the limit is {limit}", count=count, limit=limit)
        )


def text(value: object, longest: int) -> str:
    if not isinstance(value, str):
        raise ValidationError(Message("must_be_text", "must be text"))
    if len(value) > longest:
        raise ValidationError(Message("must_be_shorter", "must be at most {most} characters long", most=Count(longest)))
    if _UNSTORABLE.search(value):
        raise ValidationError(Message("must_be_storable", "must not hold a NUL character or a lone surrogate"))
    return value


def task_id(value: object) -> str:
    if type(value) is int:
        value = str(value)
    elif not isinstance(value, str):
        raise ValidationError(Message("must_be_id", "an id must be text or an integer"))
    return text(value, MAX_ID_LENGTH)


def number(value: object) -> int | float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValidationError(NOT_A_NUMBER)
    if isinstance(value, float) and not math.isfinite(value):
        raise ValidationError(NOT_FINITE)
    return value


class Between(validate.Range):
    """marshmallow's own would format its error, which leaves plain text with no code."""

    def __call__(self, value: Any) -> Any:
        try:
            return super().__call__(value)
        except ValidationError:
            least, most = (Count(end) if isinstance(end, int) else end for end in (self.min, self.max))
        if self.min_inclusive:
            raise ValidationError(Message("must_be_between", "must be from {least} to {most}", least=least, most=most))
        raise ValidationError(
            Message("must_be_above", "must be above {least} and at most {most}", least=least, most=most)
        )


class _OneOf(validate.OneOf):
    def __call__(self, value: Any) -> Any:
        if value not in self.choices:
            raise ValidationError(Message("must_be_one_of", "must be one of {choices}", choices=self.choices_text))
        return value


class Text(fields.String):
    def __init__(self, longest: int = MAX_NAME_LENGTH, **options: Any) -> None:
        super().__init__(metadata={"maxLength": longest, **options.pop("metadata", {})}, **options)
        self._longest = longest

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> str:
        return text(value, self._longest)


class Choice(Text):
    def __init__(self, choices: Any, **options: Any) -> None:
        super().__init__(validate=_OneOf(list(choices)), **options)


class StoredId(Text):
    """The id of a product, a job or a crew. Some clients write a UUID in capitals."""

    def __init__(self, **options: Any) -> None:
        super().__init__(MAX_ID_LENGTH, **options)

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> str:
        return super()._deserialize(value, attr, data).lower()


class TaskId(fields.Raw):
    def __init__(self, **options: Any) -> None:
        super().__init__(metadata={"anyOf": ID_FORMS}, **options)

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> str:
        return task_id(value)


class Whole(fields.Integer):
    def __init__(self, least: int, most: int, **options: Any) -> None:
        metadata = ({"format": "int64"} if most >= 2**31 else {}) | options.pop("metadata", {})
        super().__init__(validate=Between(least, most), metadata=metadata, **options)

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> int:
        if int(number(value)) != value:
            raise ValidationError(NOT_WHOLE)
        return int(value)


class Number(fields.Float):
    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> float:
        return number(value)


class Amount(fields.Field[Decimal]):
    """A share, a factor or a limit, kept to six decimals."""

    def __init__(self, least: float = 0, most: float = 10**12, **options: Any) -> None:
        metadata = {"type": "number", "minimum": least, "maximum": most, **options.pop("metadata", {})}
        super().__init__(metadata=metadata, **options)
        self._between = Between(least, most)

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> Decimal:
        return to_time(self._between(number(value)))


class Time(fields.Field[Decimal]):
    """In the product's time unit, kept to six decimals."""

    def __init__(self, *, positive: bool = False, **options: Any) -> None:
        metadata = {"type": "number", "minimum": 0.000001 if positive else 0, **options.pop("metadata", {})}
        super().__init__(metadata=metadata, **options)
        self._positive = positive

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> Decimal:
        if number(value) > limits.get().max_time:
            raise ValidationError(past_limit(Message("time_too_large", "the time is too large"), "max_time"))
        if value < 0:
            raise ValidationError(Message("negative_time", "a time cannot be negative"))
        try:
            time = to_time(value)
        except ValueError as error:
            raise ValidationError(error.args[0]) from None
        if self._positive and not time:
            raise ValidationError(Message("must_be_positive", "must be at least 0.000001"))
        return time


class Items(fields.List[Any]):
    """A list whose length is checked first."""

    def __init__(self, inner: "fields.Field[Any]", least: int = 0, most: int | None = None, **options: Any) -> None:
        sizes = {"minItems": least} | ({"maxItems": most} if most else {})
        super().__init__(inner, metadata=sizes | options.pop("metadata", {}), **options)
        self._least, self._most = least, most

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> list[Any]:
        if not isinstance(value, list):
            raise ValidationError(Message("must_be_list", "must be a list"))
        if not value and self._least == 1:
            raise ValidationError(Message("must_not_be_empty", "must have at least 1 item"))
        if len(value) < self._least:
            raise ValidationError(Message("too_few_items", "must have at least {least} items", least=self._least))
        if self._most is not None:
            refuse_over(value, self._most)
        return list(_checked(enumerate(value), lambda _, item: self.inner.deserialize(item)).values())


class Named(fields.Dict):
    """An object whose members the user names. One that is null is left out."""

    def __init__(self, inner: "fields.Field[Any]", most: int, **options: Any) -> None:
        super().__init__(values=inner, **options)
        self._inner, self._most = inner, most

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise ValidationError(NOT_AN_OBJECT)
        refuse_over(value, self._most)
        return _checked(((name, item) for name, item in value.items() if item is not None), self._member)

    def _member(self, name: str, item: Any) -> Any:
        text(name, MAX_NAME_LENGTH)
        return self._inner.deserialize(item)


def _checked(items: Iterable[tuple[Any, Any]], check: Callable[[Any, Any], Any]) -> dict[Any, Any]:
    """What `check` makes of each item, by its key. The check ends at `MAX_ERRORS` bad items."""
    values, errors = {}, {}
    for key, item in items:
        try:
            values[key] = check(key, item)
        except ValidationError as error:
            errors[key] = error.messages
            if len(errors) >= MAX_ERRORS:
                break
    if errors:
        raise ValidationError(errors)
    return values


def about(description: str) -> dict[str, Any]:
    """A field's `metadata`."""
    return {"description": description}
