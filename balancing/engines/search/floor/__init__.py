"""The goals that follow the value and the moves: shared stations, order breaks, columns, the largest peak and SI."""

from balancing.engines.search.floor.stage import load_floor_kernels, simplify_floor

__all__ = ["load_floor_kernels", "simplify_floor"]
