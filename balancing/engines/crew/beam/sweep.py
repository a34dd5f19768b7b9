"""A beam search over (tasks left, operators left), one station a layer. One that leaves nothing out is a proof."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from balancing.engines.budget import Budget
from balancing.engines.crew.beam.dominance import find_beaten, forget, new_seen
from balancing.engines.crew.beam.guides import Bonuses, CrewGuide
from balancing.engines.crew.beam.layers import Batch, Ground, expand
from balancing.engines.crew.beam.loads import COST_TO_BEAT, DROPPED, STEPS, Harvest
from balancing.engines.crew.beam.state import Layer, new_expansion
from balancing.engines.crew.bounds.tightness import Tightness
from balancing.engines.crew.bounds.weights import Remainders
from balancing.engines.crew.model.arrays import Course, CrewModel
from balancing.engines.crew.model.charges import Charges
from balancing.engines.crew.model.staffing import Staffing, unmirrored
from balancing.engines.crew.model.times import CrewTrial
from balancing.engines.heap import COUNT, new_heap
from balancing.engines.limits import new_tally
from balancing.jit.bitsets import members_of, set_of, words_for
from balancing.jit.decorators import Ints

_SHORTLIST = 3  # So many states are ranked for each one that is kept.
_STEPS = 600  # For the loads of one operator at one state, in a layer that is full.
_MOST_STEPS = 100_000  # In any layer.


class Question(NamedTuple):
    """Is there a plan for this trial, on this course, that costs less than so much?"""

    model: CrewModel
    charges: Charges
    trial: CrewTrial
    course: Course
    cost_to_beat: float


class _Trail(NamedTuple):
    """How the states of a layer came about."""

    origin: Ints
    operator: Ints
    load: Ints  # (states, 2, task words) by leg

    @staticmethod
    def of(harvest: Harvest, slots: Ints) -> "_Trail":
        return _Trail(harvest.origin[slots], harvest.operator[slots], harvest.load[slots])


def widest(model: CrewModel, stations: int, memory: int, priced: bool) -> int:
    """The greatest width at which a beam's tables stay within so many bytes."""
    tasks, operators = words_for(len(model.line)), model.order.shape[1]
    state, trail = tasks + words_for(operators) + 1, 2 * tasks + 2
    in_layer = state + operators + len(model.line) * priced + 3
    # A shortlisted state is in the harvest, twice among those seen, and in a layer.
    shortlisted = (state + trail + 4) + 2 * (state + 3) + in_layer + 3
    return max(1, memory // (8 * (_SHORTLIST * shortlisted + 2 * in_layer + stations * trail)))


class Sweep:
    """One beam, which is run a batch of states at a time. Where nothing is charged, it ends at the first plan."""

    def __init__(self, question: Question, guide: CrewGuide, bonuses: Bonuses, width: int, budget: Budget) -> None:
        self.staffing: Staffing | None = None  # The cheapest plan that it has found.
        self.ended = False
        self.crowding = 0.0  # The states that the next layer is heading for, over those that it has room for.
        model, charges, trial, course, cost_to_beat = question
        self._question = question._replace(charges=charges._replace(steer=charges.steer * guide.cost_weight))
        self._gauge = Tightness(trial, guide.sharpness, budget.halt)
        if guide.priced:
            self._gauge.price_by_loads(model, course)
        self._width = min(width, widest(model, trial.stations, budget.memory, self._gauge.priced))
        self._bonus = bonuses.of(guide, course, np.minimum(self._gauge.relaxation.fastest, 1), trial.stations)
        self._harvest = _new_harvest(_SHORTLIST * self._width, model, cost_to_beat)
        self._halt = budget.halt

    @property
    def dropped(self) -> bool:
        """Whether it has left out a state that might lead to a cheaper plan."""
        return bool(self._harvest.counts[DROPPED])

    @property
    def complete(self) -> bool:
        """There is no cheaper plan, on any course."""
        return self.ended and not self.dropped and self._question.course.complete

    @property
    def work(self) -> int:
        """In steps of about equal length."""
        return int(self._harvest.counts[STEPS]) + self._gauge.work

    def batches(self) -> Iterator[None]:
        """It does its work as this is iterated."""
        for _ in self._layers():
            if self._halt[0]:
                break
            yield
        self._harvest.counts[DROPPED] |= self._halt[0]
        self.ended = True

    def _layers(self) -> Iterator[None]:
        model, charges, trial, course, _ = self._question
        count, operators, gauge, harvest = len(model.line), len(trial.time), self._gauge, self._harvest
        ground = Ground(course.reaches, gauge.relaxation.share, self._bonus, self._halt)
        tally, now, trails = new_tally(trial.limits), new_expansion(model, charges), list[_Trail]()
        root = np.concatenate([set_of(np.arange(count), count), set_of(np.arange(operators), operators), [0]])
        layer = Layer(root[None], gauge.root_weights, gauge.root_prices, *np.zeros((3, 1)))

        for depth in range(0 if gauge.refuted else trial.stations):
            harvest.heap.size[COUNT], done, size = 0, 0, len(layer.rank)
            steps = min(_STEPS * self._width // size, _MOST_STEPS)
            forget(harvest.seen)
            while done < size:
                before = harvest.bar[COST_TO_BEAT]
                done = expand(model, charges, trial, tally, ground, now, layer, Batch(done, depth, steps), harvest)
                if harvest.bar[COST_TO_BEAT] < before:
                    staffing = _follow([*trails, _Trail.of(harvest, np.array([-1]))], count)
                    self.staffing = unmirrored(staffing, model.line, model.separate) if course.mirrored else staffing
                if harvest.bar[COST_TO_BEAT] <= 0:
                    return
                self.crowding = harvest.heap.size[COUNT] * size / done / len(harvest.cost)
                yield

            slots = self._shortlist()
            layer = _children(layer, harvest, slots)
            yield from self._rank(layer)
            alive = int(np.isfinite(layer.rank).sum())
            if not alive:
                return
            harvest.counts[DROPPED] |= alive > self._width
            kept = np.argsort(layer.rank, kind="stable")[: min(alive, self._width)]
            layer = Layer._make(column[kept] for column in layer)
            trails.append(_Trail.of(harvest, slots[kept]))

    def _shortlist(self) -> Ints:
        """The slots of the harvest, less those of states that a more promising one beats."""
        harvest = self._harvest
        slots = np.argsort(harvest.heap.rank[: harvest.heap.size[COUNT]], kind="stable")
        slots = slots[harvest.cost[slots] < harvest.bar[COST_TO_BEAT]]
        beaten = np.empty_like(slots)
        forget(harvest.seen)
        find_beaten(harvest.seen, harvest.sets[slots], harvest.load.shape[2], harvest.cost[slots], beaten)
        unbeaten: Ints = slots[beaten == 0]
        return unbeaten

    def _rank(self, layer: Layer) -> Iterator[None]:
        """Give each state its own weights or prices, and its rank, which is infinite if it cannot be completed."""
        count, gauge = len(self._bonus), self._gauge
        for first in range(0, len(layer.rank), gauge.batch):
            own = Layer._make(column[first : first + gauge.batch] for column in layer)
            left = _remainders(own.sets, count)
            owed = np.add.reduceat(self._bonus[left.tasks], left.start[:-1])
            stations = max(1, left.operators.shape[1] - gauge.relaxation.spare)
            own.rank[:] = own.steered + gauge.of(left, own.weights, own.prices) + owed / stations
            yield


def _children(layer: Layer, harvest: Harvest, slots: Ints) -> Layer:
    """With their parents' weights and prices."""
    origins = harvest.origin[slots]
    costs = harvest.cost[slots], harvest.steered[slots], np.zeros(len(slots))
    return Layer(harvest.sets[slots], layer.weights[origins], layer.prices[origins], *costs)


def _remainders(sets: Ints, count: int) -> Remainders:
    flags = np.unpackbits(sets.view(np.uint8), axis=1, bitorder="little").view(bool)
    tasks, operators = flags[:, :count], flags[:, 64 * words_for(count) : -64]
    start = np.append(0, np.cumsum(np.count_nonzero(tasks, axis=1)))
    listed = np.flatnonzero(operators).reshape(len(sets), -1) % operators.shape[1]
    return Remainders(start, np.flatnonzero(tasks) % count, listed)


def _new_harvest(slots: int, model: CrewModel, cost_to_beat: float) -> Harvest:
    task_words = words_for(len(model.line))
    words = task_words + words_for(model.order.shape[1]) + 1
    origin, operator = np.empty((2, slots + 1), np.int64)
    cost, steered = np.empty((2, slots + 1))
    return Harvest(
        heap=new_heap(slots),
        sets=np.empty((slots + 1, words), np.int64),
        cost=cost,
        steered=steered,
        origin=origin,
        operator=operator,
        load=np.empty((slots + 1, 2, task_words), np.int64),
        seen=new_seen(2 * slots, words),
        bar=np.array([cost_to_beat], float),
        counts=np.zeros(2, np.int64),
    )


def _follow(trails: list[_Trail], count: int) -> Staffing:
    """The plan that ends with the first state of the last trail."""
    staffing = Staffing(np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(len(trails), np.int64))
    state = 0
    for station, trail in reversed(list(enumerate(trails))):
        for leg, load in enumerate(trail.load[state]):
            tasks = members_of(load, count)
            staffing.station[tasks], staffing.leg[tasks] = station, leg
        staffing.operator[station], state = trail.operator[state], trail.origin[state]
    return staffing
