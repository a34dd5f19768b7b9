"""Query strings."""

import base64
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from marshmallow import ValidationError, fields

from balancing.formats import MAX_ID_LENGTH, OPTION_CHOICES
from balancing.layout import LAYOUTS
from balancing.messages import Message
from service.schemas.fields import NOT_A_NUMBER, NOT_FINITE, NOT_WHOLE, Between, Choice, StoredId, Text, about, text
from service.schemas.objects import Strict
from service.store.paging import Position
from service.store.tables import STATUSES
from service.translations import ENGLISH, LANGUAGES

MAX_WAIT = 30
MAX_UNITS = 10**12
MAX_REVISION = 2**31 - 1


def cursor_of(position: Position) -> str:
    return base64.urlsafe_b64encode(f"{position.created_at.isoformat()} {position.id}".encode()).decode().rstrip("=")


class _Cursor(fields.Field[Position]):
    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> Position:
        try:
            moment, id = base64.urlsafe_b64decode(value + "==").decode().split(" ")
            return Position(datetime.fromisoformat(moment).astimezone(UTC), text(id, MAX_ID_LENGTH))
        except (ValueError, OverflowError, ValidationError):
            raise ValidationError(
                Message("must_be_cursor", "not a cursor of this service: follow the `next` of a page")
            ) from None


class _Moment(fields.DateTime):
    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> datetime:
        date, mark, clock = value.upper().partition("T")
        try:
            # The plus of an offset arrives as a space unless the client escaped it.
            moment = datetime.fromisoformat(date + mark + clock.replace(" ", "+"))
            return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
        except (ValueError, OverflowError):
            raise ValidationError(Message("must_be_moment", "must be a time such as 2025-03-17T08:00:00Z")) from None


class PageQuery(Strict):
    limit = fields.Integer(load_default=50, validate=Between(1, 200), error_messages={"invalid": NOT_WHOLE})
    cursor = _Cursor(metadata={"type": "string", "description": "From the `next` of the page before."})


class HistoryQuery(PageQuery):
    status = Choice(STATUSES)
    layout = Choice(LAYOUTS)
    product_id = StoredId()
    created_after = _Moment()
    created_before = _Moment()


class WaitQuery(Strict):
    wait = fields.Float(
        validate=Between(0, MAX_WAIT),
        error_messages={"invalid": NOT_A_NUMBER, "special": NOT_FINITE},
        metadata=about("Answer as soon as it has ended, or after this many seconds."),
    )


def _revision(description: str, data_key: str | None = None) -> fields.Integer:
    return fields.Integer(
        validate=Between(1, MAX_REVISION),
        error_messages={"invalid": NOT_WHOLE},
        metadata=about(description),
        data_key=data_key,
    )


class RevisionQuery(Strict):
    revision = _revision("By default, the latest.")


class DifferencesQuery(Strict):
    earlier = _revision("By default, the revision before `to`.", "from")
    later = _revision("By default, the latest revision.", "to")


class DrawingQuery(Strict):
    lang = Choice(LANGUAGES, load_default=ENGLISH, metadata=about("The language of the drawing's own words."))


class LoadChartQuery(DrawingQuery):
    colour_by = Text(metadata=about("An attribute of the tasks."))


class StaffingChartQuery(DrawingQuery):
    demand = fields.Integer(
        validate=Between(1, MAX_UNITS),
        error_messages={"invalid": NOT_WHOLE},
        metadata={"format": "int64", **about("The units to mark; by default, the comparison's `required_units`.")},
    )


class CsvQuery(Strict):
    decimal_mark = Choice(
        OPTION_CHOICES["decimal_mark"],
        load_default="point",
        metadata=about("`comma` writes 1,5 and separates with semicolons, as Excel expects in much of the world."),
    )
