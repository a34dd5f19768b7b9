"""What a search may use."""

from dataclasses import dataclass, replace

import numpy as np

from balancing.jit.decorators import Ints


@dataclass(frozen=True)
class Budget:
    halt: Ints  # (1,) set by another thread when the time is up
    random: np.random.Generator
    memory: int  # bytes

    @staticmethod
    def seeded(halt: Ints, seed: int, memory: int) -> "Budget":
        return Budget(halt, np.random.default_rng(seed % 2**64), memory)

    @property
    def halted(self) -> bool:
        return bool(self.halt[0])

    def seed(self) -> int:
        """For a kernel's own random numbers; never 0."""
        return int(self.random.integers(1, 2**62))

    def shared_by(self, users: int) -> "Budget":
        return replace(self, memory=self.memory // users)
