"""The conveyors of a floor plan: where they enter, turn and leave, and which way they run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from balancing.drawing.common.canvas import Canvas, point
from balancing.drawing.common.language import _, pgettext
from balancing.drawing.common.text import SMALL_STRONG
from balancing.drawing.common.theme import LINE_COLOURS, MARGIN
from balancing.problem import Problem

ENTRY = 72  # The room left of column 1.
BELT = 12
_TURN = 26  # From the last column to a conveyor's end or turn.


@dataclass(frozen=True)
class Strip:
    """A run of columns. A long floor is cut into strips that are drawn one below the other."""

    heights: Mapping[int, float]  # The middle of each row.
    arrows: Sequence[float]  # Places between the stations where a belt shows.
    right: float  # Where the last column ends.
    first: bool
    last: bool
    bend: float = 18  # The radius of the innermost turn.
    nesting: float = _TURN  # From the inner turn to the outer.


def exit_room(problem: Problem, bend: float = Strip.bend, nesting: float = Strip.nesting) -> float:
    """The room that the conveyors need right of the last column."""
    if problem.floor.row(1, "back") is None:
        return _TURN + 14
    return max(_TURN + 14, bend + 8 + nesting * (problem.layout == "double_u") + BELT / 2)


def draw_conveyors(canvas: Canvas, problem: Problem, strip: Strip) -> None:
    for line in range(1, len(problem.lines) + 1):
        front, back = (problem.floor.row(line, leg) for leg in ("front", "back"))
        assert front is not None
        with canvas.group("conveyor", _("Line {line}", line=line)):
            if back is None:
                _draw_straight(canvas, line, strip, strip.heights[front])
            else:
                _draw_u(canvas, line, strip, front, back)


def _draw_straight(canvas: Canvas, line: int, strip: Strip, y: float) -> None:
    end = strip.right + _TURN
    _draw_leg(canvas, line, strip, y, f"M{point(MARGIN, y)}H{end:.1f}")
    _draw_arrows(canvas, line, [(x, y, 1, 0) for x in strip.arrows])
    _draw_head(canvas, line, end, y, 1)
    if strip.last:
        canvas.text(end + 2, y - 21, pgettext("end of a conveyor", "out"), SMALL_STRONG, anchor="middle")


def _draw_u(canvas: Canvas, line: int, strip: Strip, front: int, back: int) -> None:
    top, bottom = strip.heights[front], strip.heights[back]
    nested = (back - front) // 2  # How many lines turn inside this one.
    arrows = [(x, top, 1, 0) for x in strip.arrows] + [(x, bottom, -1, 0) for x in strip.arrows]
    way_out = MARGIN + 11
    if strip.last:
        x = strip.right + strip.bend + 8 + strip.nesting * nested
        radius = min(strip.bend + strip.nesting * nested, (bottom - top) / 2)
        bend = f"a{point(radius, radius)} 0 0 1 "
        turn = f"H{x - radius:.1f}{bend}{point(radius, radius)}V{bottom - radius:.1f}{bend}{point(-radius, radius)}"
        arrows.append((x, (top + bottom) / 2, 0, 1))
    else:
        turn = f"H{strip.right + _TURN:.1f}M{point(strip.right + _TURN + 11, bottom)}"
    _draw_leg(canvas, line, strip, top, f"M{point(MARGIN, top)}{turn}H{way_out}")
    _draw_arrows(canvas, line, arrows)
    _draw_head(canvas, line, way_out, bottom, -1)
    if not strip.last:
        _draw_head(canvas, line, strip.right + _TURN, top, 1)
    _draw_label(canvas, bottom, _("Line {line} out", line=line) if strip.first else _("Line {line}", line=line))


def _draw_leg(canvas: Canvas, line: int, strip: Strip, entry: float, route: str) -> None:
    colours = LINE_COLOURS[line]
    canvas.path(route, stroke=colours.edge, stroke_width=BELT)
    canvas.path(route, stroke=colours.solid, stroke_width=BELT - 2)
    _draw_label(canvas, entry, _("Line {line} in", line=line) if strip.first else _("Line {line}", line=line))


def _draw_label(canvas: Canvas, y: float, text: str) -> None:
    canvas.text(MARGIN, y - 19, SMALL_STRONG.fit(text, ENTRY - 2), SMALL_STRONG)


def _draw_arrows(canvas: Canvas, line: int, arrows: Sequence[tuple[float, float, int, int]]) -> None:
    """Chevrons on the belt, each at x, y and pointing along dx, dy."""
    data = "".join(
        f"M{point(x - 2 * dx - 3 * dy, y - 2 * dy - 3 * dx)}L{point(x + 2 * dx, y + 2 * dy)}"
        f"L{point(x - 2 * dx + 3 * dy, y - 2 * dy + 3 * dx)}"
        for x, y, dx, dy in arrows
    )
    canvas.path(data, stroke=LINE_COLOURS[line].on_solid, stroke_width=1.6, stroke_linecap="round")


def _draw_head(canvas: Canvas, line: int, x: float, y: float, direction: int) -> None:
    colours = LINE_COLOURS[line]
    data = f"M{point(x, y - 5.5)}v-5l{11 * direction} 10.5l{-11 * direction} 10.5v-5"
    canvas.path(data, fill=colours.solid, stroke=colours.edge)
    canvas.line((x, y - 5), (x, y + 5), stroke=colours.solid, stroke_width=2)
