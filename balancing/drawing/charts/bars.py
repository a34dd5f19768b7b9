"""One station's bar in the load chart: its tasks and walking, and beside them each model's load."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from balancing.drawing.charts.colouring import Colouring
from balancing.drawing.common import captions
from balancing.drawing.common.canvas import Canvas, point
from balancing.drawing.common.language import _
from balancing.drawing.common.text import SMALL, SMALL_STRONG, TINY
from balancing.drawing.common.theme import ALARM, FAINT, INK, MUTED, OUTLINE, PAPER, WALK_COLOURS, Colours
from balancing.plan import Plan, Station
from balancing.problem import TaskRef

PLOT_HEIGHT = 300
_LEADING = 14
_CORNER = 11
_MOST_SEGMENTS = 40  # In one bar. With more tasks, it shows each colour's share.
_MOST_MODEL_BARS = 9  # So that one digit names each. More models are marks on one line.
_MODEL_PITCH = 8


class Plot(NamedTuple):
    left: float
    right: float
    top: float
    longest: float  # The time at the top.

    @property
    def bottom(self) -> float:
        return self.top + PLOT_HEIGHT

    def y(self, time: float | Fraction) -> float:
        return self.bottom - PLOT_HEIGHT * float(time) / self.longest


class Segment(NamedTuple):
    kind: str
    colours: Colours
    work: Fraction
    label: str
    name: str
    tooltip: str
    ref: TaskRef | None = None


def shares(plan: Plan, station: Station, colouring: Colouring) -> dict[int, list[Fraction]]:
    """The work of a station's tasks, by their place in the legend."""
    found = defaultdict(list)
    for task in station.tasks:
        found[colouring.key_of[task.ref]].append(captions.work(plan, station, task.ref))
    return dict(sorted(found.items()))


def _segments(plan: Plan, station: Station, colouring: Colouring) -> list[Segment]:
    segments = []
    if len(station.tasks) > _MOST_SEGMENTS:
        for key, works in shares(plan, station, colouring).items():
            name, colours = colouring.keys[key]
            segments.append(Segment("task", colours, sum(works, Fraction()), captions.tasks(len(works)), "", name))
    else:
        for ref in (task.ref for task in station.tasks):
            colours, name = colouring.keys[colouring.key_of[ref]][1], plan.problem.tasks[ref].name
            tooltip = captions.task_tooltip(plan, station, ref)
            segments.append(Segment("task", colours, captions.work(plan, station, ref), ref.id, name, tooltip, ref))
    if station.walk:
        tooltip = _("walks {time}", time=captions.timed(plan, station.walk))
        segments.append(Segment("walk", WALK_COLOURS, station.walk, _("Walking"), "", tooltip))
    return segments


class Bars:
    """The wide bars: a station's tasks and its walking, stacked."""

    def __init__(self, plan: Plan, colouring: Colouring) -> None:
        self._plan, self._colouring = plan, colouring
        self._moved = {move.task for move in plan.moves}

    def draw(self, canvas: Canvas, station: Station, plot: Plot, left: float, width: float) -> None:
        scale = PLOT_HEIGHT / (plot.longest * station.operators)
        bottom = plot.bottom
        instant: dict[float, list[str]] = {}
        for segment in _segments(self._plan, station, self._colouring):
            if not segment.work:
                instant.setdefault(bottom, []).append(segment.tooltip)
                continue
            height, colours = float(segment.work) * scale, segment.colours
            bottom -= height
            edge = colours.edge if segment.kind == "walk" else PAPER
            data: dict[str, str | int] = {"line": segment.ref.line, "task": segment.ref.id} if segment.ref else {}
            with canvas.group(segment.kind, segment.tooltip, **data):
                canvas.rect(
                    left, bottom, width, height, fill=colours.solid, stroke=edge, stroke_width=min(1, height / 4)
                )
                if segment.ref in self._moved:
                    side = min(_CORNER, height)
                    with canvas.group("moved"):
                        canvas.path(
                            f"M{point(left + 1, bottom + 1)}h{side:.1f}l{-side:.1f} {side:.1f}z", fill=PAPER, stroke=INK
                        )
                labels = _labels(self._plan, segment, width - 5, int((height - 3) / _LEADING))
                for index, label in enumerate(labels):
                    y = bottom + height / 2 + _LEADING * (index - (len(labels) - 1) / 2)
                    font = SMALL if index else SMALL_STRONG
                    canvas.text(left + width / 2, y, label, font, fill=colours.on_solid, anchor="middle")
        for y, tooltips in instant.items():
            with canvas.group("task", "; ".join(tooltips)):
                canvas.path(f"M{point(left + width, y - 4)}l4 4l-4 4l-4 -4z", fill=PAPER, stroke=INK)


