"""The `weighted` method: the heuristic of Jiao, Xu, Wang and Zhang (2018), as docs/method.md reads it."""

from balancing.engines.weighted.method import Found, weighted
from balancing.engines.weighted.steps import Steps

__all__ = ["Found", "Steps", "weighted"]
