"""An oracle for up to 10 tasks: dynamic programming over sets of tasks, each set the bits of an integer.

It reads only the problem's plain data, and shares no code with the algorithms.
"""

import itertools
import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from balancing.problem import Problem

MILLION = 10**6

# For each reach, the (line, leg) pairs that it serves.
REACHES = {
    "straight": [{(1, "front")}, {(2, "front")}],
    "u": [{(1, "front"), (1, "back")}, {(2, "front"), (2, "back")}],
    "parallel": [{(1, "front"), (2, "front")}],
    "double_u": [{(1, "front"), (2, "front")}, {(2, "front"), (2, "back")}, {(2, "back"), (1, "back")}],
}

Cost = Callable[[int, int], int]  # Of a station, from its tasks and its place.


class Station(NamedTuple):
    tasks: int
    load: int  # with the walking, as is the peak
    peak: int


def best_value(problem: Problem) -> int | Decimal | None:
    """The fewest operators, or the shortest six-decimal cycle time for `station_count`. None if there is no plan."""
    oracle = _Oracle(problem)
    if problem.station_count is None:
        return oracle.fewest_operators()
    cycle = oracle.shortest_cycle()
    return None if cycle is None else Decimal(cycle * MILLION // oracle.unit) / MILLION


def fewest_moves(problem: Problem) -> int:
    """Among the plans of the best value. With `station_count`, stations may stay empty within the count."""
    oracle = _Oracle(problem)
    baseline = dict(problem.baseline or {})
    if oracle.separate:
        end = max([0, *(number for (line, _), number in baseline.items() if line == 1)])
        if all(number > end for (line, _), number in baseline.items() if line == 2):
            baseline = {ref: number - (end if ref[0] == 2 else 0) for ref, number in baseline.items()}
    homed = oracle.bits(baseline)
    at_home = {place: oracle.bits(ref for ref in baseline if baseline[ref] == place) for place in baseline.values()}

    def moves(tasks: int, place: int) -> int:
        return (tasks & homed & ~at_home.get(place, 0)).bit_count()

    if problem.station_count is None:
        cycle, limit = oracle.cycle, oracle.fewest_operators()
    else:
        cycle, limit = oracle.shortest_cycle(), problem.station_count
    if cycle is None or limit is None:
        raise ValueError("the problem has no plan")
    return min(cost for _, cost in oracle.plans(cycle, limit, moves, placewise=True))


def least_squared_si(problem: Problem) -> Fraction:
    """The least square of the smoothness index at the fewest stations, for a cycle time and no replicated station."""
    oracle = _Oracle(problem)
    count, total = oracle.fewest_operators(), oracle.load[-1]
    if count is None or problem.station_count is not None or max(oracle.longest) > oracle.cycle:
        raise ValueError("the problem must have a cycle time, a plan and no long task")
    # The sum of (peak - load)² is N peak² - 2 peak T + the sum of load². A peak that none reaches only adds to it.
    peaks = {
        load for load in oracle.load if max(total, oracle.longest[-1] * count) <= load * count <= oracle.cycle * count
    }
    least = min(
        count * peak**2 - 2 * peak * total + squares
        for peak in peaks
        for _, squares in oracle.plans(max(peak, 1), count, lambda tasks, _: oracle.load[tasks] ** 2)
    )
    return Fraction(least, oracle.unit**2)


class _Oracle:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        listed = [(number, task) for number, line in enumerate(problem.lines, 1) for task in line.product.tasks]
        self.refs = [(line, task.id) for line, task in listed]
        self.everything = 2 ** len(listed) - 1
        self.on_line = {line: self.bits(ref for ref in self.refs if ref[0] == line) for line in (1, 2)}
        self.separate = len(problem.lines) == 2 and problem.layout in ("straight", "u")

        own = [Fraction(line.cycle_time or problem.cycle_time or 1) for line in problem.lines]
        by_model, work = [], []
        for line, task in listed:
            product, pace = problem.lines[line - 1].product, max(own) / own[line - 1]
            mix = problem.lines[line - 1].mix or {model.name: model.share for model in product.models} or {"": 1}
            shares = {name: Fraction(share) for name, share in mix.items() if share}
            times = {name: pace * Fraction(task.times.get(name, 0) if task.times else task.time) for name in shares}
            by_model.append(list(times.values()))
            work.append(sum(times[name] * shares[name] for name in shares) / sum(shares.values()))
        self.unit = math.lcm(MILLION, *(time.denominator for times in (work, *by_model) for time in times))
        self.cycle, self.walk = int(max(own) * self.unit), int(Fraction(problem.walk_time) * self.unit)
        self.by_model = [[int(time * self.unit) for time in times] for times in by_model]
        self.utilisation = Fraction(problem.max_utilisation)
        self.peak_limit = Fraction(problem.peak_limit or 0) * any(line.product.models for line in problem.lines)
        self.load, self.longest = [0], [0]
        for time in (int(time * self.unit) for time in work):
            self.load += [load + time for load in self.load]
            self.longest += [max(longest, time) for longest in self.longest]
        self.with_machine = max(
            (self.load[1 << index] + int(task.machine_time * self.unit) if task.machine_time else 0)
            for index, (_, task) in enumerate(listed)
        )

        self.before = [self.bits((line, name) for name in task.predecessors) for line, task in listed]
        self.after = [
            sum(1 << other for other, before in enumerate(self.before) if before >> task & 1)
            for task in range(len(listed))
        ]
        together, apart = map(self.bits, problem.rules.together), map(self.bits, problem.rules.apart)
        self.lawful = [True] * (self.everything + 1)
        for rule in together:
            self.lawful = [ok and tasks & rule in (0, rule) for tasks, ok in enumerate(self.lawful)]
        for rule in apart:
            self.lawful = [ok and (tasks & rule).bit_count() < 2 for tasks, ok in enumerate(self.lawful)]
        for name, most in problem.rules.kinds.items():
            held = [set()]
            for _, task in listed:
                held += [kinds | {str(task.attributes.get(name, "")).strip().lower()} for kinds in held]
            self.lawful = [ok and len(kinds - {""}) <= most for ok, kinds in zip(self.lawful, held, strict=True)]
        for name, most in problem.rules.sums.items():
            sums = [0]
            for _, task in listed:
                sums += [total + task.attributes.get(name, 0) for total in sums]
            self.lawful = [ok and total <= most for ok, total in zip(self.lawful, sums, strict=True)]
        self.stations_from, self.closed_sets, self.worst = map(
            cache, (self.stations_from, self.closed_sets, self.worst)
        )

    def bits(self, refs) -> int:
        wanted = {tuple(ref) for ref in refs}
        return sum(1 << index for index, ref in enumerate(self.refs) if ref in wanted)

    def operators(self, tasks: int, cycle: int) -> int:
        if self.problem.long_tasks != "replicate":
            return 1
        top, bottom = self.utilisation.as_integer_ratio()
        return max(1, -(-self.longest[tasks] * bottom // (cycle * top)))

    def fewest_operators(self) -> int | None:
        alone = sum(self.operators(1 << task, self.cycle) for task in range(len(self.refs)))
        limit = alone + max((window.first for window in self.problem.rules.windows), default=0)
        return next((count for count, _ in self.plans(self.cycle, limit)), None)

    def shortest_cycle(self) -> int | None:
        count = self.problem.station_count

        def works(cycle: int) -> bool:
            return next(self.plans(cycle, count), None) is not None

        def cycle_for(station: Station, operators: int) -> int:
            need = max(station.load / self.utilisation, station.peak / (self.peak_limit or 1), 1) / operators
            return math.ceil(need / step) * step

        step, stations = self.unit // MILLION, self.all_stations()
        if self.problem.long_tasks != "replicate":
            cycles = sorted({max(cycle_for(station, 1), -(-self.with_machine // step) * step) for station in stations})
            return next(iter(cycles[bisect_left(cycles, True, key=works) :]), None)
        # A longer cycle can cost a station an operator, so no cycle time may be skipped.
        stations |= {Station(1 << task, self.load[1 << task], 0) for task in range(len(self.refs))}
        cycles = {
            cycle
            for station in stations
            for operators in range(1, count + 1)
            if (cycle := cycle_for(station, operators)) * count >= self.load[-1]
            and self.operators(station.tasks, cycle) >= operators
        }
        return next(filter(works, sorted(cycles)), None) if cycles and works(max(cycles)) else None

    def all_stations(self) -> set[Station]:
        states, found = {self.everything}, set()
        for left in range(self.everything, 0, -1):
            if left in states:
                found.update(self.stations_from(left))
                states.update(left ^ station.tasks for station in self.stations_from(left))
        return found

    def plans(
        self, cycle: int, limit: int, cost: Cost = lambda tasks, place: 0, *, placewise: bool = False
    ) -> Iterator[tuple[int, int]]:
        """For each number of operators up to `limit` that some plan has, that number and the least cost."""
        windows = self.problem.rules.windows
        placewise = placewise or bool(windows)
        operators = [self.operators(tasks, cycle) for tasks in range(self.everything + 1)]
        staffs = range(max(limit, *operators) + 1)
        room = [math.floor(staff * cycle * self.utilisation) for staff in staffs]
        peak_room = [math.floor(staff * cycle * self.peak_limit) for staff in staffs]
        if self.problem.long_tasks != "replicate" and self.with_machine > cycle:
            return
        barred = [self.bits(w.task for w in windows if not w.first <= place <= w.last) for place in range(limit + 2)]

        # For each number of operators so far: the least cost of each (tasks left, place of the next station).
        layers: list[dict[tuple[int, int], int]] = [{(self.everything, 1): 0}, *({} for _ in range(limit))]
        for used, layer in enumerate(layers):
            if finished := [paid for (left, _), paid in layer.items() if not left]:
                yield used, min(finished)
            for (left, place), paid in layer.items():
                if not left:
                    continue
                for tasks, load, peak in [Station(0, 0, 0)] * placewise + self.stations_from(left):
                    count, rest = used + operators[tasks], left ^ tasks
                    fits = count <= limit and load <= room[operators[tasks]] and peak <= peak_room[operators[tasks]]
                    if fits and self.load[rest] <= room[limit - count] and not tasks & barred[place]:
                        line_1_ends = self.separate and tasks & self.on_line[1] and not rest & self.on_line[1]
                        state = (rest, place + 1 if placewise and not line_1_ends else 1)
                        layers[count][state] = min(layers[count].get(state, math.inf), paid + cost(tasks, place))

    def stations_from(self, left: int) -> list[Station]:
        """Every station that can come next and that the rules on groups and attributes allow, whatever its load."""
        usable = left & self.on_line[1] if self.separate and left & self.on_line[1] else left
        found = set()
        for reach in REACHES[self.problem.layout]:
            rows = [self.closed_sets(left, usable & self.on_line[line], leg) for line, leg in reach]
            for one, other in itertools.product(rows[0], rows[1] if len(rows) > 1 else [0]):
                if not one & other and (tasks := one | other) and self.lawful[tasks]:
                    walk = self.walk if one and other else 0
                    peak = self.worst(one) + self.worst(other) + walk if self.peak_limit else 0
                    found.add(Station(tasks, self.load[tasks] + walk, peak))
        return list(found)

    def closed_sets(self, left: int, served: int, leg: str) -> set[int]:
        """The sets that one row can take: each with all that its tasks still wait for on that leg."""
        waits_for = self.before if leg == "front" else self.after
        options = [(1 << task, waits_for[task] & left) for task in range(len(self.refs)) if served >> task & 1]
        sets, pending = {0}, [0]
        for tasks in pending:
            for bit, needed in options:
                if not needed & ~tasks and (grown := tasks | bit) not in sets:
                    sets.add(grown)
                    pending.append(grown)
        return sets

    def worst(self, tasks: int) -> int:
        """The time of the worst model on one row."""
        times = [own for task, own in enumerate(self.by_model) if tasks >> task & 1]
        return max(map(sum, zip(*times, strict=True)), default=0)
