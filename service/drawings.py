"""A plan's three drawings, by the names that their files have."""

from gettext import NullTranslations
from typing import Literal

from balancing.drawing import floor_plan, load_chart, precedence_graph
from balancing.plan import Plan
from balancing.problem import TaskRef
from balancing.weights import weights

Drawing = Literal["layout", "loads", "precedence"]


def draw(
    plan: Plan, drawing: Drawing, *, colour_by: str | None = None, translations: NullTranslations | None = None
) -> str:
    """`colour_by`, an attribute of the tasks, is for the load chart alone."""
    if drawing == "layout":
        return floor_plan(plan, translations=translations)
    if drawing == "loads":
        return load_chart(plan, colour_by=colour_by, translations=translations)
    lines = enumerate(plan.problem.lines, 1)
    found = {TaskRef(number, each.id): each.weight for number, line in lines for each in weights(line.as_built)}
    return precedence_graph(plan, found, translations=translations)
