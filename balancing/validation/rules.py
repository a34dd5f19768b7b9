"""Faults in the form of a problem's rules and of its baseline."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from balancing.errors import Fault, escaped
from balancing.layout import LAYOUTS
from balancing.messages import Message
from balancing.naming import named
from balancing.problem import MAX_STATIONS, Problem, TaskRef

_LARGEST_SUM = 10**12


def rule_faults(problem: Problem) -> Iterator[Fault]:
    separate = problem.layout in LAYOUTS and problem.separate_lines
    yield from _group_faults(problem, separate)
    yield from _window_faults(problem, separate)
    yield from _attribute_faults(problem)
    yield from _pin_faults(problem)


def missing_attribute(problem: Problem, pointer: str, name: str) -> Iterator[Fault]:
    known = dict.fromkeys(each for task in problem.tasks.values() for each in task.attributes)
    if name not in known and known:
        detail = Message(
            "unknown_attribute",
            "no task has the attribute {attribute}; they have {known}",
            attribute=name,
            known=list(known),
        )
        yield Fault(pointer, detail)
    elif name not in known:
        yield Fault(pointer, Message("no_attributes", "no task has the attribute {attribute}", attribute=name))


def _unknown(problem: Problem, pointer: str, ref: TaskRef) -> Iterator[Fault]:
    if ref not in problem.tasks:
        detail = Message("rule_of_unknown_task", "the rule names the unknown task {task}", task=named(problem, [ref]))
        yield Fault(pointer, detail)


def _group_faults(problem: Problem, separate: bool) -> Iterator[Fault]:
    for kind, groups in (("together", problem.rules.together), ("apart", problem.rules.apart)):
        for index, refs in enumerate(groups):
            pointer = f"/rules/{kind}/{index}"
            for place, ref in enumerate(refs):
                yield from _unknown(problem, f"{pointer}/{place}", ref)
            if separate and {1, 2} <= {ref.line for ref in refs}:
                detail = Message(
                    "rule_across_lines",
                    "a rule across the lines ({rule}: {tasks}) has no meaning on the two separate lines of the "
                    "{layout} layout: send one job for each line",
                    rule=kind,
                    tasks=named(problem, refs),
                    layout=problem.layout,
                )
                yield Fault(pointer, detail)
            if kind == "apart" and (twice := [ref for ref, count in Counter(refs).items() if count > 1]):
                detail = Message(
                    "apart_from_itself",
                    "the rule repeats {tasks}: no task can be apart from itself",
                    tasks=named(problem, twice),
                )
                yield Fault(pointer, detail)


def _window_faults(problem: Problem, separate: bool) -> Iterator[Fault]:
    for index, window in enumerate(problem.rules.windows):
        pointer, task = f"/rules/windows/{index}", named(problem, [window.task])
        yield from _unknown(problem, f"{pointer}/task", window.task)
        if separate:
            detail = Message(
                "window_on_separate_lines",
                "a window (task {task}) has no meaning on the two separate lines of the {layout} layout: "
                "send one job for each line",
                task=task,
                layout=problem.layout,
            )
            yield Fault(pointer, detail)
        if not 1 <= window.first <= MAX_STATIONS:
            detail = Message(
                "bad_window_start",
                "the first station of task {task} must be from 1 to {most}",
                task=task,
                most=MAX_STATIONS,
            )
            yield Fault(f"{pointer}/first", detail)
        elif window.last < window.first:
            detail = Message(
                "empty_window",
                "the window of task {task} ends at station {last}, before it starts at {first}",
                task=task,
                last=window.last,
                first=window.first,
            )
            yield Fault(f"{pointer}/last", detail)


def _attribute_faults(problem: Problem) -> Iterator[Fault]:
    for name, most in problem.rules.kinds.items():
        pointer = f"/rules/kinds/{escaped(name)}"
        yield from missing_attribute(problem, pointer, name)
        if not (isinstance(most, int) and most >= 1):
            detail = Message(
                "bad_kind_limit", "a station must be allowed at least 1 kind of {attribute}", attribute=name
            )
            yield Fault(pointer, detail)
    for name, limit in problem.rules.sums.items():
        pointer = f"/rules/sums/{escaped(name)}"
        yield from missing_attribute(problem, pointer, name)
        if not 0 <= limit <= _LARGEST_SUM:
            detail = Message(
                "bad_sum_limit", "the limit on {attribute} must be from 0 to {most}", attribute=name, most=_LARGEST_SUM
            )
            yield Fault(pointer, detail)
        tasks = problem.tasks.items()
        if texts := [ref for ref, task in tasks if isinstance(task.attributes.get(name), str) and task.kind(name)]:
            detail = Message(
                "sum_over_text",
                "{attribute} cannot be added up: it is text for {tasks}",
                attribute=name,
                tasks=named(problem, texts),
            )
            yield Fault(pointer, detail)
        if negative := [
            ref for ref, task in tasks if isinstance(own := task.attributes.get(name), Decimal) and own < 0
        ]:
            detail = Message(
                "sum_over_negatives",
                "a sum limits amounts from 0 up, but {attribute} is negative for {tasks}",
                attribute=name,
                tasks=named(problem, negative),
            )
            yield Fault(pointer, detail)


def _pin_faults(problem: Problem) -> Iterator[Fault]:
    if problem.rules.pinned and problem.baseline is None:
        yield Fault("/rules/pinned", Message("pins_without_baseline", "pinned tasks need a baseline to stay in"))
        return
    for index, ref in enumerate(problem.rules.pinned):
        yield from _unknown(problem, f"/rules/pinned/{index}", ref)
        if ref in problem.tasks and ref not in (problem.baseline or {}):
            detail = Message(
                "pinned_task_is_new", "task {task} is pinned, but is not in the baseline", task=named(problem, [ref])
            )
            yield Fault(f"/rules/pinned/{index}", detail)


def baseline_faults(problem: Problem) -> Iterator[Fault]:
    baseline = problem.baseline or {}
    if astray := [ref for ref, number in baseline.items() if not 1 <= number <= MAX_STATIONS]:
        detail = Message(
            "bad_baseline_station",
            "the station of {tasks} must be from 1 to {most}",
            tasks=named(problem, astray),
            most=MAX_STATIONS,
        )
        yield Fault("/baseline", detail)
