"""A crew, as it is sent."""

from typing import Any

from marshmallow import ValidationError, fields, pre_load

from balancing.crew import MAX_OPERATORS
from balancing.messages import Message
from balancing.times import TIME_UNITS
from service.schemas.fields import Amount, Choice, Count, Items, Named, Text, Time, about, limits, past_limit
from service.schemas.objects import Body
from service.schemas.plans import TaskMention

MAX_SKILLS = 1000
MAX_SPEED = 1000


class OwnTimeSchema(Body):
    task = TaskMention(required=True)
    time = Time(required=True, allow_none=True, metadata=about("Null where this operator cannot do the task."))


class OperatorSchema(Body):
    name = Text(required=True)
    speed = Amount(0.000001, MAX_SPEED, metadata=about("1 by default. At 0.5 a task takes twice its time."))
    skills = Named(
        Amount(0, MAX_SPEED),
        MAX_SKILLS,
        metadata=about("The speed for each value of the attribute `skills_by`. With 0 or none, they cannot do it."),
    )
    times = Items(fields.Nested(OwnTimeSchema), metadata=about("These count before `skills` and `speed`."))


def operators_field(**options: Any) -> Items:
    return Items(fields.Nested(OperatorSchema), least=1, most=MAX_OPERATORS, **options)


def refuse_many_times(operators: Any, field: str) -> None:
    """Count the operators' own times, before any time is spent on them."""
    lists = (each.get("times") for each in operators if isinstance(each, dict)) if isinstance(operators, list) else ()
    count = sum(len(each) for each in lists if isinstance(each, list))
    if count > limits.get().max_arcs:
        what = Message("crew_time_count", "the crew has {count} times of its own", count=Count(count))
        raise ValidationError(past_limit(what, "max_arcs"), field)


class CrewInputSchema(Body):
    ignored = frozenset(
        {"id", "revision", "created_at", "updated_at", "operator_count", "warnings", "warning_details", "read"}
    )

    name = Text(load_default="")
    skills_by = Text(load_default=None, metadata=about("The attribute whose values the `skills` name."))
    time_unit = Choice(TIME_UNITS, load_default=None, metadata=about("Of the `times`; by default, each job's."))
    operators = operators_field(required=True)

    @pre_load
    def _check_size(self, data: Any, **_: Any) -> Any:
        refuse_many_times(data.get("operators") if isinstance(data, dict) else None, "operators")
        return data
