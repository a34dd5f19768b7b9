"""A page that judges a plan without keeping it."""

from typing import Any

from flask import render_template
from markupsafe import Markup

from balancing.drawing import floor_plan, load_chart
from service.operations.evaluations import Judged
from service.web import paging
from service.web.language import _, translations

_MOST_DRAWN_TASKS = 1000  # An evaluation is not stored, so its drawings are part of the page.


def page(template: str, judged: Judged, **context: Any) -> str:
    """`template` extends evaluation.html."""
    plan, drawings = judged.evaluation.plan, {}
    if plan and len(plan.problem.tasks) <= _MOST_DRAWN_TASKS:
        for title, draw in ((_("Load chart"), load_chart), (_("Floor plan"), floor_plan)):
            drawings[title] = Markup(draw(plan, translations=translations()))  # The library has escaped its text.
    return render_template(
        template,
        problem=judged.problem,
        evaluation=judged.evaluation,
        stations=paging.part(plan.in_flow_order if plan else (), paging.ROWS),
        drawings=drawings,
        **context,
    )
