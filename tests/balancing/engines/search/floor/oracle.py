"""Every goal of a problem of about 8 tasks, by trying every plan. It reads plain data and shares no code."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product
from typing import NamedTuple

from balancing.problem import Problem

# The row of each (line, leg), and the pairs of rows that one station can reach.
FLOORS = {
    "straight": ({(1, "front"): 0, (2, "front"): 1}, []),
    "u": ({(1, "front"): 0, (1, "back"): 1, (2, "front"): 2, (2, "back"): 3}, [(0, 1), (2, 3)]),
    "parallel": ({(1, "front"): 0, (2, "front"): 1}, [(0, 1)]),
    "double_u": ({(1, "front"): 0, (2, "front"): 1, (2, "back"): 2, (1, "back"): 3}, [(0, 1), (1, 2), (2, 3)]),
}


class Goals(NamedTuple):
    """A goal that the problem does not have is 0."""

    operators: int
    moves: int
    shared: int
    breaks: int
    columns: int
    peak: Fraction
    squared_si: Fraction


class Station(NamedTuple):
    tasks: frozenset
    rows: tuple[int, ...]
    operators: int
    load: Fraction  # of one operator, as is the peak
    peak: Fraction


class State(NamedTuple):
    left: frozenset
    number: int  # of the stations so far
    operators: int
    was: int  # the last station of the baseline that has been used


def best_goals(problem: Problem, cycle_time: Decimal) -> Goals | None:
    """The least goals among the plans at this cycle time. None if there is no plan."""
    return _Oracle(problem, Fraction(cycle_time)).best()


class _Oracle:
    def __init__(self, problem: Problem, cycle: Fraction) -> None:
        self.problem, self.cycle, self.room = problem, cycle, cycle * Fraction(problem.max_utilisation)
        self.row_of, self.pairs = FLOORS[problem.layout]
        self.separate = len(problem.lines) == 2 and problem.layout in ("straight", "u")
        self.mixed = any(line.product.models for line in problem.lines)
        self.task = {(n, task.id): task for n, line in enumerate(problem.lines, 1) for task in line.product.tasks}
        self.arcs = [((ref[0], name), ref) for ref, task in self.task.items() for name in task.predecessors]
        self.neighbours = [pair for pair in pairwise(self.task) if pair[0][0] == pair[1][0]]
        self.mean, self.by_model = {}, {}
        for ref, task in self.task.items():
            line = problem.lines[ref[0] - 1]
            pace = cycle / Fraction(line.cycle_time or problem.cycle_time or cycle)
            mix = line.mix or {model.name: model.share for model in line.product.models} or {"": 1}
            shares = {name: Fraction(share) for name, share in mix.items() if share}
            times = [pace * Fraction(task.times.get(name, 0) if task.times else task.time) for name in shares]
            self.by_model[ref] = times
            self.mean[ref] = sum(map(math.prod, zip(times, shares.values(), strict=True))) / sum(shares.values())

        self.home = {tuple(ref): number for ref, number in (problem.baseline or {}).items()}
        end = max((number for ref, number in self.home.items() if ref[0] == 1), default=0)
        if self.separate and all(number > end for ref, number in self.home.items() if ref[0] == 2):
            self.home = {ref: number - end * (ref[0] - 1) for ref, number in self.home.items()}
        last_opening = max((window.first for window in problem.rules.windows), default=0)
        self.empties = max([last_opening, *(self.home.values() if problem.match == "number" else ())])
        self.stations_from, self.steps, self.least = cache(self.stations_from), cache(self.steps), cache(self.least)

    def best(self) -> Goals | None:
        """The goals that add up over stations are settled first. All plans that reach them are then compared."""
        start = State(frozenset(self.task), 0, 0, 0)
        if (sums := self.least(start)) is None:
            return None
        plans, finished = {(start, (0, 0, 0, 0), (), Fraction(0))}, []
        while plans:
            longer = set()
            for state, lengths, loads, peak in plans:
                if not state.left:
                    columns = max(lengths) if self.problem.prefer != "even_loads" else 0
                    finished.append((columns, peak, sum((loads[-1] - load) ** 2 for load in loads)))
                for station, cost, following in self.steps(state):
                    if _plus(cost, self.least(following)) == self.least(state):
                        column = 1 + max(lengths[row] for row in station.rows)
                        grown = tuple(column if row in station.rows else lengths[row] for row in range(4))
                        more = tuple(sorted(loads + (station.load,) * station.operators))
                        longer.add((following, grown, more, max(peak, station.peak)))
            plans = longer
        return Goals(*sums, *min(finished))

    def least(self, state: State) -> tuple[int, ...] | None:
        if not state.left:
            return (0, 0, 0, 0)
        totals = (_plus(cost, self.least(following)) for _, cost, following in self.steps(state))
        return min(filter(None, totals), default=None)

    def steps(self, state: State) -> list[tuple[Station, tuple[int, ...], State]]:
        """Each next station, with its operators, moves, sharing and breaks, and the state after it."""
        problem, number, found = self.problem, state.number + 1, []
        line_1_left = any(ref[0] == 1 for ref in state.left)
        idle_row = self.row_of[1 if line_1_left or not self.separate else 2, "front"]
        empty = [Station(frozenset(), (idle_row,), 1, Fraction(0), Fraction(0))]
        may_be_empty = state.left and (state.was if problem.match == "number" else state.number) < self.empties
        for station in self.stations_from(state.left) + empty * bool(may_be_empty):
            tasks, operators = station.tasks, state.operators + station.operators
            in_window = all(w.first <= number <= w.last for w in problem.rules.windows if tuple(w.task) in tasks)
            if not in_window or operators > (problem.station_count or operators):
                continue
            left = state.left - tasks
            ends_line_1 = self.separate and line_1_left and not any(ref[0] == 1 for ref in left)
            breaks = sum({a, b} & tasks != set() and {a, b} & left != set() for a, b in self.neighbours)
            for was in self.identities(state, tasks):
                moved = {ref for ref in tasks if self.home.get(ref, was) != was}
                if not moved & set(problem.rules.pinned):
                    cost = (
                        station.operators * (problem.station_count is None),
                        len(moved),
                        (len(station.rows) > 1) * (problem.prefer != "even_loads"),
                        breaks * (problem.prefer == "listed_order"),
                    )
                    following = State(left, number, operators, 0 if ends_line_1 else was or state.was)
                    found.append((station, cost, following))
        return found

    def identities(self, state: State, tasks: frozenset) -> set[int | None]:
        if self.problem.match == "number":
            return {state.was + 1}
        return {None} | {self.home[ref] for ref in tasks if self.home.get(ref, 0) > state.was}

    def stations_from(self, left: frozenset) -> list[Station]:
        usable = [ref for ref in left if ref[0] == 1] if self.separate else []
        found = set()
        for size in range(1, len(usable or left) + 1):
            for tasks in map(frozenset, combinations(usable or left, size)):
                found.update(self.placings(tasks, left - tasks))
        return list(found)

    def placings(self, tasks: frozenset, later: frozenset) -> Iterator[Station]:
        """The ways to put these tasks on legs, where the `later` ones all stand nearer to the turn."""
        problem, work = self.problem, sum(self.mean[ref] for ref in tasks)
        operators = max(1, math.ceil(max(self.mean[ref] for ref in tasks) / self.room))
        operators = operators if problem.long_tasks == "replicate" else 1
        if work > operators * self.room or not self.keeps_rules(tasks):
            return
        options = [[(ref, leg) for line, leg in self.row_of if line == ref[0]] for ref in tasks]
        for legs in map(dict, product(*options)):
            order = dict.fromkeys(later, 1) | {ref: 2 * (leg == "back") for ref, leg in legs.items()}
            if any(order[a] > order[b] for a, b in self.arcs if a in order and b in order):
                continue
            on_row = {}
            for ref, leg in legs.items():
                on_row.setdefault(self.row_of[ref[0], leg], []).append(self.by_model[ref])
            rows = tuple(sorted(on_row))
            walk = Fraction(problem.walk_time) * (len(rows) > 1)
            peak = walk + sum(max(map(sum, zip(*times, strict=True))) for times in on_row.values())
            too_high = problem.peak_limit is not None and peak > Fraction(problem.peak_limit) * operators * self.cycle
            if (len(rows) == 1 or rows in self.pairs) and work + walk <= operators * self.room and not too_high:
                yield Station(tasks, rows, operators, (work + walk) / operators, self.mixed * peak / operators)

    def keeps_rules(self, tasks: frozenset) -> bool:
        rules, held = self.problem.rules, [self.task[ref].attributes for ref in tasks]
        return (
            all(len(tasks & set(group)) in (0, len(set(group))) for group in rules.together)
            and all(len(tasks & set(group)) < 2 for group in rules.apart)
            and all(
                len({str(own.get(name, "")).strip().casefold() for own in held} - {""}) <= most
                for name, most in rules.kinds.items()
            )
            and all(sum(own.get(name, 0) for own in held) <= most for name, most in rules.sums.items())
        )


def _plus(cost: tuple[int, ...], rest: tuple[int, ...] | None) -> tuple[int, ...] | None:
    return rest and tuple(map(sum, zip(cost, rest, strict=True)))
