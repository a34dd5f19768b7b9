"""Every plan of a small problem with a crew, from the meaning of the settings. It shares no code with the engine.

Each task gets a station and a leg in every way that keeps the precedences, the reaches and the rules. Then the crew
is put to the stations in every way. Only the problem's own fields are read.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations

MICROS, LONGEST = 10**6, 10**18
ROWS = {
    "straight": ([(1, 0), (2, 0)], [{0}, {1}]),
    "u": ([(1, 0), (1, 1), (2, 0), (2, 1)], [{0, 1}, {2, 3}]),
    "parallel": ([(1, 0), (2, 0)], [{0, 1}]),
    "double_u": ([(1, 0), (2, 0), (2, 1), (1, 1)], [{0, 1}, {1, 2}, {2, 3}]),
}


class Oracle:
    def __init__(self, problem):
        self.problem = problem
        self.tasks = {
            (number, task.id): task for number, line in enumerate(problem.lines, 1) for task in line.product.tasks
        }
        self.rows, self.reaches = ROWS[problem.layout]
        self.separate = len(problem.lines) == 2 and problem.layout in ("straight", "u")
        cycles = [line.cycle_time or problem.cycle_time for line in problem.lines]
        self.cycle = int(max(cycles) * MICROS) if all(cycles) else None
        self.pace = [Fraction(max(cycles)) / Fraction(own) if self.cycle else 1 for own in cycles]
        self.most = min(len(problem.crew), problem.station_count or len(problem.crew))
        self.need, self.next_loads, self.time = cache(self._need), cache(self._next_loads), cache(self._time)
        self.ready_loads, self.keeps_rules = cache(self._ready_loads), cache(self._keeps_rules)

    def value(self):
        """The fewest stations or the shortest cycle time, with no regard to pins; None where there is no plan."""
        return self._shown(self._value())

    def _shown(self, value):
        return value if value is None or self.cycle else Fraction(value, MICROS)

    def _value(self):
        @cache
        def rest(left, crew):
            depth = len(self.problem.crew) - len(crew)
            if not left:
                return 0 if self.cycle is None else depth
            values = [math.inf]
            for load in self.next_loads(left, depth) if depth < self.most else ():
                later = left - {ref for ref, _ in load}
                for person in crew if not later or depth + 1 < self.most else ():
                    if (need := self.need(load, person)) <= (self.cycle or LONGEST):
                        after = rest(later, crew - {person})
                        values.append(after if self.cycle else max(need, after))
            return min(values)

        least = rest(frozenset(self.tasks), frozenset(range(len(self.problem.crew))))
        return None if least == math.inf else least

    def goals(self):
        """The least of the value, the moves of tasks and of people, and the floor's figures; None with no plan."""
        value = self._value()
        if value is None:
            return None
        by_moves = self.cycle and self.problem.station_count
        # Pinned tasks may ask for more than the value, which knows nothing of them.
        loose = by_moves or self.problem.rules.pinned
        cycle = self.cycle or (LONGEST if loose else value)
        best = None
        for loads in self._sequences(
            frozenset(self.tasks), (), value if self.cycle and not loose else self.most, cycle
        ):
            floor, ways = self._floor(loads), self._ways(loads)
            fewest = min((moved for moved, _ in ways), default=None)
            for crew in permutations(range(len(self.problem.crew)), len(loads)) if ways else ():
                needs = [self.need(load, person) for load, person in zip(loads, crew, strict=True)]
                if max(needs) <= cycle:
                    own = fewest if by_moves else len(loads) if self.cycle else max(needs)
                    if best is None or (own, fewest) <= best[:2]:
                        people = min(self._people_moved(crew, was) for moved, was in ways if moved == fewest)
                        best = min(best or (math.inf,), (own, fewest, people, *floor))
        return best and (self._shown(best[0]), *best[1:])

    def _sequences(self, left, loads, most, cycle):
        if not left:
            yield loads
        elif len(loads) < most:
            for load in self.next_loads(left, len(loads)):
                if any(self.need(load, person) <= cycle for person in range(len(self.problem.crew))):
                    yield from self._sequences(left - {ref for ref, _ in load}, (*loads, load), most, cycle)

    def _ready_loads(self, left):
        found, pending = {frozenset()}, [frozenset()]
        while pending:
            load = pending.pop()
            for ref in left - {ref for ref, _ in load}:
                for leg in (0, 1):
                    larger = load | {(ref, leg)}
                    if larger not in found and self._is_ready(ref, leg, left, load) and self._in_reach(larger):
                        found.add(larger)
                        pending.append(larger)
        return found

    def _next_loads(self, left, depth):
        """Each set of (task, leg) that the next station may hold, the empty one too."""
        line_1_is_done = all(line == 2 for line, _ in left)
        return [
            load
            for load in self.ready_loads(left)
            if self.keeps_rules(frozenset(ref for ref, _ in load), depth + 1)
            and (not self.separate or line_1_is_done or all(ref[0] == 1 for ref, _ in load))
        ]

    def _is_ready(self, ref, leg, left, load):
        line, name = ref
        if leg == 0:
            waits_for = [(line, other) for other in self.tasks[ref].predecessors]
        else:
            waits_for = [other for other, task in self.tasks.items() if other[0] == line and name in task.predecessors]
        return all(other not in left or (other, leg) in load for other in waits_for)

    def _in_reach(self, load):
        places = {(ref[0], leg) for ref, leg in load}
        return any(places <= {self.rows[row] for row in reach} for reach in self.reaches)

    def _keeps_rules(self, refs, number):
        rules, held = self.problem.rules, [self.tasks[ref].attributes for ref in refs]
        return (
            all(len(refs & set(group)) in (0, len(set(group))) for group in rules.together)
            and all(len(refs & set(group)) < 2 for group in rules.apart)
            and all(window.first <= number <= window.last for window in rules.windows if window.task in refs)
            and all(len({_kind(own, name) for own in held} - {""}) <= most for name, most in rules.kinds.items())
            and all(sum(own.get(name, 0) for own in held) <= most for name, most in rules.sums.items())
        )

    def _need(self, load, person):
        """The least cycle time, in millionths, at which this operator can work this load."""
        problem, rows = self.problem, {(ref[0], leg) for ref, leg in load}
        times = {ref: self.time(ref, person) for ref, _ in load}
        if None in times.values():
            return math.inf
        walk = Fraction(problem.walk_time) * (len(rows) > 1)
        needs = [sum((time * self.pace[ref[0] - 1] for ref, time in times.items()), walk)]
        needs[0] /= Fraction(problem.max_utilisation)
        for ref, time in times.items():
            if running := self.tasks[ref].machine_time:
                needs.append((time + Fraction(running)) * self.pace[ref[0] - 1])
        if problem.peak_limit:
            peak = walk
            for line, leg in rows:
                on_row = [self._model_times(ref) for ref, own in load if (ref[0], own) == (line, leg)]
                peak += max(sum(time for _, time in model) for model in zip(*on_row, strict=True)) * self.pace[line - 1]
            needs.append(peak / Fraction(problem.peak_limit))
        return max(1, math.ceil(max(needs) * MICROS))

    def _model_times(self, ref):
        task, models = self.tasks[ref], self.problem.lines[ref[0] - 1].product.models
        whole = sum(Fraction(model.share) for model in models)
        return [
            (Fraction(model.share) / whole, Fraction(task.times.get(model.name, 0) if task.times else task.time))
            for model in models
            if model.share
        ] or [(1, Fraction(task.time))]

    def _time(self, ref, person):
        operator = self.problem.crew[person]
        if ref in operator.times:
            return None if operator.times[ref] is None else Fraction(operator.times[ref])
        speed = operator.speed
        if kind := _kind(self.tasks[ref].attributes, self.problem.skills_by):
            speed = {name.strip().casefold(): level for name, level in operator.skills.items()}.get(kind)
        mean = sum(share * time for share, time in self._model_times(ref))
        return Fraction(math.ceil(mean / Fraction(speed) * MICROS), MICROS) if speed else None

    def _ways(self, loads):
        """The moves and the numbers of each way to match the baseline's stations that moves no pinned task."""
        baseline = self.problem.baseline or {}
        parts = [(loads, 0, max(baseline.values(), default=0))]
        if self.separate:
            cut = max(index + 1 for index, load in enumerate(loads) if any(ref[0] == 1 for ref, _ in load))
            first, second = ([at for ref, at in baseline.items() if ref[0] == line] for line in (1, 2))
            end = max(first, default=0)
            start = end if all(at > end for at in second) else 0
            parts = [(loads[:cut], 0, end), (loads[cut:], start, max(second, default=0))]
        namings = [()]
        for own, start, end in parts:
            namings = [done + more for done in namings for more in self._namings(len(own), start, end)]
        ways = []
        for was in namings:
            moved = {ref for load, at in zip(loads, was, strict=True) for ref, _ in load if baseline.get(ref, at) != at}
            if not moved & set(self.problem.rules.pinned):
                ways.append((len(moved), was))
        return ways

    def _namings(self, count, start, end):
        if self.problem.match == "number":
            yield tuple(range(start + 1, start + count + 1))
            return
        for kept in range(count + 1):
            for places in combinations(range(count), kept):
                for numbers in combinations(range(start + 1, end + 1), kept):
                    yield tuple(map(dict(zip(places, numbers, strict=True)).get, range(count)))

    def _people_moved(self, crew, was):
        stood = {name: number for number, name in self.problem.baseline_operators.items()}
        return sum(stood.get(self.problem.crew[person].name, at) != at for person, at in zip(crew, was, strict=True))

    def _floor(self, loads):
        if self.problem.prefer == "even_loads":
            return ()
        heights, shared = dict.fromkeys(self.rows, 0), 0
        for index, load in enumerate(loads):
            on_line_2 = self.separate and all(ref[0] == 2 for later in loads[index:] for ref, _ in later)
            rows = {(ref[0], leg) for ref, leg in load} or {(1 + on_line_2, 0)}
            heights.update(dict.fromkeys(rows, 1 + max(heights[row] for row in rows)))
            shared += len(rows) > 1
        station = {ref: index for index, load in enumerate(loads) for ref, _ in load}
        breaks = sum(one[0] == other[0] and station[one] != station[other] for one, other in pairwise(self.tasks))
        return shared, *([breaks] if self.problem.prefer == "listed_order" else []), max(heights.values())


def _kind(attributes, name):
    return str(attributes.get(name, "")).strip().casefold()
