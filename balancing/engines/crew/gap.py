"""What lies between the bound and the best plan's value, in whole numbers: stations, or millionths of time."""

from decimal import Decimal

from balancing.engines.crew.model.times import CrewTrial
from balancing.engines.crew.searcher import CrewSearcher
from balancing.times import from_micros, to_micros


class Gap:
    """A **target** is a value within it. Where the moves come first, the only target is the headcount."""

    def __init__(self, searcher: CrewSearcher) -> None:
        self._searcher, self._best, self._goal = searcher, searcher.best, searcher.problem.goal
        self._timed = self._goal == "cycle_time"
        self.top = searcher.times.longest if self._timed else searcher.most_stations  # No plan needs more.
        self.grain = searcher.times.grain if self._timed else 1
        bound = self._best.bound
        self.lower = to_micros(Decimal(bound)) if self._timed else self.top if self._goal == "moves" else int(bound)
        self._note_impossible()

    @property
    def upper(self) -> int:
        if (plan := self._best.plan) is None:
            return self.top + 1
        return to_micros(plan.cycle_time) if self._timed else len(plan.stations)

    @property
    def open(self) -> bool:
        """Whether there is still something to search, and time for it."""
        return self.lower < self.upper and not self._searcher.budget.halted

    def trial(self, target: int) -> CrewTrial:
        searcher = self._searcher
        if self._timed:
            return searcher.times.trial(target, searcher.most_stations)
        return searcher.times.trial(to_micros(searcher.problem.given_cycle_time or Decimal(0)), target)

    def refute(self, target: int) -> None:
        """No plan reaches this target."""
        self.lower = max(self.lower, self._searcher.times.after(target) if self._timed else target + 1)
        if self._searcher.times.exact and self._goal != "moves":
            self._best.raise_bound(from_micros(self.lower) if self._timed else self.lower)
        self._note_impossible()

    def _note_impossible(self) -> None:
        self._best.impossible = self.lower > self.top and self._best.plan is None and self._searcher.times.exact
