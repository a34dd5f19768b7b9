"""The floor plan: the whole floor at a glance, and under it each station with its tasks."""

from gettext import NullTranslations

from balancing.drawing.common import captions
from balancing.drawing.common.canvas import Canvas
from balancing.drawing.common.flaws import Flaws
from balancing.drawing.common.language import _, translated
from balancing.drawing.common.theme import MOST_DETAILED_STATIONS, SHARED_COLOURS
from balancing.drawing.floor.cards import Blocks, Cards
from balancing.drawing.floor.grid import columns_of
from balancing.drawing.floor.overview import draw_overview, width_to_scale
from balancing.drawing.floor.strips import draw_strips, fit_strips
from balancing.plan import Plan


def floor_plan(plan: Plan, *, translations: NullTranslations | None = None) -> str:
    """The floor as SVG, valid or not."""
    with translated(translations):
        flaws = Flaws(plan)
        columns = columns_of(plan, flaws.stations)
        look = Cards(plan) if len(plan.stations) <= MOST_DETAILED_STATIONS else Blocks(plan)
        per_strip, look.width, width = fit_strips(plan, look, len(columns))
        canvas = Canvas(max(captions.NARROWEST, width))

        title = captions.title(plan, _("Floor plan"))
        top = captions.draw_heading(canvas, title, captions.summary(plan), _keys(plan))
        top = draw_overview(canvas, plan, columns, top + 10)
        top = draw_strips(canvas, plan, look, columns, per_strip, top + 14)
        height = captions.draw_notes(
            canvas, top, [look.note, *captions.pace_notes(plan)], flaws.notes(framed=bool(flaws.stations))
        )
        return canvas.finish(height, title, f"{captions.summary(plan)}. {_flow(plan.problem.layout)} {look.note}")


def floor_overview(plan: Plan, *, translations: NullTranslations | None = None) -> str:
    """The floor without its tasks. Floors that fit a page have one scale, so their lengths can be compared."""
    with translated(translations):
        columns = columns_of(plan, Flaws(plan).stations)
        canvas = Canvas(width_to_scale(plan, len(columns)))
        bottom = draw_overview(canvas, plan, columns, 4)
        height = captions.draw_legend(canvas, bottom + 4, _keys(plan)) + 8
        title = captions.title(plan, _("Floor plan"))
        return canvas.finish(height, title, f"{captions.summary(plan)}. {_flow(plan.problem.layout)}")


def _keys(plan: Plan) -> list[captions.Key]:
    shared = [(_("Shared station, on two rows"), SHARED_COLOURS)] if plan.metrics.shared_stations else []
    return captions.line_keys(plan) + shared


def _flow(layout: str) -> str:
    if layout == "double_u":
        return _(
            "Line 1 is the outer U and line 2 the inner. Units enter on the left, turn on the right and come back."
        )
    if layout == "u":
        return _("Units enter on the left, turn on the right and come back.")
    return _("Units run from left to right.")
