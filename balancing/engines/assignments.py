"""Between the algorithms' arrays and a `Plan`."""

from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from balancing.engines.arrays import BACK, FRONT, Assignment, Network
from balancing.layout import Leg
from balancing.plan import Placement, Plan
from balancing.plans.build import cycle_time_of, lay_out
from balancing.problem import Problem

_LEGS: dict[int, Leg] = {FRONT: "front", BACK: "back"}


def assemble(problem: Problem, network: Network, assignment: Assignment, cycle_time: Decimal) -> Plan:
    """A station works on its front rows first, and on each row in the order of the precedences."""
    order = sorted(network.order.tolist(), key=assignment.leg.tolist().__getitem__)
    return lay_out(problem, cycle_time, _placements(problem, assignment, order))


def least_cycle_of(problem: Problem, assignment: Assignment) -> Decimal:
    """The shortest cycle time that the assignment allows, where the problem seeks one."""
    return cycle_time_of(problem, _placements(problem, assignment, range(len(problem.tasks))))


def _placements(problem: Problem, assignment: Assignment, order: Iterable[int]) -> list[list[Placement]]:
    refs = list(problem.tasks)
    station, leg = assignment.station.tolist(), assignment.leg.tolist()
    stations: list[list[Placement]] = [[] for _ in range(max(station) + 1)]
    for task in order:
        stations[station[task]].append(Placement(refs[task].line, refs[task].id, _LEGS[leg[task]]))
    return stations


def assignment_of(plan: Plan) -> Assignment:
    places = {
        task.ref: (station.number - 1, FRONT if task.leg == "front" else BACK)
        for station in plan.stations
        for task in station.tasks
    }
    stations, legs = zip(*(places[ref] for ref in plan.problem.tasks), strict=True)
    return Assignment(np.array(stations, np.int64), np.array(legs, np.int64))
