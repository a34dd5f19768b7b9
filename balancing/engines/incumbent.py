"""The best plan and the best bound of a run so far."""

import time
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property

from balancing.engines.arrays import NO_LIMIT, Assignment, Network, build_network
from balancing.engines.assignments import assemble
from balancing.engines.lower_bound import simple_bound
from balancing.engines.search.goals.cycle_times import CycleTimes
from balancing.engines.search.goals.fold import folded
from balancing.engines.search.model.line_groups import without_gaps
from balancing.errors import NoPlan
from balancing.plan import Plan
from balancing.plans.check import violations
from balancing.plans.moves import moved_tasks
from balancing.problem import Problem
from balancing.result import Method, Result, Step

_BUFFER = (
    "The lines have different cycle times, so the load of a station that serves both is an average. "
    "These stations need a buffer: {}."
)


class Incumbent:
    def __init__(
        self, problem: Problem, method: Method, began: float, on_progress: Callable[[Result], None] | None
    ) -> None:
        self.problem = problem
        self.network: Network = build_network(problem)
        self.assignment: Assignment | None = None
        self.cycle_time = problem.given_cycle_time or Decimal(0)
        self.bound = simple_bound(problem)
        self.impossible = False
        self.warnings: list[str] = []
        self._plan: Plan | None = None
        self._checked: Plan | None = None
        self._method, self._began, self._on_progress = method, began, on_progress

    @property
    def value(self) -> int | Decimal:
        return self._plan.value if self._plan else Decimal("Infinity")

    @property
    def moves(self) -> int:
        return _goals(self._plan)[1] if self._plan else 0

    @property
    def optimal(self) -> bool:
        return self.bound >= self.value

    def offer(self, assignment: Assignment, cycle_time: Decimal) -> None:
        """Keep the plan if it is better: by its value, then by the tasks it moves, then by its smoothness."""
        if assignment is self.assignment:
            return
        assignment = self._as_kept(assignment)
        plan = assemble(self.problem, self.network, assignment, cycle_time)
        if self._plan is None or _goals(plan) < _goals(self._plan):
            self.assignment, self.cycle_time, self._plan = assignment, cycle_time, plan
            self._report()

    def offer_within(self, assignment: Assignment, cycle_time: Decimal) -> None:
        """As `offer`, for a plan that fits `cycle_time` and may fit a shorter one."""
        if self.problem.station_count:
            least = self._cycles.least(self._as_kept(assignment))
            cycle_time = min(cycle_time, self._cycles.time(least))
        self.offer(assignment, cycle_time)

    def raise_bound(self, bound: int | Decimal) -> None:
        if bound > self.bound and (self.problem.station_count or bound < NO_LIMIT):
            self.bound = bound
            self._report()

    def result(self, steps: Sequence[Step] = ()) -> Result:
        """No plan leaves a run but through here, and none that the checker faults."""
        plan = self._plan
        if plan is None:
            raise NoPlan(proved=self.impossible)
        if plan is not self._checked and (wrong := violations(plan)):
            raise RuntimeError(f"the {self._method} method made a wrong plan: {wrong[0].detail}")
        self._checked, warnings = plan, list(self.warnings)
        shared = [str(station.number) for station in plan.stations if station.kind == "multi_line"]
        if shared and len(set(self.problem.paces)) > 1:
            warnings.append(_BUFFER.format(", ".join(shared)))
        return Result(plan, self._method, self.bound, time.perf_counter() - self._began, tuple(warnings), steps)

    def _as_kept(self, assignment: Assignment) -> Assignment:
        # With a station count, an empty station costs nothing and keeps the numbers of those behind it.
        if not (self.problem.station_count and self.problem.baseline):
            assignment = without_gaps(assignment, self.network)
        if self._method == "search" and not (self.problem.baseline or self.problem.rules.windows):
            assignment = folded(assignment, self.network)  # It changes the stations' numbers.
        return assignment

    @cached_property
    def _cycles(self) -> CycleTimes:
        return CycleTimes(self.problem)

    def _report(self) -> None:
        if self._on_progress and self._plan:
            self._on_progress(self.result())


def _goals(plan: Plan) -> tuple[int | Decimal, int, float]:
    return plan.value, len(moved_tasks(plan)) if plan.problem.baseline else 0, plan.metrics.smoothness_index
