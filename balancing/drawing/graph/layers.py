"""A layered layout of an acyclic graph, after Sugiyama, Tagawa and Toda (1981).

Nodes go into layers, a long arc gets a lane in each layer that it passes, and the layers are sorted for
few crossings.
"""

from bisect import bisect_right, insort
from dataclasses import dataclass

import networkx as nx

_SWEEPS = 12
_SWAP_PASSES = 4
_LOOSE_LAYERS = 7  # Nodes without arcs fill at least so many layers, not one endless one.


@dataclass(frozen=True)
class Ranked:
    """Nodes 0 to n - 1 in layers, with only the arcs that no other path implies."""

    layer: list[int]
    after: list[list[int]]

    @property
    def arc_count(self) -> int:
        return sum(map(len, self.after))

    @property
    def lane_count(self) -> int:
        return sum(
            max(self.layer[other] for other in after) - self.layer[node] - 1
            for node, after in enumerate(self.after)
            if after
        )


@dataclass(frozen=True)
class Layered:
    """The nodes from `real` up are lanes. Each link joins a layer to the next."""

    real: int
    layers: list[list[int]]
    before: list[list[int]]
    after: list[list[int]]


def rank(graph: "nx.DiGraph[int]") -> Ranked:
    order = list(nx.topological_sort(graph))
    place = {node: index for index, node in enumerate(order)}
    after: list[list[int]] = [[] for _ in order]
    reachable = [0] * len(order)  # Bit sets.
    for node in reversed(order):
        for other in sorted(graph.successors(node), key=place.__getitem__):
            if not reachable[node] >> other & 1:
                after[node].append(other)
                reachable[node] |= reachable[other] | 1 << other

    layer, arcs_in = [0] * len(order), [0] * len(order)
    for node in order:
        for other in after[node]:
            layer[other] = max(layer[other], layer[node] + 1)
            arcs_in[other] += 1
    for node in reversed(order):  # Moving such a node up to its successors shortens the arcs in all.
        if len(after[node]) > arcs_in[node]:
            layer[node] = min(layer[other] for other in after[node]) - 1
    return Ranked(layer, after)


def arrange(ranked: Ranked) -> Layered:
    """Adds the lanes and sorts the layers."""
    graph = _with_lanes(ranked)
    best, fewest = [list(layer) for layer in graph.layers], crossings(graph)
    for sweep in range(_SWEEPS):
        if not fewest:
            break
        _sort_by_neighbours(graph, forwards=sweep % 2 == 0)
        _swap_neighbours(graph, on_ties=sweep % 4 >= 2)
        if (count := crossings(graph)) < fewest:
            best, fewest = [list(layer) for layer in graph.layers], count
    return Layered(graph.real, best, graph.before, graph.after)


def crossings(graph: Layered) -> int:
    place = _places(graph)
    count = 0
    for layer in graph.layers:
        ends: list[int] = []
        for node in layer:
            for end in sorted(place[other] for other in graph.after[node]):
                count += len(ends) - bisect_right(ends, end)
                insort(ends, end)
    return count


def _with_lanes(ranked: Ranked) -> Layered:
    """The long arcs from one node share their lanes: a branch cannot be misread, as it has only one source."""
    layer = list(ranked.layer)
    after: list[list[int]] = [[] for _ in layer]
    for node, successors in enumerate(ranked.after):
        end = node
        for other in sorted(successors, key=layer.__getitem__):
            while layer[end] + 1 < layer[other]:
                after[end].append(len(layer))
                after.append([])
                layer.append(layer[end] + 1)
                end = len(layer) - 1
            after[end].append(other)

    before: list[list[int]] = [[] for _ in layer]
    for node, successors in enumerate(after):
        for other in successors:
            before[other].append(node)

    layers: list[list[int]] = [[] for _ in range(max(max(layer) + 1, _LOOSE_LAYERS))]
    loose: list[int] = []
    for node, own in enumerate(layer):
        (layers[own] if before[node] or after[node] else loose).append(node)
    for node in loose:
        min(layers, key=len).append(node)
    return Layered(len(ranked.layer), [nodes for nodes in layers if nodes], before, after)


def _places(graph: Layered) -> list[int]:
    place = [0] * len(graph.after)
    for layer in graph.layers:
        for index, node in enumerate(layer):
            place[node] = index
    return place


def _sort_by_neighbours(graph: Layered, *, forwards: bool) -> None:
    """Sorts each layer by the mean place of its neighbours in the last. A node that has none stays put."""
    place = _places(graph)
    neighbours = graph.before if forwards else graph.after
    for layer in graph.layers if forwards else reversed(graph.layers):
        mean = {
            node: sum(place[other] for other in neighbours[node]) / len(neighbours[node])
            for node in layer
            if neighbours[node]
        }
        moved = iter(sorted(mean, key=mean.__getitem__))
        layer[:] = [next(moved) if node in mean else node for node in layer]
        for index, node in enumerate(layer):
            place[node] = index


def _swap_neighbours(graph: Layered, *, on_ties: bool) -> None:
    """Swaps adjacent nodes where that saves crossings. Swapping on ties too leads out of a dead end."""
    place = _places(graph)
    for _ in range(_SWAP_PASSES):
        saved = 0
        for layer in graph.layers:
            for index in range(len(layer) - 1):
                one, other = layer[index], layer[index + 1]
                pairs = [
                    place[a] - place[b] for side in (graph.before, graph.after) for a in side[one] for b in side[other]
                ]
                now, swapped = sum(gap > 0 for gap in pairs), sum(gap < 0 for gap in pairs)
                if now > swapped or (on_ties and now == swapped > 0):
                    layer[index], layer[index + 1] = other, one
                    place[one], place[other] = index + 1, index
                    saved += now - swapped
        if not saved:
            return
