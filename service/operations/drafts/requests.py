"""A request whose products, crew, rules and baseline are resolved."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal

import sqlalchemy as sa

from balancing.crew import Operator
from balancing.errors import Fault, InvalidInput
from balancing.layout import default_layout
from balancing.messages import Message, message_document
from balancing.plans.evaluate import with_baseline
from balancing.plans.user_plan import GivenStation
from balancing.problem import Line, Problem
from balancing.product import Product
from balancing.times import from_micros, to_micros, to_number
from service.backend import Backend
from service.operations.drafts.attendance import attendance
from service.operations.drafts.rules import resolved_rules
from service.operations.drafts.sources import Source, source
from service.schemas.loading import invalid
from service.store import products
from service.store.jobs import NewJob
from service.store.paging import Document
from service.store.problems import crew_document
from service.store.tables import new_id

_PLAIN_SETTINGS = ("station_count", "long_tasks", "prefer")
_EXACT_SETTINGS = ("walk_time", "max_utilisation", "peak_limit")


@dataclass(frozen=True)
class Draft:
    """A request that is ready to be given a layout. Nothing of it is stored yet."""

    request: Document
    base: Problem  # In the default layout, and with no baseline.
    lines: list[Document]
    new_products: dict[str, Product]
    crew: tuple[Operator, ...]  # Those who are absent too.
    baseline: Source | None
    plan: Source | None
    pointers: dict[str, str]  # From the library's places to the request's, where they differ.

    @property
    def warnings(self) -> tuple[Message, ...]:
        return self.baseline.warnings if self.baseline else ()

    def problem(self, layout: str | None) -> Problem:
        problem = replace(self.base, layout=layout or self.base.layout)
        if not self.baseline:
            return problem
        stations = self.baseline.stations_for(problem)
        if "stations" not in self.request["baseline"]:
            stations = list(_each_task_once(stations))
        problem = with_baseline(problem, stations, self.request["baseline"].get("match", "number"))
        if not any(task in problem.tasks for task in problem.baseline or ()):
            raise invalid("/baseline", Message("baseline_unrelated", "the baseline has none of this job's tasks"))
        return problem

    def stations(self, problem: Problem) -> Sequence[GivenStation]:
        """Those of the request's `plan`."""
        return self.plan.stations_for(problem) if self.plan else ()

    def job(self, problem: Problem) -> NewJob:
        request, demand = self.request, self.request["demand"]
        settings = {
            "name": request["name"],
            "lines": self.lines,
            "time_unit": problem.lines[0].product.time_unit,
            "cycle_time": _number(problem.cycle_time),
            "demand": demand and {"units": demand["units"], "available_time": _number(demand["available_time"])},
            **{name: request[name] for name in ("method", "time_limit", "seed", "crew_id")},
            **{name: getattr(problem, name) for name in (*_PLAIN_SETTINGS, "skills_by")},
            **{name: _number(getattr(problem, name)) for name in _EXACT_SETTINGS},
            "absent": request["absent"] or [],
            "warning_details": list(map(message_document, self.warnings)),
        }
        baseline = request["baseline"]
        if baseline and "stations" in baseline:
            baseline = baseline | {"stations": baseline_stations(problem)}
        earlier = self.baseline and self.baseline.job
        return NewJob(
            problem, settings, baseline, crew_document(self.crew), baseline_job_id=earlier["id"] if earlier else None
        )

    def store_products(self, connection: sa.Connection) -> None:
        for product_id, product in self.new_products.items():
            products.add(connection, product_id, product, inline=True)

    @contextmanager
    def pointing(self) -> Iterator[None]:
        """Turns the library's faults to the members of the request that are behind them."""
        try:
            yield
        except InvalidInput as error:
            raise InvalidInput(replace(fault, pointer=self._place(fault.pointer)) for fault in error.faults) from None

    def _place(self, pointer: str) -> str:
        for place, given in self.pointers.items():
            if f"{pointer}/".startswith(f"{place}/"):
                same_form = place.rpartition("/")[2].isdigit()  # An item of a list, at another index.
                return given + pointer.removeprefix(place) if same_form else given
        return pointer


