"""A product, as it is sent and as it is given back."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from marshmallow import ValidationError, fields, post_load, pre_load, validates_schema

from balancing.errors import InvalidInput
from balancing.formats import ANSWER_FIELDS
from balancing.messages import Message
from balancing.plans.documents import attributes_document
from balancing.problem import MAX_STATIONS
from balancing.product import MAX_ATTRIBUTES, MAX_MODELS, MAX_TEXT_LENGTH, Model, Product, Task
from balancing.times import TIME_UNITS, to_decimal, to_number
from service.schemas.fields import (
    Amount,
    Choice,
    Count,
    Items,
    Named,
    TaskId,
    Text,
    Time,
    Whole,
    about,
    limits,
    number,
    past_limit,
    task_id,
    text,
)
from service.schemas.objects import REQUIRED, Body
from service.schemas.results import ATTRIBUTE_FORMS


class _Predecessors(Items):
    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> list[Any]:
        # A product can have 200,000 of these, so the field-by-field way is taken only to place an error.
        try:
            if isinstance(value, list):
                return [task_id(item) for item in value]
        except ValidationError:
            pass
        return super()._deserialize(value, attr, data)


class _AttributeValue(fields.Raw):
    def __init__(self) -> None:
        super().__init__(metadata={"anyOf": ATTRIBUTE_FORMS})

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **_: Any) -> Any:
        if isinstance(value, str):
            return text(value, MAX_TEXT_LENGTH)
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise ValidationError(Message("must_be_text_or_number", "must be text or a number"))
        try:
            return to_decimal(number(value))
        except ValueError:
            raise ValidationError(
                Message("number_out_of_range", "the number is too large or too small to keep")
            ) from None


class ModelSchema(Body):
    name = Text(required=True)
    share = Amount(required=True, metadata=about("Of the output, on any scale."))


class TaskSchema(Body):
    id = TaskId(required=True)
    name = Text()
    time = Time(metadata=about("Required unless there are `times`, which then count."))
    predecessors = _Predecessors(TaskId(), metadata=about("The tasks that must be done before this one."))
    station = Whole(1, MAX_STATIONS, metadata=about("The station that does the task today."))
    times = Named(Time(), MAX_MODELS, metadata=about("The time on each model. A model that is left out counts 0."))
    machine_time = Time(metadata=about("How long a machine then runs by itself."))
    attributes = Named(_AttributeValue(), MAX_ATTRIBUTES, metadata=about("Machine type, side, strain, tool and so on."))

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _has_time(self, _: Any, original: Any, **__: Any) -> None:
        if isinstance(original, dict) and original.get("time") is None and original.get("times") is None:
            raise ValidationError(REQUIRED, "time")


class _Task(fields.Nested):
    def _deserialize(self, value: Any, attr: str | None, data: Any, partial: Any = None, **options: Any) -> Any:
        # Each field makes its own checks. The schema's machinery costs more than they do, and only places errors.
        known = self.schema.fields
        if isinstance(value, dict) and value.keys() <= known.keys():
            with suppress(ValidationError):
                task = {name: known[name].deserialize(item) for name, item in value.items() if item is not None}
                if "id" in task and ("time" in task or "times" in task):
                    return task
        return super()._deserialize(value, attr, data, partial, **options)


class ProductInputSchema(Body):
    ignored = ANSWER_FIELDS

    name = Text()
    time_unit = Choice(TIME_UNITS, load_default="s")
    models = Items(fields.Nested(ModelSchema), most=MAX_MODELS, metadata=about("Built on one line, in any order."))
    tasks = Items(_Task(TaskSchema), least=1, required=True)

    @pre_load
    def _check_size(self, data: Any, **_: Any) -> Any:
        refuse_oversized(data)
        return data

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> Product:
        tasks = tuple(Task(**task) for task in data["tasks"])
        models = tuple(Model(**model) for model in data.get("models", ()))
        try:
            return Product(tasks, data.get("name", ""), data["time_unit"], models)
        except InvalidInput as error:
            raise ValidationError(list(error.faults)) from None


def refuse_oversized(product: Any) -> None:
    """Count a product document's tasks and arcs, before any time is spent on them."""
    tasks = product.get("tasks") if isinstance(product, dict) else None
    if not isinstance(tasks, list):
        return
    if len(tasks) > limits.get().max_tasks:
        what = Message("product_task_count", "the product has {count} tasks", count=Count(len(tasks)))
        raise ValidationError(past_limit(what, "max_tasks"), "tasks")
    lists = (task.get("predecessors") for task in tasks if isinstance(task, dict))
    arcs = sum(len(each) for each in lists if isinstance(each, list))
    if arcs > limits.get().max_arcs:
        what = Message("product_arc_count", "the product has {count} arcs", count=Count(arcs))
        raise ValidationError(past_limit(what, "max_arcs"), "tasks")


def product_document(product: Product) -> dict[str, Any]:
    """The form that `ProductInputSchema` reads."""
    models = [{"name": model.name, "share": to_number(model.share)} for model in product.models]
    return {
        "name": product.name,
        "time_unit": product.time_unit,
        **({"models": models} if models else {}),
        "tasks": list(map(_task_document, product.tasks)),
    }


def _task_document(task: Task) -> dict[str, Any]:
    document: dict[str, Any] = {
        "id": task.id,
        "name": task.name,
        "time": to_number(task.time),
        "predecessors": list(task.predecessors),
    }
    if task.station is not None:
        document["station"] = task.station
    if task.times is not None:
        document["times"] = {model: to_number(time) for model, time in task.times.items()}
    if task.machine_time is not None:
        document["machine_time"] = to_number(task.machine_time)
    if task.attributes:
        document["attributes"] = attributes_document(task)
    return document
