"""A beam search over (tasks left, operators left), one station a layer. One that leaves nothing out is a proof."""

from typing import NamedTuple

import numpy as np

from balancing.engines.budget import Budget
from balancing.engines.crew.charges import Charges
from balancing.engines.crew.dominance import new_seen
from balancing.engines.crew.layers import assess, expand
from balancing.engines.crew.loads import COST_TO_BEAT, DROPPED, STEPS, Harvest
from balancing.engines.crew.model import Course, CrewModel
from balancing.engines.crew.relaxation import Relaxation, root_weights
from balancing.engines.crew.staffing import Staffing, unmirrored
from balancing.engines.crew.state import Layer, new_candidates, new_parent
from balancing.engines.crew.times import Trial
from balancing.engines.heap import COUNT, new_heap
from balancing.engines.limits import new_tally
from balancing.jit.bitsets import members_of, set_of, words_for
from balancing.jit.decorators import Floats, Ints

_SHORTLIST = 3  # So many states are assessed for each one that is kept.
_STEPS = 600  # For the loads of one operator at one state, in a layer that is full.
_ROOT_STEPS = 12


class Sweep(NamedTuple):
    """What one beam came to."""

    staffing: Staffing | None  # The cheapest plan that it found.
    complete: bool  # There is no cheaper one on its course.
    steps: int


class _Trail(NamedTuple):
    """How the states of a layer came about."""

    origin: Ints
    operator: Ints
    load: Ints  # (states, 2, task words) by leg

    @staticmethod
    def of(harvest: Harvest, slots: Ints) -> "_Trail":
        return _Trail(harvest.origin[slots], harvest.operator[slots], harvest.load[slots])


def widest(model: CrewModel, stations: int, memory: int) -> int:
    """The greatest width at which a beam's tables stay within so many bytes."""
    tasks, operators = words_for(len(model.line)), model.order.shape[1]
    state, trail = tasks + words_for(operators) + 1, 2 * tasks + 2
    # A shortlisted state is in the harvest, twice among those seen, and in a layer with its weights.
    shortlisted = (state + trail + 4) + 2 * (state + 3) + (state + operators + 6)
    return max(1, memory // (8 * (_SHORTLIST * shortlisted + 2 * (state + operators + 3) + stations * trail)))


def sweep(
    model: CrewModel,
    charges: Charges,
    trial: Trial,
    relaxation: Relaxation,
    course: Course,
    bonus: Floats,
    width: int,
    cost_to_beat: float,
    budget: Budget,
) -> Sweep:
    """Where nothing is charged, it ends at the first plan."""
    count, operators = len(model.line), len(trial.time)
    root = np.concatenate([set_of(np.arange(count), count), set_of(np.arange(operators), operators), [0]])
    weights = root_weights(relaxation, _ROOT_STEPS)[0]
    layer = Layer(root[None], weights[None], np.zeros(1), np.zeros(1), np.zeros(1))
    harvest = _new_harvest(_SHORTLIST * width, len(root), words_for(count), cost_to_beat)
    parent, found, tally = new_parent(model, charges), new_candidates(model), new_tally(trial.limits)
    trails: list[_Trail] = []
    staffing = None

    for depth in range(trial.stations):
        harvest.heap.size[COUNT], before = 0, harvest.bar[COST_TO_BEAT]
        steps = _STEPS * width // len(layer.rank)
        arguments = (course.reaches, bonus, layer, depth, parent, found, steps, harvest, budget.halt)
        expand(model, charges, trial, relaxation, tally, *arguments)
        if harvest.bar[COST_TO_BEAT] < before:
            staffing = _follow([*trails, _Trail.of(harvest, np.array([-1]))], count)
        if harvest.bar[COST_TO_BEAT] <= 0 or budget.halted:
            break

        slots = np.argsort(harvest.heap.rank[: harvest.heap.size[COUNT]], kind="stable")
        slots = slots[harvest.cost[slots] < harvest.bar[COST_TO_BEAT]]
        weights = layer.weights[harvest.origin[slots]]
        layer = Layer(harvest.sets[slots], weights, harvest.cost[slots], harvest.steered[slots], np.empty(len(slots)))
        assess(relaxation, bonus, layer, parent, harvest.seen, budget.halt)
        alive = int(np.isfinite(layer.rank).sum())
        if not alive:
            break
        harvest.counts[DROPPED] |= alive > width
        kept = np.argsort(layer.rank, kind="stable")[: min(alive, width)]
        layer = Layer._make(column[kept] for column in layer)
        trails.append(_Trail.of(harvest, slots[kept]))

    if staffing and course.mirrored:
        staffing = unmirrored(staffing, model.line, model.separate)
    return Sweep(staffing, not (harvest.counts[DROPPED] or budget.halted), int(harvest.counts[STEPS]))


def _new_harvest(slots: int, words: int, task_words: int, cost_to_beat: float) -> Harvest:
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
