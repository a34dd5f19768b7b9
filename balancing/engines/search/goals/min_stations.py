"""The fewest stations of one part at one cycle time, in rounds of doubling effort."""

from collections.abc import Iterator
from itertools import count

from balancing.engines.arrays import NO_LIMIT, Assignment, Network, Sizes
from balancing.engines.budget import Budget
from balancing.engines.line_groups import length, loads_of
from balancing.engines.search.model.arrays import residual_times
from balancing.engines.search.tree.guides import Portfolio
from balancing.engines.search.tree.searcher import Searcher
from balancing.jit.decorators import Ints

_PASSES = 3  # Of the beam in each round, at that round's width.
_LEAST_EFFORT = 20_000
_LAST_ROUND = 30  # No beam is wider, and no effort greater, than this round's.
_LARGE, _LARGE_SHARE = 500, 10  # From so many tasks on a complete search seldom ends, and gets a tenth of the effort.
_FIRST_RESTARTS = 5  # A round's number.
_GREED, _NOISE = 0.7, 0.001


class Fewest:
    """`lower` and `upper` close in on the stations, a replicated one counted once. `best` is a plan for `upper`.

    Until there is a plan, `upper` is one more than any plan needs. Where none exists, `lower` becomes NO_LIMIT.
    """

    def __init__(self, network: Network, sizes: Sizes, tasks: Ints, budget: Budget) -> None:
        self.best: Assignment | None = None
        self.upper = len(tasks) + int(network.first[tasks].max()) + 1
        self.lower = max(1, -(-int(residual_times(sizes, tasks).sum()) // sizes.capacity))
        self._network, self._sizes, self._tasks, self._budget = network, sizes, tasks, budget
        self._searcher: Searcher | None = None
        self._portfolio: Portfolio | None = None
        self._rounds = count()
        self._most, self._enough = NO_LIMIT, 0

    @property
    def work(self) -> int:
        return self._searcher.work if self._searcher else 0

    def start_from(self, plan: Assignment) -> None:
        self.best, self.upper = plan, length(plan)

    def improve(self, most: int = NO_LIMIT, enough: int = 0) -> Iterator[None]:
        """One round. Yields whenever a bound may have moved.

        A plan with more than `most` stations is of no use, and one with `enough` need not be bettered.
        """
        self._most, self._enough = most, enough if self.best else min(enough, self.upper - 1)
        if self._open and self._searcher is None:
            self._searcher = Searcher(self._network, self._sizes, self._tasks, self._budget)
            self._portfolio = Portfolio(self._searcher.part.model)
            self._raise(self._searcher.bound)
            yield
        if self._open and self._searcher and self._portfolio:
            yield from self._round(self._searcher, self._portfolio, min(next(self._rounds), _LAST_ROUND))

    @property
    def _open(self) -> bool:
        return max(self.lower, self._enough) < self.upper and self.lower <= self._most and not self._budget.halted

    @property
    def _target(self) -> int:
        return min(self.upper - 1, self._most)

    @property
    def _any_will_do(self) -> bool:
        """Rules have left no plan so far. Wider beams are then the best hope."""
        return self.best is None and self._most == NO_LIMIT

    def _round(self, searcher: Searcher, portfolio: Portfolio, number: int) -> Iterator[None]:
        before, large = searcher.work, searcher.part.count >= _LARGE
        race = large and self.best and number > 0 and self._most == NO_LIMIT
        yield from self._race(searcher, portfolio, number) if race else self._beams(searcher, portfolio, number)
        effort = (searcher.work - before + (_LEAST_EFFORT << number // 2)) // (_LARGE_SHARE if large else 1)
        if self._open and number and not self._any_will_do:
            self._raise(searcher.pack(self.lower, self._target, 2 * effort))
            yield
        if not searcher.too_wide or number % 3 == 0:
            yield from self._trees(searcher, effort // 2 if self._any_will_do else effort)
        if number >= _FIRST_RESTARTS and not large and not self._any_will_do:
            yield from self._restarts(searcher, portfolio, number, 4 * effort if searcher.too_wide else effort // 2)

    def _beams(self, searcher: Searcher, portfolio: Portfolio, number: int) -> Iterator[None]:
        for _ in range(_PASSES):
            arm = portfolio.next_in_turn()
            while self._open and self._note(self._target, *searcher.beam(self._target, 1 << number, *arm)):
                yield

    def _race(self, searcher: Searcher, portfolio: Portfolio, number: int) -> Iterator[None]:
        """Where a pass is costly, only the arms that did best go on to wider beams.

        Each pass is let run to its end, even past the best plan's count, so that arms can be compared.
        """
        if number > 1:
            portfolio.vary_leader()
        for arm in portfolio.leaders(max(3, len(portfolio.arms) >> number - 1)):
            if not self._open:
                return
            stations = self.upper + self.upper // 20
            plan, refuted = searcher.beam(stations, 1 << number, *arm)
            portfolio.score(arm, self._fractional_length(plan) if plan else stations + searcher.left)
            if self._note(stations, plan if plan and length(plan) < self.upper else None, refuted):
                yield

    def _fractional_length(self, plan: Assignment) -> float:
        """The stations of a plan, with the lightest counted only as far as it is filled."""
        loads = loads_of(plan, residual_times(self._sizes, self._tasks))
        return len(loads) - 1 + int(loads.min()) / self._sizes.capacity

    def _trees(self, searcher: Searcher, effort: int) -> Iterator[None]:
        for direction in searcher.directions:
            until = searcher.work + effort // len(searcher.directions)
            while self._open and searcher.work < until:
                stations = self._target if self._any_will_do else max(self.lower, self._enough)
                if not self._note(stations, *searcher.tree(stations, direction, until - searcher.work)):
                    break
                yield

    def _restarts(self, searcher: Searcher, portfolio: Portfolio, number: int, effort: int) -> Iterator[None]:
        """Many narrower passes with shaken guides, mostly those that got furthest.

        Where nearly every station must be filled exactly, these find plans that one wide pass does not.
        """
        until, random = searcher.work + effort, self._budget.random
        while self._open and searcher.work < until:
            direction, guide = arm = portfolio.leaders(1)[0] if random.random() < _GREED else portfolio.next_in_turn()
            width = 8 << number // 2
            found = searcher.beam(self._target, width, direction, guide._replace(noise=_NOISE), thorough=True)
            portfolio.score(arm, searcher.left, memory=0.5)
            if self._note(self._target, *found):
                yield
            until -= _LEAST_EFFORT

    def _note(self, stations: int, plan: Assignment | None, refuted: bool) -> bool:
        """Take in what a search for so many stations gave. Returns whether that was anything."""
        if plan:
            self.start_from(plan)
        elif refuted:
            self._raise(stations + 1)
        return bool(plan) or refuted

    def _raise(self, bound: int) -> None:
        self.lower = max(self.lower, bound)
        if self.best is None and self.lower >= self.upper:
            self.lower = NO_LIMIT