def _labels(plan: Plan, segment: Segment, room: float, lines: int) -> list[str]:
    """As much of the id, the time and the name as a segment has room for, in that order of need."""
    forms = captions.timed(plan, segment.work), captions.figure(plan, segment.work)
    time = [form for form in forms if SMALL.width(form) <= room][:1]
    name = SMALL.wrap(segment.name, room, min(4, lines - 2)) if room >= 54 else []
    if segment.kind == "walk" and SMALL_STRONG.width(segment.label) > room:
        return time[:lines]
    return [SMALL_STRONG.fit_id(segment.label, room), *name, *time][: max(0, lines)]


class ModelBars:
    """A thin bar for each model that is built, numbered through the lines."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._built = [(line, *model) for line, mix in enumerate(plan.problem.shares, 1) for model in mix.items()]
        self._digits = {(line, model): digit for digit, (line, model, share) in enumerate(self._built, 1)}
        self._few = len(self._built) <= _MOST_MODEL_BARS
        most = max(len(self._loads(station)) for station in plan.stations) if self._built else 0
        self.width = _MODEL_PITCH * (most if self._few else 2) + 2 * bool(most)

    @property
    def notes(self) -> Sequence[str]:
        if not self._built:
            return []
        if self._few:
            names = (f"{digit} = {each[1]} ({captions.percent(each[2])})" for digit, each in enumerate(self._built, 1))
            notes = [_("A wide bar is the mean load. The thin bars are the models: {models}.", models=", ".join(names))]
        else:
            notes = [_("A wide bar is the mean load. Each mark beside it is the load of one model.")]
        return [*notes, _("A triangle is a station's peak: its cycle with the worst model on each of its rows.")]

    def draw(self, canvas: Canvas, station: Station, plot: Plot, left: float) -> None:
        if station.peak is None or not (loads := self._loads(station)):
            return
        for index, (digit, load) in enumerate(loads.items()):
            y, model = plot.y(load / station.operators), self._built[digit - 1][1]
            tooltip = _("{model}: {load}", model=model, load=captions.timed(self.plan, load))
            with canvas.group("model", tooltip):
                if self._few:
                    x = left + 2 + _MODEL_PITCH * index
                    canvas.rect(x, y, _MODEL_PITCH - 2, plot.bottom - y, fill=MUTED if index % 2 else OUTLINE)
                else:
                    canvas.line((left + 4, y), (left + self.width - 2, y), stroke=MUTED, stroke_width=1.5)
            if self._few:
                canvas.text(x + _MODEL_PITCH / 2 - 1, plot.bottom + 8, str(digit), TINY, fill=MUTED, anchor="middle")
        middle, y = left + 1 + (_MODEL_PITCH * len(loads) if self._few else self.width) / 2, plot.y(self._peak(station))
        if not self._few:
            canvas.line((middle, plot.y(max(loads.values()) / station.operators)), (middle, plot.bottom), stroke=FAINT)
        over = self._peak(station) > Fraction(self.plan.cycle_time) * Fraction(self.plan.problem.peak_limit or 1)
        with canvas.group("peak", _("Peak {time}", time=captions.timed(self.plan, station.peak))):
            canvas.path(f"M{point(middle, y)}l-5 -7h10z", fill=ALARM if over else INK)

    def _peak(self, station: Station) -> Fraction:
        return (station.peak or Fraction()) / station.operators

    def _loads(self, station: Station) -> dict[int, Fraction]:
        """The station's whole load while it builds each model. The other line's work counts at its mean."""
        loads = {}
        for each in station.model_loads:
            if digit := self._digits.get((each.line, each.model)):
                mean = sum(captions.work(self.plan, station, t.ref) for t in station.tasks if t.line == each.line)
                loads[digit] = station.load - mean + each.load
        return loads
