"""The brute force's stations, put in every order with every identity. It shares no code with the search."""

import math
from collections import defaultdict
from decimal import Decimal

from tests.balancing.brute_force import MILLION, Station, _Oracle


def best_change(problem):
    """The least value and the fewest moves that go with it, or None if there is no plan."""
    oracle = _ChangeOracle(problem)
    if problem.station_count is None:
        alone = sum(oracle.operators(1 << task, oracle.cycle) for task in range(len(oracle.refs)))
        empty = 2 * max(problem.baseline.values()) + max((window.first for window in problem.rules.windows), default=0)
        return next(oracle.plans(oracle.cycle, alone + empty), None)
    held = problem.cycle_time is not None
    cycle = oracle.cycle if held else oracle.shortest_cycle()
    moves = min((moves for _, moves in oracle.plans(cycle, problem.station_count)), default=None) if cycle else None
    if moves is None:
        return None
    return moves if held else Decimal(cycle * MILLION // oracle.unit) / MILLION, moves


class _ChangeOracle(_Oracle):
    def __init__(self, problem):
        super().__init__(problem)
        home = dict(problem.baseline)
        end = max([0, *(number for (line, _), number in home.items() if line == 1)])
        if self.separate and all(number > end for (line, _), number in home.items() if line == 2):
            home = {ref: number - end * (ref[0] - 1) for ref, number in home.items()}
        self.homed, self.pinned = self.bits(home), self.bits(problem.rules.pinned)
        self.at_home = {place: self.bits(ref for ref in home if home[ref] == place) for place in home.values()}

    def plans(self, cycle, limit):
        """For each number of operators up to `limit` that some plan has, that number and the fewest moves."""
        problem, by_number = self.problem, self.problem.match == "number"
        if problem.long_tasks != "replicate" and self.with_machine > cycle:
            return
        empty = [Station(0, 0, 0)] * (by_number or bool(problem.rules.windows))
        # By the operators so far: the fewest moves to each (tasks left, stations, last station of the baseline used).
        layers = defaultdict(dict, {0: {(self.everything, 0, 0): 0}})
        for used in range(limit + 1):
            if finished := [moves for (left, _, _), moves in layers[used].items() if not left]:
                yield used, min(finished)
            for (left, number, was), moves in layers[used].items():
                barred = self.bits(w.task for w in problem.rules.windows if not w.first <= number + 1 <= w.last)
                for tasks, load, peak in empty + self.stations_from(left) if left else ():
                    staff, rest = self.operators(tasks, cycle), left ^ tasks
                    room = staff * cycle
                    if tasks & barred or load > room * self.utilisation or peak > room * self.peak_limit:
                        continue
                    line_1_ends = self.separate and tasks & self.on_line[1] and not rest & self.on_line[1]
                    for place in [was + 1] if by_number else [None, *(each for each in self.at_home if each > was)]:
                        moved = tasks & self.homed & ~self.at_home.get(place, 0)
                        if not moved & self.pinned:
                            layer, state = layers[used + staff], (rest, number + 1, 0 if line_1_ends else place or was)
                            layer[state] = min(layer.get(state, math.inf), moves + moved.bit_count())
