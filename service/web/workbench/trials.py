"""What some tasks would make of each station that precedence lets them go to."""

from collections import ChainMap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from balancing.layout import Leg
from balancing.plan import Placement, Plan, Station
from balancing.plans.build import lay_out
from balancing.plans.check import Violation
from balancing.plans.check.loads import load_violations
from balancing.plans.check.rules import rule_violations
from balancing.plans.places import open_places
from balancing.problem import TaskRef
from service.web.workbench.edited import EditedPlan

_MOST_TRIED = 100  # On a long line, the nearest. Each trial takes a share of the time that a drag lasts.


class Trial(NamedTuple):
    number: int
    leg: Leg
    station: Station | None = None  # With the tasks. None if the place was not tried.
    violation: Violation | None = None  # The first that they would be part of.


def trials(edited: EditedPlan, tasks: Sequence[TaskRef]) -> Iterator[Trial]:
    places, plan = open_places(edited.problem, edited.stations, tasks), edited.evaluation.plan
    if plan is None:
        yield from (Trial(number, leg) for number, leg in places)
        return
    station_of = {task.ref: station for station in plan.stations for task in station.tasks}
    home = next((station_of[task].number for task in tasks if task in station_of), 1)
    places.sort(key=lambda place: abs(place[0] - home))
    tried, moving = places[: max(1, _MOST_TRIED // (1 + len(tasks) // 10))], set(tasks)
    for (number, leg), station in zip(tried, _stations_with(plan, tasks, tried), strict=True):
        alone = replace(plan, stations=(station,))
        found = *load_violations(alone), *rule_violations(alone, ChainMap(dict.fromkeys(tasks, station), station_of))
        yield Trial(number, leg, station, next((each for each in found if moving.intersection(each.tasks)), None))
    yield from (Trial(number, leg) for number, leg in places[len(tried) :])


def _stations_with(plan: Plan, tasks: Sequence[TaskRef], places: Sequence[tuple[int, Leg]]) -> Iterator[Station]:
    hosts, moving = [plan.stations[number - 1] for number, _leg in places], set(tasks)
    held = [
        [*(task for task in host.tasks if task.ref not in moving), *(Placement(*task, leg) for task in tasks)]
        for host, (_number, leg) in zip(hosts, places, strict=True)
    ]
    built = lay_out(plan.problem, plan.cycle_time, held, operators=[host.operator for host in hosts])
    for host, station in zip(hosts, built.stations, strict=True):
        yield replace(station, number=host.number, label=host.label)
