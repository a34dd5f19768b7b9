"""What a run gives back, at its end and each time it improves."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from balancing.plan import Plan
from balancing.problem import TaskRef

Method = Literal["search", "weighted"]


@dataclass(frozen=True)
class Step:
    """One placement by the paper's method.

    station, row: where the task went.
    candidates: the tasks that could go there, in the method's order. A long list is cut short.
    candidate_count: how many there were.
    chosen: the one that was placed.
    time_left: what the station could still take afterwards.
    """

    station: int
    row: int
    candidates: tuple[TaskRef, ...]
    candidate_count: int
    chosen: TaskRef
    time_left: Fraction


@dataclass(frozen=True)
class Result:
    """A checked plan, and what is known about it.

    plan: the best that was found.
    method: the one that found it.
    lower_bound: no plan has a smaller `value`.
    solve_seconds: how long the run has taken.
    warnings: texts, each with a `code` and `values` as a fault has.
    steps: the placements of the `weighted` method.
    """

    plan: Plan
    method: Method
    lower_bound: int | Decimal
    solve_seconds: float
    warnings: tuple[str, ...] = ()
    steps: Sequence[Step] = ()

    @property
    def optimal(self) -> bool:
        """Whether the plan's value is proved the least."""
        return self.lower_bound >= self.plan.value
