"""What a beam prefers among states with the same work left. No one preference suits every line."""

from typing import NamedTuple

import numpy as np

from balancing.engines.search.model.arrays import SearchModel
from balancing.engines.search.tree.direction import FRONTS_ONLY, directions_for
from balancing.jit.decorators import Floats

_VARIATIONS = (0.625, 1.6)
_URGENCIES = (1.0, 0.03, 0.3, 3.0, 0.1)
_SCARCITIES = (0.5, 0.1, 0.9, 0.25)
_SHORT = 0.05  # Of the cycle time.


class Guide(NamedTuple):
    """The worth of placing a task, beyond its time, in stations."""

    long: float = 0.0  # times the square of its share of the cycle: long tasks are hard to place late
    dual: float = 0.0  # the part of its time that is replaced by its price in the packing bound
    short: float = 0.0  # taken off for a short task: with many of them left, exact loads are easier to find
    urgency: float = 0.3  # the weight of the pressure of windows
    scarcity: float = 0.5  # the weight of the stations that limits need beyond those that the time needs
    noise: float = 0.0

    def bonus(self, size: Floats, price: Floats, random: np.random.Generator) -> Floats:
        shaken = self.noise * random.standard_normal(len(size)) if self.noise else 0.0
        bonus: Floats = self.long * size**2 + self.dual * price - self.short * np.exp(-size / _SHORT)
        return bonus + shaken

    def rate(self, capacity: int) -> float:
        return (1 - self.dual) / capacity


TREE_GUIDE = Guide(long=0.1)
_GUIDES = (
    Guide(long=0.1),
    Guide(long=0.3, dual=0.5),
    Guide(long=0.05, short=0.02),
    Guide(long=1.0),
    Guide(long=0.1, dual=0.9),
    Guide(long=0.02),
    Guide(long=0.3),
)


class Portfolio:
    """The pairs of a direction and a guide to try, and how well each has done."""

    def __init__(self, model: SearchModel) -> None:
        directions = directions_for(model)
        # The counts share no factor, so this gives every pair, with both changing from each to the next.
        self.arms = [
            (directions[n % len(directions)], _GUIDES[n % len(_GUIDES)]) for n in range(len(directions) * len(_GUIDES))
        ]
        if not model.two_ended and len(model.reaches) > 1:
            self.arms += [(FRONTS_ONLY, guide) for guide in _GUIDES[:2]]
        if len(model.rules.due_station):
            self.arms = [
                (direction, guide._replace(urgency=_URGENCIES[n % len(_URGENCIES)]))
                for n, (direction, guide) in enumerate(len(_URGENCIES) * self.arms)
            ]
        if model.rules.limited:
            self.arms = [
                (direction, guide._replace(scarcity=_SCARCITIES[n % len(_SCARCITIES)]))
                for n, (direction, guide) in enumerate(2 * self.arms)
            ]
        self._scores: dict[tuple[int, Guide], float] = {}
        self._turn = 0

    def next_in_turn(self) -> tuple[int, Guide]:
        self._turn += 1
        return self.arms[(self._turn - 1) % len(self.arms)]

    def leaders(self, count: int) -> list[tuple[int, Guide]]:
        """The arms with the lowest scores, those not yet tried first."""
        return sorted(self.arms, key=lambda arm: self._scores.get(arm, -1.0))[:count]

    def score(self, arm: tuple[int, Guide], score: float, memory: float = 0.0) -> None:
        self._scores[arm] = memory * self._scores.get(arm, score) + (1 - memory) * score

    def vary_leader(self) -> None:
        """Add the best arm again with its pull towards long tasks weaker or stronger, by turns."""
        self._turn += 1
        direction, guide = min(self.arms, key=lambda arm: self._scores.get(arm, np.inf))
        for factor in _VARIATIONS[:: 1 if self._turn % 2 else -1]:
            if (arm := (direction, guide._replace(long=round(guide.long * factor, 6)))) not in self.arms:
                self.arms.append(arm)
                return
