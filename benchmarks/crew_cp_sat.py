"""A crew in any layout as one model for OR-Tools CP-SAT. Needs the `benchmarks` extra.

A Boolean gives a task to an operator, and each operator has a place of their own in the sequence of stations.
"""

import math
import time
from collections import defaultdict
from decimal import Decimal
from typing import Any, NamedTuple

import networkx as nx

from balancing.layout import Leg
from balancing.plan import Placement, Plan
from balancing.plans.build import cycle_time_of, lay_out
from balancing.plans.check import violations
from balancing.problem import Problem, TaskRef
from balancing.times import to_micros
from benchmarks.cp_sat import ortools


class CrewOutcome(NamedTuple):
    value: int | Decimal | None  # None with no plan.
    proved: bool  # The best, or with no plan, impossible.
    seconds: float


class CrewProgram:
    """The shortest cycle or the fewest operators, with at most one cycle time, and no rules, walking or machines."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.model, names = problem, ortools().CpModel(), list(problem.operators)
        own = {(ref, name): problem.operator_micros(ref, name) for ref in problem.tasks for name in names}
        micros = {pair: each for pair, each in own.items() if each is not None}
        tick = math.gcd(*micros.values()) or 1
        self.graph: nx.DiGraph[TaskRef] = nx.DiGraph()
        self.graph.add_nodes_from(problem.tasks)
        self.graph.add_edges_from(
            (TaskRef(ref.line, before), ref) for ref, task in problem.tasks.items() for before in task.predecessors
        )
        self.place = {name: self.model.new_int_var(0, len(names) - 1, "") for name in names}
        self.model.add_all_different(self.place.values())
        self.does: dict[str, dict[Placement, Any]] = {name: {} for name in names}
        self._give_tasks(set(micros))

        cycle, used = self.model.new_int_var(0, sum(micros.values()) // tick, ""), []
        for name, flags in self.does.items():
            self.model.add(sum(micros[task.ref, name] // tick * flag for task, flag in flags.items()) <= cycle)
            used.append(self._limit_reach(flags))
        self.model.add(sum(used) <= (problem.station_count or len(names)))
        if problem.given_cycle_time:
            self.model.add(cycle <= to_micros(problem.given_cycle_time) // tick)
        self.model.minimize(sum(used) if problem.given_cycle_time else cycle)

    def plan(self, solver: Any) -> Plan:
        order = {ref: place for place, ref in enumerate(nx.topological_sort(self.graph))}
        held = {name: [task for task, flag in flags.items() if solver.value(flag)] for name, flags in self.does.items()}
        names = sorted((name for name in held if held[name]), key=lambda name: solver.value(self.place[name]))
        if self.problem.separate_lines:
            names.sort(key=lambda name: held[name][0].line)
        stations = [sorted(held[name], key=lambda task: (task.leg == "back", order[task.ref])) for name in names]
        return lay_out(self.problem, cycle_time_of(self.problem, stations, names), stations, operators=names)

    def _give_tasks(self, able: set[tuple[TaskRef, str]]) -> None:
        end, position = 2 * len(self.place) - 1, {}
        for ref in self.problem.tasks:
            legs: list[Leg] = [leg for line, leg in self.problem.floor.rows if line == ref.line]
            position[ref], flags = self.model.new_int_var(0, len(legs) * len(self.place) - 1, ""), []
            for name, place in self.place.items():
                for leg in legs if (ref, name) in able else ():
                    flags.append(flag := self.model.new_bool_var(""))
                    self.does[name][Placement(*ref, leg)] = flag
                    self.model.add(position[ref] == (place if leg == "front" else end - place)).only_enforce_if(flag)
            self.model.add_exactly_one(flags)
        for before, after in self.graph.edges:
            self.model.add(position[before] <= position[after])

    def _limit_reach(self, flags: dict[Placement, Any]) -> Any:
        """Returns whether the operator works."""
        floor, by_row = self.problem.floor, defaultdict(list)
        for task, flag in flags.items():
            by_row[floor.row(task.line, task.leg)].append(flag)
        picked = {reach: self.model.new_bool_var("") for reach in floor.reaches if by_row.keys() & set(reach)}
        self.model.add_at_most_one(picked.values())
        for row, own in by_row.items():
            for flag in own:
                self.model.add_bool_or([~flag, *(pick for reach, pick in picked.items() if row in reach)])
        return sum(picked.values())


def crew_cp_sat(problem: Problem, time_limit: float) -> CrewOutcome:
    """Building the model does not count as its time."""
    program, library = CrewProgram(problem), ortools()
    solver = library.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 0
    began = time.perf_counter()
    status = solver.solve(program.model)
    seconds = time.perf_counter() - began
    if status not in (library.OPTIMAL, library.FEASIBLE):
        return CrewOutcome(None, status == library.INFEASIBLE, seconds)
    plan = program.plan(solver)
    if wrong := violations(plan):
        raise RuntimeError(f"the CP-SAT model gave a wrong plan: {wrong[0].detail}")
    return CrewOutcome(plan.value, status == library.OPTIMAL, seconds)
