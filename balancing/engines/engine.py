"""The seam between `solve` and the engines: a `Problem` goes in, and plans and bounds are offered to the incumbent."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from balancing.engines.budget import Budget
from balancing.engines.deadline import Deadline
from balancing.engines.incumbent import Incumbent
from balancing.errors import Fault
from balancing.jit.loading import Loader
from balancing.plan import Plan
from balancing.problem import Problem


@dataclass(frozen=True)
class Run:
    """One call of `solve`. The budget halts at the end of the time limit, unless `halt_at` says otherwise."""

    budget: Budget
    seed: int
    start: Plan | None  # A valid plan that the caller gave.
    deadline: Deadline
    began: float
    time_limit: float

    def halt_at(self, share: float) -> None:
        """Let the next stage run until this share of the time limit has passed. A stop request stays in force."""
        self.deadline.move_to(self.began + share * self.time_limit)


class Engine(Protocol):
    @property
    def loaders(self) -> Sequence[Loader]:
        """They bring all its compiled code into memory, so that none is compiled or loaded within a run's time."""

    def refusals(self, problem: Problem) -> Iterable[Fault]:
        """What it cannot handle in this valid problem."""

    def run(self, best: Incumbent, run: Run) -> None:
        """Offer `best` plans and bounds until it is proved the best or the budget halts.

        `best` already holds the baseline, if that is a valid plan.
        """
