"""The stations that limits on kinds need. Each kind takes whole stations, and a station serves only so many kinds."""

from balancing.engines.arrays import COUNTER
from balancing.engines.search.loads.workspace import Workspace
from balancing.engines.search.model.arrays import SearchModel
from balancing.jit.bitsets import has
from balancing.jit.decorators import inline, inner


@inner
def time_kinds(model: SearchModel, space: Workspace) -> None:
    """Fill the workspace's `kind_time` for the cursor's tasks."""
    for counter in range(len(space.kind_time)):
        space.kind_time[counter] = 0
    for task in range(len(model.time)):
        if has(space.cursor.left, task):
            _count(model, space, task, 1)
    space.work[0] += len(model.time) // 2


@inline
def stations_by_kinds(model: SearchModel, space: Workspace, size: int) -> float:
    """A bound for the tasks left after the workspace's load of `size` tasks."""
    kinds, most = model.rules.kinds, 0.0
    for pick in range(size):
        _count(model, space, space.found.task[space.picks[pick, 0]], -1)
    for limit in range(len(kinds)):
        visits = 0
        for counter in range(kinds[limit, 0], kinds[limit, 1]):
            visits += (space.kind_time[counter] + model.capacity - 1) // model.capacity
        most = max(most, visits / kinds[limit, 2])
    for pick in range(size):
        _count(model, space, space.found.task[space.picks[pick, 0]], 1)
    space.work[0] += 2 * (size + len(space.kind_time))
    return most


@inline
def _count(model: SearchModel, space: Workspace, task: int, sign: int) -> None:
    quotas = model.rules.limits.quotas
    for entry in range(quotas.start[task], quotas.start[task + 1]):
        space.kind_time[quotas.entries[entry, COUNTER]] += sign * model.time[task]
