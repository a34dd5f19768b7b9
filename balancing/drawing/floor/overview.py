"""The whole floor at a glance: unbroken conveyors with their turn, and each station beside the belts it serves."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from balancing.drawing.common import captions
from balancing.drawing.common.canvas import Canvas
from balancing.drawing.common.language import _
from balancing.drawing.common.text import SMALL, SMALL_STRONG, TINY, clean
from balancing.drawing.common.theme import ALARM, LINE_COLOURS, MARGIN, MUTED, PAPER, SHARED_COLOURS, WIDEST, Colours
from balancing.drawing.floor.cards import Band, filled_share
from balancing.drawing.floor.conveyors import BELT, ENTRY, Strip, draw_conveyors, exit_room
from balancing.drawing.floor.grid import FloorColumn, Stand, row_count
from balancing.plan import Plan

# The rows whose own stations stand above the belt. Operators stand inside a U, and leave the shared aisles free.
_ABOVE = {"straight": (), "u": (2, 4), "parallel": (1,), "double_u": (1, 3)}
_BEND = 44
_NESTING = 44
_CLEARANCE = 16  # Between stations that stand back to back.
_BETWEEN_BELTS = 30  # The least, which leaves room for the labels at a conveyor's ends.
_WIDEST_PITCH = 150
_WIDEST_BOX = 96
_LEAST_TEXT_WIDTH = 14  # Of a box with a label that reads upwards.
_ARROW_PITCH = 56
_SCALE_PITCH = 72


class _Tiles:
    """The stations' boxes. As the floor gets longer their texts turn upwards, and then they have none."""

    def __init__(self, plan: Plan, pitch: float) -> None:
        self.plan = plan
        self.width = min(_WIDEST_BOX, pitch - min(12, max(pitch / 8, 2)) if pitch > 4 else pitch)
        label = SMALL_STRONG.widest(captions.short_label(station.label) for station in plan.stations)
        name = min(84, SMALL.widest(clean(station.operator or "") for station in plan.stations))
        self.labelled = self.width >= _LEAST_TEXT_WIDTH
        self._upwards = self.width < max(label, min(name, 44)) + 6
        self._label_length, self._name_length = label, name
        self.height: float = 20
        if self.labelled:
            self.height = 16 + label + (name and name + 6) if self._upwards else 32 + 14 * bool(name)

    def draw(self, canvas: Canvas, stand: Stand, middle: float, band: Band) -> None:
        station, colours = stand.station, _colours(self.plan, stand)
        left, y = middle - self.width / 2, (band.top + band.bottom) / 2
        with canvas.group("tile", captions.station_tooltip(self.plan, station), station=station.number):
            fill = colours.tint if station.tasks else PAPER
            canvas.rect(left, band.top, self.width, band.bottom - band.top, fill=fill, **stand.frame(colours.edge, 1))
            label, name = captions.short_label(station.label), station.operator or ""
            if self._upwards:
                start = y + self.height / 2 - 8
                canvas.text(middle, start, label, SMALL_STRONG, upwards=True)
                name = SMALL.fit(name, self._name_length)
                canvas.text(middle, start - self._label_length - 6, name, SMALL, upwards=True)
                return
            top, length = y - self.height / 2, self.width - 10
            canvas.text(middle, top + 12, label, SMALL_STRONG, anchor="middle")
            canvas.text(middle, top + 26, SMALL.fit(name, self.width - 6), SMALL, anchor="middle")
            ink = ALARM if self.plan.idle(station) < 0 else colours.edge
            canvas.rect(left + 5, top + self.height - 9, length, 4, fill=PAPER)
            canvas.rect(left + 5, top + self.height - 9, length * filled_share(self.plan, station), 4, fill=ink)


def width_to_scale(plan: Plan, columns: int) -> float:
    return min(WIDEST, 2 * MARGIN + ENTRY + _SCALE_PITCH * columns + exit_room(plan.problem, _BEND, _NESTING))


