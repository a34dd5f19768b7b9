"""Faults in a problem's lines, goal and single settings."""

from collections.abc import Iterator
from decimal import Decimal
from typing import get_args

from balancing.errors import Fault, escaped
from balancing.layout import LAYOUTS, layouts_for
from balancing.messages import Message
from balancing.problem import MAX_STATIONS, Line, Match, Prefer, Problem
from balancing.product import negative_share, no_share
from balancing.times import LARGEST_TIME, to_time

_MOST_PEAK_LIMIT = 1000


def line_faults(problem: Problem) -> Iterator[Fault]:
    count = len(problem.lines)
    if count not in (1, 2):
        yield Fault("/lines", Message("line_count", "a job has one or two lines, not {count}", count=count))
    if problem.layout not in LAYOUTS:
        yield Fault("/layout", Message("unknown_layout", "the layout must be one of {names}", names=", ".join(LAYOUTS)))
    elif count in (1, 2) and count not in problem.floor.line_counts:
        one, other = layouts_for(count)
        detail = Message(
            "layout_needs_two_lines",
            "the {layout} layout needs two lines; for one line use {one} or {other}",
            layout=problem.layout,
            one=one,
            other=other,
        )
        yield Fault("/layout", detail)
    for index, line in enumerate(problem.lines):
        if (unit := line.product.time_unit) != (first := problem.lines[0].product.time_unit):
            detail = Message(
                "time_units_differ",
                "the lines must share a time unit, but line 1 is in {first} and line {line} in {unit}",
                first=first,
                line=index + 1,
                unit=unit,
            )
            yield Fault(f"/lines/{index}", detail)
        yield from _mix_faults(line, f"/lines/{index}/mix")
    if problem.long_tasks not in ("reject", "replicate"):
        yield Fault("/long_tasks", Message("unknown_long_tasks", "long_tasks must be reject or replicate"))


def _mix_faults(line: Line, pointer: str) -> Iterator[Fault]:
    if line.mix is None or not (line.mix or line.product.models):
        return
    names = {model.name for model in line.product.models}
    for name, share in line.mix.items():
        if name not in names:
            detail = Message("mix_of_unknown_model", "the line's product has no model {model}", model=name)
            yield Fault(f"{pointer}/{escaped(name)}", detail)
        elif share < 0:
            yield Fault(f"{pointer}/{escaped(name)}", negative_share(name))
    if not any(line.mix.values()):
        yield Fault(pointer, no_share())


def goal_faults(problem: Problem) -> Iterator[Fault]:
    own = {f"/lines/{index}/cycle_time": line.cycle_time for index, line in enumerate(problem.lines)}
    given = {pointer: time for pointer, time in {"/cycle_time": problem.cycle_time, **own}.items() if time is not None}
    for pointer, time in given.items():
        if cause := _unusable(time):
            yield Fault(pointer, cause)
    if problem.station_count is not None and not 1 <= problem.station_count <= MAX_STATIONS:
        detail = Message("bad_station_count", "station_count must be from 1 to {most}", most=MAX_STATIONS)
        yield Fault("/station_count", detail)

    if not given:
        if problem.station_count is None and not problem.crew:
            yield Fault("/cycle_time", Message("no_goal", "give one of cycle_time, station_count and demand"))
        elif problem.tasks and not (problem.crew or any(task.time for task in problem.tasks.values())):
            detail = Message("no_work", "station_count has no meaning when all task times are 0: give a cycle_time")
            yield Fault("/station_count", detail)
    elif problem.station_count is not None and problem.baseline is None:
        for pointer in given:
            yield Fault("/station_count", _two_goals()) if pointer == "/cycle_time" else Fault(pointer, _own_cycle())
    elif problem.cycle_time is None and None in own.values():
        line = list(own.values()).index(None) + 1
        detail = Message(
            "line_without_cycle_time", "line {line} has no cycle time: give it one, or give the job one", line=line
        )
        yield Fault("/cycle_time", detail)


def _two_goals() -> Message:
    return Message("two_goals", "give either a cycle time or station_count, not both, unless there is a baseline")


def _own_cycle() -> Message:
    return Message(
        "line_cycle_time_with_count",
        "a line's cycle_time cannot be combined with station_count, which seeks the cycle time",
    )


def _unusable(cycle_time: Decimal) -> Message | None:
    try:
        kept = to_time(cycle_time)
    except ValueError as error:
        return Message("unusable_cycle_time", "the cycle time is unusable: {cause}", cause=error.args[0])
    if not kept:
        return Message("cycle_time_too_small", "the cycle time must be at least 0.000001")
    return None if kept == cycle_time else Message("cycle_time_too_fine", "the cycle time has more than six decimals")


def setting_faults(problem: Problem) -> Iterator[Fault]:
    if problem.prefer not in (names := get_args(Prefer)):
        yield Fault("/prefer", Message("unknown_prefer", "prefer must be one of {names}", names=", ".join(names)))
    if problem.match not in get_args(Match):
        yield Fault("/baseline/match", Message("unknown_match", "match must be number or station"))
    if not _within(problem.walk_time, 0, LARGEST_TIME):
        yield Fault(
            "/walk_time", Message("bad_walk_time", "walk_time must be a time from 0 up, with at most six decimals")
        )
    if not (_within(problem.max_utilisation, 0, 1) and problem.max_utilisation):
        detail = Message("bad_utilisation", "max_utilisation must be above 0 and at most 1, with at most six decimals")
        yield Fault("/max_utilisation", detail)
    if problem.peak_limit is not None and not _within(problem.peak_limit, 1, _MOST_PEAK_LIMIT):
        detail = Message(
            "bad_peak_limit", "peak_limit must be from 1 to {most}, with at most six decimals", most=_MOST_PEAK_LIMIT
        )
        yield Fault("/peak_limit", detail)


def _within(value: Decimal, least: int, most: int) -> bool:
    return value.is_finite() and least <= value <= most and to_time(value) == value


def count_faults(problem: Problem) -> Iterator[Fault]:
    if problem.separate_lines and problem.station_count == 1:
        detail = Message(
            "one_station_for_two_lines",
            "station_count must be at least 2: the lines of the {layout} layout share no station",
            layout=problem.layout,
        )
        yield Fault("/station_count", detail)
