"""Judging a user's own plan."""

from typing import Any

from balancing.plans.documents import evaluation_document
from balancing.plans.evaluate import evaluate
from service.backend import Backend
from service.operations.drafts import draft, stations_now
from service.schemas.loading import load
from service.schemas.requests import EvaluationRequestSchema
from service.store.paging import Document

_SCHEMA = EvaluationRequestSchema()


def evaluate_plan(backend: Backend, document: Any) -> Document:
    request = load(_SCHEMA, document, backend.settings)
    drafted = draft(backend, request)
    with drafted.pointing():
        problem = drafted.problem(request["layout"])
        stations = request["plan"].get("stations") or stations_now(problem, "/plan/current")
        return evaluation_document(evaluate(problem, stations))
