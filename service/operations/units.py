"""Times of jobs, products and crews that differ in their unit."""

from decimal import Decimal

from balancing.times import to_time

SECONDS = {"s": 1, "min": 60, "h": 3600}


def converted(time: Decimal | float, unit: str, wanted: str) -> Decimal:
    return to_time(to_time(time) * SECONDS[unit] / SECONDS[wanted])
