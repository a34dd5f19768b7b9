"""The most even loads for a plan's stations, with an effort that is bounded by the problem's size.

With N operators, a mean load m and a peak load M, SI squared is V + N (M - m)^2, where V is the sum of the
loads' squared distances from m. So the peak is pressed down first, and V is then minimised under each peak that
could still pay.
"""

import math
from itertools import chain, islice

import numpy as np

from balancing.engines.arrays import Assignment, Network, Sizes
from balancing.engines.budget import Budget
from balancing.engines.line_groups import cut, extra_operators, join, length, loads_of, split
from balancing.engines.search.goals.cycle_times import Peaks
from balancing.engines.search.goals.min_cycle import Shortest
from balancing.engines.search.local.anneal import even_loads
from balancing.engines.search.model.arrays import Part, build_part
from balancing.engines.search.tree.cheapest import Cheapest
from balancing.jit.decorators import Ints

_MOST_TASKS_FOR_BEAMS = 2000
_PEAK_ROUNDS, _PEAK_TRIALS = 4, 16
_TRIES_PER_TASK, _TRIES_PER_PAIR, _MOST_TRIES = 2000, 20, 5_000_000
_BEAM_WORK, _WORK_FOR_A_PROOF, _PROVABLE = 3_000_000, 10_000_000, 40  # Up to so many tasks, a proof is likely.
_PROGRESS_PRICE = 1.0


def smooth(network: Network, sizes: Sizes, plan: Assignment, home: Ints, budget: Budget) -> Assignment:
    """A plan with no higher smoothness index and no more tasks away from `home`."""
    smoother = _Smoother(network, sizes, plan, home, budget)
    smoother.anneal(plan)
    if len(sizes.time) <= _MOST_TASKS_FOR_BEAMS and not extra_operators(sizes):
        if (home < 0).all():
            smoother.lower_peak()
        for number in range(len(smoother.parts)):
            smoother.search(number)
    return smoother.plan


class _Smoother:
    def __init__(self, network: Network, sizes: Sizes, plan: Assignment, home: Ints, budget: Budget) -> None:
        self.network, self.sizes, self.home, self.budget = network, sizes, home, budget
        self.groups = split(network)
        self.parts = [build_part(network, sizes, tasks) for tasks in self.groups]
        self.plan, self.score = plan, self._score(plan)
        self.total = int(sizes.time.sum())
        self.least_peak = max(1, -(-self.total // length(plan)), int(sizes.time.max()))

    @property
    def settled(self) -> bool:
        """Whether the time is up, or the loads differ by a tick at most."""
        return self.budget.halted or int(np.ptp(loads_of(self.plan, self.sizes.time))) <= 1

    def anneal(self, plan: Assignment) -> None:
        if self.settled:
            return
        count = len(self.sizes.time)
        tries = min(_TRIES_PER_TASK * count, _TRIES_PER_PAIR * count * count, _MOST_TRIES) // len(self.parts)
        least_peak = 0.0 if extra_operators(self.sizes) else float(self.least_peak)
        pieces = [
            even_loads(part, piece, self.home[part.tasks], least_peak, tries, self.budget)
            for part, piece in zip(self.parts, cut(plan, self.groups), strict=True)
        ]
        self._consider(join(pieces))

    def lower_peak(self) -> None:
        if self.settled:
            return
        peaks = Peaks(self.sizes)
        lower, upper = peaks.number(self.least_peak), peaks.least(self.plan)
        search = Shortest(self.network, peaks, length(self.plan), lower, upper, self.budget)
        for _ in islice(chain.from_iterable(search.improve() for _ in range(_PEAK_ROUNDS)), _PEAK_TRIALS):
            pass
        self.least_peak = max(self.least_peak, (search.lower - 1) * peaks.step + 1)
        if search.best:
            self._consider(search.best)
            self.anneal(search.best)

    def search(self, number: int) -> None:
        """Beams over one part's plans, under each peak from the highest that could pay downwards."""
        if self.settled:
            return
        part = self.parts[number]
        cheapest = Cheapest(part, self.home[part.tasks], self.budget)
        effort = _WORK_FOR_A_PROOF if part.count <= _PROVABLE else _BEAM_WORK
        until, proved = cheapest.work + effort, self.sizes.capacity + 1  # No peak from `proved` up pays.
        for width in cheapest.widths(effort):
            peak, complete = proved - 1, True
            while (peak := min(peak, self._highest_peak())) >= self.least_peak and not self.settled:
                found, whole = self._beam(cheapest, number, peak, width)
                complete &= whole
                # Where nothing is found under a peak, nothing will be under a lower one.
                peak = int(loads_of(found, self.sizes.time).max()) - 1 if found else 0
                proved = peak + 1 if complete else proved
                if cheapest.work > until:
                    return
            if complete:
                return

    def _highest_peak(self) -> int:
        stations = length(self.plan)
        return int(self.total / stations + math.sqrt(self.score[1] / stations) + 1e-6)

    def _beam(self, cheapest: Cheapest, number: int, peak: int, width: int) -> tuple[Assignment | None, bool]:
        part, pieces = cheapest.part, cut(self.plan, self.groups)
        stations, own_stations = length(self.plan), length(pieces[number])
        others = [
            load
            for other, (tasks, piece) in enumerate(zip(self.groups, pieces, strict=True))
            if other != number
            for load in loads_of(piece, self.sizes.time[tasks]).tolist()
        ]
        least = max([self.least_peak, *others])
        if peak < least:
            return None, True
        # The beam's cost is the sum of (peak - load)^2. This is what that may be, if the true peak is `least`.
        idle = own_stations * peak - int(part.model.time.sum())
        lead = peak - least
        ceiling = self.score[1] - sum((least - load) ** 2 for load in others) + 2 * lead * idle - own_stations * lead**2
        ceiling = min(ceiling - 0.5, ceiling * (1 - 1e-9))
        if ceiling <= 0:
            return None, True
        moves = self._moves(part, pieces[number], own_stations)
        move_price = 4 * ceiling if (self.home >= 0).any() else 0.0
        progress_price = _PROGRESS_PRICE * self.score[1] / stations
        found, complete = cheapest.beam(
            own_stations, peak, 1.0, move_price, move_price * moves + ceiling, width, progress_price
        )
        if found is None:
            return None, complete
        pieces[number] = found
        self._consider(join(pieces))
        return join(pieces), complete

    def _moves(self, part: Part, piece: Assignment, stations: int) -> int:
        home = self.home[np.sort(part.tasks)]
        return int(((home >= 0) & (home < stations) & (home != piece.station)).sum())

    def _consider(self, plan: Assignment) -> None:
        if (score := self._score(plan)) < self.score:
            self.plan, self.score = plan, score

    def _score(self, plan: Assignment) -> tuple[int, float]:
        """The tasks away from home, then SI squared."""
        places = np.concatenate([piece.station for piece in cut(plan, self.groups)])
        operators = 1 + loads_of(plan, self.sizes.operators - 1)
        shares = loads_of(plan, self.sizes.time) / operators
        return int(((self.home >= 0) & (self.home != places)).sum()), float(operators @ (shares.max() - shares) ** 2)
