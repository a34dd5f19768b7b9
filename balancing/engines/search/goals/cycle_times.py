"""The two scales on which a shortest cycle is sought: a problem's cycle times, and the peak load of a plan."""

from decimal import Decimal

from balancing.engines.arrays import Assignment, Sizes, build_sizes
from balancing.engines.assignments import least_cycle_of
from balancing.engines.line_groups import loads_of
from balancing.plans.lower_bound import ample_cycle, cycle_step, lone_cycles
from balancing.problem import Problem
from balancing.times import from_micros, to_micros

_PEAKS = 2000


class CycleTimes:
    """The cycle times that a problem's shortest can be: the multiples of its `cycle_step`."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._times, self._step = lone_cycles(problem), cycle_step(problem)
        self.longest = ample_cycle(problem) // self._step

    def number(self, cycle_time: Decimal) -> int:
        return -(-to_micros(cycle_time) // self._step)

    def time(self, cycle: int) -> Decimal:
        return from_micros(cycle * self._step)

    def sizes(self, cycle: int) -> Sizes:
        return build_sizes(self._problem, self.time(cycle))

    def least(self, plan: Assignment) -> int:
        return self.number(least_cycle_of(self._problem, plan))

    def stretch(self, cycle: int) -> tuple[int, int]:
        if self._problem.long_tasks != "replicate":
            return 0, self.longest
        staffed = [(time, -(-time // cycle)) for time in set(self._times) if time]
        first = max(-(-time // operators) for time, operators in staffed)
        ends = [-(-time // (operators - 1)) - 1 for time, operators in staffed if operators > 1]
        return first, min(ends, default=self.longest)


class Peaks:
    """Capacities up to that of `base`, which has no replicated task, in steps no finer than matter to anyone."""

    def __init__(self, base: Sizes) -> None:
        self._base, self.step = base, -(-base.capacity // _PEAKS)

    def number(self, load: int) -> int:
        return -(-load // self.step)

    def sizes(self, cycle: int) -> Sizes:
        return self._base._replace(capacity=cycle * self.step)

    def least(self, plan: Assignment) -> int:
        return self.number(int(loads_of(plan, self._base.time).max()))

    def stretch(self, cycle: int) -> tuple[int, int]:
        return 0, _PEAKS
