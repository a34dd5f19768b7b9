"""Whether straight lines need no more stations. Bent in the middle, they are a floor with no shared station."""

import numpy as np

from balancing.engines.arrays import FRONT, Assignment, Network, Sizes
from balancing.engines.budget import Budget
from balancing.engines.line_groups import join, split
from balancing.engines.search.goals.min_stations import Fewest

_STATIONS_PER_MISS = 100


class StraightLines:
    """The search for the fewest stations, run on each line by itself until together they have at most `stations`.

    No `together` rule may join the lines, and two lines may have no windows.
    """

    def __init__(self, network: Network, sizes: Sizes, stations: int, budget: Budget) -> None:
        straight = network._replace(reaches=np.eye(2, dtype=np.int64) << FRONT)
        groups = split(straight)
        self._lines = [Fewest(straight, sizes, tasks, budget.shared_by(len(groups))) for tasks in groups]
        self._stations, self._budget = stations, budget

    @property
    def least_stations(self) -> list[int]:
        """A bound for each line."""
        return [line.lower for line in self._lines]

    @property
    def refuted(self) -> bool:
        return sum(self.least_stations) > self._stations

    @property
    def near(self) -> bool:
        """Whether the best lines so far miss by so little that a longer search may close the gap."""
        return not self.refuted and self._excess <= 1 + self._stations // _STATIONS_PER_MISS

    def seek(self, work: int) -> Assignment | None:
        """A plan, if there is one by the time that all searches so far have done so much work."""
        while self._open and sum(line.work for line in self._lines) < work:
            before = sum(line.work for line in self._lines)
            for line in self._lines:
                for _ in line.improve(enough=line.upper - self._excess):
                    if not self._open:
                        break
            if sum(line.work for line in self._lines) == before:
                break
        pieces = [line.best for line in self._lines if line.best]
        return join(pieces) if len(pieces) == len(self._lines) and self._excess <= 0 else None

    @property
    def _excess(self) -> int:
        return sum(line.upper for line in self._lines) - self._stations

    @property
    def _open(self) -> bool:
        found = self._excess <= 0 and all(line.best for line in self._lines)
        return not (found or self.refuted or self._budget.halted)
