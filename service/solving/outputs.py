"""A result as text, and as files."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, get_args

import click

from balancing.formats import result_xlsx
from balancing.plan import Plan
from balancing.plans.documents import Document, weight_rows
from balancing.problem import Problem
from service.drawings import Drawing, draw
from service.solving.messages import BadInput, printable

_WORKBOOK = "result.xlsx"
_LEFT_ALIGNED = ("Label", "Operator", "Rows", "Kind")


def plan_lines(problem: Problem, result: Document) -> Iterator[str]:
    unit, metrics = problem.lines[0].product.time_unit, result["metrics"]
    count, cycle_time = len(result["stations"]), f"{_number(result['cycle_time'])} {unit}"
    manned = metrics["stations"] != count
    size = f"{count} {'station' if count == 1 else 'stations'}"
    size += f" with {metrics['stations']} operators" if manned else ""
    yield f"Layout {result['layout']}: {size} at a cycle time of {cycle_time}"
    yield _verdict(problem, result, manned=manned)
    yield (
        f"Balance rate {metrics['balance_rate'] * 100:.1f} %, time loss {metrics['time_loss'] * 100:.1f} %, "
        f"idle time {_number(metrics['idle_time'])} {unit}, smoothness index {metrics['smoothness_index']:.2f}"
    )
    yield ""
    yield from _table(result["stations"], manned=manned, two_lines=len(problem.lines) == 2)
    yield ""
    yield from map(printable, _notes(problem, result))


def _verdict(problem: Problem, result: Document, *, manned: bool) -> str:
    if result["method"] == "manual":
        return f"The plan is {'valid' if result['valid'] else 'not valid'} (manual)"
    counted = "moves" if problem.goal == "moves" else "operators" if manned else "stations"
    sought, unit = f"number of {counted}", ""
    if problem.goal == "cycle_time":
        sought, unit = "cycle time", f" {problem.lines[0].product.time_unit}"
    bound = _number(result["lower_bound"]) + unit
    proof = "is proved to be the least" if result["optimal"] else f"is not proved to be the least: the bound is {bound}"
    return f"The {sought} {proof} ({result['method']}, {result['solve_seconds']:.2f} s)"


def _notes(problem: Problem, result: Document) -> Iterator[str]:
    metrics = result["metrics"]
    walking = f", walking: {_number(metrics['walk_time'])} {problem.lines[0].product.time_unit}"
    floor = f"Shared stations: {metrics['shared_stations']}, columns: {metrics['columns']}"
    yield floor + walking if metrics["walk_time"] else floor
    for attribute, counts in result.get("equipment", {}).items():
        yield f"{attribute}: {', '.join(f'{count} x {kind}' for kind, count in counts.items())}"
    if "moved_tasks" in result:
        yield f"Moved tasks: {len(result['moved_tasks'])}"
        for move in result["moved_tasks"]:
            line = f" (line {move['line']})" * (len(problem.lines) == 2)
            yield f"  {move['id']}{line}: from station {move['from']} to {move['to']}"
    yield from (f"Violation: {violation['detail']}" for violation in result.get("violations", ()))


def _table(stations: Sequence[Document], *, manned: bool, two_lines: bool) -> Iterator[str]:
    def cells(name: str, shown: Callable[[Any], str] = str) -> list[str]:
        return ["" if each.get(name) is None else printable(shown(each[name])) for each in stations]

    columns = {
        "Station": cells("number"),
        "Label": cells("label") if cells("label") != cells("number") else [],
        "Was": cells("was"),
        "Operator": cells("operator"),
        "Column": cells("column"),
        "Rows": cells("rows", lambda rows: "+".join(map(str, rows))),
        "Kind": cells("kind"),
        "Operators": cells("operators") if manned else [],
        "Load": cells("load", _number),
        "Peak": cells("peak", _number),
        "Idle": cells("idle", _number),
    }
    padded = []
    for header, own in columns.items():
        if any(own):
            width, pad = max(map(len, [header, *own])), str.ljust if header in _LEFT_ALIGNED else str.rjust
            padded.append([pad(cell, width) for cell in (header, *own)])
    padded.append(["Tasks", *(_tasks(each["tasks"], two_lines) for each in stations)])
    return ("  ".join(row) for row in zip(*padded, strict=True))


def _tasks(tasks: Sequence[Document], two_lines: bool) -> str:
    groups = []
    for (line, leg), group in groupby(tasks, lambda task: (task["line"], task["leg"])):
        place = " ".join([f"line {line}"] * two_lines + ["back"] * (leg == "back"))
        groups.append((f"{place}: " if place else "") + ", ".join(printable(task["id"]) for task in group))
    return " | ".join(groups)


def _number(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def check_folder(folder: Path, files: Sequence[str]) -> None:
    """Before the search, so that none is wasted."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput([f"Cannot make the folder {folder}: {error.strerror}."]) from None
    if any(Path(file).resolve() == (folder / _WORKBOOK).resolve() for file in files):
        raise BadInput([f"--output would write over {folder / _WORKBOOK}, which is being read. Name another folder."])


def write_files(folder: Path, plan: Plan, result: Document) -> list[str]:
    """The names of the files."""
    products = [line.product for line in plan.problem.lines]
    name = " + ".join(product.name for product in products if product.name)
    contents = {
        _WORKBOOK: result_xlsx(
            result, weight_rows(plan.problem), name=name, time_unit=products[0].time_unit, problem=plan.problem
        )
    }
    contents |= {f"{drawing}.svg": draw(plan, drawing).encode() for drawing in get_args(Drawing)}
    for file, content in contents.items():
        try:
            (folder / file).write_bytes(content)
        except OSError as error:
            raise click.ClickException(f"Cannot write {folder / file}: {error.strerror}.") from None
    return list(contents)
