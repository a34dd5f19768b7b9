"""The bodies of jobs, comparisons and evaluations. What needs the products to be checked is left to the library."""

from typing import Any, get_args

from marshmallow import ValidationError, fields, pre_load, validates_schema

from balancing.crew import MAX_OPERATORS
from balancing.layout import LAYOUTS
from balancing.messages import Message
from balancing.problem import MAX_STATIONS, Prefer
from balancing.product import MAX_MODELS
from service.schemas.crews import operators_field, refuse_many_times
from service.schemas.fields import Amount, Between, Choice, Items, Named, Number, StoredId, Text, Time, Whole, about
from service.schemas.objects import REQUIRED, Body
from service.schemas.plans import BaselineSchema, GivenPlanSchema, RulesSchema
from service.schemas.products import ProductInputSchema, refuse_oversized
from service.schemas.queries import MAX_REVISION, MAX_UNITS

METHODS = ("search", "weighted")
MAX_TIME_LIMIT = 3600
MAX_COMPARED = 50

_MAX_PEAK_LIMIT = 1000


def _time_limit(default: float | None, description: str) -> Number:
    return Number(
        load_default=default, validate=Between(0, MAX_TIME_LIMIT, min_inclusive=False), metadata=about(description)
    )


def _only_with(field: str, other: str) -> ValidationError:
    return ValidationError(Message("goes_only_with", "{field} goes only with {other}", field=field, other=other), field)


def _not_with(field: str, other: str) -> ValidationError:
    return ValidationError(
        Message("either_field", "give either {field} or {other}, not both", field=field, other=other), field
    )


class LineSchema(Body):
    product_id = StoredId()
    revision = Whole(1, MAX_REVISION, metadata=about("Of `product_id`; by default, the latest."))
    product = fields.Nested(ProductInputSchema, metadata=about("In place of `product_id`; stored like any other."))
    cycle_time = Time(positive=True, metadata=about("In place of the job's."))
    mix = Named(Amount(), MAX_MODELS, metadata=about("Each model's share, in place of the product's own."))

    @validates_schema
    def _one_product(self, data: dict[str, Any], **_: Any) -> None:
        if ("product" in data) == ("product_id" in data):
            raise ValidationError(
                Message("give_one_of", "give exactly one of {fields}", fields=["product_id", "product"])
            )
        if "product" in data and "revision" in data:
            raise _only_with("revision", "product_id")


class DemandSchema(Body):
    units = Whole(1, MAX_UNITS, required=True)
    available_time = Time(positive=True, required=True)


class _Request(Body):
    name = Text(load_default="")
    lines = Items(fields.Nested(LineSchema), least=1, most=2, required=True)
    layout = Choice(LAYOUTS, load_default=None, metadata=about("By default `u` for one line, `double_u` for two."))
    cycle_time = Time(positive=True, load_default=None, metadata=about("Find the fewest stations for this."))
    station_count = Whole(
        1,
        MAX_STATIONS,
        load_default=None,
        metadata=about("Find the shortest cycle for this; or, with a cycle time and a baseline, the fewest moves."),
    )
    demand = fields.Nested(DemandSchema, load_default=None, metadata=about("A cycle time, as a quotient."))
    method = Choice(METHODS, load_default="search")
    time_limit = _time_limit(10, "Seconds.")
    seed = Whole(0, 2**63 - 1, load_default=0)
    long_tasks = Choice(("reject", "replicate"), load_default="reject")
    prefer = Choice(
        get_args(Prefer), load_default="even_loads", metadata=about("The later goals. `simple_floor` is recommended.")
    )
    walk_time = Time(load_default=0, metadata=about("Added to the load of each station that works on two rows."))
    max_utilisation = Amount(0.000001, 1, load_default=1, metadata=about("The part of the cycle that may be filled."))
    peak_limit = Amount(
        1,
        _MAX_PEAK_LIMIT,
        load_default=None,
        metadata=about("On mixed lines, the worst cycle allowed, in cycle times."),
    )
    rules = fields.Nested(RulesSchema, load_default=None)
    baseline = fields.Nested(BaselineSchema, load_default=None, metadata=about("The plan now on the floor."))
    crew = operators_field(load_default=None, metadata=about("Each station gets one of them."))
    crew_id = StoredId(load_default=None, metadata=about("A stored crew, in place of `crew`."))
    absent = Items(Text(), most=MAX_OPERATORS, load_default=None, metadata=about("Who of the crew is left out."))
    skills_by = Text(load_default=None, metadata=about("The attribute whose values the crew's `skills` name."))

    @pre_load
    def _check_sizes(self, data: Any, **_: Any) -> Any:
        """So that a second product past a limit does not wait for the first to be read."""
        if not isinstance(data, dict):
            return data
        lines = data.get("lines")
        for index, line in enumerate(lines[:2] if isinstance(lines, list) else ()):
            try:
                refuse_oversized(line.get("product") if isinstance(line, dict) else None)
            except ValidationError as error:
                raise ValidationError({"lines": {index: {"product": {error.field_name: error.messages}}}}) from None
        refuse_many_times(data.get("crew"), "crew")
        return data

    @validates_schema
    def _one_goal(self, data: dict[str, Any], **_: Any) -> None:
        if data["cycle_time"] and data["demand"]:
            raise _not_with("demand", "cycle_time")

    @validates_schema
    def _one_crew(self, data: dict[str, Any], **_: Any) -> None:
        if data["crew"] and data["crew_id"] is not None:
            raise _not_with("crew_id", "crew")
        if data["absent"] and not data["crew"] and data["crew_id"] is None:
            raise _only_with("absent", "crew_id")
        if data["method"] == "weighted" and (data["crew"] or data["crew_id"]) and not data.get("plan"):
            detail = Message(
                "weighted_with_crew", "the weighted method cannot choose operators: with a crew, use search"
            )
            raise ValidationError(detail, "method")


