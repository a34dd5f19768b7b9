"""Tasks that a rule forces into the open station, with the tasks that they wait for.

Each function tells whether all of that fitted. If not, its caller puts back what was taken.
"""

from balancing.engines.arrays import BACK, FRONT
from balancing.engines.weighted.segment_tree import ABSENT
from balancing.engines.weighted.state import DEPTH, EMPTY, STATION, PartialPlan, followers, put_back, take
from balancing.jit.decorators import inner


@inner
def take_due(state: PartialPlan) -> bool:
    """Takes the tasks whose windows end at the open station."""
    for task in state.windowed:
        if state.station[task] < 0 and state.network.last[task] <= state.now[STATION] and not _force(state, task):
            return False
    return complete_groups(state, EMPTY)


@inner
def complete_groups(state: PartialPlan, depth: int) -> bool:
    """Takes the rest of each `together` group that was begun from `depth` on."""
    while depth < state.now[DEPTH]:
        group = state.network.group[state.held[depth] // 2]
        if group >= 0 and state.unplaced[group]:
            for index in range(state.members.start[group], state.members.start[group + 1]):
                task = state.members.items[index]
                if state.station[task] < 0 and not _force(state, task):
                    return False
        depth += 1
    return True


@inner
def _force(state: PartialPlan, task: int) -> bool:
    """Takes the task on the leg where it drags the least work along."""
    depth = state.now[DEPTH]
    front = state.load[state.now[DEPTH]] if _drag(state, 2 * task + FRONT) else ABSENT
    put_back(state, depth)
    back = state.load[state.now[DEPTH]] if _drag(state, 2 * task + BACK) else ABSENT
    if back != ABSENT and front != ABSENT and state.ranking.leg_lots:
        if state.ranking.leg_lots >> task % 31 & 1:
            return True
    elif back < front:
        return True
    put_back(state, depth)
    return front != ABSENT and _drag(state, 2 * task + FRONT)


@inner
def _drag(state: PartialPlan, candidate: int) -> bool:
    """Takes the candidate and, on the same leg, all that it waits for."""
    depth = state.now[DEPTH]
    if not take(state, candidate):
        return False
    awaited = followers(state.network, 1 - candidate % 2)  # The other leg runs the other way.
    while depth < state.now[DEPTH]:
        for index in range(awaited.start[state.held[depth] // 2], awaited.start[state.held[depth] // 2 + 1]):
            task = awaited.items[index]
            if state.station[task] < 0 and not take(state, 2 * task + candidate % 2):
                return False
        depth += 1
    return True
