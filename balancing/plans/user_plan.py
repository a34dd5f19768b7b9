"""A plan as a user gives it: the tasks of each station, and as much else as they care to say."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from balancing.errors import Fault, InvalidInput
from balancing.layout import Leg
from balancing.messages import Message
from balancing.naming import named
from balancing.problem import MAX_STATIONS, Problem, TaskRef


@dataclass(frozen=True)
class GivenTask:
    id: str
    line: int | None = None  # May be left out where only one line has the id.
    leg: Leg | None = None


@dataclass(frozen=True)
class GivenStation:
    tasks: tuple[GivenTask, ...]
    number: int | None = None  # By default, one more than the station listed before it.
    column: int | None = None
    operator: str | None = None  # Counts only where the problem has a crew.
    label: str | None = None


def current_stations(problem: Problem) -> list[GivenStation]:
    """The stations that the products name for their tasks, numbered 1, 2, 3 even where they say 10, 20, 30."""
    stations = defaultdict(list)
    for ref, task in problem.tasks.items():
        if task.station is not None:
            stations[ref.line if problem.separate_lines else 0, task.station].append(GivenTask(ref.id, ref.line))
    if not stations:
        detail = Message("no_current_stations", "no task has a current station: import a table that has such a column")
        raise InvalidInput([Fault("/lines", detail)])
    return [GivenStation(tuple(stations[key]), number) for number, key in enumerate(sorted(stations), 1)]


def baseline_of(problem: Problem, stations: Sequence[GivenStation]) -> dict[TaskRef, int]:
    """Each task's station number, for `Problem.baseline`. Tasks that no longer exist are ignored."""
    baseline: dict[TaskRef, int] = {}
    removed: dict[TaskRef, int] = {}
    faults = list(given_faults(problem, stations, "/baseline/stations"))
    for index, (number, station) in enumerate(zip(numbers_of(stations), stations, strict=True)):
        for place, task in enumerate(station.tasks):
            if (ref := resolve(problem, task)) is None:
                if task.line == 1:
                    removed[TaskRef(1, task.id)] = number
            elif baseline.setdefault(ref, number) != number:
                detail = Message(
                    "task_in_two_stations",
                    "task {task} is in both station {first} and station {second}",
                    task=named(problem, [ref]),
                    first=baseline[ref],
                    second=number,
                )
                faults.append(Fault(f"/baseline/stations/{index}/tasks/{place}", detail))
    if faults:
        raise InvalidInput(faults)

    if problem.separate_lines:
        # Line 2's places count from the end of line 1, so a last station whose tasks are all gone must still show.
        end = max((number for ref, number in baseline.items() if ref.line == 1), default=0)
        baseline.update((ref, number) for ref, number in removed.items() if number > end)
    return baseline


def numbers_of(stations: Sequence[GivenStation]) -> list[int]:
    numbers = [0]
    for station in stations:
        numbers.append(numbers[-1] + 1 if station.number is None else station.number)
    return numbers[1:]


def in_sequence(stations: Sequence[GivenStation]) -> list[GivenStation]:
    """By their numbers, with an empty station for each number that is skipped."""
    given = dict(zip(numbers_of(stations), stations, strict=True))
    return [given.get(number, GivenStation(())) for number in range(1, max(given, default=0) + 1)]


def resolve(problem: Problem, task: GivenTask) -> TaskRef | None:
    """The task that is meant, or None where there is no such task or more than one."""
    found = _matches(problem, task)
    return found[0] if len(found) == 1 else None


def given_faults(problem: Problem, stations: Sequence[GivenStation], pointer: str) -> Iterator[Fault]:
    """What keeps the stations at `pointer` from being understood."""
    seen = set()
    for index, (number, station) in enumerate(zip(numbers_of(stations), stations, strict=True)):
        if not 1 <= number <= MAX_STATIONS:
            detail = Message("bad_station_number", "a station's number must be from 1 to {most}", most=MAX_STATIONS)
            yield Fault(f"{pointer}/{index}/number", detail)
        elif number in seen:
            detail = Message("repeated_station_number", "the station number {number} is repeated", number=number)
            yield Fault(f"{pointer}/{index}/number", detail)
        seen.add(number)
        for place, task in enumerate(station.tasks):
            if len(_matches(problem, task)) > 1:
                detail = Message("task_on_both_lines", "both lines have a task {task}: give its line", task=task.id)
                yield Fault(f"{pointer}/{index}/tasks/{place}", detail)


def _matches(problem: Problem, task: GivenTask) -> list[TaskRef]:
    lines = (1, 2) if task.line is None else (task.line,)
    return [ref for line in lines if (ref := TaskRef(line, task.id)) in problem.tasks]
