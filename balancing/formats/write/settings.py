"""What a job was asked for, in its workbook: the settings, the rules, the crew, and the products as they now stand."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from balancing.formats.write.book import Book, LabelledRow, Value
from balancing.formats.write.figures import PERCENT, Document, label_of, timed
from balancing.formats.write.product import add_product
from balancing.problem import Problem, TaskRef


def setting_rows(problem: Problem, unit: str) -> Iterator[LabelledRow]:
    """A setting that is not in use has the value None."""
    for number, (line, shares) in enumerate(zip(problem.lines, problem.shares, strict=True), 1):
        yield LabelledRow(f"Product of line {number}", [line.product.name or None])
        yield LabelledRow(timed(f"Cycle time of line {number}", unit), [line.cycle_time])
        mix = ", ".join(f"{model} {float(share):.1%}" for model, share in shares.items())
        yield LabelledRow(f"Mix of line {number}", [mix or None])
    yield LabelledRow("Stations allowed", [problem.station_count])
    yield LabelledRow("Prefer", [problem.prefer])
    yield LabelledRow("Long tasks", [problem.long_tasks])
    yield LabelledRow(timed("Walking of a shared station", unit), [problem.walk_time or None])
    yield LabelledRow("Most utilisation", [problem.max_utilisation if problem.max_utilisation < 1 else None], PERCENT)
    yield LabelledRow("Peak limit (cycles)", [problem.peak_limit])
    yield LabelledRow("Baseline matched by", [None if problem.baseline is None else problem.match])
    yield LabelledRow("Skills by", [problem.skills_by])


def add_rules(book: Book, problem: Problem) -> None:
    rules = problem.rules
    rows: list[Sequence[Value]] = [
        *(("Together", _named(problem, group), None, None) for group in rules.together),
        *(("Apart", _named(problem, group), None, None) for group in rules.apart),
        *(("Station window", _named(problem, [each.task]), each.first, each.last) for each in rules.windows),
        *(("Kinds in a station", name, None, most) for name, most in rules.kinds.items()),
        *(("Sum in a station", name, None, most) for name, most in rules.sums.items()),
        *(("Pinned", _named(problem, [ref]), None, None) for ref in rules.pinned),
    ]
    if rows:
        book.table("Rules", ["Rule", "Tasks or attribute", "At least", "At most"], rows)


def add_crew(book: Book, problem: Problem, stations: Sequence[Document], unit: str) -> None:
    if not problem.crew:
        return
    labels = {station.get("operator"): label_of(station) for station in stations}
    skills = list(dict.fromkeys(skill for operator in problem.crew for skill in operator.skills))
    rows: list[Sequence[Value]] = []
    for operator in problem.crew:
        own = (
            f"{_named(problem, [ref])}: {'cannot' if time is None else time}" for ref, time in operator.times.items()
        )
        label = labels.get(operator.name, "not needed")
        rows.append([operator.name, label, operator.speed, *map(operator.skills.get, skills), "; ".join(own)])
    headers = ["Operator", "Label", "Speed", *(f"Skill: {skill}" for skill in skills), timed("Own times", unit)]
    book.table("Crew", headers, rows)


def add_products(book: Book, problem: Problem, stations: Sequence[Document]) -> Iterator[str]:
    """Each product with the plan's stations as its current ones, ready to upload. Yields a warning for one left out."""
    numbers = {(task["line"], task["id"]): station["number"] for station in stations for task in station["tasks"]}
    for number, line in enumerate(problem.lines, 1):
        tasks = tuple(replace(task, station=numbers.get((number, task.id))) for task in line.product.tasks)
        suffix = f" {number}" if len(problem.lines) > 1 else ""
        if not add_product(book, replace(line.product, tasks=tasks), f"Product{suffix}", f"Precedences{suffix}"):
            yield f"the product of line {number} has a text that is too long for a cell, so its sheet is left out"


def _named(problem: Problem, refs: Iterable[TaskRef]) -> str:
    return ", ".join(f"{ref.id} (line {ref.line})" if len(problem.lines) > 1 else ref.id for ref in refs)
