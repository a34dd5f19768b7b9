"""Among the plans with no more stations, the one that takes the fewest tasks from their station in the baseline."""

from collections.abc import Callable, Iterator
from functools import cache

from balancing.engines.arrays import NO_LIMIT, Assignment, Network, Sizes
from balancing.engines.budget import Budget
from balancing.engines.line_groups import cut, join, length, split
from balancing.engines.search.model.arrays import build_part
from balancing.engines.search.moves.patching import Patcher
from balancing.engines.search.moves.whole_line import FewMoves
from balancing.jit.decorators import Ints

_LEAST_TO_PATCH = 30  # Stations. On shorter lines it only delays the proof.


def rebalance(
    network: Network,
    sizes: Sizes,
    plan: Assignment | None,
    stations: int,
    home: Ints,
    budget: Budget,
    keep: Callable[[Assignment], bool],
    rounds: int = NO_LIMIT,
) -> bool:
    """Hand `keep` each plan of at most `stations` with fewer moves, for as long as it returns true.

    Returns whether the last is proved the best.
    """
    groups = split(network)
    lines = [
        _Line(network, sizes, tasks, home, piece, budget.shared_by(len(groups)))
        for tasks, piece in zip(groups, cut(plan, groups) if plan else [None] * len(groups), strict=True)
    ]
    shares = _shares(lines, sizes, stations)
    fewest = sum(line.moves_now for line in lines) if plan and length(plan) <= stations else NO_LIMIT

    def report(share: tuple[int, ...]) -> bool:
        nonlocal fewest
        pieces = [piece for line, own in zip(lines, share, strict=True) if (piece := line.search.best(own))]
        if len(pieces) == len(lines):
            moves = sum(line.search.moves(piece) for line, piece in zip(lines, pieces, strict=True))
            if moves < fewest:
                fewest = moves
                return keep(join(pieces))
        return True

    for round_ in range(rounds):
        for share in shares:
            for line, own in zip(lines, share, strict=True):
                for _ in line.improve(own, round_):
                    if not report(share):
                        return False
            if fewest == 0 or budget.halted:
                return fewest == 0
        shares = [
            share
            for share in shares
            if any(own not in line.search.proved for line, own in zip(lines, share, strict=True))
        ]
        if not shares:
            return True
    return False


def _shares(lines: list["_Line"], sizes: Sizes, stations: int) -> list[tuple[int, ...]]:
    """The ways to divide the stations between separate lines, the plan's own first."""
    if len(lines) == 1:
        return [(stations,)]
    least = [max(1, -(-int(line.search.part.model.time.sum()) // sizes.capacity)) for line in lines]
    if stations < sum(least):
        return []
    most = [line.most_stations for line in lines]
    if sum(most) <= stations:
        return [tuple(most)]
    firsts = range(max(least[0], stations - most[1]), min(most[0], stations - least[1]) + 1)
    return [(own, stations - own) for own in sorted(firsts, key=lambda own: abs(own - lines[0].stations_now))]


class _Line:
    """One part's searches: over all its stations, which can prove, and a stretch at a time."""

    def __init__(
        self, network: Network, sizes: Sizes, tasks: Ints, home: Ints, plan: Assignment | None, budget: Budget
    ) -> None:
        self.search = FewMoves(build_part(network, sizes, tasks), home[tasks], budget)
        self.search.keep(plan)
        today = int(home[tasks].max()) + 1
        self.stations_now, self.moves_now = (length(plan), self.search.moves(plan)) if plan else (today, 0)
        self.most_stations = max(self.stations_now, today + len(tasks))  # More can save no move.
        self._patcher = cache(lambda stations: Patcher(network, sizes, self.search, stations, budget))

    def improve(self, stations: int, number: int) -> Iterator[None]:
        """Round `number`. Yields whenever there may be a better plan."""
        before = self.search.work
        self.search.improve(stations, number)
        yield
        if stations not in self.search.proved and _LEAST_TO_PATCH <= stations <= 2 * self.search.part.count:
            yield from self._patcher(stations).improve(number, self.search.work - before)
