"""Where the nodes of a layered graph stand within their layers: near their neighbours, with long arcs straight."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from balancing.drawing.graph.layers import Layered

_STRAIGHTENING_PASSES = 8
_SETTLING_SWEEPS = 24
_LANE_PULL = 4  # Keeps a long arc straight at the cost of the short ones.


def spread(graph: Layered, node_size: float, lane_size: float) -> list[float]:
    """The middle of each node across its layer. Each keeps its size clear, and the first edge is at 0."""
    size = [node_size if node < graph.real else lane_size for node in range(len(graph.after))]
    middle = [0.0] * len(size)
    offsets = []
    for layer in graph.layers:
        packed = [0.0]
        for one, other in pairwise(layer):
            packed.append(packed[-1] + (size[one] + size[other]) / 2)
        offsets.append(packed)
        for node, offset in zip(layer, packed, strict=True):
            middle[node] = offset - packed[-1] / 2

    rows = list(zip(graph.layers, offsets, strict=True))
    for sweep in range(_SETTLING_SWEEPS):
        for layer, packed in reversed(rows) if sweep % 2 else rows:
            wishes = [_wish(graph, middle, node) for node in layer]
            shifts = _ascending([(at - offset, pull) for (at, pull), offset in zip(wishes, packed, strict=True)])
            for node, offset, shift in zip(layer, packed, shifts, strict=True):
                middle[node] = offset + shift
    _straighten(graph, size, middle)
    edge = min(at - own / 2 for at, own in zip(middle, size, strict=True))
    return [at - edge for at in middle]


def _wish(graph: Layered, middle: Sequence[float], node: int) -> tuple[float, float]:
    """Where a node's neighbours pull it, and how hard."""
    pulls = [
        (middle[other], _LANE_PULL if min(node, other) >= graph.real else 1)
        for other in (*graph.before[node], *graph.after[node])
    ]
    total = sum(pull for _, pull in pulls)
    return (sum(at * pull for at, pull in pulls) / total, total) if pulls else (0, 0.01)


def _ascending(wishes: Sequence[tuple[float, float]]) -> list[float]:
    """The ascending values nearest to the weighted wishes, by pooling adjacent violators."""
    pools: list[tuple[float, float, int]] = []
    for value, weight in wishes:
        count = 1
        while pools and pools[-1][0] > value:
            last, last_weight, last_count = pools.pop()
            value = (value * weight + last * last_weight) / (weight + last_weight)
            weight, count = weight + last_weight, count + last_count
        pools.append((value, weight, count))
    return [value for value, _, count in pools for _ in range(count)]


def _straighten(graph: Layered, size: Sequence[float], middle: list[float]) -> None:
    """Lines up each long arc's lanes for as many layers at a time as the nodes beside them allow."""
    next_to = {one: other for layer in graph.layers for one, other in pairwise(layer)}
    previous = {other: one for one, other in next_to.items()}

    def room(lane: int) -> tuple[float, float]:
        low, high = previous.get(lane), next_to.get(lane)
        return (
            -math.inf if low is None else middle[low] + (size[low] + size[lane]) / 2,
            math.inf if high is None else middle[high] - (size[high] + size[lane]) / 2,
        )

    for _ in range(_STRAIGHTENING_PASSES):
        start = graph.real
        while start < len(middle):
            (low, high), end = room(start), start + 1
            while end < len(middle) and graph.before[end] == [end - 1]:  # An arc's lanes are numbered in a row.
                own_low, own_high = room(end)
                if max(low, own_low) > min(high, own_high):
                    break
                low, high, end = max(low, own_low), min(high, own_high), end + 1
            middle[start:end] = [min(high, max(low, fmean(middle[start:end])))] * (end - start)
            start = end
