"""From the tasks of each station to a plan on the floor: rows, columns, loads and operators."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from balancing.plan import Placement, Plan, Station
from balancing.problem import Problem, TaskRef
from balancing.times import MICROS, from_micros, to_micros


def lay_out(
    problem: Problem,
    cycle_time: Decimal,
    stations: Sequence[Sequence[Placement]],
    columns: Sequence[int | None] | None = None,
) -> Plan:
    """The plan of these stations, valid or not. One with no column given takes the lowest that keeps the order."""
    row_of = {place: row for row, place in enumerate(problem.floor.rows, 1)}
    scale = math.lcm(*(pace.denominator for pace in problem.paces))
    factors = [pace.numerator * scale // pace.denominator for pace in problem.paces]
    capacity = to_micros(cycle_time) * scale
    last_of_line_1 = next((n for n in range(len(stations), 0, -1) if any(t.line == 1 for t in stations[n - 1])), 0)
    work: dict[tuple[int, str], int] = {
        ref: to_micros(task.time) * factors[ref.line - 1] for ref, task in problem.tasks.items()
    }

    # An arc joins tasks of one row, or leads from a front to a back leg. So the order on the rows keeps them all.
    last_column = dict.fromkeys(row_of.values(), 0)
    built = []
    for number, tasks in enumerate(stations, 1):
        rows = tuple(sorted({row_of[task.line, task.leg] for task in tasks if (task.line, task.leg) in row_of}))
        # An empty station still takes room beside its line.
        taken = rows or (row_of[2 if problem.separate_lines and number > last_of_line_1 else 1, "front"],)
        column = columns[number - 1] if columns else None
        if column is None:
            column = 1 + max(last_column[row] for row in taken)
        for row in taken:
            last_column[row] = max(last_column[row], column)
        times = [work[task[:2]] for task in tasks]
        operators = _operators(max(times, default=0), capacity) if problem.long_tasks == "replicate" else 1
        built.append(Station(number, column, tuple(tasks), rows, Fraction(sum(times), MICROS * scale), operators))
    return Plan(problem, cycle_time, tuple(built))


def cycle_time_of(problem: Problem, stations: Sequence[Sequence[Placement | TaskRef]]) -> Decimal:
    """The problem's cycle time, or, where that is sought, the least one that these stations allow."""
    if problem.given_cycle_time is not None:
        return problem.given_cycle_time
    times = [[to_micros(problem.tasks[TaskRef(task.line, task.id)].time) for task in tasks] for tasks in stations]
    loads, longest = [sum(own) for own in times], [max(own, default=0) for own in times]
    return from_micros(least_cycle(problem, loads, longest))


def least_cycle(problem: Problem, loads: Sequence[int], longest: Sequence[int]) -> int:
    """The least cycle time for stations with these loads and longest tasks, all in millionths.

    Replicated stations may have as many operators as `station_count` leaves room for.
    """
    peak, allowed = max([1, *loads]), problem.station_count or 0
    if problem.long_tasks != "replicate" or not 0 < len(loads) <= allowed:
        return peak
    low, high = 1, peak
    while low < high:
        middle = (low + high) // 2
        if sum(_operators(time, middle) for time in longest) <= allowed:
            high = middle
        else:
            low = middle + 1
    # A longer cycle can take an operator from a station and so overload it: raise it until nothing changes.
    while (needed := max(-(-load // _operators(time, low)) for load, time in zip(loads, longest, strict=True))) > low:
        low = needed
    return low


def _operators(longest: int, capacity: int) -> int:
    return max(1, -(-longest // capacity))
