"""The first goal: the shortest cycle or the fewest operators. Where the moves come first, any plan at all."""

from balancing.engines.crew.beam.turns import Turn
from balancing.engines.crew.gap import Gap
from balancing.engines.crew.proofs import Prover
from balancing.engines.crew.searcher import CrewSearcher

_COARSE = 100  # A target that misses by more than this part of the value is moved closer before the beams widen.
_FINE = 1000  # After a success, the next target lies at least this part of the value lower.


class ValueSearch:
    """Beams lower the best plan's value. The work of those that fail earns the prover its turns."""

    def __init__(self, searcher: CrewSearcher) -> None:
        self._searcher, self._gap = searcher, Gap(searcher)
        self._charges = searcher.charges(())
        self._turns = searcher.turns(self._charges)
        self._prover = Prover(searcher, self._gap, self._charges)
        self._step = self._gap.top

    def run(self) -> None:
        """Until the gap is closed or the budget halts. It may be run again."""
        for index, turn in enumerate(self._turns):
            if not self._gap.open:
                break
            self._find_any(turn)
            if index == 0:
                self._prover.relax()
            self._descend(turn)
            self._prover.run(self._turns.cheapest_complete)
        self._prover.drop()

    def _find_any(self, turn: Turn) -> None:
        """A beam is steered best where there is little room, and finds its way most easily where there is most."""
        gap = self._gap
        for target in sorted({min(2 * gap.lower, gap.top), gap.top}):
            if gap.open and self._searcher.best.plan is None:
                self._try(turn, target)

    def _descend(self, turn: Turn) -> None:
        gap = self._gap
        while gap.open and self._searcher.best.plan:
            upper = gap.upper
            self._step = max(1, min(self._step, (upper - gap.lower) // 2))
            settled = self._try(turn, upper - self._step)
            coarse = self._step > max(gap.grain, upper // _COARSE)
            if gap.upper < upper:
                self._step = max(2 * self._step, upper // _FINE)
            elif settled:
                self._step = self._step if coarse else 1
            else:
                self._step //= 2 if coarse or turn.leads else 1
                if not coarse:
                    return

    def _try(self, turn: Turn, target: int) -> bool:
        """Whether a beam found a plan at the target, or proved that there is none."""
        found, complete, work = self._searcher.beam(self._turns, turn, self._gap.trial(target), self._charges, 1.0)
        if complete and not found:
            self._gap.refute(target)
        self._prover.earn(work, found)
        return complete or found
