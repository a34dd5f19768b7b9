"""A plan: which station does which task, where it stands, and how well that balances."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from balancing.baseline import Move, OperatorMove, former_numbers
from balancing.layout import Leg
from balancing.problem import Problem, TaskRef

Kind = Literal["regular", "crossover", "multi_line"]


class Placement(NamedTuple):
    """A task in a station: its `line` and `id`, and the `leg` of the line on which it is done."""

    line: int
    id: str
    leg: Leg

    @property
    def ref(self) -> TaskRef:
        return TaskRef(self.line, self.id)


class ModelLoad(NamedTuple):
    """The `load` that a station's tasks of one `line` make on one `model`, with no walking."""

    line: int
    model: str
    load: Fraction


@dataclass(frozen=True)
class Station:
    """A place on the floor and the work done there.

    number: its place in the sequence in which stations are filled; from 1, with no gaps.
    column: from 1, at the open end of the U.
    tasks: in working order. A window can leave a station empty.
    rows: the rows that it really uses.
    load: its work in one cycle, with its walking.
    operators: more than 1 for a long task.
    label: what is painted on the floor.
    walk: the part of the load that is walking.
    peak: on mixed lines, the load of its worst cycle.
    model_loads: on mixed lines, its load on each model.
    was: where a baseline is matched by station, its number there. None for a new station.
    operator: with a crew, who works here.
    """

    number: int
    column: int
    tasks: tuple[Placement, ...]
    rows: tuple[int, ...]
    load: Fraction
    operators: int
    label: str = ""
    walk: Fraction = Fraction(0)
    peak: Fraction | None = None
    model_loads: tuple[ModelLoad, ...] = ()
    was: int | None = None
    operator: str | None = None

    @property
    def kind(self) -> Kind:
        if len({task.line for task in self.tasks}) > 1:
            return "multi_line"
        return "crossover" if self.shared else "regular"

    @property
    def shared(self) -> bool:
        """Whether it works on two rows."""
        return len(self.rows) > 1


@dataclass(frozen=True)
class Metrics:
    """How well a plan balances.

    stations: N, which counts operators.
    total_time: T, the time of all tasks, with no walking.
    idle_time: what is left of N cycles after the tasks and the walking.
    max_load: the largest load of one operator.
    balance_rate: BP, T over N cycles.
    time_loss: ε, 1 - BP.
    smoothness_index: SI, the root of the summed squares of each operator's distance from `max_load`.
    shared_stations: the stations that work on two rows.
    columns: the length of the floor.
    order_breaks: the neighbours in a product's list that stand in different stations.
    walk_time: the walking of all stations.
    max_peak: on mixed lines, the largest peak of one operator.
    """

    stations: int
    total_time: Fraction
    idle_time: Fraction
    max_load: Fraction
    balance_rate: Fraction
    time_loss: Fraction
    smoothness_index: float
    shared_stations: int = 0
    columns: int = 0
    order_breaks: int = 0
    walk_time: Fraction = Fraction(0)
    max_peak: Fraction | None = None


