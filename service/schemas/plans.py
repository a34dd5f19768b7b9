"""The parts of a request that name tasks: rules, a baseline and a plan to evaluate."""

from collections.abc import Mapping
from typing import Any, cast, get_args

from marshmallow import ValidationError, fields, post_load, pre_load, validates_schema

from balancing.formats import MAX_ID_LENGTH
from balancing.messages import Message
from balancing.plans.evaluate import GivenStation, GivenTask
from balancing.problem import MAX_STATIONS, Match
from balancing.product import MAX_ATTRIBUTE_NAMES
from service.schemas.fields import (
    ID_FORMS,
    Amount,
    Choice,
    Count,
    Items,
    Named,
    StoredId,
    TaskId,
    Text,
    Whole,
    about,
    limits,
    task_id,
)
from service.schemas.objects import Body
from service.schemas.results import EvaluationSchema, ResultSchema, StationSchema, StationTaskSchema, member_names
from service.settings import variable

_SOURCES = ("stations", "current", "job_id", "standard")
_FLAGS = ("current", "standard")
_MENTIONS_PER_TASK = 4  # Rules, or a plan, may name tasks this many times the task limit of one product.


class TaskReferenceSchema(Body):
    line = Whole(1, 2, metadata=about("Needed where both lines have the id."))
    id = TaskId(required=True)


class PlacedTaskSchema(TaskReferenceSchema):
    ignored = member_names(StationTaskSchema) - {"line", "id", "leg"}

    leg = Choice(("front", "back"))


class TaskMention(fields.Raw):
    """An id, or an object."""

    def __init__(self, schema: type[Body] = TaskReferenceSchema, **options: Any) -> None:
        super().__init__(metadata={"anyOf": [*ID_FORMS, schema]}, **options)
        self._schema = schema()

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> GivenTask:
        return GivenTask(**self._schema.load(value)) if isinstance(value, dict) else GivenTask(task_id(value))


class WindowSchema(Body):
    task = TaskMention(required=True)
    first = Whole(1, MAX_STATIONS, load_default=1)
    last = Whole(1, 2**31 - 1, load_default=MAX_STATIONS)


class RulesSchema(Body):
    together = Items(Items(TaskMention(), least=2), metadata=about("Each group shares a station."))
    apart = Items(Items(TaskMention(), least=2), metadata=about("No two of a group share a station."))
    windows = Items(fields.Nested(WindowSchema), metadata=about("The station numbers that a task may have."))
    kinds = Named(
        Whole(1, MAX_STATIONS),
        MAX_ATTRIBUTE_NAMES,
        metadata=about("For an attribute, the most values of it that one station holds."),
    )
    sums = Named(
        Amount(), MAX_ATTRIBUTE_NAMES, metadata=about("For a numeric attribute, its largest sum at one station.")
    )
    pinned = Items(TaskMention(), metadata=about("Tasks that stay at their station in the baseline."))

    @pre_load
    def _check_size(self, data: Any, **_: Any) -> Any:
        if isinstance(data, dict):
            _refuse_many([data.get(kind) for kind in ("together", "apart", "windows", "pinned")])
        return data


class GivenStationSchema(Body):
    ignored = member_names(StationSchema) - {"number", "column", "tasks", "label", "operator"}

    number = Whole(1, MAX_STATIONS, metadata=about("By default, one more than the station before."))
    column = Whole(1, MAX_STATIONS)
    label = Text(MAX_ID_LENGTH, metadata=about("What is painted on the floor."))
    operator = Text(metadata=about("Who of the crew stands here."))
    tasks = Items(TaskMention(PlacedTaskSchema), required=True)

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> GivenStation:
        return GivenStation(**{**data, "tasks": tuple(data["tasks"])})


class _Station(fields.Raw):
    """An object, or just the list of its tasks."""

    def __init__(self) -> None:
        tasks = {"type": "array", "items": {"anyOf": [*ID_FORMS, PlacedTaskSchema]}}
        super().__init__(metadata={"anyOf": [tasks, GivenStationSchema]})
        self._schema, self._tasks = GivenStationSchema(), Items(TaskMention(PlacedTaskSchema))

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> Any:
        if isinstance(value, list):
            return GivenStation(tuple(cast(list[GivenTask], self._tasks.deserialize(value))))
        if not isinstance(value, dict):
            raise ValidationError(
                Message("must_be_station", "a station must be a list of task ids, or an object with tasks")
            )
        return self._schema.load(value)


class _Flag(fields.Boolean):
    def __init__(self, description: str) -> None:
        super().__init__(metadata=about(description))

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> bool:
        if value is not True:
            raise ValidationError(Message("must_be_true", "must be true, or left out"))
        return True


class _Source(Body):
    stations = Items(_Station(), least=1, most=MAX_STATIONS)
    current = _Flag("The stations that the products' tasks name in their `station`.")
    job_id = StoredId(metadata=about("A job that has succeeded."))
    standard = _Flag("The plan that is the products' standard.")

    @pre_load
    def _check_size(self, data: Any, **_: Any) -> Any:
        if isinstance(data, dict):
            _refuse_many([data.get("stations")])
        return data

    @pre_load
    def _drop_unused_flags(self, data: Any, **_: Any) -> Any:
        """Beside another source, a flag that is false is left out, as a client that cannot send null means it."""
        if not (isinstance(data, dict) and any(map(data.get, _SOURCES))):
            return data
        return {name: value for name, value in data.items() if not (name in _FLAGS and value is False)}

    @validates_schema
    def _one_source(self, data: dict[str, Any], **_: Any) -> None:
        if len(data.keys() & _SOURCES) != 1:
            raise ValidationError(Message("give_one_of", "give exactly one of {fields}", fields=_SOURCES))


class GivenPlanSchema(_Source):
    ignored = (member_names(ResultSchema) | member_names(EvaluationSchema)) - set(_SOURCES)

    @pre_load
    def _prefer_stations(self, data: Any, **_: Any) -> Any:
        """A result names its job beside its stations, which the user may have changed."""
        if isinstance(data, dict) and data.get("stations") is not None:
            return {name: value for name, value in data.items() if name != "job_id"}
        return data


class BaselineSchema(_Source):
    match = Choice(
        get_args(Match),
        metadata=about("`number` by default. Under `station`, renumbering a station moves none of its tasks."),
    )


def _refuse_many(lists: list[Any]) -> None:
    """Count the tasks that these lists of groups, windows or stations name, before any time is spent on them."""
    most, count = _MENTIONS_PER_TASK * limits.get().max_tasks, 0
    for group in (group for groups in lists if isinstance(groups, list) for group in groups):
        tasks = group.get("tasks") if isinstance(group, dict) else group
        count += max(1, len(tasks)) if isinstance(tasks, list) else 1
        if count > most:
            raise ValidationError(
                Message(
                    "too_many_mentions",
                    "too many tasks are named; the limit is {limit} ({factor} times {setting})",
                    limit=Count(most),
                    factor=_MENTIONS_PER_TASK,
                    setting=variable("max_tasks"),
                )
            )
