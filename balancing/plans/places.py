"""Where some tasks of a given plan could go without breaking a precedence or overreaching a station."""

import math
from collections.abc import Collection, Sequence

from balancing.layout import Leg
from balancing.plans.evaluate import placements
from balancing.plans.user_plan import GivenStation
from balancing.problem import Problem, TaskRef

_LEGS: tuple[Leg, ...] = ("front", "back")


def open_places(
    problem: Problem, stations: Sequence[GivenStation], tasks: Collection[TaskRef]
) -> list[tuple[int, Leg]]:
    """The station numbers and legs to which all of `tasks` can move at once, with every other task where it is."""
    placed, moving = placements(problem, stations), set(tasks)

    def position(number: int, leg: Leg) -> int:
        return number if leg == "front" else 2 * len(placed) + 1 - number

    stays = {
        task.ref: position(number, task.leg)
        for number, own in enumerate(placed, 1)
        for task in own
        if task.ref not in moving
    }
    first, last = 0, math.inf
    for ref, task in problem.tasks.items():
        for before in (TaskRef(ref.line, name) for name in task.predecessors):
            if ref in moving and before in stays:
                first = max(first, stays[before])
            elif before in moving and ref in stays:
                last = min(last, stays[ref])

    layout, lines = problem.floor, {ref.line for ref in moving}
    places = []
    for number, own in enumerate(placed, 1):
        rows = {layout.row(task.line, task.leg) for task in own if task.ref not in moving}
        for leg in _LEGS:
            wanted = rows | {layout.row(line, leg) for line in lines}
            if first <= position(number, leg) <= last and any(wanted <= set(reach) for reach in layout.reaches):
                places.append((number, leg))
    return places
