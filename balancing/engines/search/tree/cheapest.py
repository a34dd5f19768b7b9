"""Among the plans of one part with so many stations, the cheapest: beams that widen until one is complete."""

import math
from collections.abc import Iterator

import numpy as np

from balancing.engines.arrays import Assignment
from balancing.engines.budget import Budget
from balancing.engines.search.bounds.stations import bulk_of, dual_feasible_measures, limit_measures
from balancing.engines.search.loads.cursor import adopt
from balancing.engines.search.loads.workspace import new_workspace
from balancing.engines.search.model.arrays import Part
from balancing.engines.search.tree.beam import new_beam, run_beam, widest_beam
from balancing.engines.search.tree.direction import FROM_START
from balancing.engines.search.tree.target import Target
from balancing.jit.decorators import Ints

_URGENCY = 0.3  # The weight of the pressure of windows, in moves.
_SCARCITY = 0.5


class Cheapest:
    """The cost is a price for each task away from `home`, plus a price on squared idle time."""

    def __init__(self, part: Part, home: Ints, budget: Budget) -> None:
        self.part, self._home, self._budget = part, home, budget
        self._space = new_workspace(part.model, budget.halt)
        bulk = bulk_of(part.model.time, part.model.rules.group)
        measures = dual_feasible_measures(bulk, part.model.capacity, 4) + limit_measures(part.model)
        for place, (weight, limit) in enumerate(measures, 1):
            adopt(self._space.cursor, weight, limit, place)

    @property
    def work(self) -> int:
        return int(self._space.work[0])

    def beam(
        self,
        stations: int,
        peak: int,
        evenness: float,
        move_price: float,
        ceiling: float,
        width: int,
        progress_price: float,
    ) -> tuple[Assignment | None, bool]:
        """One pass: a plan that costs less than `ceiling` if one is found, and whether none can be cheaper.

        `progress_price` is what the beam thinks a station's worth of work done early is worth, in units of cost.
        """
        model, space = self.part.model, self._space
        width = min(width, widest_beam(space, stations, self._budget.memory))
        beam = new_beam(space, stations, width, min(width + 1, 8 + width // 2))
        target = Target(
            stations=stations,
            peak=peak,
            direction=FROM_START,
            steps=int(1000 * math.sqrt(width)),
            rate=progress_price / peak,
            bonus=progress_price * (model.time / peak) ** 2,
            urgency=_URGENCY,
            scarcity=_SCARCITY * progress_price,
            evenness=evenness,
            move_price=move_price,
            home=np.where(self._home < stations, self._home, -1),
            ceiling=ceiling,
        )
        cost, complete = run_beam(model, space, target, beam)
        return (self.part.assignment(beam.trace) if cost < math.inf else None), complete

    def widths(self, effort: int) -> Iterator[int]:
        """Growing widths, for as long as the next pass is likely to stay within so much work."""
        width, until = 2, self.work + effort
        while not self._budget.halted:
            before = self.work
            yield width
            if self.work + 4 * (self.work - before + 1000) > until or width > 2**24:
                return
            width *= 4
