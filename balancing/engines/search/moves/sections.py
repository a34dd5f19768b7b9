"""Few moves on a long line, a section at a time. A change of times is local, and so is most of its repair."""

from collections.abc import Iterator

import numpy as np

from balancing.engines.budget import Budget
from balancing.engines.limits import LINE
from balancing.engines.search.moves.beam import IDLE_PRICES, run_beam
from balancing.engines.search.moves.model import NO_HOME, MoveModel, Rearrangement, stays
from balancing.engines.search.moves.section import line_stations, section_of
from balancing.jit.decorators import Ints

_SHORTEST, _GROWTH = 4, 1.15  # Of a section, in stations, and with each failure to mend an overload.
_GAP = 6  # So many stations without a move still lie within one repair.
_SET_UP = 200_000  # The work that cutting out a section is counted as.
_SECTIONS_PER_ROUND = 12
_WORK_PER_STATE, _WORK_PER_TASK = 2000, 50  # Of a beam, about.


class SectionSearch:
    """Mends the baseline's overloads one by one, and looks for better repairs in the best plan.

    `draft` is the baseline as nearly as the stations and the rules allow, whatever the loads.
    """

    def __init__(self, model: MoveModel, draft: Rearrangement, budget: Budget) -> None:
        self.draft = draft
        self._model, self._budget = model, budget
        self._failures = self._work = 0

    def mend(self, ceiling: int, effort: int) -> Rearrangement | None:
        """Go on with the draft while it is within `ceiling`. Returns it once no station is overloaded."""
        random, until = self._budget.random, self._work + effort
        while self.draft.moves <= ceiling and not self._budget.halted:
            overloaded = np.flatnonzero(self._idle(self.draft) < 0)
            if len(overloaded) == 0:
                return self.draft
            if self._work >= until:
                break
            longest = min(_SHORTEST * _GROWTH**self._failures, 2 * len(self.draft.homes))
            size = int(longest * random.uniform(0.5, 1)) if longest < len(self.draft.homes) else self._any_size(longest)
            if mended := self._rework(self.draft, int(overloaded[0]), size, effort, gain=self.draft.moves - ceiling):
                self.draft, self._failures = mended, 0
            elif longest < 2 * len(self.draft.homes):
                self._failures += 1
        return None

    def refine(self, best: Rearrangement, effort: int) -> Iterator[Rearrangement]:
        """Search random sections again, up to twice as long as the repair in which they lie."""
        model, random, until = self._model, self._budget.random, self._work + effort
        while self._work < until and not self._budget.halted:
            touched = np.sort(best.plan.station[(model.home != NO_HOME) & ~stays(model, best.plan, best.homes)])
            if len(touched) == 0:
                return
            repair = np.append(0, np.cumsum(np.diff(touched) > _GAP + 1))
            chosen = random.integers(len(touched))
            size = self._any_size(2 * int(np.ptp(touched[repair == repair[chosen]])) + 10 * _SHORTEST)
            # A plan with as many moves is taken at times, since it offers other sections.
            if found := self._rework(best, int(touched[chosen]), size, effort, gain=int(random.integers(2))):
                yield (best := found)

    def _any_size(self, longest: float) -> int:
        return int(_SHORTEST * (longest / _SHORTEST) ** self._budget.random.random() ** 0.5)

    def _rework(self, whole: Rearrangement, station: int, size: int, effort: int, gain: int) -> Rearrangement | None:
        """The plan with `gain` fewer moves at least, and no overload in a section round `station`."""
        random, line = self._budget.random, line_stations(self._model, whole, station)
        size = min(size, len(line))
        before = int(random.integers(size))
        first = int(np.clip(station - before, line.start, line.stop - size))
        # A beam does best where it meets the overload first, and need not make room before it knows what for.
        backwards = bool(random.random() < (station - first + 0.5) / size)
        section = section_of(self._model, whole, range(first, first + size), backwards=backwards)
        width = effort // (_SECTIONS_PER_ROUND * size * (_WORK_PER_STATE + _WORK_PER_TASK * len(section.model.time)))
        ceiling = min(section.moves - gain, section.model.movable)
        found, _, work = run_beam(
            section.model, ceiling, max(4, width), float(random.choice(IDLE_PRICES)), self._budget
        )
        self._work += work + _SET_UP
        return section.put_back(found) if found else None

    def _idle(self, whole: Rearrangement) -> Ints:
        model, (station, leg) = self._model, whole.plan
        rows = np.zeros((len(whole.homes), 4), bool)
        rows[station, 2 * model.limits.task[:, LINE] + leg] = True
        idle: Ints = model.capacity - model.limits.walk * (rows.sum(axis=1) > 1)
        np.subtract.at(idle, station, model.time)
        return idle
