"""The plans that a run has before any search: the caller's, and the one that is on the floor."""

from dataclasses import replace

from balancing.baseline import homes
from balancing.plan import Plan
from balancing.plans.build import lay_out
from balancing.plans.check import violations
from balancing.plans.evaluate import GivenStation, GivenTask, evaluate
from balancing.problem import MAX_STATIONS, Problem


def valid_start(problem: Problem, start: Plan) -> Plan | None:
    """The same stations as a plan for this problem, if they are a valid one."""
    if violations(replace(start, problem=problem)):
        return None
    operators = [station.operator if problem.crew else None for station in start.stations]
    return lay_out(problem, start.cycle_time, [station.tasks for station in start.stations], operators=operators)


def baseline_plan(problem: Problem) -> Plan | None:
    """The baseline, if it is a valid plan for this problem."""
    places, baseline = homes(problem), problem.baseline or {}
    if len(places) < len(problem.tasks):
        return None
    offset = max(place for ref, place in places.items() if ref.line == 1) if problem.separate_lines else 0
    held: dict[int, list[GivenTask]] = {}
    operators = {}
    for ref, place in places.items():
        held.setdefault(number := place + offset * (ref.line - 1), []).append(GivenTask(ref.id, ref.line))
        operators[number] = problem.baseline_operators.get(baseline[ref])
    if max(held) > MAX_STATIONS:
        return None
    # An empty station is closed unless it keeps the numbers of those behind it: for a window, or at no cost.
    keeps_gaps = problem.match == "number" and problem.station_count is not None
    gaps_until = MAX_STATIONS if keeps_gaps else max((window.first for window in problem.rules.windows), default=1)
    given, number = [], 0
    for old in sorted(held):
        number = max(number + 1, min(old, gaps_until))
        given.append(GivenStation(tuple(held[old]), number, operator=operators[old]))
    evaluation = evaluate(problem, given)
    return evaluation.plan if evaluation.valid else None
