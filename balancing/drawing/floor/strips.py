"""The floor plan: the conveyors from above, and each station across the rows that it serves."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from balancing.drawing.common import captions
from balancing.drawing.common.canvas import Canvas
from balancing.drawing.common.text import SMALL
from balancing.drawing.common.theme import FAINT, MARGIN, MOST_DETAILED_STATIONS, MUTED, NATURAL_WIDTH, WIDEST
from balancing.drawing.floor.cards import Band, Blocks, Cards
from balancing.drawing.floor.conveyors import ENTRY, Strip, draw_conveyors, exit_room
from balancing.plan import Plan, Station

_NAME = "Floor plan"
_AISLE = 10  # Between a station and the one on the next row.
_ROW_PITCH = 52  # The least, which leaves room for the labels at a conveyor's ends.
_EMPTY_LANE = 38
_FLOWS = {
    "straight": "Units run from left to right.",
    "parallel": "Units run from left to right on both lines.",
    "u": "Units enter on the left, turn on the right and come back.",
    "double_u": "Line 1 is the outer U and line 2 the inner. Units enter on the left, turn on the right and come back.",
}


def floor_plan(plan: Plan) -> str:
    """The floor as SVG. One too long for a page is cut into strips, one below the other."""
    look = Cards(plan) if len(plan.stations) <= MOST_DETAILED_STATIONS else Blocks(plan)
    columns: dict[int, list[Station]] = defaultdict(list)
    for station in plan.stations:
        columns[station.column].append(station)
    count = max(columns)

    frame = 2 * MARGIN + ENTRY + exit_room(plan.problem) - look.gap
    per_strip, look.width = _fit_columns(look, count, frame)
    canvas = Canvas(max(captions.NARROWEST, frame + per_strip * (look.width + look.gap)))

    top = captions.draw_heading(canvas, plan, _NAME) + 10
    for start in range(1, count + 1, per_strip):
        shown = {column: columns[column] for column in range(start, min(start + per_strip, count + 1))}
        if start > 1:
            canvas.allow_break(top - 4)
        if per_strip < count:
            top = _draw_strip_heading(canvas, top, start, max(shown), count)
        top = _draw_strip(canvas, plan, look, shown, top, last=count in shown) + 14

    notes = [look.note, *captions.pace_notes(plan)]
    if plan.metrics.max_load > plan.cycle_time:
        notes.append("A thick red frame marks a station that is overloaded.")
    height = captions.draw_notes(canvas, top, notes)
    description = f"{captions.summary(plan, ', ')}. {_FLOWS[plan.problem.layout]} {look.note}"
    return canvas.finish(height, captions.title(plan, _NAME), description)


def _fit_columns(look: Cards | Blocks, count: int, frame: float) -> tuple[int, float]:
    """The columns in a strip, and a station's width. Stations get narrower before the floor is cut."""
    if frame + count * (look.least_width + look.gap) <= WIDEST:
        filling = (NATURAL_WIDTH - frame) / count - look.gap
        return count, max(look.least_width, min(filling, 1.4 * look.best_width))
    most = int((WIDEST - frame) / ((look.least_width + look.best_width) / 2 + look.gap))
    per_strip = math.ceil(count / math.ceil(count / most))
    return per_strip, min(look.best_width, (WIDEST - frame) / per_strip - look.gap)


def _draw_strip_heading(canvas: Canvas, top: float, start: int, end: int, count: int) -> float:
    label = f"Columns {start}–{end} of {count}" if start < end else f"Column {start} of {count}"
    canvas.line((MARGIN, top), (canvas.width - MARGIN, top), stroke=FAINT)
    canvas.text(MARGIN, top + 13, label + (", continued below" if end < count else ""), SMALL, fill=MUTED)
    return top + 28


def _draw_strip(
    canvas: Canvas, plan: Plan, look: Cards | Blocks, columns: Mapping[int, list[Station]], top: float, *, last: bool
) -> float:
    """Returns the height at which the strip ends."""
    pitch = look.width + look.gap
    lefts = {column: MARGIN + ENTRY + index * pitch for index, column in enumerate(columns)}
    bands = _bands(plan, look, [station for stations in columns.values() for station in stations], top)
    strip = Strip(
        heights={row: (band.top + band.bottom) / 2 for row, band in bands.items()},
        arrows=[MARGIN + ENTRY / 2, *(left - look.gap / 2 for left in list(lefts.values())[1:])],
        right=max(lefts.values()) + look.width,
        first=1 in columns,
        last=last,
    )
    draw_conveyors(canvas, plan.problem, strip)

    bottom = end = max(bands[len(bands)].bottom, strip.heights[len(bands)] + _ROW_PITCH / 2)
    for column, stations in columns.items():
        for station in stations:
            if station.rows:
                look.draw(canvas, station, lefts[column], bands)
        if empty := [station for station in stations if not station.rows]:
            look.draw_empty(canvas, empty, lefts[column], bottom + _AISLE)
            end = bottom + _AISLE + _EMPTY_LANE
    return end


def _bands(plan: Plan, look: Cards | Blocks, stations: Sequence[Station], top: float) -> dict[int, Band]:
    """Each row is as tall as its fullest cell. A station's head lies above its last row."""
    problem = plan.problem
    bands: dict[int, Band] = {}
    lowest_middle = top + _ROW_PITCH / 2
    for row, (line, _) in enumerate(problem.floor.rows, 1):
        if line > len(problem.lines):
            break
        height = max((look.cell_height(station, row) for station in stations if row in station.rows), default=24)
        if any(station.rows[-1:] == (row,) for station in stations):
            top += look.head_height
        top = max(top, lowest_middle - height / 2)
        bands[row] = Band(top, top + height)
        lowest_middle = top + height / 2 + _ROW_PITCH
        top += height + _AISLE
    return bands
