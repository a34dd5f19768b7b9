"""The forms of products, jobs, comparisons and errors, for the OpenAPI document."""

from typing import get_args

from marshmallow import fields

from balancing.layout import LAYOUTS
from balancing.problem import Prefer
from balancing.times import TIME_UNITS
from service.schemas.crews import OperatorSchema
from service.schemas.fields import TaskId, about
from service.schemas.plans import BaselineSchema, RulesSchema
from service.schemas.products import ModelSchema
from service.schemas.requests import METHODS, DemandSchema
from service.schemas.results import (
    Answer,
    Boolean,
    Integer,
    Many,
    MessageSchema,
    MetricsSchema,
    Moment,
    One,
    Real,
    String,
    attributes,
    by_name,
    one_of,
)
from service.store.tables import STATUSES

_JOB_METHODS = (*METHODS, "manual", "blame")
_INT64 = {"format": "int64"}


class _Page(Answer):
    next = String(allow_none=True, metadata=about("The path and query of the next page."))


class ProductSummarySchema(Answer):
    id = String()
    revision = Integer()
    created_at = Moment()
    updated_at = Moment(metadata=about("When this revision was made."))
    name = String()
    time_unit = one_of(TIME_UNITS)
    task_count = Integer()
    total_time = Real()


class StoredTaskSchema(Answer):
    id = TaskId(required=True)
    name = String()
    time = Real(metadata=about("With `times`, their mean."))
    predecessors = fields.List(TaskId(), required=True)
    station = Integer(required=False, allow_none=True, metadata=about("The station that does the task today."))
    times = by_name(fields.Float(), "The time on each model.")
    machine_time = Real(required=False)
    attributes = attributes()


class ProductSchema(ProductSummarySchema):
    models = Many(ModelSchema, required=False)
    tasks = Many(StoredTaskSchema)


class ProductPageSchema(_Page):
    items = Many(ProductSummarySchema)


class FieldChangeSchema(Answer):
    field = String()
    key = String(allow_none=True, metadata=about("The model of `times`, or the name in `attributes`."))
    earlier = fields.Raw(data_key="from", required=True, allow_none=True)
    to = fields.Raw(required=True, allow_none=True)


class ChangedTaskSchema(Answer):
    id = String()
    name = String()
    changes = Many(FieldChangeSchema)


class DifferencesSchema(Answer):
    product_id = String()
    earlier = Integer(data_key="from")
    to = Integer()
    changes = Many(FieldChangeSchema, metadata=about("Of the name, the time unit and the models."))
    added = Many(StoredTaskSchema)
    removed = Many(StoredTaskSchema)
    changed = Many(ChangedTaskSchema)
    reordered = Boolean(metadata=about("Whether the tasks that both have are listed in another order."))


class StandardSchema(Answer):
    product_id = String()
    job_id = String()
    revision = Integer(metadata=about("The revision that the plan was made for."))
    outdated = Boolean(metadata=about("Whether a product of the job has been revised since."))
    created_at = Moment()


class CrewSummarySchema(Answer):
    id = String()
    revision = Integer()
    created_at = Moment()
    updated_at = Moment()
    name = String()
    skills_by = String(allow_none=True)
    time_unit = one_of(TIME_UNITS, allow_none=True)
    operator_count = Integer()


class CrewSchema(CrewSummarySchema):
    operators = Many(OperatorSchema)


class CrewPageSchema(_Page):
    items = Many(CrewSummarySchema)


class ProgressSchema(Answer):
    elapsed = Real(allow_none=True, metadata=about("Seconds of solving, over all attempts."))
    best = Real(allow_none=True, metadata=about("What is sought: stations, the cycle time or moves."))
    lower_bound = Real(allow_none=True)


class JobLineSchema(Answer):
    product_id = String()
    revision = Integer()
    name = String(metadata=about("The product's."))
    cycle_time = Real(allow_none=True)
    mix = by_name(fields.Float(), "Only where it was given.")


class _Run(Answer):
    """What a job and its entry in a comparison both show."""

    name = String()
    status = one_of(STATUSES)
    layout = one_of(LAYOUTS)
    method = one_of(_JOB_METHODS)
    lines = Many(JobLineSchema)
    time_unit = one_of(TIME_UNITS)
    station_count = Integer(allow_none=True, metadata=about("As given."))
    prefer = one_of(get_args(Prefer))
    walk_time = Real()
    max_utilisation = Real()
    peak_limit = Real(allow_none=True)
    metrics = One(MetricsSchema, allow_none=True, metadata=about("Of the best plan so far."))
    optimal = Boolean(allow_none=True)
    valid = Boolean(allow_none=True, metadata=about("False only for a manual job's plan."))
    moves = Integer(allow_none=True, metadata=about("How many tasks leave their station in the baseline."))
    error = String(allow_none=True, metadata=about("Why it failed."))
    error_detail = One(MessageSchema, allow_none=True)


