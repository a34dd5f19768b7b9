"""From a checked request to the library's `Problem`: products looked up, and tasks and baselines resolved."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal

import sqlalchemy as sa

from balancing.errors import Fault, InvalidInput
from balancing.layout import default_layout
from balancing.plans.evaluate import GivenStation, GivenTask, baseline_of, current_stations
from balancing.problem import Line, Problem, Rules, TaskRef, Window
from balancing.product import Product
from balancing.times import from_micros, to_micros, to_number
from service.backend import Backend
from service.schemas.loading import invalid
from service.store import jobs, products
from service.store.jobs import NewJob
from service.store.paging import Document
from service.store.tables import new_id


@dataclass(frozen=True)
class Draft:
    """A request that is ready to be given a layout. Nothing of it is stored yet."""

    request: Document
    base: Problem  # In the default layout, and with no baseline.
    lines: list[Document]
    new_products: dict[str, Product]
    baseline_stations: list[GivenStation] | None  # None also for the current ones, which depend on the layout.

    def problem(self, layout: str | None) -> Problem:
        problem = replace(self.base, layout=layout or self.base.layout)
        if not self.request["baseline"]:
            return problem
        stations = self.baseline_stations or stations_now(problem, "/baseline/current")
        baseline = baseline_of(problem, stations)
        if not any(task in problem.tasks for task in baseline):
            raise invalid("/baseline", "the baseline has none of this job's tasks")
        return replace(problem, baseline=baseline)

    def job(self, problem: Problem) -> NewJob:
        request, demand = self.request, self.request["demand"]
        settings = {
            "name": request["name"],
            "lines": self.lines,
            "time_unit": problem.lines[0].product.time_unit,
            "cycle_time": _number(problem.cycle_time),
            "demand": demand and {"units": demand["units"], "available_time": _number(demand["available_time"])},
            **{name: request[name] for name in ("station_count", "method", "time_limit", "seed", "long_tasks")},
        }
        baseline = request["baseline"]
        if baseline and "stations" in baseline:
            baseline = {"stations": _baseline_rows(problem)}
        return NewJob(problem, settings, baseline)

    def store_products(self, connection: sa.Connection) -> None:
        for product_id, product in self.new_products.items():
            products.add(connection, product_id, product, inline=True)

    @contextmanager
    def pointing(self) -> Iterator[None]:
        """The library knows no `demand`, so what it says of the cycle time is turned to that field."""
        try:
            yield
        except InvalidInput as error:
            moved = {"/cycle_time": "/demand"} if self.request["demand"] else {}
            raise InvalidInput(replace(f, pointer=moved.get(f.pointer, f.pointer)) for f in error.faults) from None


def draft(backend: Backend, request: Document) -> Draft:
    faults: list[Fault] = []
    lines, described, new_products = [], [], {}
    for index, line in enumerate(request["lines"]):
        if "product" in line:
            product_id, revision, product = new_id(), 1, line["product"]
            new_products[product_id] = product
        elif stored := _stored(backend, line, f"/lines/{index}", faults):
            product_id, revision, product = stored.id, stored.revision, stored.product
        else:
            continue
        own = line.get("cycle_time")
        lines.append(Line(product, own))
        described.append(
            {"product_id": product_id, "revision": revision, "name": product.name, "cycle_time": _number(own)}
        )
    if faults:
        raise InvalidInput(faults)
    base = Problem(
        lines=tuple(lines),
        layout=default_layout(len(lines)),
        cycle_time=_cycle_time(request),
        station_count=request["station_count"],
        long_tasks=request["long_tasks"],
    )
    if request["rules"]:
        base = replace(base, rules=_rules(base, request["rules"]))
    return Draft(request, base, described, new_products, _baseline_stations(backend, request["baseline"] or {}))


def stations_now(problem: Problem, pointer: str) -> list[GivenStation]:
    try:
        return current_stations(problem)
    except InvalidInput:
        detail = "no task of these products has a station: give each its `station`, or import a table with that column"
        raise invalid(pointer, detail) from None


def _stored(backend: Backend, line: Document, pointer: str, faults: list[Fault]) -> products.StoredProduct | None:
    product_id, revision = line["product_id"], line.get("revision")
    with backend.database.read() as connection:
        if stored := products.find(connection, product_id, revision):
            return stored
        if revision and (latest := products.find(connection, product_id)):
            faults.append(Fault(f"{pointer}/revision", f"the product's latest revision is {latest.revision}"))
        else:
            faults.append(Fault(f"{pointer}/product_id", f"there is no product {product_id}"))
    return None


def _cycle_time(request: Document) -> Decimal | None:
    given: Decimal | None = request["cycle_time"]
    if not (demand := request["demand"]):
        return given
    if not (micros := to_micros(demand["available_time"]) // demand["units"]):
        raise invalid("/demand", "available_time / units must be at least 0.000001")
    return from_micros(micros)


def _rules(problem: Problem, given: Document) -> Rules:
    faults = []

    def ref(task: GivenTask, pointer: str) -> TaskRef:
        found = [TaskRef(line, task.id) for line in ((task.line,) if task.line else (1, 2))]
        found = [each for each in found if each in problem.tasks]
        if len(found) > 1:
            faults.append(Fault(pointer, f"both lines have a task {task.id}: give an object with its line and id"))
        elif not found:
            where = f"line {task.line} has no task" if task.line else "there is no task"
            faults.append(Fault(pointer, f"{where} {task.id}"))
        return found[0] if found else TaskRef(1, task.id)

    def groups(kind: str) -> tuple[tuple[TaskRef, ...], ...]:
        return tuple(
            tuple(ref(task, f"/rules/{kind}/{index}/{place}") for place, task in enumerate(group))
            for index, group in enumerate(given.get(kind, ()))
        )

    windows = (
        Window(ref(window["task"], f"/rules/windows/{index}/task"), window["first"], window["last"])
        for index, window in enumerate(given.get("windows", ()))
    )
    rules = Rules(groups("together"), groups("apart"), tuple(windows))
    if faults:
        raise InvalidInput(faults)
    return rules


def _baseline_stations(backend: Backend, baseline: Document) -> list[GivenStation] | None:
    if "job_id" not in baseline:
        return baseline.get("stations")
    job_id = baseline["job_id"]
    with backend.database.read() as connection:
        status = jobs.statuses(connection, [job_id]).get(job_id)
        result = jobs.document(connection, job_id, "result") if status == "succeeded" else None
    if result is None:
        detail = f"a baseline needs a job that has succeeded, and this one is {status}"
        raise invalid("/baseline/job_id", detail if status else f"there is no job {job_id}")
    return [
        GivenStation(tuple(GivenTask(task["id"], task["line"]) for task in station["tasks"]), station["number"])
        for station in json.loads(result)["stations"]
    ]


def _baseline_rows(problem: Problem) -> list[Document]:
    stations: dict[int, list[Document]] = {}
    for task, number in (problem.baseline or {}).items():
        stations.setdefault(number, []).append(task._asdict())
    return [{"number": number, "tasks": tasks} for number, tasks in sorted(stations.items())]


def _number(time: Decimal | None) -> float | None:
    return None if time is None else to_number(time)
