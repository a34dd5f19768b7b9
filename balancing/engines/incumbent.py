"""The best plan and the best bound of a run so far, whichever engine found them."""

import time
from collections.abc import Callable, Sequence
from decimal import Decimal

from balancing.errors import NoPlan
from balancing.messages import Message
from balancing.plan import Plan
from balancing.plans.check import violations
from balancing.plans.goals import goals
from balancing.plans.lower_bound import simple_bound
from balancing.plans.warnings import plan_warnings
from balancing.problem import Problem
from balancing.result import Method, Result, Step


class Incumbent:
    def __init__(
        self, problem: Problem, method: Method, began: float, on_progress: Callable[[Result], None] | None
    ) -> None:
        self.problem = problem
        self.plan: Plan | None = None
        self.bound = simple_bound(problem)
        self.impossible = False  # Set by an engine that has proved it.
        self.steps: Sequence[Step] = ()
        self._warnings: list[Message] = []
        self._checked: Plan | None = None
        self._method, self._began, self._on_progress = method, began, on_progress

    @property
    def value(self) -> int | Decimal:
        return self.plan.value if self.plan else Decimal("Infinity")

    @property
    def optimal(self) -> bool:
        return self.bound >= self.value

    def offer(self, plan: Plan) -> bool:
        """Keep the plan, which must be valid, if it is better by the problem's goals. Returns whether it was."""
        better = self.plan is None or goals(plan) < goals(self.plan)
        if better:
            self.plan = plan
            self._report()
        return better

    def raise_bound(self, bound: int | Decimal) -> None:
        if bound > self.bound:
            self.bound = bound
            self._report()

    def warn(self, warning: Message) -> None:
        if warning not in self._warnings:
            self._warnings.append(warning)

    def result(self) -> Result:
        """No plan leaves a run but through here, and none that the checker faults."""
        plan = self.plan
        if plan is None:
            raise NoPlan(proved=self.impossible)
        if plan is not self._checked and (wrong := violations(plan)):
            raise RuntimeError(f"the {self._method} method made a wrong plan: {wrong[0].detail}")
        self._checked, warnings = plan, (*self._warnings, *plan_warnings(plan))
        return Result(plan, self._method, self.bound, time.perf_counter() - self._began, warnings, self.steps)

    def _report(self) -> None:
        if self._on_progress and self.plan:
            self._on_progress(self.result())


def rounded_times() -> Message:
    return Message(
        "times_rounded",
        "The times are too fine for 64-bit arithmetic and were rounded up. The plan is valid, but may not be the best.",
    )


def moves_unproved() -> Message:
    return Message(
        "moves_unproved",
        "The time ran out before the moves were proved the fewest. A longer time_limit may find fewer.",
    )
