"""A problem's times as whole numbers over one denominator: exact, and far quicker than fractions."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from balancing.product import Task, TaskRef
from balancing.times import MICROS, to_micros


class Workload(NamedTuple):
    """Work is time as a load counts it: multiplied by its line's pace."""

    unit: int  # So much work is one unit of time. A multiple of a million.
    per_micro: tuple[int, ...]  # For each line, the work of a millionth of task time.
    work: dict[TaskRef, int]  # The mean over the line's models.
    model_work: dict[TaskRef, tuple[int, ...]]  # On each model that the line builds. Empty unless a line is mixed.
    walk: int

    @staticmethod
    def of(
        tasks: Mapping[TaskRef, Task], shares: Sequence[Mapping[str, int]], paces: Sequence[Fraction], walk: Decimal
    ) -> "Workload":
        totals = [sum(own.values()) or 1 for own in shares]
        scale = math.lcm(*(total * pace.denominator for total, pace in zip(totals, paces, strict=True)))
        per_micro = tuple(pace.numerator * scale // pace.denominator for pace in paces)
        work, model_work, mixed = {}, {}, any(shares)
        for ref, task in tasks.items():
            parts, factor = shares[ref.line - 1], per_micro[ref.line - 1]
            if task.times is None:
                work[ref] = to_micros(task.time) * factor
                each = (work[ref],) * (len(parts) or 1)
            else:
                each = tuple(to_micros(task.time_on(model)) * factor for model in parts)
                work[ref] = (
                    sum(part * own for part, own in zip(parts.values(), each, strict=True)) // totals[ref.line - 1]
                )
            if mixed:
                model_work[ref] = each
        return Workload(MICROS * scale, per_micro, work, model_work, to_micros(walk) * scale)

    @property
    def scale(self) -> int:
        """The work of a millionth of cycle time."""
        return self.unit // MICROS
