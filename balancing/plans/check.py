"""Checks a plan from first principles. It shares no logic with the algorithms, so that it can catch their mistakes."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from balancing.layout import Leg
from balancing.naming import named, timed
from balancing.plan import Plan, Station
from balancing.problem import Problem, TaskRef

ViolationKind = Literal[
    "missing", "repeated", "unknown", "reach", "cell", "precedence", "overload", "station_count", "rule", "misreported"
]


@dataclass(frozen=True)
class Violation:
    kind: ViolationKind
    detail: str
    tasks: tuple[TaskRef, ...] = ()
    station: int | None = None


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
        *_loads(plan),
        *_rules(plan.problem, {ref: place.station.number for ref, place in places.items()}),
    ]


def _coverage(problem: Problem, found: dict[TaskRef, list[_Place]]) -> Iterator[Violation]:
    for ref in problem.tasks:
        if ref not in found:
            yield Violation("missing", f"task {named(problem, [ref])} is in no station", (ref,))
    for ref, places in found.items():
        number = places[-1].station.number
        if ref not in problem.tasks:
            yield Violation("unknown", f"station {number} has the unknown task {named(problem, [ref])}", (ref,), number)
        elif len(places) > 1:
            where = ", ".join(str(place.station.number) for place in places)
            detail = f"task {named(problem, [ref])} is listed {len(places)} times, in stations {where}"
            yield Violation("repeated", detail, (ref,), number)


def _floor(plan: Plan) -> Iterator[Violation]:
    layout = plan.problem.floor
    row_of = {place: row for row, place in enumerate(layout.rows, 1)}
    reaches = [set(reach) for reach in layout.reaches]
    owners: dict[tuple[int, int], int] = {}
    for expected, station in enumerate(plan.stations, 1):
        number = station.number
        if number != expected:
            yield Violation("misreported", f"station {expected} has the number {number}", station=number)
        if astray := tuple(task.ref for task in station.tasks if (task.line, task.leg) not in row_of):
            detail = f"station {number} does {named(plan.problem, astray)} on a leg that the {layout.name} layout lacks"
            yield Violation("reach", detail, astray, number)

        rows = sorted({row_of[task.line, task.leg] for task in station.tasks if (task.line, task.leg) in row_of})
        if not any(reach.issuperset(rows) for reach in reaches):
            legs = " and ".join("the {1} leg of line {0} (row {2})".format(*layout.rows[row - 1], row) for row in rows)
            detail = f"station {number} cannot reach {legs} in the {layout.name} layout"
            yield Violation("reach", detail, tuple(task.ref for task in station.tasks), number)
        if list(station.rows) != rows:
            detail = f"station {number} uses rows {rows} but reports {list(station.rows)}"
            yield Violation("misreported", detail, station=number)

        if station.column < 1:
            yield Violation("cell", f"station {number} is in column {station.column}; columns start at 1", (), number)
        for row in rows:
            if (owner := owners.setdefault((row, station.column), number)) != number:
                detail = f"stations {owner} and {number} both stand at row {row}, column {station.column}"
                yield Violation("cell", detail, station=number)


def _precedences(problem: Problem, places: dict[TaskRef, _Place]) -> Iterator[Violation]:
    """A unit must meet its tasks in order on the floor, and the station numbers must tell the same story."""
    for line_number, line in enumerate(problem.lines, 1):
        by_column, by_number = {}, {}
        for ref, (station, leg, turn) in places.items():
            if ref.line == line_number:
                back, way = (0, 1) if leg == "front" else (1, -1)
                by_column[ref.id] = (back, way * station.column, turn)
                by_number[ref.id] = (back, way * station.number, turn)
        for task in line.product.tasks:
            if task.id not in by_column:
                continue
            column, number = by_column[task.id], by_number[task.id]
            for before in task.predecessors:
                if before in by_column and (by_column[before] > column or by_number[before] > number):
                    yield _out_of_order(problem, TaskRef(line_number, before), TaskRef(line_number, task.id), places)


def _out_of_order(problem: Problem, before: TaskRef, after: TaskRef, places: dict[TaskRef, _Place]) -> Violation:
    def located(ref: TaskRef) -> str:
        station, leg, _ = places[ref]
        side = f", {leg} leg" if problem.floor.row(ref.line, "back") else ""
        return f"{named(problem, [ref])} (station {station.number}, column {station.column}{side})"

    detail = f"task {located(after)} comes before its predecessor {located(before)}"
    return Violation("precedence", detail, (before, after), places[after].station.number)


def _loads(plan: Plan) -> Iterator[Violation]:
    problem = plan.problem
    if plan.cycle_time <= 0:
        yield Violation("misreported", f"the cycle time {plan.cycle_time} is not above 0")
        return
    own = [Fraction(line.cycle_time or problem.cycle_time or plan.cycle_time) for line in problem.lines]
    cycle = max(own)
    if cycle != Fraction(plan.cycle_time):
        yield Violation("misreported", f"the cycle time is {timed(problem, cycle)}, not {plan.cycle_time}")
    factors, (cycle_top, cycle_bottom) = [(cycle / time).as_integer_ratio() for time in own], cycle.as_integer_ratio()

    time_of: dict[tuple[int, str], Decimal] = {ref: task.time for ref, task in problem.tasks.items()}
    headcount = 0
    for station in plan.stations:
        number = station.number
        known = [task for task in station.tasks if task[:2] in time_of]
        times: dict[int, list[Decimal]] = defaultdict(list)
        for task in known:
            times[task.line - 1].append(time_of[task[:2]])
        top, bottom = 0, 1  # The load, as a fraction that is not reduced: Fraction's arithmetic is slow.
        for line in times:
            (time, scale), (more, less) = sum(times[line]).as_integer_ratio(), factors[line]
            top, bottom = top * scale * less + time * more * bottom, bottom * scale * less
        operators = 1
        if problem.long_tasks == "replicate":
            operators = max([1, *(math.ceil(Fraction(max(times[line])) / own[line]) for line in times)])
        headcount += operators

        if top * cycle_bottom > operators * cycle_top * bottom:
            load = Fraction(top, bottom)
            excess, room = timed(problem, load - operators * cycle), timed(problem, operators * cycle)
            detail = f"station {number} has a load of {timed(problem, load)}, {excess} more than its {room}"
            yield Violation("overload", detail, tuple(task.ref for task in known), number)
        if station.load.numerator * bottom != top * station.load.denominator:
            detail = f"station {number} has a load of {top / bottom} but reports {float(station.load)}"
            yield Violation("misreported", detail, station=number)
        if station.operators != operators:
            detail = f"station {number} has {operators} operators but reports {station.operators}"
            yield Violation("misreported", detail, station=number)

    if problem.station_count is not None and headcount > problem.station_count:
        yield Violation("station_count", f"the plan has {headcount} stations, but {problem.station_count} are allowed")


def _rules(problem: Problem, station_of: dict[TaskRef, int]) -> Iterator[Violation]:
    def by_station(refs: tuple[TaskRef, ...]) -> dict[int, list[TaskRef]]:
        parts = defaultdict(list)
        for ref in refs:
            if ref in station_of:
                parts[station_of[ref]].append(ref)
        return parts

    for refs in problem.rules.together:
        if len(parts := by_station(refs)) > 1:
            where = ", ".join(map(str, sorted(parts)))
            yield Violation("rule", f"{named(problem, refs)} must be together, but are in stations {where}", refs)
    for refs in problem.rules.apart:
        for number, part in by_station(refs).items():
            if len(part) > 1:
                detail = f"{named(problem, part)} must be apart, but share station {number}"
                yield Violation("rule", detail, tuple(part), number)
    for window in problem.rules.windows:
        if window.task in station_of and not window.first <= (number := station_of[window.task]) <= window.last:
            detail = (
                f"task {named(problem, [window.task])} is in station {number}, "
                f"outside its window of stations {window.first} to {window.last}"
            )
            yield Violation("rule", detail, (window.task,), number)
