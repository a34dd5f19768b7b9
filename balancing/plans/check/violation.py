"""One way in which a plan cannot be built, or cannot be believed."""

from dataclasses import dataclass
from typing import Literal

from balancing.errors import Coded
from balancing.problem import TaskRef

ViolationKind = Literal[
    "missing",
    "repeated",
    "unknown",
    "reach",
    "cell",
    "precedence",
    "overload",
    "station_count",
    "rule",
    "machine",
    "crew",
    "misreported",
]


@dataclass(frozen=True)
class Violation(Coded):
    kind: ViolationKind
    detail: str
    tasks: tuple[TaskRef, ...] = ()
    station: int | None = None
