"""Rules that no plan can satisfy, where that is quick to see. Each test here is a proof, never a guess."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from balancing.errors import Fault
from balancing.graph import precedence
from balancing.messages import Message
from balancing.naming import named, timed
from balancing.problem import Problem
from balancing.validation.blocks import StationBlock, least_work, station_blocks
from balancing.validation.windows import describe_window, window_contradictions


def contradictions(problem: Problem) -> list[Fault]:
    """The problem must be sound in form: known tasks, a layout that fits, windows that are not empty."""
    graphs = [precedence(line.product) for line in problem.lines]
    blocks = station_blocks(problem, graphs)
    faults = [
        *_overfull(problem, blocks),
        *_torn(problem, blocks),
        *_over_limits(problem, blocks),
        *_beyond_count(problem),
        *window_contradictions(problem, graphs, blocks),
    ]
    return list(dict.fromkeys(faults))


def _overfull(problem: Problem, blocks: list[StationBlock]) -> Iterator[Fault]:
    """A long task from outside a block cannot help it: such a task leaves less than one cycle free."""
    if problem.given_cycle_time is None:
        return
    cycle = Fraction(problem.given_cycle_time) * Fraction(problem.max_utilisation)
    for block in blocks:
        work = [least_work(problem, ref) for ref in block.tasks]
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


def _over_limits(problem: Problem, blocks: list[StationBlock]) -> Iterator[Fault]:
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


def _torn(problem: Problem, blocks: list[StationBlock]) -> Iterator[Fault]:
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
            yield Fault(f"/rules/windows/{index}/first", _despite_count(describe_window(problem, window), count))


def _despite_count(need: Message, count: int) -> Message:
    return Message("beyond_station_count", "{need}, but station_count is {count}", need=need, count=count)
