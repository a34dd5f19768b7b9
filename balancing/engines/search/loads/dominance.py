"""Loads that need not be tried, because another one does all that they do.

Each rule moves a task between this station and a later one. It holds only if both stations then keep their limits.
"""

from balancing.engines.arrays import BACK, FRONT
from balancing.engines.limits import add, demands_no_more, keeps_limits_with, remove
from balancing.engines.search.loads.workspace import Workspace
from balancing.engines.search.model.arrays import BOTH_LEGS, SearchModel
from balancing.jit.bitsets import has, lowest_bit
from balancing.jit.decorators import Ints, inline, inner


@inline
def is_twin(model: SearchModel, space: Workspace, twin: int, place: int) -> bool:
    """Whether the candidate left out at `twin` is as long and as demanding as this one, and dominates it."""
    if twin < 0:
        return False
    task, other, leg = space.found.task[twin], space.found.task[place], space.found.leg[place]
    return bool(
        model.time[task] == model.time[other]
        and space.found.leg[twin] == leg
        and _dominates(model, space.cursor.left, leg, task, other)
        and (not model.rules.limited or _demand_the_same(model, task, other))
    )


@inline
def is_dominated(model: SearchModel, space: Workspace, size: int, idle: int, depth: int) -> bool:
    """Whether a task outside the load dominates one of its `size` tasks, and fits in its place."""
    for pick in range(size - 1, -1, -1):
        other, leg = space.found.task[space.picks[pick, 0]], space.found.leg[space.picks[pick, 0]]
        longest = model.time[other] + idle
        for index in range(other >> 6, -1, -1):
            word = space.rest[index] & space.cursor.ready[leg, index]
            while word:
                bit = lowest_bit(word)
                word ^= 1 << bit
                task = 64 * index + bit
                if (
                    model.time[other] <= model.time[task] <= longest
                    and model.rules.first[task] <= depth
                    and _dominates(model, space.cursor.left, leg, task, other)
                    and (model.rules.free[task] & model.rules.free[other] or _can_swap(model, space, task, other, leg))
                ):
                    return True
            if model.time[64 * index] > longest:
                break
    return False


@inner
def can_grow(model: SearchModel, space: Workspace, candidates: int, idle: int) -> bool:
    """Whether a task that limits count can still join the load. The enumeration itself sees to the free ones."""
    rules = model.rules
    for place in range(candidates):
        task, leg = space.found.task[place], space.found.leg[place]
        available = has(space.rest, task) and space.cursor.pending[leg, task] == 0
        fits = available and model.time[task] <= idle and rules.movable[task] and not rules.free[task]
        if fits and keeps_limits_with(rules.limits, space.tally, task, leg):
            return True
    space.work[0] += candidates
    return False


@inner
def can_turn_forward(model: SearchModel, space: Workspace, reach: int, size: int) -> bool:
    """Where legs matter: whether the same load is feasible with one more of its tasks on the front leg."""
    limits = model.rules.limits
    for pick in range(size):
        task, leg = space.found.task[space.picks[pick, 0]], space.found.leg[space.picks[pick, 0]]
        if (
            leg == BACK
            and space.cursor.pending[FRONT, task] == 0
            and model.reaches[reach, model.line[task]] == BOTH_LEGS
        ):
            remove(limits, space.tally, task, BACK)
            kept = keeps_limits_with(limits, space.tally, task, FRONT)
            add(limits, space.tally, task, BACK)
            if kept:
                return True
    return False


@inline
def _dominates(model: SearchModel, left: Ints, leg: int, task: int, other: int) -> bool:
    """Whether the precedences and windows let `task`, which is no shorter, and `other` in the load change places.

    This is Jackson's (1956) rule. It holds on both legs of a U, since along one line all positions are in order.
    """
    graph, rules = model.graph, model.rules
    if model.line[task] != model.line[other] or not rules.movable[task] or not rules.movable[other]:
        return False
    lead = model.standing[leg, task] - model.standing[leg, other]
    if model.time[task] == model.time[other] and (lead < 0 or (lead == 0 and task >= other)):
        return False
    if rules.last[other] < rules.last[task]:
        return False
    for arc in range(graph.start[leg, other], graph.start[leg, other + 1]):
        waiting = graph.items[leg, arc]
        if has(left, waiting) and not (graph.beyond.shape[1] and has(graph.beyond[leg, task], waiting)):
            return False
    return True


@inner
def _can_swap(model: SearchModel, space: Workspace, task: int, other: int, leg: int) -> bool:
    """Whether this station keeps its limits with `task` for `other`, and any later one with `other` for `task`."""
    limits, counted = model.rules.limits, not model.rules.free[other]
    if not demands_no_more(limits, other, task):
        return False
    if counted:
        remove(limits, space.tally, other, leg)
    kept = keeps_limits_with(limits, space.tally, task, leg)
    if counted:
        add(limits, space.tally, other, leg)
    return kept


@inner
def _demand_the_same(model: SearchModel, task: int, other: int) -> bool:
    return demands_no_more(model.rules.limits, task, other) and demands_no_more(model.rules.limits, other, task)
