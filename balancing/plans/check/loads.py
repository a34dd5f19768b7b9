"""The checker's part for times: loads, peaks, machines and the headcount, worked out from the tasks' own fields."""

import math
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from balancing.messages import Message
from balancing.naming import named, placed, timed
from balancing.plan import Plan, Station
from balancing.plans.check.violation import Violation
from balancing.problem import Line, TaskRef

_Row = tuple[int, str]  # A line and a leg.


def load_violations(plan: Plan) -> Iterator[Violation]:
    problem = plan.problem
    if plan.cycle_time <= 0:
        yield Violation("misreported", f"the cycle time {plan.cycle_time} is not above 0")
        return
    check = _LoadCheck(plan)
    if check.cycle != Fraction(plan.cycle_time):
        yield Violation("misreported", f"the cycle time is {timed(problem, check.cycle)}, not {plan.cycle_time}")
    for station in plan.stations:
        yield from check.station(station)
    if problem.station_count is not None and check.headcount > problem.station_count:
        detail = Message(
            "too_many_stations",
            "the plan has {count} stations, but {allowed} are allowed",
            count=check.headcount,
            allowed=problem.station_count,
        )
        yield Violation("station_count", detail)


class _LoadCheck:
    def __init__(self, plan: Plan) -> None:
        self.problem = problem = plan.problem
        self.own_cycles = [Fraction(line.cycle_time or problem.cycle_time or plan.cycle_time) for line in problem.lines]
        self.cycle = max(self.own_cycles)
        self.paces = [self.cycle / time for time in self.own_cycles]
        self.room = self.cycle * Fraction(problem.max_utilisation)
        self.walk, self.shares = Fraction(problem.walk_time), list(map(_shares, problem.lines))
        self.replicate, self.mixed = problem.long_tasks == "replicate", problem.mixed
        self.headcount = 0

    def station(self, station: Station) -> Iterator[Violation]:
        problem, number = self.problem, station.number
        rows: dict[_Row, list[TaskRef]] = defaultdict(list)
        for task in station.tasks:
            if (ref := task.ref) in problem.tasks:
                rows[task.line, task.leg].append(ref)
        refs = tuple(task.ref for task in station.tasks if task[:2] in problem.tasks)
        walk = self.walk if self.walk and len(rows.keys() & problem.floor.rows) > 1 else 0
        load = sum((self._work(station, own) for own in rows.values()), walk)
        operators = 1
        if self.replicate:
            operators = max([1, *(math.ceil(self._work(station, [ref]) / self.room) for ref in refs)])
        self.headcount += operators

        if load > (room := self.room * operators if operators > 1 else self.room):
            detail = Message(
                "overload",
                "station {station} has a load of {load}, {excess} more than its {room}",
                station=placed(station),
                load=timed(problem, Fraction(load)),
                excess=timed(problem, load - room),
                room=timed(problem, room),
            )
            yield Violation("overload", detail, refs, number)
        if station.load != load or station.walk != walk:
            reported = f"station {number} has a load of {float(load)} but reports {float(station.load)}"
            yield Violation("misreported", reported, station=number)
        if station.operators != operators:
            reported = f"station {number} has {operators} operators but reports {station.operators}"
            yield Violation("misreported", reported, station=number)
        if self.mixed:
            peak = sum((self._worst(own) for own in rows.values()), Fraction(walk))
            yield from self._peak(station, peak, operators, refs)
        if not self.replicate:
            yield from self._machines(station, refs)

    def _peak(self, station: Station, peak: Fraction, operators: int, refs: tuple[TaskRef, ...]) -> Iterator[Violation]:
        problem = self.problem
        if station.peak != peak:
            reported = f"station {station.number} has a peak of {float(peak)} but reports {station.peak}"
            yield Violation("misreported", reported, station=station.number)
        if problem.peak_limit is not None and peak > (most := Fraction(problem.peak_limit) * self.cycle * operators):
            detail = Message(
                "peak_too_high",
                "the worst cycle of station {station} takes {peak}, but the peak limit allows {most}",
                station=placed(station),
                peak=timed(problem, peak),
                most=timed(problem, most),
            )
            yield Violation("overload", detail, refs, station.number)

    def _machines(self, station: Station, refs: tuple[TaskRef, ...]) -> Iterator[Violation]:
        problem = self.problem
        for ref in refs:
            if running := problem.tasks[ref].machine_time:
                busy, cycle = self._time(station, [ref]) + Fraction(running), self.own_cycles[ref.line - 1]
                if busy > cycle:
                    detail = Message(
                        "machine_too_slow",
                        "task {task} keeps its machine for {time}, longer than the cycle time of {cycle}",
                        task=named(problem, [ref]),
                        time=timed(problem, busy),
                        cycle=timed(problem, cycle),
                    )
                    yield Violation("machine", detail, (ref,), station.number)

    def _work(self, station: Station, refs: list[TaskRef]) -> Fraction:
        """Of some tasks of one line."""
        time, pace = self._time(station, refs), self.paces[refs[0].line - 1]
        return time if pace == 1 else time * pace

    def _time(self, station: Station, refs: list[TaskRef]) -> Fraction:
        if station.operator not in self.problem.operators:
            return self._mean(refs)
        own = {ref: self.problem.time_of(ref, station.operator) for ref in refs}
        return sum((self._mean([ref]) if time is None else time for ref, time in own.items()), Fraction(0))

    def _mean(self, refs: list[TaskRef]) -> Fraction:
        if not (shares := self.shares[refs[0].line - 1]):
            return Fraction(sum(self.problem.tasks[ref].time for ref in refs))
        return sum((share * Fraction(self._on_model(refs, model)) for model, share in shares.items()), Fraction(0))

    def _on_model(self, refs: list[TaskRef], model: str) -> Decimal:
        return sum((self.problem.tasks[ref].time_on(model) for ref in refs), Decimal(0))

    def _worst(self, refs: list[TaskRef]) -> Fraction:
        """The work of one row on its worst model, at the standard times."""
        line = refs[0].line
        return (
            Fraction(max(self._on_model(refs, model) for model in self.shares[line - 1] or [""])) * self.paces[line - 1]
        )


def _shares(line: Line) -> dict[str, Fraction]:
    given = line.mix or {model.name: model.share for model in line.product.models}
    whole = sum(map(Fraction, given.values()))
    return {name: Fraction(share) / whole for name, share in given.items() if share}
