"""The stations that a baseline or a plan stands for: given ones, today's, an earlier job's or the standard's."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sqlalchemy as sa

from balancing.errors import InvalidInput
from balancing.messages import Message
from balancing.plans.user_plan import GivenStation, GivenTask, current_stations
from balancing.problem import Problem
from balancing.product import Product
from service.backend import Backend
from service.schemas.loading import invalid
from service.store import jobs, problems, results, standards
from service.store.paging import Document


@dataclass(frozen=True)
class Source:
    pointer: str  # Of the member that named it.
    stations: Sequence[GivenStation] | None = None  # None for today's, which depend on the layout.
    job: Document | None = None  # Whose plan it is.
    warnings: tuple[Message, ...] = ()

    def stations_for(self, problem: Problem) -> Sequence[GivenStation]:
        if self.stations is None:
            return self._today(problem)
        if self.job is None or self.job["layout"] == problem.layout:
            return self.stations
        return list(map(_off_its_floor, self.stations))

    def _today(self, problem: Problem) -> list[GivenStation]:
        try:
            return current_stations(problem)
        except InvalidInput:
            detail = Message(
                "no_stations_today",
                "no task of these products has a station: give each its `station`, or import a table with that column",
            )
            raise invalid(self.pointer, detail) from None


def source(backend: Backend, given: Document, pointer: str, problem: Problem, product_ids: list[str]) -> Source:
    """`given` is the request's member at `pointer`. `product_ids` are those of the problem's lines."""
    if "stations" in given:
        return Source(f"{pointer}/stations", given["stations"])
    if "current" in given:
        return Source(f"{pointer}/current")
    with backend.database.read() as connection:
        if "standard" in given:
            return _of_standards(connection, f"{pointer}/standard", product_ids)
        return _of_job(connection, f"{pointer}/job_id", given["job_id"], problem, product_ids)


def job_with_plan(connection: sa.Connection, job_id: str, pointer: str) -> Document:
    job = jobs.find(connection, job_id)
    if job is None:
        raise invalid(pointer, no_such_job(job_id))
    if job["status"] != "succeeded":
        detail = Message(
            "job_not_succeeded", "this needs a job that has succeeded, and this one is {status}", status=job["status"]
        )
        raise invalid(pointer, detail)
    if job["method"] == "blame":
        raise invalid(pointer, blame_has_no_plan())
    return job


def no_such_job(job_id: str) -> Message:
    return Message("no_such_job", "there is no job {id}", id=job_id)


def blame_has_no_plan() -> Message:
    return Message("blame_has_no_plan", "this job looks for the rules to blame, and has no plan")


def _of_job(connection: sa.Connection, pointer: str, job_id: str, problem: Problem, product_ids: list[str]) -> Source:
    job = job_with_plan(connection, job_id, pointer)
    lines = _same_lines(job, product_ids)
    # Lines whose products have other ids go by their places, as products that are sent inline do.
    by_place = [number for number in range(1, len(job["lines"]) + 1) if number not in lines]
    free = [number for number in (1, 2) if number not in lines.values()]
    guessed = {old: new for old, new in zip(by_place, free, strict=False) if old == new or new <= len(product_ids)}
    warnings = tuple(_other_products(connection, job_id, problem, guessed)) if guessed else ()
    return Source(pointer, _stations(connection, job_id, pointer, lines | guessed), job, warnings)


def _of_standards(connection: sa.Connection, pointer: str, product_ids: list[str]) -> Source:
    found = (standards.find(connection, product_id) for product_id in product_ids)
    job_ids = [standard["job_id"] if standard else None for standard in found]
    plans = {job_id: job_with_plan(connection, job_id, pointer) for job_id in job_ids if job_id}
    if not plans:
        raise invalid(pointer, Message("no_standard", "no product of this job has a standard"))
    if len(plans) == 1:
        ((job_id, job),) = plans.items()
        return Source(pointer, _stations(connection, job_id, pointer, _same_lines(job, product_ids)), job)
    stations: list[GivenStation] = []
    for number, (job_id, job) in enumerate(plans.items(), 1):  # Each line has a standard of its own.
        lines = {old: new for old, new in _same_lines(job, product_ids).items() if new == number}
        for station in _stations(connection, job_id, pointer, lines):
            label = station.label if len(job["lines"]) == 2 else f"L{number}-{station.label}"
            stations.append(replace(_off_its_floor(station), number=None, label=label))
    return Source(pointer, _without_repeated_names(stations), None)


def _same_lines(job: Document, product_ids: list[str]) -> dict[int, int]:
    """From a line of the earlier job to the line that builds its product now."""
    earlier = [line["product_id"] for line in job["lines"]]
    lines = {at: at for at, (old, new) in enumerate(zip(earlier, product_ids, strict=False), 1) if old == new}
    for old, old_id in enumerate(earlier, 1):
        for new, new_id in enumerate(product_ids, 1):
            if old_id == new_id and old not in lines and new not in lines.values():
                lines[old] = new
    return lines


def _stations(connection: sa.Connection, job_id: str, pointer: str, lines: dict[int, int]) -> list[GivenStation]:
    """The job's stations on these of its lines. They keep their numbers unless a line is left out."""
    text = results.text(connection, job_id)
    if text is None:
        raise invalid(pointer, no_such_job(job_id))
    stations: list[GivenStation] = []
    for station in json.loads(text)["stations"]:
        tasks = [GivenTask(t["id"], lines[t["line"]], t["leg"]) for t in station["tasks"] if t["line"] in lines]
        if tasks or not station["tasks"]:
            number = len(stations) + 1
            stations.append(
                GivenStation(tuple(tasks), number, station["column"], station.get("operator"), station["label"])
            )
    if all(old == new for old, new in lines.items()):
        return stations
    if all(len({task.line for task in each.tasks}) == 1 for each in stations):  # Separate lines: line 1's come first.
        stations.sort(key=lambda each: each.tasks[0].line or 0)
    labelled = len(lines) == 1  # The labels of two lines name them, and they have changed places.
    return [replace(_off_its_floor(each), number=None, label=each.label if labelled else None) for each in stations]