@dataclass(frozen=True)
class Plan:
    """The `stations` that build a `problem` at a `cycle_time`, in the order of their numbers."""

    problem: Problem = field(repr=False, compare=False)
    cycle_time: Decimal
    stations: tuple[Station, ...]

    @cached_property
    def metrics(self) -> Metrics:
        stations = self.stations
        count = sum(station.operators for station in stations)
        # Over one denominator, as thousands of sums of fractions would be slow.
        unit = math.lcm(*{station.load.denominator * station.operators for station in stations})
        shares = [
            (station.load.numerator * unit // (station.load.denominator * station.operators), station.operators)
            for station in stations
        ]
        walking = sum((station.walk for station in stations if station.walk), Fraction(0))
        total = Fraction(sum(share * operators for share, operators in shares), unit) - walking
        largest = max(share for share, _ in shares)
        squares = sum(operators * (largest - share) ** 2 for share, operators in shares)
        paid = count * Fraction(self.cycle_time)
        number_of = {task[:2]: station.number for station in stations for task in station.tasks}
        listed = [(ref.line, number_of[ref]) for ref in self.problem.tasks if ref in number_of]
        return Metrics(
            stations=count,
            total_time=total,
            idle_time=paid - total - walking,
            max_load=Fraction(largest, unit),
            balance_rate=total / paid,
            time_loss=1 - total / paid,
            smoothness_index=math.sqrt(squares / unit**2),
            shared_stations=sum(station.shared for station in stations),
            columns=max(station.column for station in stations),
            order_breaks=sum(one[0] == other[0] and one != other for one, other in pairwise(listed)),
            walk_time=walking,
            max_peak=max((each.peak / each.operators for each in stations if each.peak is not None), default=None),
        )

    @property
    def value(self) -> int | Decimal:
        """What the problem minimises first: the stations, the cycle time or the moves. See `Problem.goal`."""
        if self.problem.goal == "moves":
            return len(self.moves)
        return self.metrics.stations if self.problem.goal == "stations" else self.cycle_time

    @cached_property
    def moves(self) -> tuple[Move, ...]:
        """The tasks that have left their station of the baseline, as listed."""
        if not (baseline := self.problem.baseline):
            return ()
        now = {task.ref: station.number for station in self.stations for task in station.tasks}
        return tuple(
            Move(ref, baseline[ref], now[ref])
            for ref in self.problem.tasks
            if ref in baseline and ref in now and self._former[now[ref] - 1] != baseline[ref]
        )

    @cached_property
    def operator_moves(self) -> tuple[OperatorMove, ...]:
        """The operators who work in the baseline and in this plan, at different stations."""
        stood = {name: number for number, name in self.problem.baseline_operators.items()}
        return tuple(
            OperatorMove(name, stood[name], station.number)
            for station in self.stations
            if (name := station.operator) is not None
            and name in stood
            and self._former[station.number - 1] != stood[name]
        )

    @cached_property
    def in_flow_order(self) -> tuple[Station, ...]:
        """The stations as a unit meets them: along line 1, and then those of line 2 that line 1 does not meet."""
        held, columns = [each.tasks for each in self.stations], [each.column for each in self.stations]
        return tuple(self.stations[index] for _, index in flow_order(self.problem, held, columns))

    def idle(self, station: Station) -> Fraction:
        return station.operators * Fraction(self.cycle_time) - station.load

    def time_of(self, station: Station, ref: TaskRef) -> Fraction:
        """What the task takes in this station. Its standard time where the operator is unknown or cannot do it."""
        problem = self.problem
        own = problem.time_of(ref, station.operator) if station.operator in problem.operators else None
        return own if own is not None else problem.time_of(ref) or Fraction(0)

    def machines(self, station: Station, ref: TaskRef) -> int:
        """How many machines keep up with the task. 0 where it has no machine time."""
        if not (running := self.problem.tasks[ref].machine_time):
            return 0
        busy = (self.time_of(station, ref) + Fraction(running)) * self.problem.paces[ref.line - 1]
        return math.ceil(busy / Fraction(self.cycle_time))

    def kinds(self, station: Station) -> dict[str, list[str]]:
        """For each attribute of `rules.kinds`, and for `skills_by`, the values that the station holds."""
        tasks = [self.problem.tasks[task.ref] for task in station.tasks]
        return {
            attribute: [spelled[kind] for kind in dict.fromkeys(task.kind(attribute) for task in tasks) if kind]
            for attribute, spelled in self._spellings.items()
        }

    def sums(self, station: Station) -> dict[str, Decimal]:
        """For each attribute of `rules.sums`, the station's sum."""
        tasks = [self.problem.tasks[task.ref] for task in station.tasks]
        return {name: sum((task.amount(name) for task in tasks), Decimal(0)) for name in self.problem.rules.sums}

    @cached_property
    def equipment(self) -> dict[str, dict[str, int]]:
        """For each value of `kinds`, the machines needed: one for each operator, or more where machine time asks."""
        needed = {attribute: dict.fromkeys(spelled.values(), 0) for attribute, spelled in self._spellings.items()}
        for attribute, spelled in self._spellings.items():
            for station in self.stations:
                running: Counter[str] = Counter()
                for task in station.tasks:
                    if kind := self.problem.tasks[task.ref].kind(attribute):
                        running[spelled[kind]] += self.machines(station, task.ref)
                for value, machines in running.items():
                    needed[attribute][value] += max(machines, station.operators)
        return needed

    @cached_property
    def _spellings(self) -> dict[str, dict[str, str]]:
        """For each attribute that has kinds, each kind as its first task spells it."""
        problem = self.problem
        spellings: dict[str, dict[str, str]] = {name: {} for name in [*problem.rules.kinds, problem.skills_by] if name}
        for attribute, spelled in spellings.items():
            for task in problem.tasks.values():
                if kind := task.kind(attribute):
                    spelled.setdefault(kind, str(task.attributes[attribute]).strip())
        return spellings

    @cached_property
    def _former(self) -> list[int | None]:
        held = [[task.ref for task in station.tasks] for station in self.stations]
        return former_numbers(self.problem, held, [station.operator for station in self.stations])


def station_lines(problem: Problem, stations: Sequence[Sequence[Placement]]) -> list[int]:
    """The first line that each station serves. An empty one stands beside line 1, or line 2 once that has begun."""
    lines = [min((task.line for task in tasks), default=0) for tasks in stations]
    end_of_line_1 = max((index for index, line in enumerate(lines) if line == 1), default=-1)
    return [line or (2 if problem.separate_lines and index > end_of_line_1 else 1) for index, line in enumerate(lines)]


def flow_order(
    problem: Problem, stations: Sequence[Sequence[Placement]], columns: Sequence[int]
) -> list[tuple[int, int]]:
    """Each station's first line and its index, in the order in which a unit meets them."""
    keys = []
    for index, (tasks, line) in enumerate(zip(stations, station_lines(problem, stations), strict=True)):
        back = bool(tasks) and all(task.leg == "back" for task in tasks if task.line == line)
        direction = -1 if back else 1
        keys.append((line, back, direction * columns[index], direction * index))
    return [(line, abs(index)) for line, _, _, index in sorted(keys)]
