"""A stored job as the library's `Problem`, with the product revisions and settings that it was accepted with."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import sqlalchemy as sa

from balancing.crew import Operator
from balancing.problem import Line, Problem, Rules, TaskRef, Window
from balancing.times import to_number
from service.store import products
from service.store.paging import Document, Row
from service.store.tables import job_constraints, job_products, jobs, revisions

# What a job means that lacks these settings, as those of version 0.1 do.
DEFAULT_SETTINGS: Document = {
    "prefer": "even_loads",
    "walk_time": 0,
    "max_utilisation": 1,
    "peak_limit": None,
    "crew_id": None,
    "absent": [],
    "skills_by": None,
    "warning_details": [],
}

_INPUT = (  # A row for each product revision, deleted ones too.
    sa.select(jobs.c.layout, jobs.c.exact_times, jobs.c.settings)
    .add_columns(*job_constraints.c["rules", "baseline", "baseline_stations", "baseline_names", "crew"])
    .add_columns(*revisions.c["product_id", "revision", "name", "time_unit", "tasks", "models"])
    .select_from(jobs.outerjoin(job_constraints).join(job_products, job_products.c.job_id == jobs.c.id).join(revisions))
    .where(jobs.c.id == sa.bindparam("id"))
)


def load(connection: sa.Connection, job_id: str) -> Problem | None:
    rows = connection.execute(_INPUT, {"id": job_id}).all()
    if not rows:
        return None
    row, used = rows[0], {(each.product_id, each.revision): products.from_row(each) for each in rows}
    settings = DEFAULT_SETTINGS | row.settings
    cycle_time, *own = (None if text is None else Decimal(text) for text in row.exact_times)
    return Problem(
        lines=tuple(
            Line(used[line["product_id"], line["revision"]], time, line.get("mix"))
            for line, time in zip(settings["lines"], own, strict=True)
        ),
        layout=row.layout,
        cycle_time=cycle_time,
        rules=_rules(row.rules) if row.rules else Rules(),
        crew=tuple(_operator(each) for each in row.crew or () if each["name"] not in settings["absent"]),
        **{name: settings[name] for name in ("station_count", "long_tasks", "prefer", "skills_by")},
        **{name: settings[name] for name in ("walk_time", "max_utilisation", "peak_limit")},
        **_baseline(row),
    )


def exact_times(problem: Problem) -> list[str | None]:
    """The job's cycle time and then each line's, as text, since a float does not hold every time of six decimals."""
    times = [problem.cycle_time, *(line.cycle_time for line in problem.lines)]
    return [None if time is None else str(time) for time in times]


def constraint_columns(problem: Problem) -> Document:
    """What `job_constraints` holds of the problem."""
    labels, operators, baseline = problem.baseline_labels, problem.baseline_operators, problem.baseline
    return {
        "rules": rules_document(problem.rules),
        "baseline_stations": None if baseline is None else [[*task, number] for task, number in baseline.items()],
        "baseline_names": [[at, labels.get(at), operators.get(at)] for at in sorted({*labels, *operators})] or None,
    }


def _baseline(row: Row) -> dict[str, Any]:
    if row.baseline_stations is None:
        return {}
    names: Sequence[Any] = row.baseline_names or ()
    return {
        "baseline": {TaskRef(line, id): number for line, id, number in row.baseline_stations},
        "baseline_labels": {number: label for number, label, _ in names if label is not None},
        "baseline_operators": {number: operator for number, _, operator in names if operator is not None},
        "match": row.baseline.get("match", "number"),
    }


def rules_document(rules: Rules) -> Document | None:
    if not rules:
        return None
    where_set = {
        "kinds": dict(rules.kinds),
        "sums": {attribute: to_number(most) for attribute, most in rules.sums.items()},
        "pinned": [task._asdict() for task in rules.pinned],
    }
    return {
        "together": [[task._asdict() for task in group] for group in rules.together],
        "apart": [[task._asdict() for task in group] for group in rules.apart],
        "windows": [{"task": each.task._asdict(), "first": each.first, "last": each.last} for each in rules.windows],
        **{name: rule for name, rule in where_set.items() if rule},
    }


def _rules(document: Document) -> Rules:
    return Rules(
        together=tuple(tuple(TaskRef(**task) for task in group) for group in document["together"]),
        apart=tuple(tuple(TaskRef(**task) for task in group) for group in document["apart"]),
        windows=tuple(Window(TaskRef(**each["task"]), each["first"], each["last"]) for each in document["windows"]),
        kinds=document.get("kinds", {}),
        sums=document.get("sums", {}),
        pinned=tuple(TaskRef(**task) for task in document.get("pinned", ())),
    )


def crew_document(crew: Sequence[Operator]) -> list[Document] | None:
    return list(map(_operator_document, crew)) or None


def _operator_document(operator: Operator) -> Document:
    return {
        "name": operator.name,
        "speed": to_number(operator.speed),
        "skills": {kind: to_number(level) for kind, level in operator.skills.items()},
        "times": [
            {"task": task._asdict(), "time": None if time is None else to_number(time)}
            for task, time in operator.times.items()
        ],
    }


def _operator(document: Document) -> Operator:
    times = {TaskRef(**each["task"]): each["time"] for each in document["times"]}
    return Operator(document["name"], document["speed"], document["skills"], times)
