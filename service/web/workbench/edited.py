"""A plan in the editor, as the problem and the stations that the library judges and as requests for jobs."""

import heapq
from collections.abc import Sequence
from functools import cached_property

from balancing.layout import Leg
from balancing.plan import Plan
from balancing.plans.evaluate import Evaluation, evaluate
from balancing.plans.user_plan import GivenStation, GivenTask
from balancing.problem import Problem, TaskRef
from balancing.times import from_micros, to_micros, to_number, to_time
from service.schemas.loading import invalid
from service.store.paging import Document
from service.web.form import typed
from service.web.language import _
from service.web.workbench.opened import OpenedJob


class EditedPlan:
    """`plan` is in the script's form. Moves are counted from the plan of the job that was opened."""

    def __init__(self, job: OpenedJob, plan: Document) -> None:
        self.job, self._plan = job, plan
        self._goal = self._goal_of(job.request)
        self.request: Document = job.request | self._goal
        self.problem = job.problem(self._goal)
        self.refs = list(self.problem.tasks)

    @cached_property
    def stations(self) -> list[GivenStation]:
        return [
            GivenStation(self._tasks(station["tasks"]), number, operator=station["operator"], label=station["label"])
            for number, station in enumerate(self._plan["stations"], 1)
        ]

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.problem, self.stations)

    @property
    def headcount(self) -> int:
        return self.evaluation.plan.metrics.stations if self.evaluation.plan else len(self.stations)

    def ref(self, task: int) -> TaskRef:
        if task >= len(self.refs):
            raise invalid("/plan", "the plan has a task that the job lacks")
        return self.refs[task]

    def keeping(self) -> Document:
        """The request that keeps the plan as it is.

        The opened plan is its baseline, so that the job lists the moves. But a baseline knows a station by its tasks,
        and may then give it another label than the user saw. In that case the labels count for more than the list.
        """
        kept = self.request | {"method": "manual", "plan": {"stations": self._documents()}}
        if self.job.homes.keys().isdisjoint(self.refs):
            return kept
        compared = {"baseline": {"job_id": self.job.id, "match": "station"}}
        matched = evaluate(self.job.problem(self._goal | compared), self.stations)
        return kept | compared if _labels(matched) == _labels(self.evaluation) else kept

    def mending(self, station_count: int | None) -> Document:
        """The request that moves the fewest tasks, and none that is pinned."""
        placed = {task for station in self._plan["stations"] for task, _leg in station["tasks"]}
        pinned = [self.ref(task)._asdict() for task in self._plan["pinned"] if task in placed]
        return self.request | {
            "method": "search",
            "station_count": station_count,
            "baseline": {"stations": self._documents(), "match": "station"} if placed else None,
            "rules": self.request["rules"] | {"pinned": pinned},
        }

    def _goal_of(self, request: Document) -> Document:
        """Stations open and close freely. With no cycle time, the cycle is as short as the loads allow."""
        if text := self._plan["cycle_time"].strip():
            try:
                cycle_time = to_number(typed.number(text))
            except typed.Unreadable as error:
                raise invalid("/cycle_time", _("cycle time: %(fault)s", fault=error)) from None
            if cycle_time != given_cycle_time(request):
                return {"cycle_time": cycle_time, "demand": None, "station_count": None}
        if text or any(line.get("cycle_time") for line in request["lines"]):
            return {"station_count": None}
        return {"cycle_time": None, "demand": None, "station_count": len(self._plan["stations"]) + self.job.helpers}

    def _tasks(self, placed: Sequence[tuple[int, Leg]]) -> tuple[GivenTask, ...]:
        ordered = _in_working_order(self.problem, [(self.ref(task), leg) for task, leg in placed])
        return tuple(GivenTask(ref.id, ref.line, leg) for ref, leg in ordered)

    def _documents(self) -> list[Document]:
        return [
            {
                "label": station.label,
                "operator": station.operator,
                "tasks": [{"line": task.line, "id": task.id, "leg": task.leg} for task in station.tasks],
            }
            for station in self.stations
        ]


def given_cycle_time(request: Document) -> float | None:
    """The job's own, or the one that its demand comes to."""
    if demand := request.get("demand"):
        return to_number(from_micros(to_micros(to_time(demand["available_time"])) // demand["units"]))
    return request.get("cycle_time")


def script_plan(plan: Plan, problem: Problem) -> Document:
    """A plan's stations in the script's form, with those of its tasks that `problem` has."""
    index = {ref: task for task, ref in enumerate(problem.tasks)}
    stations = [
        {
            "key": station.number,
            "label": station.label,
            "operator": station.operator,
            "tasks": [[index[task.ref], task.leg] for task in station.tasks if task.ref in index],
        }
        for station in plan.stations
    ]
    return {"stations": stations, "shown": [station.number for station in plan.in_flow_order]}


def _labels(evaluation: Evaluation) -> list[str]:
    return [station.label for station in evaluation.plan.stations] if evaluation.plan else []


def _in_working_order(problem: Problem, placed: Sequence[tuple[TaskRef, Leg]]) -> list[tuple[TaskRef, Leg]]:
    """As they are listed, but that a task waits for its predecessors on the same leg."""
    turns = {each: turn for turn, each in enumerate(placed)}
    waiting = [0] * len(placed)
    successors: list[list[int]] = [[] for _each in placed]
    for turn, (ref, leg) in enumerate(placed):
        for name in problem.tasks[ref].predecessors:
            if (before := turns.get((TaskRef(ref.line, name), leg))) is not None:
                waiting[turn] += 1
                successors[before].append(turn)
    ready = [turn for turn, count in enumerate(waiting) if not count]
    order = []
    while ready:
        order.append(turn := heapq.heappop(ready))
        for later in successors[turn]:
            waiting[later] -= 1
            if not waiting[later]:
                heapq.heappush(ready, later)
    return [placed[turn] for turn in order]
