"""The page that judges the stations as they stand today."""

from flask import render_template
from markupsafe import Markup

from balancing.drawing import floor_plan, load_chart
from balancing.plans.documents import plan_from_document
from service.api.context import backend
from service.operations import evaluations, products
from service.operations.drafts import draft
from service.schemas.loading import load
from service.schemas.requests import JobRequestSchema
from service.store.paging import Document
from service.web import paging
from service.web.job_form import JobForm

_SCHEMA = JobRequestSchema()
_MOST_DRAWN_TASKS = 1000  # An evaluation is not stored, so its drawings are part of the page.


def page(form: JobForm, document: Document, layout: str) -> str:
    request: Document = document | {"layout": layout, "baseline": None}
    evaluation = evaluations.evaluate_plan(backend(), request | {"plan": {"current": True}})
    lines = [products.get_product(backend(), line["product_id"]) for line in request["lines"]]
    small = sum(line["task_count"] for line in lines) <= _MOST_DRAWN_TASKS
    return render_template(
        "evaluation.html",
        form=form,
        layout=layout,
        lines=lines,
        evaluation=evaluation,
        stations=paging.part(evaluation["stations"], paging.ROWS),
        drawings=_drawings(request, evaluation) if small else {},
    )


def _drawings(request: Document, evaluation: Document) -> dict[str, Markup]:
    problem = draft(backend(), load(_SCHEMA, request, backend().settings)).problem(request["layout"])
    plan = plan_from_document(problem, evaluation)
    drawings = {"Load chart": load_chart(plan), "Floor plan": floor_plan(plan)}
    return {name: Markup(svg) for name, svg in drawings.items()}  # The library has escaped their text.
