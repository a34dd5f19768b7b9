"""The lower bound that takes no search."""

import math
from decimal import Decimal
from fractions import Fraction

from balancing.problem import Problem
from balancing.times import from_micros, to_micros


def simple_bound(problem: Problem) -> int | Decimal:
    """A bound on `Plan.value`, from the total time, the longest task and the rules."""
    if problem.station_count is None:
        return _fewest_stations(problem)
    times = [to_micros(task.time) for task in problem.tasks.values()]
    share = -(-sum(times) // problem.station_count)
    if problem.long_tasks == "replicate":
        return from_micros(share)
    tick = math.gcd(*times)  # The cycle time is some station's load.
    return from_micros(max(-(-share // tick) * tick, *times))


def _fewest_stations(problem: Problem) -> int:
    cycles = [
        Fraction(sum(task.time for task in line.product.tasks)) / Fraction(line.cycle_time or problem.cycle_time or 1)
        for line in problem.lines
    ]
    parts = cycles if problem.separate_lines else [sum(cycles, Fraction(0))]
    return max(
        [
            sum(max(1, math.ceil(part)) for part in parts),
            *(window.first for window in problem.rules.windows),
            *(len(refs) for refs in problem.rules.apart),
        ]
    )
