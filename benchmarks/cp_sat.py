"""A general solver as a peer: all four layouts as one model for OR-Tools CP-SAT. Needs the `benchmarks` extra.

A plan is a sequence of stations. A Boolean puts a task on one leg at one station, and each station picks a reach.
"""

import importlib
import math
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

import networkx as nx

from balancing.layout import Leg
from balancing.plan import Placement, Plan
from balancing.plans.build import lay_out
from balancing.plans.check import violations
from balancing.problem import Problem, TaskRef
from balancing.solver import solve
from balancing.times import to_micros
from benchmarks.standings import Outcome

Rows = Mapping[int | None, Mapping[TaskRef, Any]]  # For each row of one station, the flags of its tasks.


def ortools() -> Any:
    """Imported by name, so that the type check is the same with and without the extra."""
    return importlib.import_module("ortools.sat.python.cp_model")


class Model:
    """The fewest stations, at most as many as `hint` has, for a problem with one cycle time.

    It knows kinds, sums, peak limits, walking and headroom, but no long tasks and no rules that name tasks.
    """

    def __init__(self, hint: Plan) -> None:
        self.hint, self.problem, self.most = hint, hint.problem, len(hint.stations)
        workload = self.problem.workload
        tick = math.gcd(workload.walk, *workload.work.values(), *chain(*workload.model_work.values()))
        cycle = Fraction(hint.cycle_time) * workload.unit / tick
        self.times = {ref: own // tick for ref, own in workload.work.items()}
        self.model_times = {ref: [each // tick for each in own] for ref, own in workload.model_work.items()}
        self.capacity, self.walk = math.floor(cycle * Fraction(self.problem.max_utilisation)), workload.walk // tick
        self.most_peak = math.floor(cycle * Fraction(self.problem.peak_limit or 0))
        self.graph: nx.DiGraph[TaskRef] = nx.DiGraph()
        self.graph.add_nodes_from(self.times)
        self.graph.add_edges_from(
            (TaskRef(ref.line, before), ref) for ref, task in self.problem.tasks.items() for before in task.predecessors
        )

        self.model = ortools().CpModel()
        self.sum = ortools().LinearExpr.weighted_sum
        self.choices: list[dict[Placement, Any]] = [{} for _ in range(self.most)]  # By station.
        self.used = [self._flag(True) for _ in range(self.most)]
        self._place_tasks()
        for station in range(self.most):
            by_row: dict[int | None, dict[TaskRef, Any]] = defaultdict(dict)
            for task, flag in self.choices[station].items():
                by_row[self.problem.floor.row(task.line, task.leg)][task.ref] = flag
            walking = self._walking(station, by_row)
            self._limit_load(station, walking)
            self._limit_reach(station, by_row)
            self._limit_attributes(station)
            if self.most_peak and self.model_times:
                self._limit_peak(station, by_row, walking)
        self.model.add(sum(self.used) >= self._stations_for(set(self.times)))
        self.model.minimize(sum(self.used))

    def plan(self, solver: Any) -> Plan:
        order = {ref: place for place, ref in enumerate(nx.topological_sort(self.graph))}
        chosen = ([task for task, flag in choices.items() if solver.value(flag)] for choices in self.choices)
        stations = [sorted(tasks, key=lambda task: (task.leg == "back", order[task.ref])) for tasks in chosen if tasks]
        if self.problem.separate_lines:
            stations.sort(key=lambda tasks: tasks[0].line)
        return lay_out(self.problem, self.hint.cycle_time, stations)

    def _flag(self, hinted: bool) -> Any:
        flag = self.model.new_bool_var("")
        self.model.add_hint(flag, hinted)
        return flag

    def _stations_for(self, tasks: set[TaskRef]) -> int:
        return max(1, -(-sum(self.times[ref] for ref in tasks) // self.capacity))

    def _spots(self, ref: TaskRef) -> Iterator[tuple[int, Leg, int]]:
        """Each station and leg that leaves room for the work before and after the task, and the last station needed."""
        head = self._stations_for({ref, *nx.ancestors(self.graph, ref)}) - 1
        tail = self._stations_for({ref, *nx.descendants(self.graph, ref)}) - 1
        if self.problem.floor.row(ref.line, "back"):
            yield from ((station, "front", station) for station in range(head, self.most))
            yield from ((station, "back", station) for station in range(tail, self.most))
        else:
            yield from ((station, "front", station + tail) for station in range(head, self.most - tail))

    def _position(self, station: int, leg: Leg) -> int:
        return station if leg == "front" else 2 * self.most - 1 - station

    def _place_tasks(self) -> None:
        hinted = {task.ref: (one.number - 1, task.leg) for one in self.hint.stations for task in one.tasks}
        positions = {}
        for ref in self.times:
            flags = {}
            for station, leg, needed in self._spots(ref):
                flag = flags[self._position(station, leg)] = self._flag(hinted[ref] == (station, leg))
                self.choices[station][Placement(*ref, leg)] = flag
                self.model.add_implication(flag, self.used[needed])
            self.model.add_exactly_one(flags.values())
            positions[ref] = self.model.new_int_var(min(flags), max(flags), "")
            self.model.add_hint(positions[ref], self._position(*hinted[ref]))
            self.model.add(positions[ref] == self.sum(list(flags.values()), list(flags)))
        for before, after in self.graph.edges:
            self.model.add(positions[before] <= positions[after])

    def _limit_load(self, station: int, walking: Any) -> None:
        choices = self.choices[station]
        load = self.sum(list(choices.values()), [self.times[task.ref] for task in choices])
        self.model.add(load + walking <= self.capacity * self.used[station])
        if station:
            self.model.add_implication(self.used[station], self.used[station - 1])

    def _any_of(self, flags: Iterable[Any], hinted: bool) -> Any:
        result = self._flag(hinted)
        self.model.add_bool_and([~flag for flag in flags]).only_enforce_if(~result)
        return result

    def _walking(self, station: int, by_row: Rows) -> Any:
        if not self.walk:
            return 0
        hinted = self.hint.stations[station].rows
        shared = self._flag(len(hinted) > 1)
        self.model.add(sum(self._any_of(flags.values(), row in hinted) for row, flags in by_row.items()) <= 1 + shared)
        return self.walk * shared

    def _limit_attributes(self, station: int) -> None:
        choices, tasks, rules = self.choices[station], self.problem.tasks, self.problem.rules
        for name, most in rules.kinds.items():
            by_kind = defaultdict(list)
            for task, flag in choices.items():
                by_kind[tasks[task.ref].kind(name)].append(flag)
            hinted = {tasks[task.ref].kind(name) for task in self.hint.stations[station].tasks}
            self.model.add(sum(self._any_of(flags, kind in hinted) for kind, flags in by_kind.items() if kind) <= most)
        for name, total in rules.sums.items():
            amounts = [to_micros(tasks[task.ref].amount(name)) for task in choices]
            self.model.add(self.sum(list(choices.values()), amounts) <= to_micros(total) * self.used[station])

    def _limit_peak(self, station: int, by_row: Rows, walking: Any) -> None:
        peak = walking
        for row, flags in by_row.items():
            worst = self.model.new_int_var(0, self.most_peak, "")
            for times in zip(*(self.model_times[ref] for ref in flags), strict=True):
                self.model.add(self.sum(list(flags.values()), times) <= worst)
            held = [
                task for task in self.hint.stations[station].tasks if self.problem.floor.row(task.line, task.leg) == row
            ]
            hinted = zip(*(self.model_times[task.ref] for task in held), strict=True)
            self.model.add_hint(worst, max(map(sum, hinted), default=0))
            peak += worst
        self.model.add(peak <= self.most_peak * self.used[station])

    def _limit_reach(self, station: int, by_row: Rows) -> None:
        floor = self.problem.floor
        if any(set(by_row) <= set(reach) for reach in floor.reaches):
            return
        hinted = next(reach for reach in floor.reaches if set(self.hint.stations[station].rows) <= set(reach))
        picked = {reach: self._flag(reach == hinted) for reach in floor.reaches}
        self.model.add_exactly_one(picked.values())
        for row, flags in by_row.items():
            for reach in floor.reaches:
                if row not in reach:
                    self.model.add_bool_and([~flag for flag in flags.values()]).only_enforce_if(picked[reach])


def cp_sat(problem: Problem, time_limit: float) -> Outcome:
    """Neither the hint nor building the model counts as its time. If it finds no plan, it is credited with the hint."""
    plan = solve(problem, method="weighted", time_limit=time_limit).plan
    model, library = Model(plan), ortools()
    solver = library.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = 1
    # On one core, presolve, probing and the LP cost this model more time than they save.
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.linearization_level = 0
    began = time.perf_counter()
    status = solver.solve(model.model)
    seconds = time.perf_counter() - began
    if status in (library.OPTIMAL, library.FEASIBLE):
        plan = model.plan(solver)
    elif status != library.UNKNOWN:
        raise RuntimeError(f"CP-SAT says {solver.status_name(status)} of a problem that has a plan")
    if wrong := violations(plan):
        raise RuntimeError(f"the CP-SAT model gave a wrong plan: {wrong[0].detail}")
    return Outcome(plan.metrics.stations, status == library.OPTIMAL, seconds)
