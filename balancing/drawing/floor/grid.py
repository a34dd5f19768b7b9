"""Where each station is drawn: in which column, and across which rows."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from balancing.drawing.common.theme import ALARM
from balancing.plan import Placement, Plan, Station, station_lines
from balancing.problem import Problem


class Stand(NamedTuple):
    station: Station
    rows: tuple[int, ...]  # Never empty: a station with no task stands beside its line.
    flawed: bool

    def frame(self, colour: str, thickness: float) -> dict[str, str | float]:
        """A flawed station's is thick as well as red, for greyscale. An empty one's is dashed."""
        look: dict[str, str | float] = {"stroke": colour, "stroke_width": thickness}
        if self.flawed:
            look = {"stroke": ALARM, "stroke_width": 3}
        return look if self.station.tasks else look | {"stroke_dasharray": "4 3"}


class FloorColumn(NamedTuple):
    number: int
    stands: list[Stand]


def row_count(problem: Problem) -> int:
    return sum(line <= len(problem.lines) for line, leg in problem.floor.rows)


def row_of(problem: Problem, task: Placement) -> int:
    """A task on a leg that the layout lacks is drawn on the one that it has."""
    return problem.floor.row(task.line, task.leg) or problem.floor.row(task.line, "front") or 1


def columns_of(plan: Plan, flawed: Collection[int]) -> list[FloorColumn]:
    """The columns that hold stations, from the left. One in which stations collide is listed once for each."""
    problem = plan.problem
    lines = station_lines(problem, [station.tasks for station in plan.stations])
    by_number: dict[int, list[FloorColumn]] = defaultdict(list)
    for station, line in zip(plan.stations, lines, strict=True):
        rows = sorted({row_of(problem, task) for task in station.tasks}) or [problem.floor.row(line, "front") or 1]
        same = by_number[station.column]
        if not same or any(other.rows[0] <= rows[-1] and rows[0] <= other.rows[-1] for other in same[-1].stands):
            same.append(FloorColumn(station.column, []))
        same[-1].stands.append(Stand(station, tuple(rows), station.number in flawed))
    return [column for number in sorted(by_number) for column in by_number[number]]
