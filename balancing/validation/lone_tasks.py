"""Tasks that no station can hold, even by themselves."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from balancing.errors import Fault, escaped
from balancing.messages import Message
from balancing.naming import named, timed
from balancing.problem import MAX_STATIONS, Problem, TaskRef
from balancing.times import MICROS, from_micros


def lone_task_faults(problem: Problem) -> Iterator[Fault]:
    if problem.crew and (beyond := [ref for ref in problem.tasks if not _anyone_can(problem, ref)]):
        yield Fault("/crew", Message("nobody_can", "nobody in the crew can do {tasks}", tasks=named(problem, beyond)))
    # One fault for each cycle time that is too short, as that is the field to change.
    paced: dict[tuple[str, Decimal], list[TaskRef]] = {}
    for number, line in enumerate(problem.lines, 1):
        pointer = f"/lines/{number - 1}/cycle_time" if line.cycle_time else "/cycle_time"
        if cycle_time := line.cycle_time or problem.cycle_time:
            paced.setdefault((pointer, cycle_time), []).extend(ref for ref in problem.tasks if ref.line == number)
    for (pointer, cycle_time), refs in paced.items():
        if detail := _too_long(problem, cycle_time, refs):
            yield Fault(pointer, detail)
        else:
            yield from _peak_faults(problem, refs)
        if problem.long_tasks == "reject" and (detail := _machine_too_slow(problem, cycle_time, refs)):
            yield Fault(pointer, detail)
    for name, most in problem.rules.sums.items():
        if heavy := [ref for ref, task in problem.tasks.items() if task.amount(name) > most >= 0]:
            detail = Message(
                "task_passes_sum",
                "the {attribute} of {tasks} alone passes the limit of {most}",
                attribute=name,
                tasks=named(problem, heavy),
                most=most,
            )
            yield Fault(f"/rules/sums/{escaped(name)}", detail)


def _anyone_can(problem: Problem, ref: TaskRef) -> bool:
    return any(problem.operator_micros(ref, name) is not None for name in problem.operators)


def _least_time(problem: Problem, ref: TaskRef) -> Fraction:
    return Fraction(problem.least_work[ref], problem.workload.per_micro[ref.line - 1] * MICROS)


def _room(problem: Problem) -> Fraction:
    """The work that one operator may carry."""
    return Fraction(problem.given_cycle_time or 0) * Fraction(problem.max_utilisation) * problem.workload.unit


def _too_long(problem: Problem, cycle_time: Decimal, refs: list[TaskRef]) -> Message | None:
    most = MAX_STATIONS if problem.long_tasks == "replicate" else 1
    limit = math.floor(most * _room(problem))
    times = {ref: _least_time(problem, ref) for ref in refs if problem.least_work[ref] > limit}
    if not times:
        return None
    longest = max(times.values())
    values = {
        "taking": _taking(problem, times),
        "cycle": timed(problem, cycle_time),
        "least": timed(problem, from_micros(math.ceil(longest / Fraction(problem.max_utilisation) / most * MICROS))),
    }
    if problem.max_utilisation != 1:
        values["cycle"] = Message(
            "cycle_with_headroom",
            "{cycle} at {percent} % utilisation",
            cycle=values["cycle"],
            percent=100 * problem.max_utilisation,
        )
    if most > 1:
        return Message(
            "task_needs_too_many",
            "{taking}, which needs more than {most} operators at a cycle time of {cycle}. "
            "The least cycle time that works is {least}",
            most=most,
            **values,
        )
    if problem.crew:
        return Message(
            "task_too_long_for_crew",
            "{taking} even for the fastest operator, longer than the cycle time of {cycle}. "
            "The least cycle time that can work is {least}",
            **values,
        )
    return Message(
        "task_too_long",
        "{taking}, longer than the cycle time of {cycle}. The least cycle time that works is {least}; "
        'or set long_tasks to "replicate" to give such a station more operators',
        **values,
    )


def _taking(problem: Problem, times: dict[TaskRef, Fraction]) -> Message:
    tasks, longest = named(problem, sorted(times, key=lambda ref: -times[ref])), timed(problem, max(times.values()))
    if len(tasks) == 1:
        return Message("task_takes", "task {tasks} takes {time}", tasks=tasks, time=longest)
    return Message("tasks_take", "tasks {tasks} take up to {time}", tasks=tasks, time=longest)


def _machine_too_slow(problem: Problem, cycle_time: Decimal, refs: list[TaskRef]) -> Message | None:
    busy = {ref: _least_time(problem, ref) + Fraction(own) for ref in refs if (own := problem.tasks[ref].machine_time)}
    if not (times := {ref: time for ref, time in busy.items() if time > Fraction(cycle_time)}):
        return None
    return Message(
        "machine_time_too_long",
        "with the machine time, {taking}, longer than the cycle time of {cycle}. The least cycle time that works is "
        '{least}; or set long_tasks to "replicate" to give such a task more machines',
        taking=_taking(problem, times),
        cycle=timed(problem, cycle_time),
        least=timed(problem, from_micros(math.ceil(max(times.values()) * MICROS))),
    )


def _peak_faults(problem: Problem, refs: list[TaskRef]) -> Iterator[Fault]:
    """Beside a long task, a task shares that task's operators. So it fails alone only where there is no such help."""
    if problem.peak_limit is None or not problem.mixed:
        return
    workload, room = problem.workload, _room(problem)
    limit = Fraction(problem.peak_limit) * Fraction(problem.given_cycle_time or 0) * workload.unit
    most_operators = max(1, math.ceil(max(problem.least_work.values()) / room))
    high = {}
    for ref in refs:
        operators = math.ceil(problem.least_work[ref] / room) if problem.least_work[ref] > room else most_operators
        if (worst := max(workload.model_work[ref])) > limit * operators:
            high[ref] = Fraction(worst, workload.per_micro[ref.line - 1] * MICROS)
    if high:
        detail = Message(
            "task_passes_peak",
            "on the worst model, {taking}, which alone passes the peak limit of {limit} cycles",
            taking=_taking(problem, high),
            limit=problem.peak_limit,
        )
        yield Fault("/peak_limit", detail)
