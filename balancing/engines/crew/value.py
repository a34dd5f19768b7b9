"""The first goal: the shortest cycle or the fewest operators. Where the moves come first, any plan at all."""

from decimal import Decimal

from balancing.engines.crew.anneal import Heat
from balancing.engines.crew.relaxation import is_too_tight
from balancing.engines.crew.searcher import CrewSearcher
from balancing.engines.crew.times import Trial
from balancing.engines.crew.turns import Turn
from balancing.times import from_micros, to_micros

_COARSE = 100  # A target that misses by more than this part of the value is moved closer before the beams widen.
_FINE = 1000  # After a success, the next target lies at least this part of the value lower.
_BOUND_SHARE = 8  # A beam that is to raise the bound has this part of the leader's width.
_SQUEEZE = Heat(squeeze=True, first=0.3, last=0.01)


class Descent:
    """Closes the gap between a bound and the best plan, both in whole numbers: stations, or millionths of time."""

    def __init__(self, searcher: CrewSearcher) -> None:
        self._searcher, self._best, self._goal = searcher, searcher.best, searcher.problem.goal
        self._charges = searcher.charges(())
        self._turns = searcher.turns(self._charges)
        self._timed = self._goal == "cycle_time"
        self._top = searcher.times.longest if self._timed else searcher.most_stations
        self._grain = searcher.times.grain if self._timed else 1
        bound = self._best.bound
        self._lower = to_micros(Decimal(bound)) if self._timed else self._top if self._goal == "moves" else int(bound)
        self._step = self._top

    @property
    def _upper(self) -> int:
        if (plan := self._best.plan) is None:
            return self._top + 1
        return to_micros(plan.cycle_time) if self._timed else len(plan.stations)

    @property
    def _open(self) -> bool:
        return self._lower < self._upper and not self._searcher.budget.halted

    def run(self) -> None:
        """Until the gap is closed or the budget halts. It may be run again."""
        for index, turn in enumerate(self._turns):
            if not self._open:
                break
            self._find_any(turn)
            if index == 0:
                self._raise_by_relaxation()
            self._descend(turn)
            if turn.leads:
                self._raise_by_beams(turn._replace(width=max(1, turn.width // _BOUND_SHARE)))
        self._best.impossible = self._lower > self._top and self._best.plan is None and self._searcher.times.exact

    def _find_any(self, turn: Turn) -> None:
        """A beam is steered best where there is little room, and finds its way most easily where there is most."""
        for target in sorted({min(2 * self._lower, self._top), self._top}):
            if self._open and self._best.plan is None:
                self._try(turn, target)

    def _descend(self, turn: Turn) -> None:
        while self._open and self._best.plan:
            upper = self._upper
            self._step = max(1, min(self._step, (upper - self._lower) // 2))
            settled = self._try(turn, upper - self._step)
            coarse = self._step > max(self._grain, upper // _COARSE)
            if self._upper < upper:
                self._step = max(2 * self._step, upper // _FINE)
            elif settled:
                self._step = self._step if coarse else 1
            else:
                self._step //= 2 if coarse or turn.leads else 1
                if not coarse:
                    return

    def _raise_by_relaxation(self) -> None:
        high = self._upper
        while self._open and high - self._lower > self._lower // _FINE // 10:
            middle = (self._lower + high) // 2
            if is_too_tight(self._trial(middle)):
                self._refute(middle)
            else:
                high = middle - min(self._grain - 1, middle - self._lower)

    def _raise_by_beams(self, turn: Turn) -> None:
        while self._open and (gap := self._upper - self._lower) > 2 * self._grain:
            if not self._try(turn, self._lower + min(gap // 4, self._lower // 20)):
                return

    def _try(self, turn: Turn, target: int) -> bool:
        """Whether a beam found a plan at the target, or proved that there is none."""
        swept = self._searcher.beam(self._turns, turn, self._trial(target), self._charges, 1)
        if swept.complete and not swept.staffing:
            self._refute(target)
        return swept.complete or swept.staffing is not None

    def _trial(self, target: int) -> Trial:
        searcher = self._searcher
        if self._timed:
            return searcher.times.trial(target, searcher.most_stations)
        return searcher.times.trial(to_micros(searcher.problem.given_cycle_time or Decimal(0)), target)

    def _refute(self, target: int) -> None:
        self._lower = self._searcher.times.after(target) if self._timed else target + 1
        if self._searcher.times.exact and self._goal != "moves":
            self._best.raise_bound(from_micros(self._lower) if self._timed else self._lower)
