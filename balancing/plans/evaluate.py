"""Judges a user's own plan: its metrics, and all that is wrong with it."""

from collections.abc import Sequence
from dataclasses import dataclass

from balancing.errors import InvalidInput
from balancing.graph import precedence
from balancing.plan import Placement, Plan
from balancing.plans.build import cycle_time_of, lay_out
from balancing.plans.check import Violation, violations
from balancing.plans.infer_legs import Spot, choose_legs
from balancing.plans.user_plan import (
    GivenStation,
    GivenTask,
    baseline_of,
    current_stations,
    given_faults,
    numbers_of,
    resolve,
)
from balancing.problem import Problem, TaskRef
from balancing.validation.problem import validate_meaning

__all__ = ["Evaluation", "GivenStation", "GivenTask", "baseline_of", "current_stations", "evaluate"]


@dataclass(frozen=True)
class Evaluation:
    valid: bool
    violations: tuple[Violation, ...]
    plan: Plan | None  # As given, without its unknown tasks. None when that leaves no task.


def evaluate(problem: Problem, stations: Sequence[GivenStation]) -> Evaluation:
    """Raises `InvalidInput` only for what cannot be understood. A number that is skipped is an empty station."""
    validate_meaning(problem)
    if faults := list(given_faults(problem, stations, "/plan/stations")):
        raise InvalidInput(faults)
    given = dict(zip(numbers_of(stations), stations, strict=True))
    sequence = [given.get(number, GivenStation(())) for number in range(1, max(given, default=0) + 1)]

    found = []
    spots: dict[TaskRef, Spot] = {}
    for number, station in enumerate(sequence, 1):
        for task in station.tasks:
            if ref := resolve(problem, task):
                spots.setdefault(ref, Spot(number, station.column, task.leg))
            else:
                line = "" if task.line is None else f" of line {task.line}"
                found.append(Violation("unknown", f"station {number} has the unknown task {task.id}{line}", (), number))

    placed = _placements(problem, sequence, spots)
    plan = lay_out(problem, cycle_time_of(problem, placed), placed, [station.column for station in sequence])
    found += violations(plan)
    return Evaluation(not found, tuple(found), plan if spots else None)


def _placements(problem: Problem, sequence: list[GivenStation], spots: dict[TaskRef, Spot]) -> list[list[Placement]]:
    """A station that gives the leg of every task also gives their order. The others are put in a working order."""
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
