"""Judging a user's own plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from balancing.errors import InvalidInput
from balancing.plans.documents import evaluation_document
from balancing.plans.evaluate import Evaluation, evaluate
from balancing.plans.user_plan import GivenStation, GivenTask
from balancing.problem import Problem
from service.backend import Backend
from service.operations.drafts import draft
from service.operations.results import job_problem
from service.schemas.loading import load
from service.schemas.requests import EvaluationRequestSchema
from service.store.paging import Document

_SCHEMA = EvaluationRequestSchema()


@dataclass(frozen=True)
class Judged:
    problem: Problem
    stations: Sequence[GivenStation]
    evaluation: Evaluation


def evaluate_plan(backend: Backend, document: Any) -> Document:
    return evaluation_document(judge(backend, document).evaluation)


def judge(backend: Backend, document: Any) -> Judged:
    request = load(_SCHEMA, document, backend.settings)
    drafted = draft(backend, request)
    with drafted.pointing():
        problem = drafted.problem(request["layout"])
        stations = drafted.stations(problem)
        evaluation = evaluate(problem, stations)
    return Judged(problem, stations, replace(evaluation, warnings=(*drafted.warnings, *evaluation.warnings)))


def before(backend: Backend, job_id: str) -> Evaluation | None:
    """The job's baseline, judged by the job's own times and settings. None where it has none that can be judged."""
    problem = job_problem(backend, job_id)
    if problem.baseline is None:
        return None
    tasks: dict[int, list[GivenTask]] = {}
    for task, number in problem.baseline.items():
        if task in problem.tasks:
            tasks.setdefault(number, []).append(GivenTask(task.id, task.line))
    present = {number: name for number, name in problem.baseline_operators.items() if name in problem.operators}
    stations = [
        GivenStation(tuple(own), number, operator=present.get(number), label=problem.baseline_labels.get(number))
        for number, own in sorted(tasks.items())
    ]
    try:
        return evaluate(_without_baseline(problem), stations)
    except InvalidInput:
        return None


def _without_baseline(problem: Problem) -> Problem:
    """Pins and a headcount that is held have no meaning without it."""
    return replace(
        problem,
        baseline=None,
        baseline_labels={},
        baseline_operators={},
        match="number",
        rules=replace(problem.rules, pinned=()),
        station_count=None if problem.goal == "moves" else problem.station_count,
    )
