"""Works out on which leg each task of a given plan is done.

Every condition on legs joins at most two tasks, so this is 2-satisfiability, solved by propagation
(Even, Itai and Shamir 1976). A literal is 2 x task for "on the front leg", and one more for "on the back leg".
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from balancing.layout import Leg
from balancing.problem import Problem, TaskRef

_FRONT, _BACK, _OPEN = 0, 1, -1
_MENDING_PASSES = 4


class Spot(NamedTuple):
    number: int
    column: int | None
    leg: Leg | None


def choose_legs(problem: Problem, spots: Mapping[TaskRef, Spot]) -> dict[TaskRef, Leg]:
    """Legs that make the plan valid if any do, front ones where there is a choice. Else, legs that break little."""
    fixed = [
        int(spot.leg == "back") if spot.leg else _OPEN if problem.floor.row(ref.line, "back") else _FRONT
        for ref, spot in spots.items()
    ]
    legs = fixed
    if _OPEN in fixed:
        for unshared in _best_unshared(problem, spots):
            implied: list[list[int]] = [[] for _ in range(2 * len(spots))]
            for one, other in _clauses(problem, spots, unshared):
                implied[one ^ 1].append(other)
                implied[other ^ 1].append(one)
            if found := _satisfy(implied, fixed):
                break
        legs = found or _least_wrong(implied, fixed)
    return {ref: "back" if leg == _BACK else "front" for ref, leg in zip(spots, legs, strict=True)}


def _best_unshared(problem: Problem, spots: Mapping[TaskRef, Spot]) -> Iterator[set[int]]:
    """The stations to keep on one leg. Where two legs cost something: all, or those with no time to walk, or none."""
    if problem.walk_time or problem.peak_limit or problem.prefer != "even_loads":
        loads: Counter[int] = Counter()
        for ref, spot in spots.items():
            loads[spot.number] += problem.workload.work[ref]
        yield set(loads)
        if problem.walk_time and problem.given_cycle_time:
            room = Fraction(problem.given_cycle_time * problem.max_utilisation) * problem.workload.unit
            yield {number for number, load in loads.items() if room - problem.workload.walk < load <= room}
    yield set()


def _clauses(problem: Problem, spots: Mapping[TaskRef, Spot], unshared: set[int]) -> Iterator[tuple[int, int]]:
    """Pairs of literals of which at least one must hold."""
    front = {ref: 2 * index for index, ref in enumerate(spots)}
    for ref, spot in spots.items():
        for name in problem.tasks[ref].predecessors:
            if (before := TaskRef(ref.line, name)) in spots:
                earlier = spots[before]
                ways = [spot.number - earlier.number]
                if spot.column is not None and earlier.column is not None:
                    ways.append(spot.column - earlier.column)
                yield front[before], front[ref] + _BACK
                if max(ways) > 0:
                    yield front[before], front[before]
                if min(ways) < 0:
                    yield front[ref] + _BACK, front[ref] + _BACK

    stations: dict[int, list[TaskRef]] = defaultdict(list)
    columns: dict[tuple[int, int], dict[int, list[TaskRef]]] = defaultdict(lambda: defaultdict(list))
    for ref, spot in spots.items():
        stations[spot.number].append(ref)
        if spot.column is not None:
            columns[spot.column, ref.line][spot.number].append(ref)

    def on_one_leg(refs: list[TaskRef]) -> Iterator[tuple[int, int]]:
        for one, other in pairwise(refs):
            yield front[one], front[other] + _BACK
            yield front[one] + _BACK, front[other]

    layout = problem.floor
    crossing = {layout.rows[reach[0] - 1][0] for reach in layout.reaches if _is_crossover(problem, reach)}
    for number, refs in stations.items():
        if number in unshared or any(ref.line not in crossing for ref in refs):
            yield from on_one_leg(refs)
    # Two stations that serve one line in one column need a leg each.
    for sharing in columns.values():
        for one, other in pairwise(sharing.values()):
            yield from (*on_one_leg(one), *on_one_leg(other))
            yield front[one[0]], front[other[0]]
            yield front[one[0]] + _BACK, front[other[0]] + _BACK


def _is_crossover(problem: Problem, reach: tuple[int, ...]) -> bool:
    return len({problem.floor.rows[row - 1][1] for row in reach}) > 1


def _satisfy(implied: list[list[int]], fixed: list[int]) -> list[int] | None:
    legs = [_OPEN] * len(fixed)

    def assume(literal: int) -> bool:
        """Sets the literal and all that follows from it, or, on a conflict, nothing."""
        pending, changed = [literal], []
        while pending:
            task, leg = divmod(pending.pop(), 2)
            if legs[task] == _OPEN:
                legs[task] = leg
                changed.append(task)
                pending += implied[2 * task + leg]
            elif legs[task] != leg:
                for task in changed:
                    legs[task] = _OPEN
                return False
        return True

    forced = [2 * task + leg for task, leg in enumerate(fixed) if leg != _OPEN]
    forced += [literal for literal in range(len(implied)) if literal in implied[literal ^ 1]]
    if all(map(assume, forced)) and all(assume(2 * task) or assume(2 * task + _BACK) for task in range(len(legs))):
        return legs
    return None


def _least_wrong(implied: list[list[int]], fixed: list[int]) -> list[int]:
    """A local search, so that one misplaced task is reported as that and not as a hundred wrong legs."""

    def broken(legs: list[int], task: int, leg: int) -> int:
        return sum(other // 2 == task or legs[other // 2] != other % 2 for other in implied[2 * task + leg])

    def mended(guess: list[int]) -> list[int]:
        legs = [guessed if leg == _OPEN else leg for leg, guessed in zip(fixed, guess, strict=True)]
        for _ in range(_MENDING_PASSES):
            before = list(legs)
            for task, leg in enumerate(legs):
                if fixed[task] == _OPEN and broken(legs, task, 1 - leg) < broken(legs, task, leg):
                    legs[task] = 1 - leg
            if legs == before:
                break
        return legs

    tasks = range(len(fixed))
    pushed_back = [int(2 * task + _BACK in implied[2 * task]) for task in tasks]
    not_held_front = [int(2 * task not in implied[2 * task + _BACK]) for task in tasks]
    guesses = map(mended, ([_FRONT] * len(fixed), pushed_back, not_held_front))
    return min(guesses, key=lambda legs: sum(broken(legs, task, leg) for task, leg in enumerate(legs)))
