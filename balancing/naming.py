"""Tasks, stations and times as the values of a message."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from balancing.plan import Station
from balancing.problem import Problem, TaskRef
from balancing.times import MICROS, from_micros


def named(problem: Problem, refs: Iterable[TaskRef]) -> list[str | TaskRef]:
    """The tasks by their ids, with their lines where the id alone could mislead."""
    return [ref.id if len(problem.lines) == ref.line == 1 else ref for ref in refs]


def placed(station: Station) -> dict[str, int | str]:
    """A station, which a message can then show by its number or by its label."""
    return {"number": station.number, "label": station.label or str(station.number)}


def timed(problem: Problem, time: Decimal | Fraction) -> str:
    """A time with its unit: `12.5 s`."""
    return f"{from_micros(round(time * MICROS))} {problem.lines[0].product.time_unit}"
