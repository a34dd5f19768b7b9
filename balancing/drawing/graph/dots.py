"""The plain form of a very large precedence graph: a dot for each task, by its layer and its station."""

from collections.abc import Sequence

from balancing.drawing.common.axes import ticks
from balancing.drawing.common.canvas import Canvas, point
from balancing.drawing.common.language import _, ngettext
from balancing.drawing.common.text import SMALL, number
from balancing.drawing.common.theme import FAINT, LINE_COLOURS, MARGIN, MUTED, OUTLINE
from balancing.drawing.graph.layers import Ranked

_HEIGHT = 420
_MOST_ARCS = 3000


def draw_dots(
    canvas: Canvas, line: int, graph: Ranked, stations: Sequence[int | None], labels: Sequence[str], top: float
) -> float:
    """`stations` has each task's place in `labels`, from 1. Returns the height at which the drawing ends."""
    left, right, top = MARGIN + 64, canvas.width - MARGIN, top + 18
    layers, last = max(graph.layer) + 1, len(labels)

    def x(layer: float) -> float:
        return left + (right - left) * (layer - 0.5) / layers

    def y(station: float) -> float:
        return top + _HEIGHT * (station - 0.5) / last

    canvas.text(left - 8, top - 16, _("Station"), SMALL, fill=MUTED, anchor="end")
    for station in _marks(last):
        canvas.line((left, y(station)), (right, y(station)), stroke=FAINT)
        canvas.text(left - 8, y(station), SMALL.fit_id(labels[int(station) - 1], 72), SMALL, anchor="end")
    canvas.text(left - 16, top + _HEIGHT + 18, _("Layer"), SMALL, fill=MUTED, anchor="end")
    for layer in _marks(layers):
        canvas.line((x(layer), top), (x(layer), top + _HEIGHT + 5), stroke=FAINT)
        canvas.text(x(layer), top + _HEIGHT + 18, number(layer), SMALL, anchor="middle")

    dots = {node: point(x(graph.layer[node] + 1), y(station)) for node, station in enumerate(stations) if station}
    if graph.arc_count <= _MOST_ARCS:
        arcs = "".join(f"M{dots[node]}L{dots[other]}" for node in dots for other in graph.after[node] if other in dots)
        canvas.path(arcs, stroke=OUTLINE, stroke_width=0.4, stroke_opacity=0.6)
    else:
        remark = ngettext("{count} arc is not drawn.", "The {count} arcs are too many to draw.", graph.arc_count)
        canvas.text(right, top - 16, remark, SMALL, fill=MUTED, anchor="end")
    marks = "".join(f"M{dot}h.1" for dot in dict.fromkeys(dots.values()))
    canvas.path(marks, stroke=LINE_COLOURS[line].edge, stroke_width=3.5, stroke_linecap="round")
    return top + _HEIGHT + 32


def _marks(count: int) -> list[float]:
    return sorted({max(1, value) for value in ticks(count, least_step=1)})
