"""Which reaches to try for the next station. A straight line can be filled from either end."""

from balancing.engines.search.loads.candidates import list_candidates
from balancing.engines.search.loads.workspace import Workspace
from balancing.engines.search.model.arrays import SearchModel
from balancing.jit.decorators import inline

FROM_START, FROM_END, FROM_NARROWER_END = 0, 1, 2
FRONTS_ONLY = 3  # The front legs used as straight lines. It finds plans, but its failures prove nothing.


def directions_for(model: SearchModel) -> tuple[int, ...]:
    """Station numbers are known only from the start, so windows allow no other direction."""
    if model.two_ended and not model.rules.windows:
        return (FROM_NARROWER_END, FROM_START, FROM_END)
    return (FROM_START,)


@inline
def reaches_to_try(model: SearchModel, space: Workspace, direction: int, depth: int) -> tuple[int, int]:
    """The first reach to try at the cursor's state, and the one past the last."""
    fronts = model.fronts
    if not model.two_ended:
        return 0, fronts if direction == FRONTS_ONLY else len(model.reaches)
    if direction == FROM_NARROWER_END:
        lead = 0
        for end in range(2):
            count = list_candidates(model, space.cursor, space.found, end * fronts, depth, model.capacity)
            space.work[0] += 4 * count
            lead = count - lead
        direction = FROM_END if lead < 0 else FROM_START
    return direction * fronts, (direction + 1) * fronts
