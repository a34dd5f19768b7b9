"""Which tasks a plan takes away from their station in the baseline.

A station is known by its number. On two separate lines, a station of line 2 is known by its place in
its own line, so that a change on line 1 moves nothing on line 2.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from balancing.plan import Plan
from balancing.problem import Problem, TaskRef


@dataclass(frozen=True)
class Move:
    task: TaskRef
    from_station: int  # The number in the baseline.
    to_station: int  # The number in the plan.


def homes(problem: Problem) -> dict[TaskRef, int]:
    """The place, from 1, of each task's station in the baseline. New and removed tasks have none."""
    places = _places(problem, problem.baseline or {})
    return {ref: places[ref] for ref in problem.tasks if ref in places}


def moved_tasks(plan: Plan) -> list[Move]:
    """In the order in which the tasks are listed."""
    baseline = plan.problem.baseline or {}
    numbers = {task.ref: station.number for station in plan.stations for task in station.tasks}
    places = _places(plan.problem, numbers)
    return [
        Move(ref, baseline[ref], numbers[ref])
        for ref, home in homes(plan.problem).items()
        if places.get(ref, home) != home
    ]


def _places(problem: Problem, numbers: Mapping[TaskRef, int]) -> Mapping[TaskRef, int]:
    if not problem.separate_lines:
        return numbers
    end = max((number for ref, number in numbers.items() if ref.line == 1), default=0)
    if any(number <= end for ref, number in numbers.items() if ref.line == 2):
        return numbers  # Each line is numbered by itself already.
    return {ref: number - end if ref.line == 2 else number for ref, number in numbers.items()}
