"""The load chart (yamazumi): a stacked bar for each station, and the cycle time across them."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from balancing.drawing.common import captions
from balancing.drawing.common.axes import ticks
from balancing.drawing.common.canvas import Canvas, point
from balancing.drawing.common.text import SMALL, SMALL_STRONG, STRONG, clean, counted, number
from balancing.drawing.common.theme import (
    ALARM,
    ALARM_TINT,
    FAINT,
    INK,
    LINE_COLOURS,
    MARGIN,
    MOST_DETAILED_STATIONS,
    MUTED,
    NATURAL_WIDTH,
    OUTLINE,
    PAPER,
    WIDEST,
)
from balancing.plan import Plan, Station

_NAME = "Load chart"
_PLOT_HEIGHT = 300
_LEADING = 14
_NAMED_PITCH = 88  # Gives a bar room for two words of a name on a line.
_MOST_SEGMENTS = 40  # In one bar. With more tasks, it shows each line's share.


class _Segment(NamedTuple):
    line: int
    work: Fraction
    label: str
    name: str
    tooltip: str


class _Plot(NamedTuple):
    left: float
    right: float
    top: float
    longest: float  # The time at the top.

    @property
    def bottom(self) -> float:
        return self.top + _PLOT_HEIGHT

    def y(self, time: float) -> float:
        return self.bottom - _PLOT_HEIGHT * time / self.longest


def load_chart(plan: Plan) -> str:
    """The loads as SVG. A bar shows the load of one operator, so that one cycle time runs across them all."""
    left = MARGIN + max(60, SMALL.widest(map(number, ticks(_longest(plan)))) + 8)
    notes = captions.pace_notes(plan)
    if any(station.operators > 1 for station in plan.stations):
        notes.append("Where several operators share a station, its bar is its load divided among them.")
    if _is_overloaded(plan):
        notes.append("A bar that reaches into the red band is overloaded, and its idle time is below 0.")

    if len(plan.stations) > MOST_DETAILED_STATIONS:
        canvas = Canvas(WIDEST)
        top = _draw_profile(canvas, plan, left, captions.draw_heading(canvas, plan, _NAME))
        notes.append("Too many stations to show their tasks. Each line's share of the load is shown.")
    else:
        per_panel, pitch = _fit_bars(plan, left + MARGIN)
        canvas = Canvas(max(captions.NARROWEST, left + per_panel * pitch + MARGIN))
        top = captions.draw_heading(canvas, plan, _NAME)
        for start in range(0, len(plan.stations), per_panel):
            if start:
                canvas.allow_break(top)
            top = _draw_panel(canvas, plan, plan.stations[start : start + per_panel], left, top, pitch)
        if not all(plan.problem.work.values()):
            notes.append("A diamond marks tasks that take no time.")

    description = (
        f"{captions.summary(plan, ', ')}. A stacked bar for each station. The largest load of an operator is "
        f"{number(plan.metrics.max_load)} {captions.unit(plan)}, and the idle time is "
        f"{number(plan.metrics.idle_time)} {captions.unit(plan)} in all."
    )
    return canvas.finish(captions.draw_notes(canvas, top, notes), captions.title(plan, _NAME), description)


def _is_overloaded(plan: Plan) -> bool:
    """No solver's plan is, but the stations as they stand today may be."""
    return plan.metrics.max_load > plan.cycle_time


def _longest(plan: Plan) -> float:
    return max(float(plan.cycle_time), float(plan.metrics.max_load))


def _fit_bars(plan: Plan, frame: float) -> tuple[int, float]:
    """The bars in a panel, and the distance from one to the next."""
    figures = SMALL.widest(number(time) for station in plan.stations for time in (station.load, plan.idle(station)))
    ids = SMALL_STRONG.widest(clean(ref.id) for ref in plan.problem.tasks)
    least = max(42, figures + 8, min(ids, 72) + 16)
    count = len(plan.stations)
    per_panel = math.ceil(count / math.ceil(count / int((WIDEST - frame) / least)))
    width = min(WIDEST, max(NATURAL_WIDTH, frame + _NAMED_PITCH * count))
    return per_panel, max(least, min(170, (width - frame) / per_panel))


def _draw_axes(canvas: Canvas, plan: Plan, plot: _Plot) -> None:
    if _is_overloaded(plan):
        excess = plot.y(float(plan.cycle_time)) - plot.top
        canvas.rect(plot.left, plot.top, plot.right - plot.left, excess, fill=ALARM_TINT)
    for value in ticks(plot.longest):
        y = plot.y(value)
        canvas.line((plot.left, y), (plot.right, y), stroke=FAINT if value else OUTLINE)
        canvas.text(plot.left - 8, y, number(value), SMALL, fill=MUTED, anchor="end")
    canvas.text(plot.left - 8, plot.top - 18, f"Time, {captions.unit(plan)}", SMALL, fill=MUTED, anchor="end")


def _draw_cycle_time(canvas: Canvas, plan: Plan, plot: _Plot) -> None:
    def dashes(left: float, right: float, y: float) -> None:
        canvas.line((left, y), (right, y), stroke=INK, stroke_width=2, stroke_dasharray="8 4")

    x = plot.left + 4
    with canvas.group("cycle-time"):
        dashes(plot.left, plot.right, plot.y(float(plan.cycle_time)))
        if _is_overloaded(plan):  # The line is no longer next to its label.
            dashes(x, x + 32, plot.top - 18)
            x += 38
        canvas.text(x, plot.top - 18, f"Cycle time {captions.cycle_time(plan)}", STRONG)