def _off_its_floor(station: GivenStation) -> GivenStation:
    """On another floor, its column and the legs of its tasks have to be worked out afresh."""
    return replace(station, column=None, tasks=tuple(replace(task, leg=None) for task in station.tasks))


def _without_repeated_names(stations: list[GivenStation]) -> list[GivenStation]:
    """Plans of two jobs may use the same label or the same operator. The first station keeps it."""
    labels: set[str | None] = set()
    operators: set[str | None] = set()
    kept = []
    for each in stations:
        label, operator = (
            None if each.label in labels else each.label,
            None if each.operator in operators else each.operator,
        )
        kept.append(replace(each, label=label, operator=operator))
        labels.add(label)
        operators.add(operator)
    return kept


def _other_products(
    connection: sa.Connection, job_id: str, problem: Problem, lines: dict[int, int]
) -> Iterator[Message]:
    earlier = problems.load(connection, job_id)
    for old, new in lines.items():
        if (
            earlier
            and new <= len(problem.lines)
            and not _is_copy(problem.lines[new - 1].product, earlier.lines[old - 1].product)
        ):
            yield Message(
                "baseline_of_other_product",
                "The baseline was made for another product than that of line {number}. "
                "Tasks are matched by their ids alone, so the moves may mean nothing.",
                number=new,
            )


def _is_copy(product: Product, other: Product) -> bool:
    """A product that is sent inline, or uploaded again, gets a new id. It keeps its name and most of its tasks."""
    own, others = ({(t.id, t.name, t.time, t.predecessors) for t in each.tasks} for each in (product, other))
    return product.name == other.name and 2 * len(own & others) > max(len(own), len(others))
