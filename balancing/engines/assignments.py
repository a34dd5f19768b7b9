"""Between the algorithms' arrays and a `Plan`."""

from decimal import Decimal

import numpy as np

from balancing.engines.arrays import BACK, FRONT, Assignment, Network
from balancing.layout import Leg
from balancing.plan import Placement, Plan
from balancing.plans.build import lay_out
from balancing.problem import Problem

_LEGS: dict[int, Leg] = {FRONT: "front", BACK: "back"}


def assemble(problem: Problem, network: Network, assignment: Assignment, cycle_time: Decimal) -> Plan:
    """A station works on its front rows first, and on each row in the order of the precedences."""
    refs = list(problem.tasks)
    station, leg = assignment.station.tolist(), assignment.leg.tolist()
    stations: list[list[Placement]] = [[] for _ in range(max(station) + 1)]
    for task in sorted(network.order.tolist(), key=leg.__getitem__):
        stations[station[task]].append(Placement(refs[task].line, refs[task].id, _LEGS[leg[task]]))
    return lay_out(problem, cycle_time, stations)


def assignment_of(plan: Plan) -> Assignment:
    places = {
        task.ref: (station.number - 1, FRONT if task.leg == "front" else BACK)
        for station in plan.stations
        for task in station.tasks
    }
    stations, legs = zip(*(places[ref] for ref in plan.problem.tasks), strict=True)
    return Assignment(np.array(stations, np.int64), np.array(legs, np.int64))
