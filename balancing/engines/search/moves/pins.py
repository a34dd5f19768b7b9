"""Pinned tasks in terms of the rules that the paper's method and the search for the fewest stations know.

Matched by number, a pin is a window of one station. Matched by station, the pinned tasks of one home are together,
those of different homes are apart, and their stations keep their order. No rule says the last, so there are two
networks: one that leaves the order out, and one that fixes it by windows.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from balancing.baseline import homes
from balancing.engines.arrays import NO_LIMIT, Network, build_network
from balancing.problem import Problem, TaskRef, Window


def loosely_pinned(problem: Problem) -> Network:
    """Every plan that keeps the pins keeps these rules, so its bounds hold. Its plans may break the pins' order."""
    places = homes(problem)
    if problem.match == "number":
        return _network(problem, [Window(ref, places[ref], places[ref]) for ref in problem.rules.pinned])
    return _network(problem, [])


def strictly_pinned(problem: Problem, stations: int) -> Network:
    """Every plan of these rules keeps the pins. Each lies about where it did, on a line of so many stations."""
    if problem.match == "number":
        return loosely_pinned(problem)
    places, pins, windows = homes(problem), _pins_by_home(problem), []
    in_use = sorted({(ref.line * problem.separate_lines, place) for ref, place in places.items()})
    for line in {line for line, _ in pins}:
        own = [home for home in in_use if home[0] == line]
        ranks = [rank for rank, home in enumerate(own) if home in pins]
        ends = [0]
        for rank, following in pairwise(ranks):
            ends.append(max(ends[-1] + 1, (rank + following + 1) * stations // (2 * len(in_use))))
        for rank, (before, last) in zip(ranks, pairwise([*ends, NO_LIMIT + 1]), strict=True):
            windows += [Window(ref, before + 1, last) for ref in pins[own[rank]]]
    return _network(problem, windows)


def _pins_by_home(problem: Problem) -> dict[tuple[int, int], list[TaskRef]]:
    """A home is its line where the lines are separate, and otherwise 0, and its place."""
    places, pins = homes(problem), defaultdict(list)
    for ref in dict.fromkeys(problem.rules.pinned):
        pins[ref.line * problem.separate_lines, places[ref]].append(ref)
    return pins


def _network(problem: Problem, windows: list[Window]) -> Network:
    rules, pins = problem.rules, _pins_by_home(problem).values()
    rules = replace(rules, windows=(*rules.windows, *windows))
    if problem.match == "station" and pins:
        together = [tuple(refs) for refs in pins if len(refs) > 1]
        apart = [tuple(refs[0] for refs in pins)] * (len(pins) > 1)
        rules = replace(rules, together=(*rules.together, *together), apart=(*rules.apart, *apart))
    return build_network(replace(problem, rules=rules))
