"""Which station of the baseline each station of a plan is, and so which tasks and operators have moved.

Matched by number, a station is known by its place. On two separate lines that is its place in its own line,
so that a change on line 1 moves nothing on line 2. Matched by station, it is whichever station of the
baseline keeps the most tasks at home, as long as the stations keep their order.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from balancing.problem import Problem, TaskRef

Pair = tuple[int, int]  # The number of a station in the plan, and of one in the baseline.


@dataclass(frozen=True)
class Move:
    """A `task` that was at `from_station` in the baseline, and is at `to_station` in the plan. Both are numbers."""

    task: TaskRef
    from_station: int
    to_station: int


@dataclass(frozen=True)
class OperatorMove:
    """An `operator` who was at `from_station` in the baseline, and is at `to_station` in the plan."""

    operator: str
    from_station: int
    to_station: int


def keeps_empty_stations(problem: Problem) -> bool:
    """Whether an empty station may keep the numbers of those behind it: for a pin, or at no cost in a station count."""
    return bool(problem.baseline and problem.match == "number" and (problem.station_count or problem.rules.pinned))


def homes(problem: Problem) -> dict[TaskRef, int]:
    """The place, from 1, of each task's station in the baseline. New and removed tasks have none."""
    baseline, before = problem.baseline or {}, places_before_line_2(problem)
    return {ref: baseline[ref] - before * (ref.line - 1) for ref in problem.tasks if ref in baseline}


def places_before_line_2(problem: Problem) -> int:
    """What the baseline adds to a place of line 2 to number it: 0 unless two separate lines are numbered through."""
    if not problem.separate_lines:
        return 0
    numbers = (problem.baseline or {}).items()
    end = max((number for ref, number in numbers if ref.line == 1), default=0)
    return 0 if any(number <= end for ref, number in numbers if ref.line == 2) else end


def former_numbers(
    problem: Problem, stations: Sequence[Iterable[TaskRef]], operators: Sequence[str | None]
) -> list[int | None]:
    """For each station of a plan, the number of the baseline's station that it is. None for a new one."""
    held = [list(refs) for refs in stations]
    end = len(held)
    if problem.separate_lines:
        end = max((number for number, refs in enumerate(held, 1) if any(ref.line == 1 for ref in refs)), default=0)
    if problem.match == "number":
        return [*range(1, end + 1), *(places_before_line_2(problem) + place + 1 for place in range(len(held) - end))]
    if not problem.separate_lines:
        return _matched(problem, problem.baseline or {}, 0, held, operators)
    first, second = ({ref: at for ref, at in (problem.baseline or {}).items() if ref.line == line} for line in (1, 2))
    return [
        *_matched(problem, first, 0, held[:end], operators[:end]),
        *_matched(problem, second, places_before_line_2(problem), held[end:], operators[end:]),
    ]


def _matched(
    problem: Problem,
    baseline: Mapping[TaskRef, int],
    before: int,
    stations: Sequence[Sequence[TaskRef]],
    operators: Sequence[str | None],
) -> list[int | None]:
    """Keeps the most pinned tasks at home, then the most tasks, then the most operators."""
    last, pinned = max(baseline.values(), default=before), set(problem.rules.pinned)
    stood = {name: number for number, name in problem.baseline_operators.items() if before < number <= last}
    task_worth = len(stations) + 1
    pin_worth = task_worth * (len(baseline) + 1)
    worth: Counter[Pair] = Counter()
    for number, (refs, operator) in enumerate(zip(stations, operators, strict=True), 1):
        for ref in refs:
            if ref in baseline:
                worth[number, baseline[ref]] += task_worth + pin_worth * (ref in pinned)
        if operator is not None and operator in stood:
            worth[number, stood[operator]] += 1

    # Between two kept stations, a station with none of its old tasks still stands where an old one stood.
    was: dict[int, int] = {}
    for (left, old_left), (right, old_right) in pairwise(
        [(0, before), *best_chain(worth), (len(stations) + 1, last + 1)]
    ):
        was.update(zip(range(left, right), range(old_left, old_right), strict=False))
    return [was.get(number) for number in range(1, len(stations) + 1)]


def best_chain(worth: Mapping[Pair, int]) -> list[Pair]:
    """The pairs of the greatest worth that rise in both numbers. A Fenwick tree holds the best chain below each."""
    rank = {old: index for index, old in enumerate(sorted({old for _, old in worth}), 1)}
    nothing = (0, (0, 0))
    tree, previous = [nothing] * (len(rank) + 1), {}

    def best_up_to(index: int) -> tuple[int, Pair]:
        best = nothing
        while index:
            best, index = max(best, tree[index], key=lambda entry: entry[0]), index & index - 1
        return best

    for pair in sorted(worth, key=lambda pair: (pair[0], -pair[1])):
        index = rank[pair[1]]
        total, previous[pair] = best_up_to(index - 1)
        while index < len(tree):
            if total + worth[pair] > tree[index][0]:
                tree[index] = (total + worth[pair], pair)
            index += index & -index
    chain, pair = [], best_up_to(len(rank))[1]
    while pair in previous:
        chain.append(pair)
        pair = previous[pair]
    return chain[::-1]
