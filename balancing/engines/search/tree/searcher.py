"""One part at one cycle time, made ready for the searches, with all that they learn about it."""

import math

import numpy as np

from balancing.engines.arrays import NO_LIMIT, Assignment, Network, Sizes
from balancing.engines.budget import Budget
from balancing.engines.memo import move_proofs
from balancing.engines.search.bounds import stations as bounds
from balancing.engines.search.bounds.packing import new_packing, pack, packing_bytes
from balancing.engines.search.bounds.tighten import find_conflicts, raised_times
from balancing.engines.search.loads.cursor import adopt
from balancing.engines.search.loads.windows import emphasise_tightest
from balancing.engines.search.loads.workspace import new_workspace
from balancing.engines.search.model.arrays import build_part
from balancing.engines.search.tree.beam import new_beam, run_beam, widest_beam
from balancing.engines.search.tree.depth_first import FOUND, REFUTED, TOO_WIDE, new_tree, run_depth_first
from balancing.engines.search.tree.direction import FRONTS_ONLY, directions_for
from balancing.engines.search.tree.guides import TREE_GUIDE, Guide
from balancing.engines.search.tree.target import Target
from balancing.jit.decorators import Ints

# With more tasks to a station, the packing bound hardly ever beats the total time.
_MOST_TASKS_PER_STATION_TO_PACK = 4
_DUAL_FEASIBLE_FUNCTIONS = 12
_THOROUGH_LOADS, _THOROUGH_STEPS = 30, 40_000
# How many loads of one state a beam keeps, and how many steps it spends on finding them. Both grow with its width.
_LOADS, _WIDTH_PER_LOAD, _STEPS, _STEPS_GROWTH = 4, 8, 1000, 0.25


class Searcher:
    """Of its memory, half is for a beam or a tree, a quarter for the memo and a quarter for the packing bound."""

    def __init__(self, network: Network, sizes: Sizes, tasks: Ints, budget: Budget) -> None:
        part = build_part(network, sizes, tasks)
        conflicts = find_conflicts(part.model)
        if ((time := raised_times(part.model, conflicts)) != part.model.time).any():
            part = build_part(network, sizes, part.tasks, time)
            conflicts = find_conflicts(part.model)
        self.part, self.directions, self._budget = part, directions_for(part.model), budget
        model, count = part.model, part.count
        self._space = new_workspace(model, budget.halt)
        self._everything = self._space.cursor.left.copy()

        bulk = bounds.bulk_of(model.time, model.rules.group)
        overfull, bulk = bulk.max() > model.capacity, np.minimum(bulk, model.capacity)
        measures = bounds.dual_feasible_measures(bulk, model.capacity, _DUAL_FEASIBLE_FUNCTIONS)
        of_limits = bounds.limit_measures(model)
        self._price = bounds.blended_price([measures[0], *of_limits])
        measures += of_limits
        measures.insert(0, (bounds.apart_measure(model), 1))
        for place, (weight, limit) in enumerate(measures):
            adopt(self._space.cursor, weight, limit, len(measures) - place)
        by_measures = max(bounds.stations_by(*measure) for measure in measures)
        best = max(bounds.chain_bound(model), bounds.kinds_bound(model), by_measures)
        self.bound = NO_LIMIT if overfull else best

        self._packable = count <= _MOST_TASKS_PER_STATION_TO_PACK * best and packing_bytes(count) <= budget.memory // 4
        self._packing = new_packing(model, bulk if self._packable else bulk[:0], conflicts)
        self.too_wide = False  # Whether the last tree met a state with more loads than it could hold.
        self._packing_record = np.zeros(3, np.int64)

    @property
    def work(self) -> int:
        return int(self._space.work[0])

    @property
    def left(self) -> float:
        """The work, in stations, that the last state of the last search had left."""
        return float(self._space.cursor.measures.left[0] / self.part.model.capacity)

    def beam(
        self, stations: int, width: int, direction: int, guide: Guide, *, thorough: bool = False
    ) -> tuple[Assignment | None, bool]:
        """A plan of at most so many stations if one pass finds any, and whether it has proved that there is none.

        A thorough pass looks at many more of each state's loads before it chooses.
        """
        space, steps = self._space, int(_STEPS * width**_STEPS_GROWTH)
        width = min(width, widest_beam(space, stations, self._budget.memory // 2))
        target, loads = (
            self._target(stations, direction, steps, guide),
            min(width + 1, _LOADS + width // _WIDTH_PER_LOAD),
        )
        if thorough:
            target, loads = target._replace(steps=_THOROUGH_STEPS), min(width + 1, _THOROUGH_LOADS)
        beam = new_beam(space, stations, width, loads)
        cost, complete = run_beam(self.part.model, space, target, beam)
        if cost < math.inf:
            return self.part.assignment(beam.trace), False
        emphasise_tightest(self.part.model, self._space)
        return None, complete and direction != FRONTS_ONLY

    def tree(self, stations: int, direction: int, effort: int) -> tuple[Assignment | None, bool]:
        """As `beam`, by the complete search."""
        self._grow_memo(effort)
        space = self._space
        words = len(space.rest) + len(space.backs)
        slots = max(64, min(effort // 20, self._budget.memory // 2 // (10 * words + 24)))
        tree, target = new_tree(space, stations, slots), self._target(stations, direction, effort, TREE_GUIDE)
        outcome = run_depth_first(
            self.part.model, space, target, tree, self._packing, self._packing_record, self.work + effort
        )
        self.too_wide = outcome == TOO_WIDE
        return self.part.assignment(tree.trace) if outcome == FOUND else None, outcome == REFUTED

    def pack(self, lower: int, enough: int, effort: int) -> int:
        """The packing bound, as far as the effort goes; given up once it is above `enough`, or well below `lower`."""
        if not self._packable:
            return 0
        until, space = self.work + effort, self._space
        limit, bound = pack(self._packing, self._everything, lower - 1.0, enough, space.work, until, space.halt)
        self._packable = self.work >= until
        if not limit:
            return 0
        if bound > self._price.sum():
            adopt(space.cursor, self._packing.best, limit, self.work)
            self._price = self._packing.best / limit
        return bounds.stations_by(self._packing.best, limit)

    def _target(self, stations: int, direction: int, steps: int, guide: Guide) -> Target:
        capacity = self.part.model.capacity
        return Target(
            stations=stations,
            peak=capacity,
            direction=direction,
            steps=steps,
            rate=guide.rate(capacity),
            bonus=guide.bonus(self.part.model.time / capacity, self._price, self._budget.random),
            urgency=guide.urgency,
            scarcity=guide.scarcity,
            evenness=0.0,
            move_price=0.0,
            home=self._everything[:0],
            ceiling=math.inf,
        )

    def _grow_memo(self, effort: int) -> None:
        rows, words = self._space.memo.shape
        wanted = min(effort // 16, self._budget.memory // 5 // (8 * words))
        if wanted >= 4 * rows:
            memo = np.zeros((1 << wanted.bit_length() - 1, words), np.int64)
            move_proofs(self._space.memo, memo)
            self._space = self._space._replace(memo=memo)