def _draw_panel(
    canvas: Canvas, plan: Plan, stations: Sequence[Station], left: float, top: float, pitch: float
) -> float:
    """Draws some of the bars, with their figures below. Returns the height at which they end."""
    plot = _Plot(left, left + pitch * len(stations), top + 38, _longest(plan))
    _draw_axes(canvas, plan, plot)
    if _is_overloaded(plan):  # Behind the bars, so that it strikes out no label.
        _draw_cycle_time(canvas, plan, plot)
    table = {
        "Load": [number(station.load) for station in stations],
        "Idle": [number(plan.idle(station)) for station in stations],
    }
    if any(station.operators > 1 for station in plan.stations):
        table["Operators"] = [str(station.operators) for station in stations]
    for row, heading in enumerate(["Station", *table]):
        canvas.text(left - 8, plot.bottom + 20 + 19 * row, heading, SMALL, fill=MUTED, anchor="end")

    width = pitch - max(4, 0.12 * pitch)
    for index, station in enumerate(stations):
        middle = left + pitch * (index + 0.5)
        with canvas.group("station", captions.station_tooltip(plan, station)):
            _draw_bar(canvas, plan, station, middle, plot, width)
            badge = middle - captions.badge_width(station.number) / 2
            captions.draw_badge(canvas, badge, plot.bottom + 20, station.number)
            ink = ALARM if plan.idle(station) < 0 else INK
            for row, figures in enumerate(table.values(), 1):
                canvas.text(middle, plot.bottom + 20 + 19 * row, figures[index], SMALL, fill=ink, anchor="middle")
    if not _is_overloaded(plan):
        _draw_cycle_time(canvas, plan, plot)
    return plot.bottom + 34 + 19 * len(table)


def _line_shares(plan: Plan, station: Station) -> list[_Segment]:
    shares = []
    for line in range(1, len(plan.problem.lines) + 1):
        if works := [plan.problem.work[task.ref] for task in station.tasks if task.line == line]:
            tasks = counted(len(works), "task")
            shares.append(_Segment(line, sum(works, Fraction(0)), tasks, "", f"{tasks} of line {line}"))
    return shares


def _segments(plan: Plan, station: Station) -> list[_Segment]:
    if len(station.tasks) > _MOST_SEGMENTS:
        return _line_shares(plan, station)
    problem = plan.problem
    return [
        _Segment(ref.line, problem.work[ref], ref.id, problem.tasks[ref].name, captions.task_tooltip(plan, ref))
        for ref in (task.ref for task in station.tasks)
    ]


def _draw_bar(canvas: Canvas, plan: Plan, station: Station, middle: float, plot: _Plot, width: float) -> None:
    scale = _PLOT_HEIGHT / (plot.longest * station.operators)
    left, bottom = middle - width / 2, plot.bottom
    instant: dict[float, list[str]] = {}
    for segment in _segments(plan, station):
        if not segment.work:
            instant.setdefault(bottom, []).append(segment.tooltip)
            continue
        height = float(segment.work) * scale
        bottom -= height
        colours = LINE_COLOURS[segment.line]
        with canvas.group("task", segment.tooltip):
            canvas.rect(left, bottom, width, height, fill=colours.solid, stroke=PAPER, stroke_width=min(1, height / 4))
            labels = _labels(segment, captions.unit(plan), width - 5, int((height - 1) / _LEADING))
            for index, label in enumerate(labels):
                y = bottom + height / 2 + _LEADING * (index - (len(labels) - 1) / 2)
                canvas.text(middle, y, label, SMALL if index else SMALL_STRONG, fill=colours.on_solid, anchor="middle")
    for y, tooltips in instant.items():
        with canvas.group("task", "; ".join(tooltips)):
            canvas.path(f"M{point(left + width, y - 4)}l4 4l-4 4l-4 -4z", fill=PAPER, stroke=INK)


def _labels(segment: _Segment, unit: str, room: float, lines: int) -> list[str]:
    """As much of the id, the time and the name as a segment has room for, in that order of need."""
    time = [form for form in (f"{number(segment.work)} {unit}", number(segment.work)) if SMALL.width(form) <= room][:1]
    name = SMALL.wrap(segment.name, room, min(4, lines - 2)) if room >= 54 else []
    return [SMALL_STRONG.fit_id(segment.label, room), *name, *time][:lines]


def _draw_profile(canvas: Canvas, plan: Plan, left: float, top: float) -> float:
    """Draws all the bars side by side as one outline for each line. Returns the height at which they end."""
    plot = _Plot(left, canvas.width - MARGIN - 8, top + 38, _longest(plan))
    _draw_axes(canvas, plan, plot)
    pitch = (plot.right - left) / len(plan.stations)
    shares = [_line_shares(plan, station) for station in plan.stations]
    for line in range(len(plan.problem.lines), 0, -1):  # Line 1's outline covers the foot of the total's.
        steps = []
        for station, segments in zip(plan.stations, shares, strict=True):
            work = sum(float(segment.work) for segment in segments if segment.line <= line)
            y = plot.y(work / station.operators)
            steps.append(f"V{y:.1f}H{left + pitch * station.number:.2f}")
        canvas.path(f"M{point(left, plot.bottom)}{''.join(steps)}V{plot.bottom:.1f}z", fill=LINE_COLOURS[line].solid)
    canvas.text(left - 14, plot.bottom + 18, "Station", SMALL, fill=MUTED, anchor="end")
    for value in ticks(len(plan.stations), least_step=1):
        x = left + pitch * (max(1, value) - 0.5)
        canvas.line((x, plot.bottom), (x, plot.bottom + 5), stroke=OUTLINE)
        canvas.text(x, plot.bottom + 18, number(max(1, value)), SMALL, anchor="middle")
    _draw_cycle_time(canvas, plan, plot)
    return plot.bottom + 32
