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

ATTRIBUTE_FORMS = [{"type": "string"}, {"type": "number"}]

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


def member_names(schema: type[Schema]) -> frozenset[str]:
    return frozenset(field.data_key or name for name, field in schema().fields.items())


def by_name(values: "fields.Field[Any]", description: str, *, required: bool = False) -> fields.Dict:
    return fields.Dict(values=values, required=required, metadata=about(description))


def attributes() -> fields.Dict:
    return by_name(fields.Raw(metadata={"anyOf": ATTRIBUTE_FORMS}), "Named texts and numbers.")


class MessageSchema(Answer):
    code = String(metadata=about("Names the kind of message, and stays the same in later versions."))
    values = fields.Dict(required=True, metadata=about("What the message speaks of."))
    detail = String(metadata=about("The message in English."))


class MetricsSchema(Answer):
    stations = Integer(metadata=about("N. It counts operators."))
    total_time = Real()
    idle_time = Real()
    max_load = Real()
    balance_rate = Real(metadata=about("BP, from 0 to 1."))
    time_loss = Real(metadata=about("ε, which is 1 - BP."))
    smoothness_index = Real(metadata=about("SI; 0 when all loads are equal."))
    shared_stations = Integer(metadata=about("Those that work on two rows."))
    columns = Integer(metadata=about("The length of the floor."))
    order_breaks = Integer(metadata=about("Neighbours in a product's list that stand at different stations."))
    walk_time = Real(metadata=about("Of all stations."))
    max_peak = Real(required=False, metadata=about("Only on mixed lines: the worst cycle of one operator."))


class LineTaskSchema(Answer):
    line = Integer()
    id = String()


class StationTaskSchema(LineTaskSchema):
    name = String()
    leg = one_of(get_args(Leg))
    time = Real()
    attributes = attributes()
    machine_time = Real(required=False)
    machines = Integer(required=False, metadata=about("How many the task needs. Only with a machine time."))


class ModelLoadSchema(Answer):
    line = Integer()
    model = String()
    model_load = Real(data_key="load")


class StationSchema(Answer):
    number = Integer(metadata=about("Its place in the filling sequence."))
    label = String(metadata=about("What is painted on the floor, in the order of flow."))
    column = Integer(metadata=about("Column 1 is at the open end of the U."))
    rows = fields.List(fields.Integer(), required=True)
    kind = one_of(get_args(Kind))
    operators = Integer()
    station_load = Real(data_key="load")
    idle = Real()
    walk = Real(metadata=about("Its walking, which is part of its load."))
    peak = Real(required=False, metadata=about("Only on mixed lines: its worst cycle."))
    model_loads = Many(ModelLoadSchema, required=False, metadata=about("Only on mixed lines."))
    was = Integer(
        required=False, allow_none=True, metadata=about("Under `match: station`, its number in the baseline.")
    )
    operator = String(required=False, allow_none=True, metadata=about("Only with a crew."))
    kinds = by_name(fields.List(fields.String()), "For each attribute of `rules.kinds`, the values that it holds.")
    sums = by_name(fields.Float(), "For each attribute of `rules.sums`, its sum.")
    tasks = Many(StationTaskSchema, metadata=about("In working order."))


class MoveSchema(LineTaskSchema):
    from_station = Integer(data_key="from")
    to = Integer()


class OperatorMoveSchema(Answer):
    operator = String()
    from_station = Integer(data_key="from")
    to = Integer(allow_none=True)


class ViolationSchema(MessageSchema):
    kind = one_of(get_args(ViolationKind))
    tasks = Many(LineTaskSchema)
    station = Integer(allow_none=True)


class _Plan(Answer):
    warnings = fields.List(fields.String(), required=True)
    warning_details = Many(MessageSchema, metadata=about("The same warnings, with their codes."))
    stations = Many(StationSchema)
    equipment = by_name(
        fields.Dict(values=fields.Integer()),
        "For each value of an attribute in `rules.kinds`, how many the line needs.",
    )
    moved_tasks = Many(MoveSchema, required=False, metadata=about("Only with a baseline."))
    moved_operators = Many(OperatorMoveSchema, required=False, metadata=about("Only with a baseline that has a crew."))


class ResultSchema(_Plan):
    job_id = String()
    final = Boolean()
    layout = one_of(LAYOUTS)
    method = one_of((*get_args(Method), "manual"))
    cycle_time = Real()
    optimal = Boolean(metadata=about("True only when that is proved."))
    lower_bound = Real(metadata=about("On what was sought: the station count, the cycle time or the moves."))
    solve_seconds = Real()
    metrics = One(MetricsSchema)
    valid = Boolean(required=False, metadata=about("Only for a manual job, as are `violations`."))
    violations = Many(ViolationSchema, required=False)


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


class EvaluationSchema(_Plan):
    valid = Boolean()
    violations = Many(ViolationSchema)
    cycle_time = Real(allow_none=True)
    metrics = One(MetricsSchema, allow_none=True, metadata=about("Null when the plan holds no known task."))
