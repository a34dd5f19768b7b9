"""The people who staff a line, and what a task takes each of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from balancing.product import TaskRef
from balancing.times import MICROS, to_decimal, to_micros, to_time

MAX_OPERATORS = 500


@dataclass(frozen=True)
class Operator:
    """A member of a crew. Of `times`, `skills` and `speed`, the first that applies to a task counts.

    name: unique in the crew.
    speed: a task takes its time divided by this.
    skills: the speed on each value of the problem's `skills_by` attribute. With 0, or none, they cannot do such a task.
    times: their own time for a task, or None where they cannot do it.
    """

    name: str
    speed: Decimal = Decimal(1)
    skills: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    times: Mapping[TaskRef, Decimal | None] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        times = {TaskRef(*ref): None if time is None else to_time(time) for ref, time in self.times.items()}
        object.__setattr__(self, "speed", to_decimal(self.speed))
        object.__setattr__(self, "skills", {kind: to_decimal(level) for kind, level in self.skills.items()})
        object.__setattr__(self, "times", times)

    def micros(self, ref: TaskRef, standard: Fraction, kind: str) -> int | None:
        """Their time, in millionths, for a task of this standard time and kind. None where they cannot do it."""
        if ref in self.times:
            own = self.times[ref]
            return None if own is None else to_micros(own)
        top, bottom = self._levels.get(kind, (0, 1))
        return -(-standard.numerator * MICROS * bottom // (standard.denominator * top)) if top else None

    @cached_property
    def _levels(self) -> dict[str, tuple[int, int]]:
        levels = {kind.strip().casefold(): level for kind, level in self.skills.items()} | {"": self.speed}
        return {kind: level.as_integer_ratio() for kind, level in levels.items()}