class JobSchema(_Run):
    id = String()
    created_at = Moment()
    started_at = Moment(allow_none=True)
    finished_at = Moment(allow_none=True)
    attempts = Integer()
    progress = One(ProgressSchema)
    warnings = fields.List(fields.String(), required=True, metadata=about("Those that were known on acceptance."))
    warning_details = Many(MessageSchema)
    cycle_time = Real(allow_none=True, metadata=about("As given, or as `demand` gives it."))
    demand = One(DemandSchema, allow_none=True)
    time_limit = Real()
    seed = Integer(metadata=_INT64)
    long_tasks = one_of(("reject", "replicate"))
    rules = One(RulesSchema, allow_none=True)
    baseline = One(BaselineSchema, allow_none=True)
    baseline_job_id = String(allow_none=True, metadata=about("The job whose plan is the baseline."))
    crew = Many(OperatorSchema, allow_none=True, metadata=about("As it was then, with those who were `absent`."))
    crew_id = String(allow_none=True)
    absent = fields.List(fields.String(), required=True)
    skills_by = String(allow_none=True)
    blame_of = String(allow_none=True, metadata=about("The job whose rules this one examines."))


class BlamedRuleSchema(MessageSchema):
    pointer = String(metadata=about("A JSON pointer into the job."))


class BlameSchema(Answer):
    job_id = String(metadata=about("The further job that works this out."))
    blame_of = String()
    status = one_of(STATUSES)
    error = String(allow_none=True)
    value = Real(allow_none=True, metadata=about("What was sought, with all rules. Null where there is no plan."))
    value_without = Real(allow_none=True, metadata=about("The same without the rules that are blamed."))
    proved = Boolean(allow_none=True)
    rules = Many(BlamedRuleSchema)


class JobPageSchema(_Page):
    items = Many(JobSchema)


class ChangeSchema(Answer):
    stations = Integer()
    balance_rate_points = Real()
    balance_rate_percent = Real(allow_none=True)
    time_loss_percent = Real(allow_none=True)
    smoothness_index_percent = Real(allow_none=True)


class EntrySchema(_Run):
    job_id = String()
    plan_job_id = String(
        allow_none=True, metadata=about("Whose plan it shows: its own, or a smaller headcount's that did better.")
    )
    cycle_time = Real(allow_none=True, metadata=about("Of its plan."))
    given_cycle_time = Real(allow_none=True)
    impossible = Boolean(metadata=about("Whether it is proved to have no plan."))
    units = Integer(allow_none=True, metadata=_INT64 | about("Cycles in `available_time`, rounded down."))
    units_per_person_hour = Real(allow_none=True, metadata=about("Of all lines together."))
    change = One(ChangeSchema, allow_none=True, metadata=about("Against the first entry."))


class ComparisonSchema(Answer):
    id = String()
    name = String()
    created_at = Moment()
    status = one_of(STATUSES)
    best_job_id = String(allow_none=True, metadata=about("Null until all its jobs have ended."))
    kind = one_of(("layouts", "station_counts", "jobs"))
    goal = one_of(("stations", "cycle_time", "moves"), allow_none=True, metadata=about("Null where the jobs differ."))
    comparable = Boolean(metadata=about("Whether all jobs make the same things for the same demand."))
    differences = fields.List(one_of(("products", "times", "mix", "demand", "station_count")), required=True)
    available_time = Real(allow_none=True)
    required_units = Integer(allow_none=True, metadata=_INT64)
    least_station_count = Integer(allow_none=True, metadata=about("The least that makes `required_units`."))
    entries = Many(EntrySchema)


class ComparisonPageSchema(_Page):
    items = Many(ComparisonSchema)


class HealthSchema(Answer):
    status = one_of(["ok"])
    checks = fields.Dict(fields.String(), fields.Boolean())


class FaultSchema(MessageSchema):
    pointer = String(metadata=about("A JSON pointer into the body, or `/name` for a query parameter."))
    sheet = String(required=False, metadata=about("This and the rest are for a fault in a file, where they are known."))
    row = Integer(required=False)
    column = String(required=False, metadata=about("Its letter."))
    parameter = String(required=False, metadata=about("The query parameter that settles an ambiguity."))
    choices = fields.List(fields.String(), metadata=about("Values for `parameter`."))


class ProblemSchema(Answer):
    type = String()
    title = String()
    status = Integer()
    detail = String()
    request_id = String()
    code = String(required=False, metadata=about("With `values`, where `detail` is one message."))
    values = fields.Dict()
    errors = Many(FaultSchema, required=False)
