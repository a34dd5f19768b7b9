"""The incumbent as the search sees it: its plan as an assignment, and assignments offered as plans."""

from decimal import Decimal

from balancing.baseline import keeps_empty_stations
from balancing.engines.arrays import Assignment, Network, build_network
from balancing.engines.assignments import assemble, assignment_of, least_cycle_of
from balancing.engines.fold import folded
from balancing.engines.incumbent import Incumbent
from balancing.engines.line_groups import without_gaps
from balancing.plan import Plan


class Best:
    def __init__(self, incumbent: Incumbent, *, folds: bool = True) -> None:
        """`folds` lets it turn each U where the floor is shortest, which changes the stations' numbers."""
        problem = incumbent.problem
        self.incumbent, self.problem = incumbent, problem
        self.network: Network = build_network(problem)
        self._folds = folds and not (problem.baseline or problem.rules.windows)
        self._converted: tuple[Plan, Assignment] | None = None

    @property
    def assignment(self) -> Assignment | None:
        if (plan := self.incumbent.plan) is None:
            return None
        if self._converted is None or self._converted[0] is not plan:
            self._converted = plan, assignment_of(plan)
        return self._converted[1]

    @property
    def cycle_time(self) -> Decimal:
        plan = self.incumbent.plan
        return plan.cycle_time if plan else self.problem.given_cycle_time or Decimal(0)

    @property
    def value(self) -> int | Decimal:
        return self.incumbent.value

    @property
    def moves(self) -> int:
        return len(self.incumbent.plan.moves) if self.incumbent.plan else 0

    def offer(self, assignment: Assignment, cycle_time: Decimal) -> None:
        if self._converted and assignment is self._converted[1]:
            return
        assignment = self._as_kept(assignment)
        if self.incumbent.offer(plan := assemble(self.problem, self.network, assignment, cycle_time)):
            self._converted = plan, assignment

    def offer_within(self, assignment: Assignment, cycle_time: Decimal) -> None:
        """As `offer`, for a plan that fits `cycle_time` and may fit a shorter one."""
        if self.problem.goal == "cycle_time":
            cycle_time = min(cycle_time, least_cycle_of(self.problem, self._as_kept(assignment)))
        self.offer(assignment, cycle_time)

    def _as_kept(self, assignment: Assignment) -> Assignment:
        if not keeps_empty_stations(self.problem):
            assignment = without_gaps(assignment, self.network)
        return folded(assignment, self.network) if self._folds else assignment
