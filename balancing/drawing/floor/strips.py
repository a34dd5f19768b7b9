"""The floor in detail: each station across the rows that it serves. A long floor is cut into strips."""

import math
from collections.abc import Sequence

from balancing.drawing.common.canvas import Canvas
from balancing.drawing.common.language import _
from balancing.drawing.common.text import SMALL
from balancing.drawing.common.theme import FAINT, MARGIN, MUTED, NATURAL_WIDTH, WIDEST
from balancing.drawing.floor.cards import Band, Blocks, Cards
from balancing.drawing.floor.conveyors import ENTRY, Strip, draw_conveyors, exit_room
from balancing.drawing.floor.grid import FloorColumn, Stand, row_count
from balancing.plan import Plan

_AISLE = 10  # Between a station and the one on the next row.
_ROW_PITCH = 52  # The least, which leaves room for the labels at a conveyor's ends.


def fit_strips(plan: Plan, look: Cards | Blocks, count: int) -> tuple[int, float, float]:
    """The columns in a strip, a station's width, and a strip's. Stations get narrower before the floor is cut."""
    frame = 2 * MARGIN + ENTRY + exit_room(plan.problem) - look.gap
    if frame + count * (look.least_width + look.gap) <= WIDEST:
        filling = (NATURAL_WIDTH - frame) / count - look.gap
        per_strip, width = count, max(look.least_width, min(filling, 1.4 * look.best_width))
    else:
        most = int((WIDEST - frame) / ((look.least_width + look.best_width) / 2 + look.gap))
        per_strip = math.ceil(count / math.ceil(count / most))
        width = min(look.best_width, (WIDEST - frame) / per_strip - look.gap)
    return per_strip, width, frame + per_strip * (width + look.gap)


def draw_strips(
    canvas: Canvas, plan: Plan, look: Cards | Blocks, columns: Sequence[FloorColumn], per_strip: int, top: float
) -> float:
    """Returns the height at which the strips end."""
    for start in range(0, len(columns), per_strip):
        shown, last = columns[start : start + per_strip], start + per_strip >= len(columns)
        canvas.allow_break(top - 4)
        canvas.line((MARGIN, top), (canvas.width - MARGIN, top), stroke=FAINT)
        canvas.text(MARGIN, top + 13, _heading(shown, columns), SMALL, fill=MUTED)
        top = _draw_strip(canvas, plan, look, shown, top + 28, first=not start, last=last) + 14
    return top


def _heading(shown: Sequence[FloorColumn], columns: Sequence[FloorColumn]) -> str:
    first, last, count = shown[0].number, shown[-1].number, columns[-1].number
    if len(shown) == len(columns):
        return _("The stations in detail")
    if first == last:
        return _("Column {number} of {count}", number=first, count=count)
    return _("Columns {first}–{last} of {count}", first=first, last=last, count=count)


def _draw_strip(
    canvas: Canvas,
    plan: Plan,
    look: Cards | Blocks,
    columns: Sequence[FloorColumn],
    top: float,
    *,
    first: bool,
    last: bool,
) -> float:
    """Returns the height at which the strip ends."""
    lefts = [MARGIN + ENTRY + index * (look.width + look.gap) for index in range(len(columns))]
    bands = _bands(plan, look, [stand for column in columns for stand in column.stands], top)
    strip = Strip(
        heights={row: (band.top + band.bottom) / 2 for row, band in bands.items()},
        arrows=[MARGIN + ENTRY / 2, *(left - look.gap / 2 for left in lefts[1:])],
        right=lefts[-1] + look.width,
        first=first,
        last=last,
    )
    with canvas.group("strip"):
        draw_conveyors(canvas, plan.problem, strip)
        for column, left in zip(columns, lefts, strict=True):
            for stand in column.stands:
                look.draw(canvas, stand, left, bands)
    return max(bands[len(bands)].bottom, strip.heights[len(bands)] + _ROW_PITCH / 2)


def _bands(plan: Plan, look: Cards | Blocks, stands: Sequence[Stand], top: float) -> dict[int, Band]:
    """Each row is as tall as its fullest cell. A station's head lies above its last row."""
    bands: dict[int, Band] = {}
    lowest_middle = top + _ROW_PITCH / 2
    for row in range(1, row_count(plan.problem) + 1):
        height = max((look.cell_height(stand.station, row) for stand in stands if row in stand.rows), default=24)
        if any(stand.rows[-1] == row for stand in stands):
            top += look.head_height
        top = max(top, lowest_middle - height / 2)
        bands[row] = Band(top, top + height)
        lowest_middle = top + height / 2 + _ROW_PITCH
        top += height + _AISLE
    return bands
