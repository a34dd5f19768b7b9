"""What is to be balanced: lines, a layout, a cycle time or a station count, and the floor's rules."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Literal

from balancing.crew import Operator
from balancing.layout import LAYOUTS, Layout
from balancing.product import Model, Product, Task, whole_shares
from balancing.product import TaskRef as TaskRef
from balancing.times import MICROS, exactly, to_decimal
from balancing.workload import Workload

MAX_STATIONS = 20_000  # Caps station_count, a window's first station and the operators of one station.

LongTasks = Literal["reject", "replicate"]
Prefer = Literal["even_loads", "simple_floor", "listed_order"]
Match = Literal["number", "station"]
Goal = Literal["stations", "cycle_time", "moves"]


@dataclass(frozen=True)
class Line:
    """A conveyor that builds one product.

    product: what it builds.
    cycle_time: its own, in place of the problem's.
    mix: the share of each model, in place of the product's. A model that is left out is not built.
    """

    product: Product
    cycle_time: Decimal | None = None
    mix: Mapping[str, Decimal] | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        if self.cycle_time is not None:
            object.__setattr__(self, "cycle_time", exactly(self.cycle_time))
        if self.mix is not None:
            object.__setattr__(self, "mix", {model: to_decimal(share) for model, share in self.mix.items()})

    @cached_property
    def as_built(self) -> Product:
        """The product with this line's mix as its shares, and so with this line's mean times."""
        if not self.mix:
            return self.product
        models = tuple(Model(model.name, self.mix.get(model.name, Decimal(0))) for model in self.product.models)
        return replace(self.product, models=models)


@dataclass(frozen=True)
class Window:
    """The `task` is done in a station whose number lies from `first` to `last`."""

    task: TaskRef
    first: int
    last: int


@dataclass(frozen=True)
class Rules:
    """What the floor demands of a plan, beyond its times and precedences.

    together: the tasks of each group share a station.
    apart: no two tasks of a group share a station.
    windows: the stations that a task may have.
    kinds: for an attribute, how many different values of it one station may hold.
    sums: for a numeric attribute, the most that one station's tasks may add up to.
    pinned: tasks that stay in their station of the baseline.
    """

    together: tuple[tuple[TaskRef, ...], ...] = ()
    apart: tuple[tuple[TaskRef, ...], ...] = ()
    windows: tuple[Window, ...] = ()
    kinds: Mapping[str, int] = field(default_factory=dict, hash=False)
    sums: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    pinned: tuple[TaskRef, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "sums", {name: to_decimal(most) for name, most in self.sums.items()})

    def __bool__(self) -> bool:
        return bool(self.together or self.apart or self.windows or self.kinds or self.sums or self.pinned)


@dataclass(frozen=True)
class Problem:
    """Plain data. `solve` says what is wrong with it. Times and factors may be given as any number.

    lines: one or two.
    layout: `straight`, `u`, `parallel` or `double_u`.
    cycle_time: with it, the fewest stations are sought.
    station_count: with it, the shortest cycle time is sought; with both and a baseline, the fewest moves.
    long_tasks: `replicate` gives a task that is longer than the cycle several operators, or machines.
    rules: see `Rules`.
    baseline: today's station number of each task. New tasks are left out, and removed ones are ignored.
    prefer: the goals that follow the value and the moves: `even_loads`, `simple_floor` or `listed_order`.
    walk_time: added to the load of each station that works on two rows.
    max_utilisation: the part of the cycle that an operator may be given, above 0 and up to 1.
    peak_limit: on mixed lines, how many cycles an operator's worst cycle may take; at least 1.
    match: whether a station of the baseline is known by its `number`, or stays that `station` when renumbered.
    baseline_labels: the label of each station of the baseline, by its number.
    baseline_operators: who works at each station of the baseline, by its number.
    crew: the people to choose from. With no cycle time, the shortest one is sought.
    skills_by: the attribute whose values the crew's skills name.
    """

    lines: tuple[Line, ...]
    layout: str
    cycle_time: Decimal | None = None
    station_count: int | None = None
    long_tasks: LongTasks = "reject"
    rules: Rules = field(default_factory=Rules)
    baseline: Mapping[TaskRef, int] | None = None
    prefer: Prefer = "even_loads"
    walk_time: Decimal = Decimal(0)
    max_utilisation: Decimal = Decimal(1)
    peak_limit: Decimal | None = None
    match: Match = "number"
    baseline_labels: Mapping[int, str] = field(default_factory=dict, hash=False)
    baseline_operators: Mapping[int, str] = field(default_factory=dict, hash=False)
    crew: tuple[Operator, ...] = ()
    skills_by: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "lines", tuple(self.lines))
        object.__setattr__(self, "crew", tuple(self.crew))
        for name in ("cycle_time", "walk_time", "max_utilisation", "peak_limit"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, exactly(value))

    @property
    def floor(self) -> Layout:
        """The layout's rows and reaches."""
        return LAYOUTS[self.layout]

    @property
    def separate_lines(self) -> bool:
        """Whether there are two lines that share no station."""
        return len(self.lines) == 2 and not self.floor.shares_stations

    @property
    def mixed(self) -> bool:
        """Whether a line builds a product with models."""
        return any(line.product.models for line in self.lines)

    @property
    def goal(self) -> Goal:
        """What is minimised first."""
        if self.given_cycle_time is None:
            return "cycle_time"
        return "stations" if self.station_count is None else "moves"

    @cached_property
    def tasks(self) -> dict[TaskRef, Task]:
        """Every task, line 1's first, as listed. The algorithms number tasks in this order."""
        return {
            TaskRef(number, task.id): task for number, line in enumerate(self.lines, 1) for task in line.product.tasks
        }

    @cached_property
    def given_cycle_time(self) -> Decimal | None:
        """The longer of the lines' cycle times, or None where the cycle time is sought."""
        own = [line.cycle_time or self.cycle_time for line in self.lines]
        return max((time for time in own if time), default=None)

    @cached_property
    def paces(self) -> tuple[Fraction, ...]:
        """For each line, how many units it builds in one cycle of the job: the factor on its task times."""
        longest = self.given_cycle_time
        own = [line.cycle_time or self.cycle_time for line in self.lines]
        return tuple(Fraction(longest) / Fraction(time) if longest and time else Fraction(1) for time in own)

    @cached_property
    def shares(self) -> tuple[dict[str, Fraction], ...]:
        """For each line, each model that it builds and its part of the output. Empty for a product with no models."""
        return tuple({name: Fraction(part, sum(own.values())) for name, part in own.items()} for own in self._parts)

    @cached_property
    def workload(self) -> Workload:
        """The times in whole numbers, for the algorithms."""
        return Workload.of(self.tasks, self._parts, self.paces, self.walk_time)

    @cached_property
    def work(self) -> dict[TaskRef, Fraction]:
        """What each task counts towards a station's load, at the standard speed."""
        return {ref: Fraction(work, self.workload.unit) for ref, work in self.workload.work.items()}

    @cached_property
    def least_work(self) -> dict[TaskRef, int]:
        """`workload.work`, or with a crew that of each task's fastest operator; 0 where nobody can do it."""
        if not self.crew:
            return self.workload.work
        times = {ref: {self.operator_micros(ref, name) for name in self.operators} - {None} for ref in self.tasks}
        per_micro = self.workload.per_micro
        return {
            ref: min((time or 0 for time in own), default=0) * per_micro[ref.line - 1] for ref, own in times.items()
        }

    def time_of(self, ref: TaskRef, operator: str | None = None) -> Fraction | None:
        """The task's exact mean time, or what it takes this member of the crew. None where they cannot do it."""
        if operator is None:
            return self._means[ref]
        micros = self.operator_micros(ref, operator)
        return None if micros is None else Fraction(micros, MICROS)

    def operator_micros(self, ref: TaskRef, operator: str) -> int | None:
        """As `time_of`, in millionths."""
        return self.operators[operator].micros(ref, self._means[ref], self._skills[ref])

    @cached_property
    def operators(self) -> dict[str, Operator]:
        """The crew by name."""
        return {operator.name: operator for operator in self.crew}

    @cached_property
    def _parts(self) -> tuple[dict[str, int], ...]:
        own = [line.mix or {model.name: model.share for model in line.product.models} for line in self.lines]
        return tuple(map(whole_shares, own))

    @cached_property
    def _means(self) -> dict[TaskRef, Fraction]:
        work, per_time = self.workload.work, [MICROS * each for each in self.workload.per_micro]
        return {ref: Fraction(work[ref], per_time[ref.line - 1]) for ref in self.tasks}

    @cached_property
    def _skills(self) -> dict[TaskRef, str]:
        return {ref: task.kind(self.skills_by) for ref, task in self.tasks.items()}
