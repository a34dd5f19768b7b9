"""The tasks that rules and precedences force into one station."""

from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import networkx as nx

from balancing.graph import Precedence
from balancing.messages import Message
from balancing.naming import named
from balancing.problem import Problem, TaskRef


class StationBlock(NamedTuple):
    """Tasks that share a station in every plan."""

    tasks: list[TaskRef]
    pointer: str
    cause: Message


def station_blocks(problem: Problem, graphs: list[Precedence]) -> list[StationBlock]:
    pinned = defaultdict(list)
    for index, window in enumerate(problem.rules.windows):
        if window.first == window.last:
            pinned[window.first].append((index, window.task))
    groups = [(f"/rules/together/{index}", refs) for index, refs in enumerate(problem.rules.together)]
    groups += [(f"/rules/windows/{own[-1][0]}", tuple(ref for _, ref in own)) for own in pinned.values()]
    groups = [(pointer, refs) for pointer, refs in groups if len(set(refs)) > 1]
    if not groups:
        return []

    # An arc says "in no later station". A group is a loop of such arcs, and a knot of loops is one station.
    refs = list(problem.tasks)
    number_of = {ref: number for number, ref in enumerate(refs)}
    order: nx.DiGraph[int] = nx.DiGraph()
    for _, members in groups:
        nx.add_cycle(order, [number_of[ref] for ref in members])
    grouped, offset = set(order), 0
    for line, graph in enumerate(graphs, 1):
        # A crossover station can hold an early and a late task without those between them.
        if not _has_crossovers(problem, line):
            between = _between(graph, {task - offset for task in grouped})
            order.add_edges_from(
                (offset + task, offset + later) for task in between for later in graph.after[task] if later in between
            )
        offset += len(graph.order)

    knots = [knot for knot in nx.strongly_connected_components(order) if len(knot) > 1]
    knot_of = {task: index for index, knot in enumerate(knots) for task in knot}
    pointers: dict[int, str] = {}
    for pointer, members in groups:
        pointers.setdefault(knot_of[number_of[members[0]]], pointer)
    blocks = []
    for index, pointer in pointers.items():
        ruled, rest = (
            [refs[task] for task in sorted(part)] for part in (knots[index] & grouped, knots[index] - grouped)
        )
        cause = Message("ruled_together", "the rules put {tasks} in one station", tasks=named(problem, ruled))
        if rest:
            cause = Message(
                "ruled_with_between",
                "{cause}, and with them {tasks}, which the precedences place in between",
                cause=cause,
                tasks=named(problem, rest),
            )
        blocks.append(StationBlock(ruled + rest, pointer, cause))
    return blocks


def _has_crossovers(problem: Problem, line: int) -> bool:
    rows = {problem.floor.row(line, "front"), problem.floor.row(line, "back")}
    return any(rows <= set(reach) for reach in problem.floor.reaches)


def _between(graph: Precedence, ends: set[int]) -> set[int]:
    """The tasks on a path from one of `ends` to one of them."""
    later, earlier = set(ends), set(ends)
    for task in graph.order:
        if task in later:
            later.update(graph.after[task])
    for task in reversed(graph.order):
        if task in earlier:
            earlier.update(graph.before[task])
    return {task for task in graph.order if task in later and task in earlier}


def least_work(problem: Problem, ref: TaskRef) -> Fraction:
    return Fraction(problem.least_work[ref], problem.workload.unit)
