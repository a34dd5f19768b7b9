"""Raises the bound: by the relaxation alone, and then by sweeps that leave nothing out, at ever higher targets."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from balancing.engines.arrays import NO_LIMIT
from balancing.engines.crew.beam.guides import PROVING
from balancing.engines.crew.beam.sweep import Question, Sweep
from balancing.engines.crew.bounds.tightness import is_too_tight
from balancing.engines.crew.gap import Gap
from balancing.engines.crew.model.arrays import Course
from balancing.engines.crew.model.charges import Charges
from balancing.engines.crew.searcher import CrewSearcher

_PRECISION = 10_000  # The relaxation's bound is sought to this part of it.
_GROWTH = 10  # Each proof should take about so many times the work of the one before.
_LARGE_SHARE, _SMALL_SHARE = 4.0, 0.3  # Of the beams' work.
_NEAR = 2.5  # In strides.
_STALL = 1.7  # The beams have stalled once their work has grown so many times since they last found a plan.
_HOPELESS = 5  # A sweep is given up once a layer is heading for so many times the states that it can hold.


class _Attempt(NamedTuple):
    target: int
    sweep: Sweep
    batches: Iterator[None]


class Prover:
    """Works only as far as it has earned, and takes up its sweep again where it left off."""

    def __init__(self, searcher: CrewSearcher, gap: Gap, charges: Charges) -> None:
        self._searcher, self._gap, self._charges = searcher, gap, charges
        self._attempt: _Attempt | None = None
        self._credit, self._last_work = 0.0, 0
        self._beam_work = self._work_at_find = 0
        self._stride = 0  # From the bound to the next target.
        self._too_hard = gap.top + 1  # The least target whose sweep was given up.

    def relax(self) -> None:
        gap, high = self._gap, self._gap.upper
        while gap.open and high - gap.lower > gap.lower // _PRECISION:
            middle = (gap.lower + high) // 2
            if is_too_tight(gap.trial(middle)):
                gap.refute(middle)
            else:
                high = middle - min(gap.grain - 1, middle - gap.lower)

    def earn(self, work: int, found: bool) -> None:
        """By a beam's work. It earns little while the beams still find plans, or the last proof is far off."""
        self._beam_work += work
        if found:
            self._work_at_find = self._beam_work
            return
        stalled = self._beam_work > _STALL * self._work_at_find
        near = self._gap.upper <= min(self._gap.lower + _NEAR * self._stride, self._too_hard)
        self._credit += work * (_LARGE_SHARE if stalled and near else _SMALL_SHARE)

    def run(self, course: Course) -> None:
        gap = self._gap
        while gap.open and self._credit > 0 and gap.lower < self._too_hard:
            if self._attempt and gap.lower <= self._attempt.target < gap.upper:
                self._advance(self._attempt)
            else:
                self._begin(course)

    def drop(self) -> None:
        """Free the memory of the sweep in hand."""
        self._attempt = None

    def _begin(self, course: Course) -> None:
        self.drop()
        gap, searcher = self._gap, self._searcher
        end = min(gap.upper, self._too_hard)
        self._stride = max(gap.grain, min(self._stride or (end - gap.lower) // 4, end - gap.lower))
        target = gap.lower + self._stride - 1
        if end == gap.upper and end - gap.lower <= 1.5 * self._stride:
            target = end - 1
        question = Question(searcher.model, self._charges, gap.trial(min(target, end - 1)), course, 1.0)
        sweep = searcher.sweep(question, PROVING, NO_LIMIT)
        self._attempt = _Attempt(min(target, end - 1), sweep, sweep.batches())
        self._credit -= sweep.work

    def _advance(self, attempt: _Attempt) -> None:
        target, sweep, batches = attempt
        before = sweep.work
        next(batches, None)
        self._credit -= sweep.work - before
        if sweep.staffing:
            self._searcher.offer(sweep.staffing)
        elif sweep.complete:
            self._gap.refute(target)
            growth = math.log(max(sweep.work / (self._last_work or sweep.work), 1.01), _GROWTH)
            self._stride, self._last_work = round(self._stride / min(max(growth, 0.75), 2)), sweep.work
        elif sweep.dropped or sweep.crowding > _HOPELESS:
            self._too_hard, self._stride = target - min(self._gap.grain - 1, target), self._stride // 3
        else:
            return
        self.drop()
