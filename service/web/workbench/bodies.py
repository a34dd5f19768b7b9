"""What the workbench's scripts send. Only its shape is checked here; the operations check what it says."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError, fields, validates_schema

from balancing.formats import MAX_ID_LENGTH
from balancing.problem import MAX_STATIONS
from balancing.times import TIME_UNITS
from service.schemas.fields import Choice, Items, Strict, Text, Whole
from service.schemas.queries import MAX_REVISION
from service.web.workbench.cells import FIXED_ROLES, NAMED_ROLES

_MOST_COLUMNS = 200


class _Quick(fields.Field[list[Any]]):
    """A list that may be long, and is sent at every change. A field for each item would cost more than the answer."""

    def __init__(self, holds: Any) -> None:
        super().__init__(required=True)
        self._holds = holds

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> list[Any]:
        if not isinstance(value, list) or not all(map(self._holds, value)):
            raise ValidationError("is not as the page sends it")
        return value


def _is_task(value: object) -> bool:
    return type(value) is int and value >= 0


def _is_placed(value: object) -> bool:
    match value:
        case [task, "front" | "back"]:
            return _is_task(task)
    return False


def _is_station(value: object) -> bool:
    match value:
        case {"label": str() | None, "operator": str() | None, "tasks": list(tasks)}:
            return all(map(_is_placed, tasks))
    return False


def _is_row(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(cell, str) for cell in value)


class _Plan(Strict):
    """As static/workbench/editor/plan.js describes it."""

    ignored = frozenset({"shown"})

    stations = _Quick(_is_station)
    pinned = _Quick(_is_task)
    cycle_time = Text(required=True)

    @validates_schema
    def _sized(self, data: dict[str, Any], **_: Any) -> None:
        if not 1 <= len(data["stations"]) <= MAX_STATIONS:
            raise ValidationError(f"must have 1 to {MAX_STATIONS:,} stations")


class PlanBody(Strict):
    plan = fields.Nested(_Plan, required=True)


class PlacesBody(PlanBody):
    tasks = _Quick(_is_task)


class MendBody(PlanBody):
    job_id = Text(MAX_ID_LENGTH, load_default=None)
    stop = fields.Boolean(load_default=False)


class KeepBody(PlanBody):
    name = Text(required=True)
    standard = fields.Boolean(required=True)


class _Column(Strict):
    role = Choice((*FIXED_ROLES, *NAMED_ROLES), required=True)
    name = fields.String(required=True)
    share = fields.String(required=True)


class _Grid(Strict):
    """As static/workbench/grid/cells.js describes it."""

    name = fields.String(required=True)
    time_unit = Choice(TIME_UNITS, required=True)
    revision = Whole(1, MAX_REVISION, required=True, allow_none=True)
    columns = Items(fields.Nested(_Column), most=_MOST_COLUMNS, required=True)
    rows = _Quick(_is_row)

    @validates_schema
    def _rectangular(self, data: dict[str, Any], **_: Any) -> None:
        roles = [column["role"] for column in data["columns"]]
        fixed, named = roles[: len(FIXED_ROLES)], roles[len(FIXED_ROLES) :]
        if tuple(fixed) != FIXED_ROLES or set(named) - set(NAMED_ROLES):
            raise ValidationError("the columns are not those of the page")
        if any(len(row) != len(roles) for row in data["rows"]):
            raise ValidationError("each row must have a cell for each column")


class GridBody(Strict):
    grid = fields.Nested(_Grid, required=True)


class ReadBody(GridBody):
    text = fields.String(required=True)


class SaveBody(GridBody):
    then = Choice(("show", "balance"), required=True)
