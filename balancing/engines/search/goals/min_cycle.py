"""The shortest cycle time for a number of stations: a search at one cycle time after another."""

from collections.abc import Callable, Iterator
from typing import Protocol

from balancing.engines.arrays import Assignment, Network, Sizes
from balancing.engines.budget import Budget
from balancing.engines.line_groups import extra_operators, join, split
from balancing.engines.search.goals.min_stations import Fewest

_TRIALS_KEPT = 4
_QUICK_ROUNDS = 2  # How many rounds fewer the cycle times get that are not next below the best.


class Cycles(Protocol):
    """The cycle times that are worth trying, numbered by integers that grow with them."""

    def sizes(self, cycle: int) -> Sizes: ...

    def least(self, plan: Assignment) -> int:
        """The shortest cycle time that the plan allows."""

    def stretch(self, cycle: int) -> tuple[int, int]:
        """The cycle times around this one at which every task has the same operators.

        Only within such a stretch is a longer cycle time never harder: one step further, a station can lose
        an operator and with them the room that its other tasks needed.
        """


class AnyTrial(Protocol):
    """What `Shortest` needs of a `Trial`."""

    sizes: Sizes

    @property
    def refuted(self) -> bool: ...

    @property
    def plan(self) -> Assignment | None: ...

    def run(self, rounds: int, halted: Callable[[], bool]) -> None: ...


class Shortest:
    """`lower` and `upper` close in on the shortest cycle; `best` is a plan for `upper`, once one is found."""

    def __init__(self, network: Network, cycles: Cycles, stations: int, lower: int, upper: int, budget: Budget) -> None:
        self.lower, self.upper = lower, upper
        self.best: Assignment | None = None
        self.exact = True  # False once a cycle time was given up on rounded sizes.
        self._network, self._cycles, self._stations, self._budget = network, cycles, stations, budget
        self._trials: dict[int, AnyTrial] = {}
        self._refuted: set[int] = set()
        self._rounds = 0
        self.new_trial: Callable[[Network, Sizes, int, Budget], AnyTrial] = Trial

    @property
    def open(self) -> bool:
        return self.lower < self.upper and not self._budget.halted

    def improve(self) -> Iterator[None]:
        """One round, of twice the last one's effort. Yields whenever a bound may have moved."""
        self._rounds += 1
        quick = max(1, self._rounds - _QUICK_ROUNDS)
        yield from self._probe(self.lower, quick)
        while self.open:
            low, misses, upper = self.lower, 0, self.upper
            while self.open and low < self.upper - 1 and misses < 2:
                middle = (low + self.upper - 1) // 2
                yield from self._probe(middle, quick)
                misses += self.lower <= middle < self.upper
                low = max(self.lower, middle + 1 if middle < self.upper else low)
            upper = self.upper
            yield from self._probe(upper - 1, self._rounds)
            if self.upper == upper:
                break
        while self.open and (end := self._cycles.stretch(self.lower)[1]) < self.upper - 1:
            yield from self._probe(end, self._rounds)
            if self.lower <= end:
                break

    def _probe(self, cycle: int, rounds: int) -> Iterator[None]:
        if not self.open or cycle in self._refuted:
            return
        trial = self._trials.pop(cycle, None) or self.new_trial(
            self._network, self._cycles.sizes(cycle), self._stations, self._budget.shared_by(_TRIALS_KEPT + 1)
        )
        trial.run(rounds, lambda: self._budget.halted)
        if plan := trial.plan:
            self.best, self.upper = plan, min(cycle, self._cycles.least(plan))
        elif trial.refuted:
            self._refuted.add(cycle)
            self.exact &= trial.sizes.exact
            for refuted in sorted(self._refuted):
                if refuted >= self.lower and self._cycles.stretch(refuted)[0] <= self.lower:
                    self.lower = refuted + 1
        else:
            self._trials[cycle] = trial
        useful = [cycle for cycle in self._trials if self.lower <= cycle < self.upper]
        self._trials = {cycle: self._trials[cycle] for cycle in useful[-_TRIALS_KEPT:]}
        yield


class Trial:
    """Whether so many stations are enough at one cycle time."""

    def __init__(self, network: Network, sizes: Sizes, stations: int, budget: Budget) -> None:
        groups = split(network)
        self.sizes, self._allowed, self._rounds = sizes, stations - extra_operators(sizes), 0
        self._parts = [Fewest(network, sizes, tasks, budget.shared_by(len(groups))) for tasks in groups]

    @property
    def refuted(self) -> bool:
        return sum(part.lower for part in self._parts) > self._allowed

    @property
    def plan(self) -> Assignment | None:
        pieces = [part.best for part in self._parts if part.best]
        fits = len(pieces) == len(self._parts) and sum(part.upper for part in self._parts) <= self._allowed
        return join(pieces) if fits else None

    def run(self, rounds: int, halted: Callable[[], bool]) -> None:
        while self._rounds < rounds and not (self.refuted or self.plan or halted()):
            self._rounds += 1
            for part in self._parts:
                others = [other for other in self._parts if other is not part]
                most = self._allowed - sum(other.lower for other in others)
                for _ in part.improve(most, enough=self._allowed - sum(other.upper for other in others)):
                    pass
