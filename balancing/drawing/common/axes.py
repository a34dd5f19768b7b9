"""Round numbers for an axis."""

import math

_MOST_STEPS = 8


def ticks(largest: float, least_step: float = 1e-6) -> list[float]:
    """From 0 up to `largest`, in steps of 1, 2 or 5 times a power of ten."""
    rough = max(largest / _MOST_STEPS, least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
    return [index * step for index in range(int(largest / step + 1e-9) + 1)]
