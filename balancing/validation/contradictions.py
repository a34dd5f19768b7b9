"""Rules that no plan can satisfy, where that is quick to see. Each test here is a proof, never a guess."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import networkx as nx

from balancing.errors import Fault
from balancing.graph import Precedence, precedence
from balancing.messages import Message
from balancing.naming import named, timed
from balancing.problem import MAX_STATIONS, Problem, TaskRef, Window


class _Block(NamedTuple):
    """Tasks that share a station in every plan."""

    tasks: list[TaskRef]
    pointer: str
    cause: Message


class _Span(NamedTuple):
    """Where a task must be, as the numbers of the windows that set its first and its last station."""

    opens: int
    closes: int


def contradictions(problem: Problem) -> list[Fault]:
    """The problem must be sound in form: known tasks, a layout that fits, windows that are not empty."""
    graphs = [precedence(line.product) for line in problem.lines]
    blocks = _blocks(problem, graphs)
    spans = _spans(problem, blocks)
    faults = [
        *_overfull(problem, blocks),
        *_torn(problem, blocks),
        *_over_limits(problem, blocks),
        *_beyond_count(problem),
    ]
    if disjoint := list(_disjoint(problem, blocks, spans)):
        return faults + disjoint
    if spans:
        faults += _crowded(problem, spans)
        for number, graph in enumerate(graphs, 1):
            faults += _against_precedence(problem, number, graph, spans)
    return list(dict.fromkeys(faults))


def _blocks(problem: Problem, graphs: list[Precedence]) -> list[_Block]:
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
        blocks.append(_Block(ruled + rest, pointer, cause))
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


def _overfull(problem: Problem, blocks: list[_Block]) -> Iterator[Fault]:
    """A long task from outside a block cannot help it: such a task leaves less than one cycle free."""
    if problem.given_cycle_time is None:
        return
    cycle = Fraction(problem.given_cycle_time) * Fraction(problem.max_utilisation)
    for block in blocks:
        work = [_least_work(problem, ref) for ref in block.tasks]
        room = cycle * (max(1, math.ceil(max(work) / cycle)) if problem.long_tasks == "replicate" else 1)
        if (load := sum(work, Fraction(0))) > room:
            detail = Message(
                "group_too_long",
                "{cause}; they take {load}, but it holds {room}",
                cause=block.cause,
                load=timed(problem, load),
                room=timed(problem, room),
            )
            yield Fault(block.pointer, detail)


def _least_work(problem: Problem, ref: TaskRef) -> Fraction:
    return Fraction(problem.least_work[ref], problem.workload.unit)


def _over_limits(problem: Problem, blocks: list[_Block]) -> Iterator[Fault]:
    for block in blocks:
        tasks, rules = [problem.tasks[ref] for ref in block.tasks], problem.rules
        passed = [name for name, most in rules.kinds.items() if len({task.kind(name) for task in tasks} - {""}) > most]
        passed += [name for name, most in rules.sums.items() if sum(task.amount(name) for task in tasks) > most]
        if passed:
            detail = Message(
                "group_passes_limit",
                "{cause}; they pass the limit on {attributes}",
                cause=block.cause,
                attributes=passed,
            )
            yield Fault(block.pointer, detail)


def _torn(problem: Problem, blocks: list[_Block]) -> Iterator[Fault]:
    block_of = {ref: index for index, block in enumerate(blocks) for ref in block.tasks}
    for index, refs in enumerate(problem.rules.apart):
        parts = defaultdict(list)
        for ref in refs:
            if ref in block_of:
                parts[block_of[ref]].append(ref)
        for block, part in parts.items():
            if len(part) > 1:
                detail = Message(
                    "apart_and_together",
                    "{tasks} must be apart, but {cause}",
                    tasks=named(problem, part),
                    cause=blocks[block].cause,
                )
                yield Fault(f"/rules/apart/{index}", detail)


def _beyond_count(problem: Problem) -> Iterator[Fault]:
    if (count := problem.station_count) is None:
        return
    for index, refs in enumerate(problem.rules.apart):
        if len(refs) + problem.separate_lines > count:
            need = Message(
                "apart_needs", "{tasks} need {count} stations to be apart", tasks=named(problem, refs), count=len(refs)
            )
            if problem.separate_lines:
                need = Message("other_line_needs", "{need}, the other line needs one", need=need)
            yield Fault(f"/rules/apart/{index}", _despite_count(need, count))
    for index, window in enumerate(problem.rules.windows):
        if window.first > count:
            yield Fault(f"/rules/windows/{index}/first", _despite_count(_told(problem, window), count))


def _despite_count(need: Message, count: int) -> Message:
    return Message("beyond_station_count", "{need}, but station_count is {count}", need=need, count=count)


def _spans(problem: Problem, blocks: list[_Block]) -> dict[TaskRef, _Span]:
    windows = problem.rules.windows
    block_of = {ref: block.tasks for block in blocks for ref in block.tasks}
    bearing = defaultdict(list)
    for index, window in enumerate(windows):
        bearing[block_of.get(window.task, [window.task])[0]].append(index)
    spans = {}
    for head, own in bearing.items():
        span = _Span(max(own, key=lambda index: windows[index].first), min(own, key=lambda index: windows[index].last))
        spans.update(dict.fromkeys(block_of.get(head, [head]), span))
    return spans


def _disjoint(problem: Problem, blocks: list[_Block], spans: dict[TaskRef, _Span]) -> Iterator[Fault]:
    causes = {ref: block.cause for block in blocks for ref in block.tasks}
    for span in dict.fromkeys(spans.values()):
        late, early = problem.rules.windows[span.opens], problem.rules.windows[span.closes]
        if late.first > early.last:
            cause = (
                Message("no_common_station", "no station is in both") if late.task == early.task else causes[late.task]
            )
            detail = Message(
                "windows_disjoint",
                "{early} and {late}, but {cause}",
                early=_told(problem, early),
                late=_told(problem, late),
                cause=cause,
            )
            yield Fault(f"/rules/windows/{max(span)}", detail)


def _crowded(problem: Problem, spans: dict[TaskRef, _Span]) -> Iterator[Fault]:
    """More work is due by some station than the stations up to it can hold."""
    if problem.given_cycle_time is None or problem.long_tasks == "replicate":
        return
    windows, cycle = problem.rules.windows, Fraction(problem.given_cycle_time) * Fraction(problem.max_utilisation)
    due = sorted(spans, key=lambda ref: windows[spans[ref].closes].last)
    load, first = Fraction(0), math.inf
    for count, ref in enumerate(due, 1):
        load += _least_work(problem, ref)
        first, last = min(first, windows[spans[ref].opens].first), windows[spans[ref].closes].last
        if first < last and load > (room := (last - int(first) + 1) * cycle):
            detail = Message(
                "windows_crowded",
                "{tasks} must be in stations {first} to {last}; they take {load}, but those stations hold {room}",
                tasks=named(problem, due[:count]),
                first=first,
                last=last,
                load=timed(problem, load),
                room=timed(problem, room),
            )
            yield Fault(f"/rules/windows/{spans[ref].closes}", detail)
            return


def _against_precedence(problem: Problem, line: int, graph: Precedence, spans: dict[TaskRef, _Span]) -> Iterator[Fault]:
    """Station numbers rise along a front leg and fall along a back leg, so on a U they can turn once."""
    windows = problem.rules.windows
    refs = [TaskRef(line, task.id) for task in problem.lines[line - 1].product.tasks]
    first = [windows[spans[ref].opens].first if ref in spans else 1 for ref in refs]
    last = [windows[spans[ref].closes].last if ref in spans else math.inf for ref in refs]

    def overtaken(order: list[int], neighbours: list[list[int]]) -> dict[int, int]:
        """For each task that has one, a task on that side of it whose window starts after its own has ended."""
        latest = list(range(len(refs)))
        for task in order:
            latest[task] = max([task, *(latest[other] for other in neighbours[task])], key=first.__getitem__)
        return {task: latest[task] for task in order if first[latest[task]] > last[task]}

    def fault(path: list[int], cause: Message) -> Fault:
        tasks = list(dict.fromkeys(path))
        limits = [_span(problem, refs[task], first[task], last[task]) for task in tasks]
        detail = Message(
            "windows_against_order",
            "the precedences order {tasks} like this, {cause} {limits}",
            tasks=named(problem, [refs[task] for task in tasks]),
            cause=cause,
            limits=limits,
        )
        return Fault(f"/rules/windows/{spans[refs[path[1]]].closes}", detail)

    on_back = overtaken(graph.order, graph.before)
    if problem.floor.row(line, "back") is None:
        for task, earlier in on_back.items():
            yield fault([earlier, task], Message("windows_put", "but the windows put"))
        return
    on_front = overtaken(graph.order[::-1], graph.after)
    turned = {task: task for task in on_back}
    for task in graph.order:
        if task in turned:
            if task in on_front:
                path = [on_back[turned[task]], turned[task], task, on_front[task]]
                yield fault(path, Message("one_turn_only", "and a unit turns back only once, but the windows put"))
                return
            for later in graph.after[task]:
                turned.setdefault(later, turned[task])


def _told(problem: Problem, window: Window) -> Message:
    return Message(
        "window_demands",
        "task {task} must be in stations {first} to {last}",
        task=named(problem, [window.task]),
        first=window.first,
        last=window.last,
    )


def _span(problem: Problem, ref: TaskRef, first: int, last: float) -> Message:
    values = {"task": named(problem, [ref]), "first": first, "last": min(last, MAX_STATIONS)}
    return Message("task_in_stations", "{task} in stations {first} to {last}", **values)
