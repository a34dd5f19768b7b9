"""From a job back to a request, to be changed and sent again."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from balancing.problem import Problem, Rules, TaskRef
from balancing.product import Product
from balancing.times import to_number
from service.backend import Backend
from service.operations.drafts.requests import baseline_stations
from service.operations.jobs import get_job
from service.operations.results import job_problem
from service.operations.units import converted
from service.schemas.products import product_document
from service.schemas.requests import METHODS
from service.store import problems, products
from service.store.paging import Document

_KEPT = ("name", "layout", "station_count", "time_limit", "seed", "long_tasks", "prefer", "max_utilisation")


def job_request(backend: Backend, job_id: str, *, latest: bool = False) -> Document:
    """A request for the job's problem. With `latest`, for today's products, less what they no longer have."""
    job, problem = get_job(backend, job_id), job_problem(backend, job_id)
    with backend.database.read() as connection:
        stored = [
            products.find(connection, line["product_id"], None if latest else line["revision"]) for line in job["lines"]
        ]
    built = [found.product if found else line.product for found, line in zip(stored, problem.lines, strict=True)]
    today = replace(
        problem, lines=tuple(replace(line, product=new) for line, new in zip(problem.lines, built, strict=True))
    )

    def time(value: float | None) -> float | None:
        return None if value is None else to_number(converted(value, job["time_unit"], built[0].time_unit))

    lines = [
        ({"product_id": found.id, "revision": found.revision} if found else {"product": product_document(product)})
        | _given({"cycle_time": time(line["cycle_time"]), "mix": _mix(line.get("mix", {}), product)})
        for found, line, product in zip(stored, job["lines"], built, strict=True)
    ]
    attributes = {name for task in today.tasks.values() for name in task.attributes}
    demand = job["demand"]
    request = {
        **{name: job[name] for name in _KEPT},
        "lines": lines,
        "method": job["method"] if job["method"] in METHODS else "search",
        "cycle_time": None if demand else time(job["cycle_time"]),
        "demand": demand and demand | {"available_time": time(demand["available_time"])},
        "walk_time": time(job["walk_time"]),
        "peak_limit": job["peak_limit"] if today.mixed else None,
        "rules": problems.rules_document(_rules_on(problem.rules, today.tasks, attributes)),
        "baseline": _baseline(problem),
        "skills_by": job["skills_by"] if job["skills_by"] in attributes else None,
    }
    if job["crew"]:
        request["absent"] = job["absent"]
        request["crew"] = [
            operator
            | {
                "times": [
                    each | {"time": time(each["time"])}
                    for each in operator["times"]
                    if TaskRef(**each["task"]) in today.tasks
                ]
            }
            for operator in job["crew"]
        ]
    return _given(request)


def _given(members: Document) -> Document:
    return {name: value for name, value in members.items() if value is not None}


def _mix(mix: Mapping[str, float], product: Product) -> Document | None:
    kept = {model.name: mix[model.name] for model in product.models if model.name in mix}
    return kept if any(kept.values()) else None


def _baseline(problem: Problem) -> Document | None:
    return None if problem.baseline is None else {"stations": baseline_stations(problem), "match": problem.match}


def _rules_on(rules: Rules, tasks: Collection[TaskRef], attributes: Collection[str]) -> Rules:
    def groups(given: tuple[tuple[TaskRef, ...], ...]) -> tuple[tuple[TaskRef, ...], ...]:
        kept = (tuple(task for task in group if task in tasks) for group in given)
        return tuple(group for group in kept if len(group) > 1)

    return Rules(
        together=groups(rules.together),
        apart=groups(rules.apart),
        windows=tuple(window for window in rules.windows if window.task in tasks),
        kinds={name: most for name, most in rules.kinds.items() if name in attributes},
        sums={name: most for name, most in rules.sums.items() if name in attributes},
        pinned=tuple(task for task in rules.pinned if task in tasks),
    )
