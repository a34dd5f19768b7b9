"""Between the engine's arrays and a `Plan`."""

from typing import NamedTuple

import numpy as np

from balancing.engines.arrays import BACK, FRONT, Assignment, Network
from balancing.engines.assignments import assignment_of
from balancing.engines.fold import folded
from balancing.jit.decorators import Ints
from balancing.plan import Placement, Plan
from balancing.plans.build import cycle_time_of, lay_out
from balancing.problem import Problem


class Staffing(NamedTuple):
    station: Ints  # (n,) from 0
    leg: Ints  # (n,)
    operator: Ints  # (stations,)


def staffing_of(plan: Plan) -> Staffing:
    index = {operator.name: number for number, operator in enumerate(plan.problem.crew)}
    return Staffing(*assignment_of(plan), np.array([index[each.operator or ""] for each in plan.stations], np.int64))


def plan_of(problem: Problem, network: Network, staffing: Staffing) -> Plan:
    """At the problem's cycle time, or at the least that it allows."""
    if not (problem.baseline or problem.rules.windows):  # Folding changes the stations' numbers.
        staffing = _renumbered(staffing, folded(Assignment(staffing.station, staffing.leg), network))
    refs, station, leg = list(problem.tasks), staffing.station.tolist(), staffing.leg.tolist()
    stations: list[list[Placement]] = [[] for _ in staffing.operator]
    for task in sorted(network.order.tolist(), key=leg.__getitem__):
        stations[station[task]].append(
            Placement(refs[task].line, refs[task].id, "back" if leg[task] == BACK else "front")
        )
    names = [problem.crew[operator].name for operator in staffing.operator]
    return lay_out(problem, cycle_time_of(problem, stations, names), stations, operators=names)


def unmirrored(staffing: Staffing, line: Ints, separate: bool) -> Staffing:
    """Straight lines that were filled from their ends, in the order of flow. None of the stations is empty."""
    key = (line if separate else 0) * len(staffing.operator) - staffing.station
    return _renumbered(staffing, Assignment(np.unique(key, return_inverse=True)[1], np.full(len(line), FRONT)))


def _renumbered(staffing: Staffing, assignment: Assignment) -> Staffing:
    operator = staffing.operator.copy()
    operator[assignment.station] = staffing.operator[staffing.station]
    return Staffing(*assignment, operator)
