"""The lower bound that takes no search."""

import math
from decimal import Decimal
from fractions import Fraction

from balancing.problem import Problem, TaskRef
from balancing.times import from_micros, to_micros


def simple_bound(problem: Problem) -> int | Decimal:
    """A bound on `Plan.value`, from the total time, the longest task and the rules."""
    if problem.goal == "moves":
        return 0
    return fewest_stations(problem) if problem.goal == "stations" else _shortest_cycle(problem)


def fewest_stations(problem: Problem) -> int:
    """At the problem's cycle time."""
    room = Fraction(problem.given_cycle_time or 1) * Fraction(problem.max_utilisation) * problem.workload.unit
    work = [0, 0]
    for ref, own in problem.least_work.items():
        work[problem.separate_lines and ref.line - 1] += own
    return max(
        [
            sum(max(1, math.ceil(part / room)) for part in work[: 1 + problem.separate_lines]),
            *(window.first for window in problem.rules.windows),
            *(len(refs) for refs in problem.rules.apart),
        ]
    )


def cycle_step(problem: Problem) -> int:
    """The millionths of which the shortest cycle time is a multiple. In a plain problem it is some station's load."""
    if problem.long_tasks == "replicate" or problem.max_utilisation != 1 or problem.mixed or problem.crew:
        return 1
    tasks = problem.tasks.values()
    running = [to_micros(task.machine_time) for task in tasks if task.machine_time]
    return math.gcd(*problem.workload.work.values(), problem.workload.walk, *running) or 1


def ample_cycle(problem: Problem) -> int:
    """A cycle time, in millionths, at which one station could hold all tasks: only rules can then forbid a plan."""
    workload, step = problem.workload, cycle_step(problem)
    worst = sum(map(max, workload.model_work.values())) or sum(workload.work.values())
    ample = math.ceil((worst + workload.walk) / Fraction(problem.max_utilisation) / workload.scale)
    return -(-max(ample, to_micros(_shortest_cycle(problem))) // step) * step


def lone_cycles(problem: Problem) -> list[int]:
    """For each task, the shortest cycle time, in millionths, at which one operator can carry it."""
    top, bottom = (Fraction(problem.max_utilisation) * problem.workload.scale).as_integer_ratio()
    return [-(-work * bottom // top) for work in problem.least_work.values()]


def _shortest_cycle(problem: Problem) -> Decimal:
    work, scale = problem.least_work, problem.workload.scale
    count = min(filter(None, [problem.station_count, len(problem.crew)]))
    per_micro = Fraction(problem.max_utilisation) * scale
    needs = [1, math.ceil(sum(work.values()) / per_micro / count)]
    if problem.long_tasks != "replicate":
        needs += lone_cycles(problem)
        needs += [_with_machine(problem, ref) for ref, task in problem.tasks.items() if task.machine_time]
        if problem.peak_limit is not None and problem.mixed:
            worst = max(map(max, problem.workload.model_work.values()))
            needs.append(math.ceil(worst / Fraction(problem.peak_limit) / scale))
    step = cycle_step(problem)
    return from_micros(-(-max(needs) // step) * step)


def _with_machine(problem: Problem, ref: TaskRef) -> int:
    running = to_micros(problem.tasks[ref].machine_time or Decimal(0))
    return -(-problem.least_work[ref] // problem.workload.scale) + running
