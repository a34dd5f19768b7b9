"""Which beam runs next. No course or guide is best on every problem, so the one that did well last leads."""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

from balancing.engines.crew.guides import GUIDES, Guide
from balancing.engines.crew.model import Course

_FIRST_WIDTH = 2
_TRYING_OUT = 32  # Up to this width every course runs at the full width, to show what it costs.
_CHALLENGERS, _CHALLENGER_SHARE = 2, 6


class Turn(NamedTuple):
    course: int
    guide: Guide
    width: int
    leads: bool


class Turns:
    """In each round the leader runs at twice its last width, and two challengers at a sixth of its work."""

    def __init__(self, courses: list[Course], widest: int) -> None:
        self.courses, self._widest = courses, widest
        self._course, self._guide, self._width = 0, GUIDES[0], _FIRST_WIDTH
        self._work = [1.0] * len(courses)  # For each unit of width.

    def __iter__(self) -> Iterator[Turn]:
        """Never ends."""
        guides, courses = cycle(GUIDES[1:] + GUIDES[:1]), cycle(range(len(self.courses)))
        while True:
            width = min(self._width, self._widest)
            if self._width <= _TRYING_OUT:
                for course in range(len(self.courses)):
                    yield Turn(course, self._guide, width, course == 0)
                complete = [index for index, course in enumerate(self.courses) if course.complete]
                self._course = min(complete, key=self._work.__getitem__)
                yield Turn(self._course, next(guides), width, False)
            else:
                yield Turn(self._course, self._guide, width, True)
                share = 1 if self._width > self._widest else _CHALLENGER_SHARE
                for challenger in range(_CHALLENGERS):
                    course = next(courses) if challenger else self._course
                    cheapness = min(1.0, self._work[self._course] / self._work[course])
                    yield Turn(course, next(guides), max(1, int(width * cheapness / share)), False)
            self._width = min(2 * self._width, 2 * self._widest)

    def report(self, turn: Turn, steps: int, found: bool) -> None:
        if not found:
            self._work[turn.course] = max(1.0, steps / turn.width)
        elif self._width > _TRYING_OUT:
            self._course, self._guide = turn.course, turn.guide