def draw_overview(canvas: Canvas, plan: Plan, columns: Sequence[FloorColumn], top: float) -> float:
    """Returns the height at which it ends."""
    left = MARGIN + ENTRY
    room = canvas.width - MARGIN - exit_room(plan.problem, _BEND, _NESTING) - left
    pitch = min(_WIDEST_PITCH, room / len(columns))
    tiles = _Tiles(plan, pitch)
    heights, bottom = _belt_heights(plan, tiles.height, top)
    right = left + pitch * len(columns)
    step = math.ceil(_ARROW_PITCH / pitch)
    arrows = [MARGIN + ENTRY / 2, *(left + pitch * index for index in range(step, len(columns), step))]
    strip = Strip(heights, arrows, right, first=True, last=True, bend=_BEND, nesting=_NESTING)

    with canvas.group("overview"):
        draw_conveyors(canvas, plan.problem, strip)
        plain: dict[str, list[str]] = defaultdict(list)  # Boxes without text, as path data by colour.
        for index, column in enumerate(columns):
            middle = left + pitch * (index + 0.5)
            for stand in column.stands:
                band = _band(plan, stand, heights, tiles.height)
                if tiles.labelled:
                    tiles.draw(canvas, stand, middle, band)
                elif stand.station.tasks:
                    colour = ALARM if stand.flawed else _colours(plan, stand).edge
                    plain[colour].append(f"M{middle:.2f} {band.top:.0f}V{band.bottom:.0f}")
        for colour, boxes in plain.items():
            canvas.path("".join(boxes), stroke=colour, stroke_width=round(tiles.width, 2), stroke_opacity=0.7)
        _draw_column_numbers(canvas, columns, left, pitch, bottom + 14)
    return bottom + 22


def _colours(plan: Plan, stand: Stand) -> Colours:
    return SHARED_COLOURS if len(stand.rows) > 1 else LINE_COLOURS[plan.problem.floor.rows[stand.rows[0] - 1][0]]


def _belt_heights(plan: Plan, box: float, top: float) -> tuple[dict[int, float], float]:
    """The middle of each row's belt, and the height at which the floor ends."""
    above, rows = _ABOVE[plan.problem.layout], row_count(plan.problem)
    heights = {1: top + max(box * (1 in above), 22) + BELT / 2}
    for row in range(2, rows + 1):
        boxes = (row - 1 not in above) + (row in above)
        shared = (row - 1, row) in plan.problem.floor.reaches and plan.metrics.shared_stations > 0
        aisle = max(boxes * box + _CLEARANCE * (1 + (boxes == 1)), box * shared, _BETWEEN_BELTS)
        heights[row] = heights[row - 1] + BELT + aisle
    return heights, heights[rows] + BELT / 2 + max(box * (rows not in above), 6)


def _band(plan: Plan, stand: Stand, heights: Mapping[int, float], box: float) -> Band:
    """A station touches each belt that it serves."""
    first, last = heights[stand.rows[0]], heights[stand.rows[-1]]
    if len(stand.rows) > 1:
        return Band(first + BELT / 2, last - BELT / 2)
    if stand.rows[0] in _ABOVE[plan.problem.layout]:
        return Band(first - BELT / 2 - box, first - BELT / 2)
    return Band(first + BELT / 2, first + BELT / 2 + box)


def _draw_column_numbers(canvas: Canvas, columns: Sequence[FloorColumn], left: float, pitch: float, y: float) -> None:
    needed = (TINY.width(str(columns[-1].number)) + 12) / pitch
    step = next(each for power in range(9) for each in (10**power, 2 * 10**power, 5 * 10**power) if each >= needed)
    canvas.text(MARGIN, y, TINY.fit(_("Column"), ENTRY - 16), TINY, fill=MUTED)
    for index in range(step - 1, len(columns), step):
        canvas.text(left + pitch * (index + 0.5), y, str(columns[index].number), TINY, fill=MUTED, anchor="middle")
