"""The forms of results and evaluations, for the OpenAPI document. `balancing.plans.documents` builds them."""

from collections.abc import Iterable
from functools import partial
from typing import Any, get_args

from marshmallow import INCLUDE, Schema, fields, validate

from balancing.layout import LAYOUTS, Leg
from balancing.plan import Kind
from balancing.plans.check import ViolationKind
from balancing.result import Method
from service.schemas.fields import about

String = partial(fields.String, required=True)
Integer = partial(fields.Integer, required=True)
Real = partial(fields.Float, required=True)
Boolean = partial(fields.Boolean, required=True)
Moment = partial(fields.DateTime, required=True)
One = partial(fields.Nested, required=True)
Many = partial(fields.Nested, required=True, many=True)


def one_of(choices: Iterable[str], **options: Any) -> fields.String:
    return fields.String(required=True, validate=validate.OneOf(list(choices)), **options)


class Answer(Schema):
    """A later version may add members to an answer."""

    class Meta:
        unknown = INCLUDE


class MetricsSchema(Answer):
    stations = Integer(metadata=about("N. It counts operators."))
    total_time = Real()
    idle_time = Real()
    max_load = Real()
    balance_rate = Real(metadata=about("BP, from 0 to 1."))
    time_loss = Real(metadata=about("ε, which is 1 - BP."))
    smoothness_index = Real(metadata=about("SI; 0 when all loads are equal."))


class LineTaskSchema(Answer):
    line = Integer()
    id = String()


class StationTaskSchema(LineTaskSchema):
    name = String()
    leg = one_of(get_args(Leg))
    time = Real()


class StationSchema(Answer):
    number = Integer()
    column = Integer(metadata=about("Column 1 is at the open end of the U."))
    rows = fields.List(fields.Integer(), required=True)
    kind = one_of(get_args(Kind))
    operators = Integer()
    station_load = Real(data_key="load")
    idle = Real()
    tasks = Many(StationTaskSchema, metadata=about("In working order."))


class MoveSchema(LineTaskSchema):
    from_station = Integer(data_key="from")
    to = Integer()


class ResultSchema(Answer):
    job_id = String()
    final = Boolean()
    layout = one_of(LAYOUTS)
    method = one_of(get_args(Method))
    cycle_time = Real()
    optimal = Boolean(metadata=about("True only when that is proved."))
    lower_bound = Real(metadata=about("On the station count, or on the cycle time where `station_count` was given."))
    solve_seconds = Real()
    warnings = fields.List(fields.String(), required=True)
    metrics = One(MetricsSchema)
    stations = Many(StationSchema)
    moved_tasks = Many(MoveSchema, required=False, metadata=about("Only with a baseline."))


class WeightSchema(LineTaskSchema):
    positional_time = Real()
    time_rank = Integer()
    successor_count = Integer()
    successor_rank = Integer()
    weight = Integer()


class WeightsSchema(Answer):
    items = Many(WeightSchema)


class StepSchema(Answer):
    step = Integer()
    station = Integer()
    row = Integer()
    candidates = Many(LineTaskSchema, metadata=about("In the method's order; a long list is cut short."))
    candidate_count = Integer()
    chosen = One(LineTaskSchema)
    time_left = Real()


class StepsSchema(Answer):
    items = Many(StepSchema)


class ViolationSchema(Answer):
    kind = one_of(get_args(ViolationKind))
    detail = String()
    tasks = Many(LineTaskSchema)
    station = Integer(allow_none=True)


class EvaluationSchema(Answer):
    valid = Boolean()
    violations = Many(ViolationSchema)
    cycle_time = Real(allow_none=True)
    metrics = One(MetricsSchema, allow_none=True, metadata=about("Null when the plan holds no known task."))
    stations = Many(StationSchema)
    moved_tasks = Many(MoveSchema, required=False, metadata=about("Only with a baseline."))
