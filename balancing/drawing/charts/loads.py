"""The load chart (yamazumi): a stacked bar for each station, and the cycle time across them."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from gettext import NullTranslations
from itertools import accumulate
from typing import NamedTuple

from balancing.drawing.charts.bars import Bars, ModelBars, Plot, shares
from balancing.drawing.charts.colouring import Colouring, by_attribute, by_line
from balancing.drawing.common import captions
from balancing.drawing.common.axes import ticks
from balancing.drawing.common.canvas import Canvas, point
from balancing.drawing.common.flaws import Flaws
from balancing.drawing.common.language import _, pgettext, translated
from balancing.drawing.common.text import SMALL, SMALL_STRONG, STRONG, clean, number
from balancing.drawing.common.theme import (
    ALARM,
    ALARM_TINT,
    FAINT,
    INK,
    MARGIN,
    MOST_DETAILED_STATIONS,
    MUTED,
    NATURAL_WIDTH,
    OUTLINE,
    SHARED_COLOURS,
    WALK_COLOURS,
    WIDEST,
)
from balancing.plan import Plan, Station

_NAMED_PITCH = 88  # Gives a bar room for two words of a name on a line.
_ROW = 19  # Of the table under the bars.


class _Limit(NamedTuple):
    kind: str
    time: Fraction
    text: str
    colour: str
    dashes: str


def load_chart(plan: Plan, *, colour_by: str | None = None, translations: NullTranslations | None = None) -> str:
    """The loads as SVG, in the order of flow. A bar is one operator's load, so one cycle time runs across them all.

    `colour_by` names an attribute of the tasks. Raises `InvalidInput` if no task has it.
    """
    with translated(translations):
        return _LoadChart(plan, colour_by).draw()


class _LoadChart:
    def __init__(self, plan: Plan, colour_by: str | None) -> None:
        self._plan, self._colour_by = plan, colour_by
        self._colouring: Colouring = by_line(plan) if colour_by is None else by_attribute(plan, colour_by)
        self._flaws = Flaws(plan)
        self._bars = Bars(plan, self._colouring)
        self._limits = _limits(plan)
        self._capacity = Fraction(plan.cycle_time) * Fraction(plan.problem.max_utilisation)
        self._overloaded = plan.metrics.max_load > self._capacity
        highest = max(plan.metrics.max_load, *(limit.time for limit in self._limits))
        self._longest = float(max(highest, (plan.metrics.max_peak or 0) * Fraction(103, 100)))
        self._table = _table(plan)
        headings = [_("Station"), self._axis_name, *self._table, *map(number, ticks(self._longest))]
        self._left = MARGIN + max(52, SMALL.widest(headings)) + 8

    @property
    def _axis_name(self) -> str:
        return _("Time, {unit}", unit=captions.unit(self._plan))

    def draw(self) -> str:
        plan, notes = self._plan, self._notes()
        title = captions.title(plan, _("Load chart"))
        keys = self._colouring.keys + [(_("Walking"), WALK_COLOURS)] * bool(plan.metrics.walk_time)
        if len(plan.stations) > MOST_DETAILED_STATIONS:
            canvas = Canvas(WIDEST)
            top = self._draw_profile(canvas, captions.draw_heading(canvas, title, captions.summary(plan), keys))
            notes.append(_("Too many stations to show their tasks. Each colour's share of the load is shown."))
            if plan.problem.mixed:
                notes.append(_("The loads are means over the models. The thin line is each station's peak."))
        else:
            models = ModelBars(plan)
            per_panel, pitch = self._fit_bars(models.width)
            least = max(captions.NARROWEST, self._left + sum(map(_key_width, self._limits)) + MARGIN)
            canvas = Canvas(max(least, self._left + per_panel * pitch + MARGIN))
            top = captions.draw_heading(canvas, title, captions.summary(plan), keys)
            for start in range(0, len(plan.stations), per_panel):
                if start:
                    canvas.allow_break(top)
                top = self._draw_panel(canvas, plan.in_flow_order[start : start + per_panel], models, top, pitch)
            notes += models.notes
            if not all(plan.problem.work.values()):
                notes.append(_("A diamond marks tasks that take no time."))

        description = _(
            "A stacked bar for each station. The largest load of an operator is {load}, "
            "and the idle time is {idle} in all.",
            load=captions.timed(plan, plan.metrics.max_load),
            idle=captions.timed(plan, plan.metrics.idle_time),
        )
        framed = bool(self._flaws.stations) and len(plan.stations) <= MOST_DETAILED_STATIONS
        height = captions.draw_notes(canvas, top, notes, self._flaws.notes(framed=framed))
        return canvas.finish(height, title, f"{captions.summary(plan)}. {description}")

    def _notes(self) -> list[str]:
        notes = captions.pace_notes(self._plan)
        if self._colour_by is not None:
            notes.append(_("Coloured by {attribute}, with each value's share of the work.", attribute=self._colour_by))
        if any(station.operators > 1 for station in self._plan.stations):
            notes.append(_("Where several operators share a station, its bar is its load divided among them."))
        if self._plan.moves and len(self._plan.stations) <= MOST_DETAILED_STATIONS:
            notes.append(_("A white corner marks a task that has come from another station."))
        if self._overloaded:
            notes.append(_("A wide bar that reaches into the red band is overloaded."))
        return notes

    def _fit_bars(self, beside: float) -> tuple[int, float]:
        """The bars in a panel, and the distance from one to the next."""
        plan, frame, count = self._plan, self._left + MARGIN, len(self._plan.stations)
        figures = SMALL.widest(clean(cell(station)) for cell in self._table.values() for station in plan.stations)
        ids = SMALL_STRONG.widest(clean(ref.id) for ref in plan.problem.tasks)
        least = max(max(42, min(ids, 72) + 16) + beside, min(figures, 120) + 8, captions.widest_badge(plan) + 10)
        per_panel = math.ceil(count / math.ceil(count / int((WIDEST - frame) / least)))
        width = min(WIDEST, max(NATURAL_WIDTH, frame + (_NAMED_PITCH + beside) * count))
        return per_panel, max(least, min(170, (width - frame) / per_panel))

    def _draw_axes(self, canvas: Canvas, plot: Plot) -> None:
        if self._overloaded:
            canvas.rect(plot.left, plot.top, plot.right - plot.left, plot.y(self._capacity) - plot.top, fill=ALARM_TINT)
        for value in ticks(plot.longest):
            y = plot.y(value)
            canvas.line((plot.left, y), (plot.right, y), stroke=FAINT if value else OUTLINE)
            canvas.text(plot.left - 8, y, number(value), SMALL, fill=MUTED, anchor="end")
        canvas.text(plot.left - 8, plot.top - 18, self._axis_name, SMALL, fill=MUTED, anchor="end")

    def _draw_limits(self, canvas: Canvas, plot: Plot) -> None:
        x = plot.left + 4
        for limit in self._limits:
            y = plot.y(limit.time)
            with canvas.group(limit.kind):
                for start, end in (((plot.left, y), (plot.right, y)), ((x, plot.top - 18), (x + 32, plot.top - 18))):
                    canvas.line(start, end, stroke=limit.colour, stroke_width=2, stroke_dasharray=limit.dashes)
                canvas.text(x + 38, plot.top - 18, limit.text, STRONG, fill=limit.colour)
            x += _key_width(limit)

    def _draw_panel(
        self, canvas: Canvas, stations: Sequence[Station], models: ModelBars, top: float, pitch: float
    ) -> float:
        """Draws some of the bars, with their figures below. Returns the height at which they end."""
        plot = Plot(self._left, self._left + pitch * len(stations), top + 38, self._longest)
        self._draw_axes(canvas, plot)
        if self._overloaded:  # Behind the bars, so that they strike out no label.
            self._draw_limits(canvas, plot)
        first_row = plot.bottom + (28 if models.width else 20)
        for row, heading in enumerate([_("Station"), *self._table]):
            canvas.text(plot.left - 8, first_row + _ROW * row, heading, SMALL, fill=MUTED, anchor="end")

        gap = max(4, 0.12 * pitch)
        width = pitch - gap - models.width
        for index, station in enumerate(stations):
            left, middle = plot.left + pitch * index + gap / 2, plot.left + pitch * (index + 0.5)
            with canvas.group("station", captions.station_tooltip(self._plan, station), station=station.number):
                if station.number in self._flaws.stations:
                    height = _ROW * (len(self._table) + 1) + 6
                    canvas.rect(
                        middle - pitch / 2 + 2, first_row - 13, pitch - 4, height, stroke=ALARM, stroke_width=2.5
                    )
                self._bars.draw(canvas, station, plot, left, width)
                captions.draw_badge(canvas, middle - captions.badge_width(station.label) / 2, first_row, station.label)
                ink = ALARM if station.load > self._capacity * station.operators else INK
                for row, cell in enumerate(self._table.values(), 1):
                    text = SMALL.fit(cell(station), pitch - 8)
                    canvas.text(middle, first_row + _ROW * row, text, SMALL, fill=ink, anchor="middle")
                models.draw(canvas, station, plot, left + width)
        if not self._overloaded:
            self._draw_limits(canvas, plot)
        return first_row + 16 + _ROW * len(self._table)

    def _draw_profile(self, canvas: Canvas, top: float) -> float:
        """Draws all the bars side by side as one outline for each colour. Returns the height at which they end."""
        plot, stations = Plot(self._left, canvas.width - MARGIN - 16, top + 38, self._longest), self._plan.in_flow_order
        self._draw_axes(canvas, plot)
        pitch = (plot.right - plot.left) / len(stations)

        def outline(loads: Sequence[Fraction]) -> str:
            steps = (
                f"V{plot.y(load / station.operators):.1f}H{plot.left + pitch * place:.2f}"
                for place, (station, load) in enumerate(zip(stations, loads, strict=True), 1)
            )
            return f"M{point(plot.left, plot.bottom)}{''.join(steps)}V{plot.bottom:.1f}"

        keys = self._colouring.keys
        parts = [shares(self._plan, station, self._colouring) for station in stations]
        stacks = [list(accumulate(sum(own.get(key, ()), Fraction()) for key in range(len(keys)))) for own in parts]
        if self._plan.metrics.walk_time:
            canvas.path(outline([station.load for station in stations]), fill=WALK_COLOURS.solid, stroke=MUTED)
        for key in reversed(range(len(keys))):  # Each outline covers the foot of the one above it.
            canvas.path(outline([stack[key] for stack in stacks]), fill=keys[key][1].solid)
        if self._plan.problem.mixed:
            canvas.path(outline([station.peak or station.load for station in stations]), stroke=INK, stroke_width=0.6)
        canvas.text(plot.left - 24, plot.bottom + 18, _("Station"), SMALL, fill=MUTED, anchor="end")
        for place in (max(1, int(value)) for value in ticks(len(stations), least_step=1)):
            x = plot.left + pitch * (place - 0.5)
            canvas.line((x, plot.bottom), (x, plot.bottom + 5), stroke=OUTLINE)
            canvas.text(x, plot.bottom + 18, SMALL.fit_id(stations[place - 1].label, 46), SMALL, anchor="middle")
        self._draw_limits(canvas, plot)
        return plot.bottom + 32


def _limits(plan: Plan) -> list[_Limit]:
    problem, cycle = plan.problem, Fraction(plan.cycle_time)
    limits = [_Limit("cycle-time", cycle, _("Cycle time {time}", time=captions.cycle_time(plan)), INK, "8 4")]
    if problem.max_utilisation < 1:
        time = cycle * Fraction(problem.max_utilisation)
        text = _("Load limit {time}", time=captions.timed(plan, time))
        limits.append(_Limit("load-limit", time, text, ALARM, "2 3"))
    if problem.peak_limit is not None:
        time = cycle * Fraction(problem.peak_limit)
        text = _("Peak limit {time}", time=captions.timed(plan, time))
        limits.append(_Limit("peak-limit", time, text, SHARED_COLOURS.edge, "10 3 2 3"))
    return limits


def _key_width(limit: _Limit) -> float:
    return 38 + STRONG.width(limit.text) + 20


def _table(plan: Plan) -> dict[str, Callable[[Station], str]]:
    """The rows under the bars: each one's heading, and its cell for a station."""
    rows: dict[str, Callable[[Station], str]] = {}
    if plan.problem.crew:
        rows[_("Operator")] = lambda station: station.operator or ""
    rows[_("Load")] = lambda station: captions.figure(plan, station.load)
    if plan.metrics.walk_time:
        rows[_("Of it, walking")] = lambda station: captions.figure(plan, station.walk) if station.walk else ""
    rows[_("Idle")] = lambda station: captions.figure(plan, plan.idle(station))
    if plan.problem.mixed:
        rows[_("Peak")] = lambda station: captions.figure(plan, station.peak or 0)
    if any(station.operators > 1 for station in plan.stations):
        rows[pgettext("how many", "Operators")] = lambda station: str(station.operators)
    return rows
