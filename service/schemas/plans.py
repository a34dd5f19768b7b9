"""The parts of a request that name tasks: rules, a baseline and a plan to evaluate."""

from collections.abc import Mapping
from typing import Any, cast

from marshmallow import ValidationError, fields, post_load, pre_load, validates_schema

from balancing.formats import MAX_ID_LENGTH
from balancing.plans.evaluate import GivenStation, GivenTask
from balancing.problem import MAX_STATIONS
from service.schemas.fields import (
    ID_FORMS,
    Choice,
    Items,
    Strict,
    TaskId,
    Text,
    Whole,
    about,
    limits,
    task_id,
)
from service.schemas.results import ResultSchema
from service.settings import variable

_MENTIONS_PER_TASK = 4  # Rules, or a plan, may name tasks this many times the task limit of one product.


class TaskReferenceSchema(Strict):
    line = Whole(1, 2, allow_none=True, metadata=about("Needed where both lines have the id."))
    id = TaskId(required=True)


class PlacedTaskSchema(TaskReferenceSchema):
    ignored = frozenset({"name", "time"})

    leg = Choice(("front", "back"), allow_none=True)


class _Task(fields.Raw):
    """An id, or an object."""

    def __init__(self, schema: type[Strict], **options: Any) -> None:
        super().__init__(metadata={"anyOf": [*ID_FORMS, schema]}, **options)
        self._schema = schema()

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> GivenTask:
        return GivenTask(**self._schema.load(value)) if isinstance(value, dict) else GivenTask(task_id(value))


class WindowSchema(Strict):
    task = _Task(TaskReferenceSchema, required=True)
    first = Whole(1, MAX_STATIONS, load_default=1)
    last = Whole(1, 2**31 - 1, load_default=MAX_STATIONS)


class RulesSchema(Strict):
    together = Items(Items(_Task(TaskReferenceSchema), least=2), metadata=about("Each group shares a station."))
    apart = Items(Items(_Task(TaskReferenceSchema), least=2), metadata=about("No two of a group share a station."))
    windows = Items(fields.Nested(WindowSchema), metadata=about("The station numbers that a task may have."))

    @pre_load
    def _check_size(self, data: Any, **_: Any) -> Any:
        if isinstance(data, dict):
            _refuse_many([data.get(kind) for kind in ("together", "apart", "windows")])
        return data


class GivenStationSchema(Strict):
    ignored = frozenset({"rows", "kind", "operators", "load", "idle"})

    number = Whole(1, MAX_STATIONS, metadata=about("By default, one more than the station before."))
    column = Whole(1, MAX_STATIONS)
    tasks = Items(_Task(PlacedTaskSchema), required=True)

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> GivenStation:
        return GivenStation(**{**data, "tasks": tuple(data["tasks"])})


class _Station(fields.Raw):
    """An object, or just the list of its tasks."""

    def __init__(self) -> None:
        tasks = {"type": "array", "items": {"anyOf": [*ID_FORMS, PlacedTaskSchema]}}
        super().__init__(metadata={"anyOf": [tasks, GivenStationSchema]})
        self._schema, self._tasks = GivenStationSchema(), Items(_Task(PlacedTaskSchema))

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> Any:
        if isinstance(value, list):
            return GivenStation(tuple(cast(list[GivenTask], self._tasks.deserialize(value))))
        if not isinstance(value, dict):
            raise ValidationError("a station must be a list of task ids, or an object with tasks")
        return self._schema.load(value)


class _True(fields.Raw):
    def __init__(self, description: str) -> None:
        super().__init__(metadata={"type": "boolean", "enum": [True], "description": description})

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> bool:
        if value is not True:
            raise ValidationError("must be true, or left out")
        return True


class _Source(Strict):
    stations = Items(_Station(), least=1, most=MAX_STATIONS)
    current = _True("The stations that the products' tasks name in their `station`.")

    @pre_load
    def _check_size(self, data: Any, **_: Any) -> Any:
        if isinstance(data, dict):
            _refuse_many([data.get("stations")])
        return data

    @validates_schema
    def _one_source(self, data: dict[str, Any], **_: Any) -> None:
        if len(data) != 1:
            raise ValidationError(f"give exactly one of {', '.join(self.fields)}")


class GivenPlanSchema(_Source):
    ignored = frozenset(ResultSchema().fields) - {"stations"}


class BaselineSchema(_Source):
    job_id = Text(MAX_ID_LENGTH, metadata=about("A job that has succeeded."))


def _refuse_many(lists: list[Any]) -> None:
    """Count the tasks that these lists of groups, windows or stations name, before any time is spent on them."""
    most, count = _MENTIONS_PER_TASK * limits.get().max_tasks, 0
    for group in (group for groups in lists if isinstance(groups, list) for group in groups):
        tasks = group.get("tasks") if isinstance(group, dict) else group
        count += max(1, len(tasks)) if isinstance(tasks, list) else 1
        if count > most:
            raise ValidationError(
                f"too many tasks are named; the limit is {most:,} ({_MENTIONS_PER_TASK} times {variable('max_tasks')})"
            )
