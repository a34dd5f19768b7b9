"""Few moves on a long line, a stretch at a time. A change of times is local, and so is most of its repair."""

from collections.abc import Iterator

import numpy as np

from balancing.engines.arrays import Assignment, Network, Sizes
from balancing.engines.budget import Budget
from balancing.engines.search.goals.min_stations import Fewest
from balancing.engines.search.model.arrays import build_part, residual_times
from balancing.engines.search.moves.stretch import Stretch, stretch_of
from balancing.engines.search.moves.whole_line import FewMoves

_SHORTEST, _GROWTH = 4, 1.3  # Of a stretch, in stations.
_GAP = 3  # So many stations without a move still lie within one repair.
_SET_UP = 200_000  # The work that making a stretch's searches is counted as.
_FIRST_ROUND, _ROUNDS_FOR_ANY_PLAN = 2, 6
_NEARLY = 0.7
_REFINING = 0.5  # Its effort against mending's.


class Patcher:
    """Mends the baseline's overloaded stations one by one, then looks for better repairs, within so many stations."""

    def __init__(self, network: Network, sizes: Sizes, whole: FewMoves, stations: int, budget: Budget) -> None:
        self._network, self._sizes, self._whole, self._stations, self._budget = network, sizes, whole, stations, budget
        self._tasks = np.sort(whole.part.tasks)
        self._time = residual_times(sizes, self._tasks)
        self._draft = whole.draft(stations)
        self._size, self._round, self._work, self._until = _SHORTEST, _FIRST_ROUND, 0, 0

    def improve(self, number: int, effort: int) -> Iterator[None]:
        """Yields whenever it has handed the whole line's search a better plan."""
        self._until += effort if self._draft else int(_REFINING * effort)
        while self._work < self._until and not self._budget.halted:
            best = self._whole.best(self._stations)
            if self._draft and best and self._whole.moves(best) <= self._whole.moves(self._draft):
                self._draft = None
            if self._draft:
                self._mend(self._draft)
            elif best and self._whole.moves(best):
                self._refine(best, number)
            else:
                return
            if self._whole.best(self._stations) is not best:
                yield

    def _mend(self, draft: Assignment) -> None:
        """Try the next longer stretch round the first overload."""
        idle = np.full(self._stations, self._sizes.capacity)
        np.subtract.at(idle, draft.station, self._time)
        if idle.min() >= 0:
            self._whole.keep(draft)
            self._draft = None
            return
        station, size = int(np.argmax(idle < 0)), min(self._size, self._stations)
        lowest = max(0, station - size + 1)
        sums = np.append(0, np.cumsum(idle[lowest : station + size]))
        spare = sums[size:] - sums[:-size]
        first = lowest + int(spare.argmax())
        if spare[len(spare) // 2] >= _NEARLY * spare.max():  # An overload is easier to pass on in two directions.
            first = lowest + len(spare) // 2
        if spare.max() >= 0 and (mended := self._without_overload(draft, first, first + size)):
            self._draft, self._size, self._round = mended, _SHORTEST, _FIRST_ROUND
        elif size < self._stations:
            self._size = int(size * _GROWTH) + 1
        else:
            self._size, self._round, self._work = _SHORTEST, self._round + 1, self._work + _SET_UP

    def _without_overload(self, draft: Assignment, first: int, end: int) -> Assignment | None:
        stretch, search = self._search(draft, first, end)
        search.drafts[stretch.stations] = stretch.plan
        found = self._run(stretch, search, self._round)
        if not (found or search.proved) and end - first < self._stations and (found := self._any_plan(stretch)):
            search.keep(found)
            found = self._run(stretch, search, self._round + 1)
        return stretch.put_into(draft, found) if found else None

    def _any_plan(self, stretch: Stretch) -> Assignment | None:
        """Where stations must be filled almost exactly, the search for the fewest stations is much the stronger."""
        search = Fewest(stretch.network, stretch.sizes, stretch.tasks, self._budget)
        for _ in range(_ROUNDS_FOR_ANY_PLAN):
            for _ in search.improve(stretch.stations, stretch.stations):
                pass
        self._work += search.work + _SET_UP
        return search.best

    def _refine(self, plan: Assignment, number: int) -> None:
        """Search a random stretch again, up to twice as long as the repair in which it lies."""
        random, home = self._budget.random, self._whole.home
        touched = np.sort(plan.station[(home >= 0) & (home != plan.station)])
        repair = np.append(0, np.cumsum(np.diff(touched) > _GAP + 1))
        chosen = random.integers(len(touched))
        longest = 2 * int(np.ptp(touched[repair == repair[chosen]])) + 4 * _SHORTEST
        size = min(self._stations, int(_SHORTEST * (longest / _SHORTEST) ** random.random()))
        first = int(np.clip(touched[chosen] - random.integers(size), 0, self._stations - size))
        stretch, search = self._search(plan, first, first + size)
        search.keep(stretch.plan)
        if found := self._run(stretch, search, int(random.integers(1, number + 2))):
            self._whole.keep(stretch.put_into(plan, found))

    def _search(self, plan: Assignment, first: int, end: int) -> tuple[Stretch, FewMoves]:
        stretch = stretch_of(self._network, self._sizes, self._tasks, plan, first, end)
        part = build_part(stretch.network, stretch.sizes, stretch.tasks)
        self._work += _SET_UP
        return stretch, FewMoves(part, stretch.select(self._whole.home), self._budget)

    def _run(self, stretch: Stretch, search: FewMoves, number: int) -> Assignment | None:
        before = search.work
        search.improve(stretch.stations, number)
        self._work += search.work - before
        return search.best(stretch.stations)
