"""Windows that no plan can keep, where that is quick to prove."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from balancing.errors import Fault
from balancing.graph import Precedence
from balancing.messages import Message
from balancing.naming import named, timed
from balancing.problem import MAX_STATIONS, Problem, TaskRef, Window
from balancing.validation.blocks import StationBlock, least_work


class _Span(NamedTuple):
    """Where a task must be, as the numbers of the windows that set its first and its last station."""

    opens: int
    closes: int


def window_contradictions(problem: Problem, graphs: list[Precedence], blocks: list[StationBlock]) -> list[Fault]:
    spans = _spans(problem, blocks)
    if (faults := list(_disjoint(problem, blocks, spans))) or not spans:
        return faults
    faults += _crowded(problem, spans)
    for number, graph in enumerate(graphs, 1):
        faults += _against_precedence(problem, number, graph, spans)
    return faults


def _spans(problem: Problem, blocks: list[StationBlock]) -> dict[TaskRef, _Span]:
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


def _disjoint(problem: Problem, blocks: list[StationBlock], spans: dict[TaskRef, _Span]) -> Iterator[Fault]:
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
                early=describe_window(problem, early),
                late=describe_window(problem, late),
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
        load += least_work(problem, ref)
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


def describe_window(problem: Problem, window: Window) -> Message:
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
