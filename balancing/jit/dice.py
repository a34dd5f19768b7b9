"""Random numbers inside kernels. The `dice` are 64 random bits, of which a caller may use several stretches."""

import numpy as np

from balancing.jit.decorators import inline


@inline
def roll(dice: int) -> int:
    """The next 64 random bits, by Marsaglia's (2003) xorshift."""
    state = np.uint64(np.int64(dice))
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    return int(np.int64(state ^ state << np.uint64(17)))


@inline
def draw(dice: int, count: int) -> int:
    """A number below `count`, from the low 20 bits of `dice`."""
    return (dice & 0xFFFFF) * count >> 20
