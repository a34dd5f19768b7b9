"""Which beam runs next. No course or guide is best on every problem, so the one that did well last leads."""

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

from balancing.engines.crew.beam.guides import GUIDES, CrewGuide
from balancing.engines.crew.model.arrays import Course

_FIRST_ALLOWANCE = 10_000
_CHALLENGERS, _CHALLENGER_SHARE = 3, 2
_PRICED_COST = 2  # Before one has run, a priced beam is taken to cost so many steps for each unit of `size`.


class Turn(NamedTuple):
    course: Course
    guide: CrewGuide
    width: int
    leads: bool


class Turns:
    """In each round the leader has twice the work of the last, and each of a few challengers has a part of that."""

    def __init__(self, courses: list[Course], size: int) -> None:
        """`size` is the product of the tasks, the operators and the stations."""
        self._courses, self._leader = courses, (courses[0], GUIDES[0])
        self.allowance = _FIRST_ALLOWANCE
        self._cost = {(course, True): _PRICED_COST * float(size) for course in courses}  # For each unit of width.
        self._cost |= {(course, False): float(_FIRST_ALLOWANCE) for course in courses}
        # Each course has the first guide before any has the second.
        self._challengers = cycle([(course, guide) for guide in GUIDES for course in courses])

    @property
    def complete_courses(self) -> list[Course]:
        return [course for course in self._courses if course.complete]

    @property
    def cheapest_complete(self) -> Course:
        return min(self.complete_courses, key=lambda course: self._cost[course, False])

    def __iter__(self) -> Iterator[Turn]:
        """Never ends. While the rounds are short, a beam that would take far more than its part is left out."""
        while True:
            course, guide = leader = self._leader
            yield Turn(course, guide, max(1, int(self.allowance / self._cost[course, guide.priced])), True)
            for _ in range(_CHALLENGERS):
                course, guide = challenger = next(self._challengers)
                width = self.allowance / _CHALLENGER_SHARE / self._cost[course, guide.priced]
                if challenger != leader and width >= 0.5:
                    yield Turn(course, guide, max(1, int(width)), False)
            self.allowance = min(2 * self.allowance, 2**40)

    def report(self, turn: Turn, work: int, found: bool) -> None:
        """A beam that ended early says little of what the next one will cost, so a cost falls only step by step."""
        kind = turn.course, turn.guide.priced
        self._cost[kind] = max(1.0, work / turn.width, self._cost[kind] / 2)
        if found:
            self._leader = turn.course, turn.guide
