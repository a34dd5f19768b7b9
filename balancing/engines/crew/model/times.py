"""What each task takes each member of the crew, in whole ticks, and what one station holds at a cycle time."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from balancing.engines.arrays import UNLIMITED, Network
from balancing.engines.limits import Limits
from balancing.jit.decorators import Ints
from balancing.problem import Problem
from balancing.times import to_micros

CANNOT = 2**60
_LARGEST_SUM = 2**58


class CrewTrial(NamedTuple):
    """The question put to a search: do so many stations do at one cycle time?"""

    time: Ints  # (operators, n) CANNOT where the operator cannot do the task within the cycle
    capacity: int
    walk: int
    limits: Limits
    stations: int


class _Gauge:
    """Work of which a station may hold a part of the cycle: the loads, or the peaks. Cycle times are in millionths."""

    def __init__(self, problem: Problem, work: NDArray[Any], part: Decimal) -> None:
        """`work` holds Python's integers, in a column for each task."""
        walk = problem.workload.walk
        total, tick = work.max(axis=0).sum() + walk, math.gcd(walk, *work.flat) or 1
        # Where 64 bits cannot hold the times they are rounded up: plans stay valid, but a refutation proves nothing.
        self.exact: bool = total // tick <= _LARGEST_SUM
        if not self.exact:
            tick = -(-total // _LARGEST_SUM)
        self.ticks: Ints = (-(-work // tick)).astype(np.int64)
        self.walk: int = -(-walk // tick)
        self.tick_time = Fraction(tick, problem.workload.scale) / Fraction(part)
        self._all_work = int(self.ticks.max(axis=0).sum()) + self.walk
        self.longest = math.ceil(self._all_work * self.tick_time)

    def capacity(self, cycle: int) -> int:
        return min(cycle // self.tick_time, self._all_work)

    def after(self, cycle: int) -> int:
        return math.ceil((cycle // self.tick_time + 1) * self.tick_time)


class CrewTimes:
    """Cycle times are in millionths."""

    def __init__(self, problem: Problem, network: Network) -> None:
        workload, refs = problem.workload, list(problem.tasks)
        own = [[problem.operator_micros(ref, operator.name) for ref in refs] for operator in problem.crew]
        able = np.array([[micros is not None for micros in row] for row in own])
        factors = np.array([workload.per_micro[ref.line - 1] for ref in refs], object)
        work = np.array([[micros or 0 for micros in row] for row in own], object) * factors
        self._loads = _Gauge(problem, work, problem.max_utilisation)
        self.ticks: Ints = np.where(able, self._loads.ticks, CANNOT)

        running = np.array([to_micros(task.machine_time or Decimal(0)) for task in problem.tasks.values()], object)
        self._machined = np.flatnonzero(running)
        busy = -(-(work + running * factors)[:, self._machined] // workload.scale)
        self._machine_cycle = np.where(able[:, self._machined], busy, 0)

        table, walk, self._peaks = np.column_stack([network.line, np.zeros_like(network.line)]), 0, None
        if problem.mixed:
            each = list(workload.model_work.values())
            models = [[times[model % len(times)] for times in each] for model in range(max(map(len, each)))]
            peaks = _Gauge(problem, np.array(models, object), problem.peak_limit or Decimal(1))
            table, walk = np.column_stack([table, peaks.ticks.T]), peaks.walk
            self._peaks = peaks if problem.peak_limit else None
        self._limits = Limits(network.quotas, np.ascontiguousarray(table), walk, UNLIMITED, 0)

        self._gauges = [self._loads, *([self._peaks] if self._peaks else [])]
        self.exact = all(gauge.exact for gauge in self._gauges)
        self.grain = math.ceil(self._loads.tick_time)  # About how far apart the cycle times of two trials are.
        # No longer cycle time allows another plan.
        self.longest = max(int(self._machine_cycle.max(initial=1)), *(gauge.longest for gauge in self._gauges))

    def trial(self, cycle: int, stations: int) -> CrewTrial:
        capacity, limits = self._loads.capacity(cycle), self._limits
        time = np.where(self.ticks > capacity, CANNOT, self.ticks)
        time[:, self._machined] = np.where(self._machine_cycle > cycle, CANNOT, time[:, self._machined])
        if self._peaks:
            limits = limits._replace(most_peak=self._peaks.capacity(cycle))
        return CrewTrial(time, capacity, self._loads.walk, limits, stations)

    def after(self, cycle: int) -> int:
        """The next longer cycle time that may allow a plan which this one does not."""
        roomier = min(gauge.after(cycle) for gauge in self._gauges)
        return int(self._machine_cycle[self._machine_cycle > cycle].min(initial=roomier))
