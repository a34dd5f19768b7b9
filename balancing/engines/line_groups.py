"""Plans of whole problems, taken apart into the lines that share no station and put together again."""

from collections.abc import Sequence

import numpy as np

from balancing.engines.arrays import Assignment, Network, Sizes
from balancing.jit.decorators import Ints


def split(network: Network) -> list[Ints]:
    """The network's tasks, in groups that can share no station."""
    if network.reaches.all(axis=1).any():
        return [np.arange(len(network.line))]
    return [np.flatnonzero(network.line == line) for line in np.unique(network.line)]


def cut(plan: Assignment, groups: Sequence[Ints]) -> list[Assignment]:
    pieces, offset = [], 0
    for tasks in groups:
        pieces.append(Assignment(plan.station[tasks] - offset, plan.leg[tasks]))
        offset += length(pieces[-1])
    return pieces


def join(pieces: Sequence[Assignment]) -> Assignment:
    offsets = np.cumsum([0, *map(length, pieces)])
    stations = [piece.station + offset for piece, offset in zip(pieces, offsets, strict=False)]
    return Assignment(np.concatenate(stations), np.concatenate([piece.leg for piece in pieces]))


def length(plan: Assignment) -> int:
    """The stations of a plan, where a replicated one counts once."""
    return int(plan.station.max()) + 1


def without_gaps(plan: Assignment, network: Network) -> Assignment:
    """The plan less the empty stations that no window can need."""
    kept = np.bincount(plan.station) > 0
    kept[: network.first.max()] = True
    return Assignment(np.cumsum(kept)[plan.station] - 1, plan.leg)


def extra_operators(sizes: Sizes) -> int:
    return int(sizes.operators.sum()) - len(sizes.operators)


def loads_of(plan: Assignment, time: Ints) -> Ints:
    loads = np.zeros(length(plan), np.int64)
    np.add.at(loads, plan.station, time)
    return loads