class JobRequestSchema(_Request):
    method = Choice((*METHODS, "manual"), load_default="search")
    plan = fields.Nested(GivenPlanSchema, load_default=None, metadata=about("The plan that `manual` keeps."))

    @validates_schema
    def _plan_is_manual(self, data: dict[str, Any], **_: Any) -> None:
        if data["method"] == "manual" and not data["plan"]:
            raise ValidationError(REQUIRED, "plan")
        if data["method"] != "manual" and data["plan"]:
            raise _only_with("plan", 'method "manual"')


class EvaluationRequestSchema(_Request):
    method = Choice((*METHODS, "manual"), load_default="search")
    plan = fields.Nested(GivenPlanSchema, required=True)


class LayoutsComparisonRequestSchema(_Request):
    layouts = Items(Choice(LAYOUTS), least=1, most=len(LAYOUTS), metadata=about("By default, all that fit."))
    station_counts = Items(
        Whole(1, MAX_STATIONS),
        least=2,
        most=MAX_COMPARED,
        metadata=about("In place of `layouts`: these headcounts, in one `layout`."),
    )
    available_time = Time(positive=True, load_default=None, metadata=about("Gives each entry its `units`."))
    required_units = Whole(
        1, MAX_UNITS, load_default=None, metadata=about("In `available_time`. Gives `least_station_count`.")
    )

    @validates_schema
    def _one_kind(self, data: dict[str, Any], **_: Any) -> None:
        if "station_counts" in data:
            for other in ("layouts", "station_count"):
                if data.get(other):
                    raise _not_with(other, "station_counts")
        elif data["layout"] or data["required_units"]:
            raise _only_with("layout" if data["layout"] else "required_units", "station_counts")
        if data["required_units"] and not data["available_time"]:
            raise _only_with("required_units", "available_time")
        _refuse_repeats(data, "layouts")
        _refuse_repeats(data, "station_counts")


class JobsComparisonRequestSchema(Body):
    name = Text(load_default="")
    job_ids = Items(StoredId(), least=2, most=MAX_COMPARED, required=True)

    @validates_schema
    def _distinct(self, data: dict[str, Any], **_: Any) -> None:
        _refuse_repeats(data, "job_ids")


class StandardRequestSchema(Body):
    ignored = frozenset({"product_id", "revision", "outdated", "created_at"})

    job_id = StoredId(required=True, metadata=about("A job of this product that has succeeded."))


class BlameRequestSchema(Body):
    time_limit = _time_limit(None, "Seconds; by default three times the job's own, and at least 10.")


def _refuse_repeats(data: dict[str, Any], name: str) -> None:
    items = data.get(name, [])
    repeats = {
        index: [Message("repeated_item", "{item} is repeated", item=item)]
        for index, item in enumerate(items)
        if item in items[:index]
    }
    if repeats:
        raise ValidationError({name: repeats})
