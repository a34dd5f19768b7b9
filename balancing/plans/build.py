"""From the tasks of each station to a plan on the floor: rows, columns, loads, operators and labels."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from balancing.baseline import former_numbers
from balancing.layout import Leg
from balancing.plan import ModelLoad, Placement, Plan, Station, flow_order, station_lines
from balancing.plans.labels import baseline_labels, labels_for
from balancing.problem import Problem, TaskRef
from balancing.times import from_micros, to_micros

_NO_TIME = Fraction(0)


class _Work(NamedTuple):
    """A station's tasks, weighed in the units of `Workload`."""

    each: list[int]
    walk: int
    by_row: dict[tuple[int, Leg], list[int]]  # On mixed lines, the work on each model.

    @property
    def load(self) -> int:
        return sum(self.each) + self.walk

    @property
    def peak(self) -> int:
        return sum(map(max, self.by_row.values())) + self.walk


def lay_out(
    problem: Problem,
    cycle_time: Decimal,
    stations: Sequence[Sequence[Placement]],
    columns: Sequence[int | None] | None = None,
    operators: Sequence[str | None] | None = None,
    labels: Sequence[str | None] | None = None,
) -> Plan:
    """The plan of these stations, valid or not. One with no column given takes the lowest that keeps the order."""
    nothing = [None] * len(stations)
    operators, labels = operators or nothing, labels or nothing
    row_of = {place: row for row, place in enumerate(problem.floor.rows, 1)}
    rows = [tuple(sorted({row_of.get((task.line, task.leg), 0) for task in tasks} - {0})) for tasks in stations]
    # An empty station still takes room beside its line.
    taken = [own or (row_of[line, "front"],) for own, line in zip(rows, station_lines(problem, stations), strict=True)]
    placed = _columns(taken, columns or nothing)

    was: Sequence[int | None] = nothing
    if problem.baseline is not None and problem.match == "station":
        was = former_numbers(problem, [[task.ref for task in tasks] for tasks in stations], operators)
        former = baseline_labels(problem)
        labels = [former.get(old or 0, own) for own, old in zip(labels, was, strict=True)]
    painted = labels_for(problem, flow_order(problem, stations, placed), labels)

    unit, mixed, replicate = problem.workload.unit, problem.mixed, problem.long_tasks == "replicate"
    room, parts = (Fraction(cycle_time) * Fraction(problem.max_utilisation) * unit).as_integer_ratio()
    built = []
    for index, tasks in enumerate(stations):
        work = _weigh(problem, tasks, operators[index])
        station = Station(
            number=index + 1,
            column=placed[index],
            tasks=tuple(tasks),
            rows=rows[index],
            load=Fraction(work.load, unit),
            operators=_operators(max(work.each, default=0) * parts, room) if replicate else 1,
            label=painted[index],
            walk=Fraction(work.walk, unit) if work.walk else _NO_TIME,
            peak=Fraction(work.peak, unit) if mixed else None,
            model_loads=_model_loads(problem, work) if mixed else (),
            was=was[index],
            operator=operators[index],
        )
        built.append(station)
    return Plan(problem, cycle_time, tuple(built))


def _columns(rows: Sequence[Sequence[int]], given: Sequence[int | None]) -> list[int]:
    """An arc joins tasks of one row, or leads from a front to a back leg. So the order on the rows keeps them all."""
    last: dict[int, int] = defaultdict(int)
    columns = []
    for taken, own in zip(rows, given, strict=True):
        columns.append(1 + max(last[row] for row in taken) if own is None else own)
        for row in taken:
            last[row] = max(last[row], columns[-1])
    return columns


def _weigh(problem: Problem, tasks: Sequence[Placement], operator: str | None) -> _Work:
    """A task that the operator cannot do counts its standard time. Peaks and models always count standard times."""
    workload = problem.workload
    if operator is not None and operator in problem.operators:
        each = [_own_work(problem, task.ref, operator) for task in tasks]
    else:
        each = [workload.work[task.ref] for task in tasks]
    by_row: dict[tuple[int, Leg], list[int]] = {}
    for task in tasks if workload.model_work else ():
        models = workload.model_work[task.ref]
        so_far = by_row.get((task.line, task.leg), [0] * len(models))
        by_row[task.line, task.leg] = [total + work for total, work in zip(so_far, models, strict=True)]
    walks = workload.walk and len({(task.line, task.leg) for task in tasks} & set(problem.floor.rows)) > 1
    return _Work(each, workload.walk if walks else 0, by_row)


def _own_work(problem: Problem, ref: TaskRef, operator: str) -> int:
    micros, workload = problem.operator_micros(ref, operator), problem.workload
    return workload.work[ref] if micros is None else micros * workload.per_micro[ref.line - 1]


def _model_loads(problem: Problem, work: _Work) -> tuple[ModelLoad, ...]:
    loads = []
    for line, shares in enumerate(problem.shares, 1):
        if shares and (rows := [own for (number, _), own in work.by_row.items() if number == line]):
            for model, each in zip(shares, zip(*rows, strict=True), strict=True):
                loads.append(ModelLoad(line, model, Fraction(sum(each), problem.workload.unit)))
    return tuple(loads)


def cycle_time_of(
    problem: Problem, stations: Sequence[Sequence[Placement]], operators: Sequence[str | None] | None = None
) -> Decimal:
    """The problem's cycle time, or, where that is sought, the least one that these stations allow.

    Replicated stations may have as many operators as `station_count` leaves room for.
    """
    if problem.given_cycle_time is not None:
        return problem.given_cycle_time
    scale = problem.workload.scale
    works = [_weigh(problem, *each) for each in zip(stations, operators or [None] * len(stations), strict=True)]

    def cycle_for(work: int, factor: Decimal) -> int:
        top, bottom = factor.as_integer_ratio()
        return -(-work * bottom // (top * scale))

    # The cycle time, in millionths, that each station would need with one operator.
    needs = [cycle_for(work.load, problem.max_utilisation) for work in works]
    if problem.peak_limit is not None:
        needs = [max(need, cycle_for(work.peak, problem.peak_limit)) for need, work in zip(needs, works, strict=True)]
    if problem.long_tasks == "replicate":
        longest = [cycle_for(max(work.each, default=0), problem.max_utilisation) for work in works]
        return from_micros(_least_replicated(needs, longest, problem.station_count or 0))
    for tasks, work in zip(stations, works, strict=True):
        for task, own in zip(tasks, work.each, strict=True):
            if running := problem.tasks[task.ref].machine_time:
                needs.append(-(-own // scale) + to_micros(running))
    return from_micros(max([1, *needs]))


def _least_replicated(needs: Sequence[int], longest: Sequence[int], allowed: int) -> int:
    low, high = 1, max([1, *needs])
    if not 0 < len(needs) <= allowed:
        return high
    while low < high:
        middle = (low + high) // 2
        if sum(_operators(time, middle) for time in longest) <= allowed:
            high = middle
        else:
            low = middle + 1
    # A longer cycle can take an operator from a station and so overload it: raise it until nothing changes.
    while (needed := max(-(-need // _operators(time, low)) for need, time in zip(needs, longest, strict=True))) > low:
        low = needed
    return low


def _operators(longest: int, capacity: int) -> int:
    return max(1, -(-longest // capacity))
