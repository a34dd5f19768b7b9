"""From the products that were read and the options to a valid problem."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from typing import Any

from balancing.crew import Operator
from balancing.errors import InvalidInput
from balancing.formats import CrewReading, Reading
from balancing.layout import default_layout
from balancing.plans.evaluate import with_baseline
from balancing.plans.user_plan import GivenStation, current_stations
from balancing.problem import Line, Problem, Rules, TaskRef
from service.schemas.loading import load
from service.schemas.plans import GivenPlanSchema
from service.settings import Settings
from service.solving.inputs import content, label
from service.solving.messages import BadInput, with_flags
from service.solving.options import for_each

Options = Mapping[str, Any]

_AS_GIVEN = ("station_count", "long_tasks", "prefer", "walk_time", "max_utilisation", "peak_limit")


@contextmanager
def refusing() -> Iterator[None]:
    """The library's faults become the command's."""
    try:
        yield
    except InvalidInput as error:
        raise BadInput(with_flags(fault.detail) for fault in error.faults) from None


def problem_of(
    settings: Settings, files: Sequence[str], readings: Sequence[Reading], crew: CrewReading | None, options: Options
) -> Problem:
    if len(units := {reading.product.time_unit for reading in readings}) > 1:
        raise BadInput([f"The files' times are in {' and '.join(sorted(units))}. Set --time-unit to convert them."])
    cycle_times, mixes = _cycle_times(files, readings, options), for_each(files, "mix", options["mix"])
    shared = cycle_times[0] if len(set(cycle_times)) == 1 else None
    problem = Problem(
        lines=tuple(
            Line(reading.product, None if shared else own, mix)
            for reading, own, mix in zip(readings, cycle_times, mixes, strict=True)
        ),
        layout=options["layout"] or default_layout(len(files)),
        cycle_time=shared,
        crew=_present(crew.operators, options["absent"]) if crew else (),
        skills_by=options["skills_by"] or (crew.skills_by if crew else None),
        **{name: options[name] for name in _AS_GIVEN},
    )
    kinds, sums = (
        {name: most for pairs in options[rule] for name, most in pairs.items()} for rule in ("kinds", "sums")
    )
    pinned = tuple(_task(problem, name) for name in options["pinned"])
    problem = replace(problem, rules=Rules(kinds=kinds, sums=sums, pinned=pinned))
    if options["baseline"] is None:
        return problem
    problem = with_baseline(problem, stations_of(settings, problem, options["baseline"]), options["match"] or "number")
    if not any(task in problem.tasks for task in problem.baseline or ()):
        raise BadInput([f"{label(options['baseline'])} has none of these tasks."])
    return problem


def stations_of(settings: Settings, problem: Problem, source: str) -> list[GivenStation]:
    """`source` is `current`, or a file with `stations` in any form that the API takes."""
    if source == "current":
        return current_stations(problem)
    try:
        stations: list[GivenStation] = load(GivenPlanSchema(), json.loads(content(source)), settings)["stations"]
    except OSError as error:
        raise BadInput([f"{label(source)}: {error.strerror}"]) from None
    except InvalidInput as error:
        raise BadInput(f"{label(source)}: {fault.pointer or '/'}: {fault.detail}" for fault in error.faults) from None
    except (ValueError, KeyError, RecursionError):
        raise BadInput([f"{label(source)} is not JSON with `stations`, such as --json prints."]) from None
    return stations


def _cycle_times(files: Sequence[str], readings: Sequence[Reading], options: Options) -> Sequence[Decimal | None]:
    given = for_each(files, "cycle_time", options["cycle_time"])
    if options["station_count"]:
        return given
    found = [time or reading.cycle_time for time, reading in zip(given, readings, strict=True)]
    lacking = [label(file) for file, time in zip(files, found, strict=True) if not time]
    if lacking and not options["crew"]:
        raise BadInput([f"{lacking[0]} states no cycle time. Give --cycle-time or --station-count."])
    return found


def _present(crew: Sequence[Operator], absent: Sequence[str]) -> tuple[Operator, ...]:
    names = {operator.name for operator in crew}
    if unknown := [name for name in absent if name not in names]:
        raise BadInput(f'--absent: the crew has nobody called "{name}".' for name in unknown)
    if absent and names <= set(absent):
        raise BadInput(["The whole crew is absent."])
    return tuple(operator for operator in crew if operator.name not in absent)


def _task(problem: Problem, name: str) -> TaskRef:
    """From an id, or `2:ID` for line 2's."""
    found = [ref for ref in problem.tasks if ref.id == name] or [
        ref for ref in problem.tasks if f"{ref.line}:{ref.id}" == name
    ]
    if len(found) > 1:
        raise BadInput([f"--pinned: both lines have a task {name}. Give 1:{name} or 2:{name}."])
    if not found:
        raise BadInput([f"--pinned: there is no task {name}."])
    return found[0]
