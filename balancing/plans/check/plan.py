"""Checks a plan from first principles. It shares no logic with the algorithms, so that it can catch their mistakes."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from balancing.layout import Leg
from balancing.messages import Message
from balancing.naming import named, placed
from balancing.plan import Plan, Station
from balancing.plans.check.loads import load_violations
from balancing.plans.check.rules import rule_violations
from balancing.plans.check.violation import Violation, ViolationKind
from balancing.problem import Problem, TaskRef

__all__ = ["Violation", "ViolationKind", "violations"]


class _Place(NamedTuple):
    station: Station
    leg: Leg
    turn: int  # In the station's working order.


def violations(plan: Plan) -> list[Violation]:
    """Everything that keeps the plan from being built or from being believed. A valid plan gives none."""
    found: dict[TaskRef, list[_Place]] = defaultdict(list)
    for station in plan.stations:
        for turn, task in enumerate(station.tasks):
            found[task.ref].append(_Place(station, task.leg, turn))
    places = {ref: own[0] for ref, own in found.items()}
    return [
        *_coverage(plan.problem, found),
        *_floor(plan),
        *_precedences(plan.problem, places),
        *load_violations(plan),
        *rule_violations(plan, {ref: place.station for ref, place in places.items()}),
    ]


def unknown_task(station: Station, task: object) -> Message:
    return Message("unknown_task", "station {station} has the unknown task {task}", station=placed(station), task=task)


def _coverage(problem: Problem, found: dict[TaskRef, list[_Place]]) -> Iterator[Violation]:
    for ref in problem.tasks:
        if ref not in found:
            detail = Message("task_in_no_station", "task {task} is in no station", task=named(problem, [ref]))
            yield Violation("missing", detail, (ref,))
    for ref, places in found.items():
        station = places[-1].station
        if ref not in problem.tasks:
            yield Violation("unknown", unknown_task(station, named(problem, [ref])), (ref,), station.number)
        elif len(places) > 1:
            detail = Message(
                "task_listed_twice",
                "task {task} is listed {count} times, in stations {stations}",
                task=named(problem, [ref]),
                count=len(places),
                stations=[placed(place.station) for place in places],
            )
            yield Violation("repeated", detail, (ref,), station.number)


def _floor(plan: Plan) -> Iterator[Violation]:
    layout = plan.problem.floor
    row_of = {place: row for row, place in enumerate(layout.rows, 1)}
    reaches = [set(reach) for reach in layout.reaches]
    owners: dict[tuple[int, int], Station] = {}
    for expected, station in enumerate(plan.stations, 1):
        number = station.number
        if number != expected:
            yield Violation("misreported", f"station {expected} has the number {number}", station=number)
        if astray := tuple(task.ref for task in station.tasks if (task.line, task.leg) not in row_of):
            detail = Message(
                "no_such_leg",
                "station {station} does {tasks} on a leg that the {layout} layout lacks",
                station=placed(station),
                tasks=named(plan.problem, astray),
                layout=layout.name,
            )
            yield Violation("reach", detail, astray, number)

        rows = sorted({row_of[task.line, task.leg] for task in station.tasks if (task.line, task.leg) in row_of})
        if not any(reach.issuperset(rows) for reach in reaches):
            detail = Message(
                "out_of_reach",
                "station {station} cannot reach {legs} in the {layout} layout",
                station=placed(station),
                legs=[_row(row, *layout.rows[row - 1]) for row in rows],
                layout=layout.name,
            )
            yield Violation("reach", detail, tuple(task.ref for task in station.tasks), number)
        if list(station.rows) != rows:
            reported = f"station {number} uses rows {rows} but reports {list(station.rows)}"
            yield Violation("misreported", reported, station=number)

        if station.column < 1:
            detail = Message(
                "column_below_one",
                "station {station} is in column {column}; columns start at 1",
                station=placed(station),
                column=station.column,
            )
            yield Violation("cell", detail, (), number)
        for row in rows:
            if (owner := owners.setdefault((row, station.column), station)) is not station:
                detail = Message(
                    "shared_cell",
                    "stations {stations} both stand at row {row}, column {column}",
                    stations=[placed(owner), placed(station)],
                    row=row,
                    column=station.column,
                )
                yield Violation("cell", detail, station=number)


def _row(row: int, line: int, leg: Leg) -> Message:
    if leg == "front":
        return Message("front_row", "the front leg of line {line} (row {row})", line=line, row=row)
    return Message("back_row", "the back leg of line {line} (row {row})", line=line, row=row)


def _precedences(problem: Problem, places: dict[TaskRef, _Place]) -> Iterator[Violation]:
    """A unit must meet its tasks in order on the floor, and the station numbers must tell the same story."""
    for line_number, line in enumerate(problem.lines, 1):
        by_column, by_number = {}, {}
        for ref, (station, leg, turn) in places.items():
            if ref.line == line_number:
                back, direction = (0, 1) if leg == "front" else (1, -1)
                by_column[ref.id] = (back, direction * station.column, turn)
                by_number[ref.id] = (back, direction * station.number, turn)
        for task in line.product.tasks:
            if task.id not in by_column:
                continue
            column, number = by_column[task.id], by_number[task.id]
            for before in task.predecessors:
                if before in by_column and (by_column[before] > column or by_number[before] > number):
                    yield _out_of_order(problem, TaskRef(line_number, before), TaskRef(line_number, task.id), places)


def _out_of_order(problem: Problem, before: TaskRef, after: TaskRef, places: dict[TaskRef, _Place]) -> Violation:
    def located(ref: TaskRef) -> Message:
        station, leg, _ = places[ref]
        values = {"task": named(problem, [ref]), "station": placed(station), "column": station.column}
        if not problem.floor.row(ref.line, "back"):
            return Message("task_at", "{task} (station {station}, column {column})", **values)
        if leg == "front":
            return Message("task_at_front", "{task} (station {station}, column {column}, front leg)", **values)
        return Message("task_at_back", "{task} (station {station}, column {column}, back leg)", **values)

    detail = Message(
        "out_of_order",
        "task {after} comes before its predecessor {before}",
        after=located(after),
        before=located(before),
    )
    return Violation("precedence", detail, (before, after), places[after].station.number)
