"""Whether a plan that keeps the pins exists within so many operators at one cycle time."""

from collections.abc import Callable

from balancing.engines.arrays import Assignment, Network, Sizes
from balancing.engines.budget import Budget
from balancing.engines.line_groups import extra_operators
from balancing.engines.search.goals.min_cycle import Trial
from balancing.engines.search.moves.fewest import FewestMoves
from balancing.engines.search.moves.model import move_model
from balancing.engines.search.moves.pins import loosely_pinned, strictly_pinned
from balancing.problem import Problem

_HEAD_START = 2  # In rounds, since those of the search for the fewest stations take less work.


class BaselineTrial:
    """The search from the baseline is exact. On a tight line the search for the fewest stations is the stronger."""

    def __init__(self, problem: Problem, network: Network, sizes: Sizes, operators: int, budget: Budget) -> None:
        networks, stations = [loosely_pinned(problem)], operators - extra_operators(sizes)
        if problem.rules.pinned and problem.match == "station":
            networks.append(strictly_pinned(problem, min(stations, len(problem.tasks))))
        share = budget.shared_by(1 + len(networks))
        self.sizes = sizes
        self.moves = FewestMoves(move_model(problem, network, sizes, stations), share)
        self._packings = [Trial(own, sizes, operators, share) for own in networks]

    @property
    def refuted(self) -> bool:
        return self.moves.refuted or self._packings[0].refuted

    @property
    def plan(self) -> Assignment | None:
        return self.moves.best.plan if self.moves.best else None

    def run(self, rounds: int, halted: Callable[[], bool]) -> None:
        """Until it is settled, or has had so many rounds in all."""
        while self.moves.rounds < rounds and not (self.refuted or self.plan or halted()):
            for _ in self.moves.improve():
                if self.plan:
                    return
            for packing in self._packings:
                if not (self.refuted or self.plan):
                    packing.run(self.moves.rounds + _HEAD_START, halted)
                    if plan := packing.plan:
                        self.moves.start_from(plan)
