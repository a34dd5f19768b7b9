"""Which reaches to try for the next station. A straight line can be filled from either end."""

from balancing.engines.search.loads.candidates import list_candidates
from balancing.engines.search.loads.workspace import Workspace
from balancing.engines.search.model.arrays import Model
from balancing.jit.decorators import inline

FROM_START, FROM_END, FROM_NARROWER_END = 0, 1, 2
FRONTS_ONLY = 3  # A double U used as two parallel lines. It finds plans, but its failures prove nothing.


def ways_for(model: Model) -> tuple[int, ...]:
    """Station numbers are known only from the start, so windows allow no other way."""
    if model.two_ended and not model.rules.windows:
        return (FROM_NARROWER_END, FROM_START, FROM_END)
    return (FROM_START,)


@inline
def reaches_to_try(model: Model, space: Workspace, way: int, depth: int) -> tuple[int, int]:
    """The first reach to try at the cursor's state, and the one past the last."""
    if not model.two_ended:
        return 0, 1 if way == FRONTS_ONLY else len(model.reaches)
    if way != FROM_NARROWER_END:
        return way, way + 1
    lead = 0
    for reach in range(2):
        count = list_candidates(model, space.cursor, space.found, reach, depth, model.capacity)
        space.work[0] += 4 * count
        lead = count - lead
    return (1, 2) if lead < 0 else (0, 1)
