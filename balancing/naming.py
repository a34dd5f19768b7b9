"""How messages name tasks and times."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from balancing.problem import Problem, TaskRef
from balancing.times import MICROS, from_micros

_MOST_NAMED = 10


def named(problem: Problem, refs: Iterable[TaskRef]) -> str:
    """`A, B and C`, with their lines where the id alone could mislead. A long list is cut short."""
    names = [ref.id if len(problem.lines) == ref.line == 1 else f"{ref.id} (line {ref.line})" for ref in refs]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def timed(problem: Problem, time: Decimal | Fraction) -> str:
    """A time with its unit: `12.5 s`."""
    return f"{from_micros(round(time * MICROS))} {problem.lines[0].product.time_unit}"