def draft(backend: Backend, request: Document) -> Draft:
    lines, described, new_products = _lines(backend, request["lines"])
    base = Problem(
        lines=tuple(lines),
        layout=default_layout(len(lines)),
        cycle_time=_cycle_time(request),
        **{name: request[name] for name in (*_PLAIN_SETTINGS, *_EXACT_SETTINGS)},
    )
    crew = attendance(backend, request, base)
    base = replace(
        base, rules=resolved_rules(base, request["rules"] or {}), crew=crew.present, skills_by=crew.skills_by
    )
    product_ids = [line["product_id"] for line in described]
    sources = {
        name: source(backend, request[name], f"/{name}", base, product_ids)
        for name in ("baseline", "plan")
        if request.get(name)
    }
    pointers = {f"/{name}/stations": each.pointer for name, each in sources.items() if "stations" not in request[name]}
    pointers |= crew.pointers | ({"/cycle_time": "/demand"} if request["demand"] else {})
    return Draft(
        request, base, described, new_products, crew.crew, sources.get("baseline"), sources.get("plan"), pointers
    )


def baseline_stations(problem: Problem) -> list[Document]:
    """The problem's baseline, as a request gives its `stations`."""
    tasks: dict[int, list[Document]] = {}
    for task, number in (problem.baseline or {}).items():
        tasks.setdefault(number, []).append(task._asdict())
    names = {"label": problem.baseline_labels, "operator": problem.baseline_operators}
    return [
        {"number": number, "tasks": own} | {name: known[number] for name, known in names.items() if number in known}
        for number, own in sorted(tasks.items())
    ]


def _each_task_once(stations: Sequence[GivenStation]) -> Iterator[GivenStation]:
    """A manual job's plan may hold a task twice. As a baseline, its first station counts."""
    seen: set[tuple[int | None, str]] = set()
    for station in stations:
        yield replace(station, tasks=tuple(task for task in station.tasks if (task.line, task.id) not in seen))
        seen.update((task.line, task.id) for task in station.tasks)


def _lines(backend: Backend, given: list[Document]) -> tuple[list[Line], list[Document], dict[str, Product]]:
    faults: list[Fault] = []
    lines, described, new_products = [], [], {}
    for index, line in enumerate(given):
        if "product" in line:
            product_id, revision, product = new_id(), 1, line["product"]
            new_products[product_id] = product
        elif stored := _stored(backend, line, f"/lines/{index}", faults):
            product_id, revision, product = stored.id, stored.revision, stored.product
        else:
            continue
        own, mix = line.get("cycle_time"), line.get("mix")
        lines.append(Line(product, own, mix or None))
        described.append(
            {"product_id": product_id, "revision": revision, "name": product.name, "cycle_time": _number(own)}
            | ({"mix": {model: to_number(share) for model, share in mix.items()}} if mix else {})
        )
    if faults:
        raise InvalidInput(faults)
    return lines, described, new_products


def _stored(backend: Backend, line: Document, pointer: str, faults: list[Fault]) -> products.StoredProduct | None:
    product_id, revision = line["product_id"], line.get("revision")
    with backend.database.read() as connection:
        if stored := products.find(connection, product_id, revision):
            return stored
        if revision and (latest := products.find(connection, product_id)):
            detail = Message(
                "no_such_revision", "the product's latest revision is {revision}", revision=latest.revision
            )
            faults.append(Fault(f"{pointer}/revision", detail))
        else:
            faults.append(
                Fault(f"{pointer}/product_id", Message("no_such_product", "there is no product {id}", id=product_id))
            )
    return None


def _cycle_time(request: Document) -> Decimal | None:
    given: Decimal | None = request["cycle_time"]
    if not (demand := request["demand"]):
        return given
    if not (micros := to_micros(demand["available_time"]) // demand["units"]):
        raise invalid("/demand", Message("demand_too_high", "available_time / units must be at least 0.000001"))
    return from_micros(micros)


def _number(time: Decimal | None) -> float | None:
    return None if time is None else to_number(time)
