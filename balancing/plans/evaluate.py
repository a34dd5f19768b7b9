"""Judges a user's own plan: its metrics, and all that is wrong with it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from balancing.errors import InvalidInput
from balancing.graph import precedence
from balancing.layout import layouts_for
from balancing.plan import Placement, Plan
from balancing.plans.build import cycle_time_of, lay_out
from balancing.plans.check import Violation, unknown_task, violations
from balancing.plans.infer_legs import Spot, choose_legs
from balancing.plans.user_plan import (
    GivenStation,
    GivenTask,
    baseline_of,
    current_stations,
    given_faults,
    in_sequence,
    resolve,
)
from balancing.plans.warnings import plan_warnings
from balancing.problem import Line, Match, Problem, TaskRef
from balancing.validation.problem import validate_meaning

__all__ = ["Evaluation", "GivenStation", "GivenTask", "baseline_of", "current_stations", "evaluate", "with_baseline"]


@dataclass(frozen=True)
class Evaluation:
    valid: bool
    violations: tuple[Violation, ...]
    plan: Plan | None  # As given, without its unknown tasks. None when that leaves no task.
    warnings: tuple[str, ...] = ()


def evaluate(problem: Problem, stations: Sequence[GivenStation]) -> Evaluation:
    """Raises `InvalidInput` only for what cannot be understood. A number that is skipped is an empty station."""
    validate_meaning(problem)
    if faults := list(given_faults(problem, stations, "/plan/stations")):
        raise InvalidInput(faults)
    plan = _as_given(problem, stations)
    found = [
        Violation("unknown", unknown_task(own, TaskRef(task.line, task.id) if task.line else task.id), (), own.number)
        for own, given in zip(plan.stations, in_sequence(stations), strict=True)
        for task in given.tasks
        if not resolve(problem, task)
    ]
    found += violations(plan)
    if not any(station.tasks for station in plan.stations):
        return Evaluation(not found, tuple(found), None)
    return Evaluation(not found, tuple(found), plan, tuple(plan_warnings(plan)))


def with_baseline(problem: Problem, stations: Sequence[GivenStation], match: Match = "number") -> Problem:
    """The problem with these stations as the plan that is now on the floor."""
    baseline, labels = baseline_of(problem, stations), {}
    if match == "station" and problem.layout in layouts_for(len(problem.lines)):
        bare = Problem(tuple(Line(line.product) for line in problem.lines), problem.layout, Decimal(1))
        labels = {station.number: station.label for station in _as_given(bare, stations).stations}
    staffed = enumerate(in_sequence(stations), 1) if problem.crew else ()
    operators = {number: station.operator for number, station in staffed if station.operator is not None}
    return replace(problem, baseline=baseline, match=match, baseline_labels=labels, baseline_operators=operators)


def _as_given(problem: Problem, stations: Sequence[GivenStation]) -> Plan:
    sequence, placed = in_sequence(stations), placements(problem, stations)
    operators = [station.operator if problem.crew else None for station in sequence]
    columns, labels = [station.column for station in sequence], [station.label for station in sequence]
    return lay_out(problem, cycle_time_of(problem, placed, operators), placed, columns, operators, labels)


def placements(problem: Problem, stations: Sequence[GivenStation]) -> list[list[Placement]]:
    """A station that gives the leg of every task also gives their order. The others are put in a working order."""
    sequence = in_sequence(stations)
    spots: dict[TaskRef, Spot] = {}
    for number, station in enumerate(sequence, 1):
        for task in station.tasks:
            if ref := resolve(problem, task):
                spots.setdefault(ref, Spot(number, station.column, task.leg))
    legs = choose_legs(problem, spots)
    turn = {
        TaskRef(number, line.product.tasks[task].id): rank
        for number, line in enumerate(problem.lines, 1)
        for rank, task in enumerate(precedence(line.product).order)
    }
    placed = []
    for station in sequence:
        tasks = [Placement(*ref, task.leg or legs[ref]) for task in station.tasks if (ref := resolve(problem, task))]
        if not all(task.leg for task in station.tasks):
            tasks.sort(key=lambda task: (task.leg == "back", task.line, turn[task.ref]))
        placed.append(tasks)
    return placed
