"""How one station looks on the floor plan: a card that lists its tasks, or a plain block on a very large floor."""

from collections.abc import Mapping
from typing import NamedTuple

from balancing.drawing.common import captions
from balancing.drawing.common.canvas import Canvas
from balancing.drawing.common.language import _
from balancing.drawing.common.text import SMALL, SMALL_STRONG, TINY, clean, number
from balancing.drawing.common.theme import ALARM, FAINT, INK, LINE_COLOURS, MUTED, OUTLINE, PAPER
from balancing.drawing.floor.grid import Stand, row_of
from balancing.plan import Plan, Station
from balancing.problem import TaskRef

_PAD = 7
_LEADING = 14
_BETWEEN_TASKS = 3
_MOST_LISTED = 16  # Tasks in one cell.
_WIDEST_ID = 150


class Band(NamedTuple):
    """The heights between which a row lies."""

    top: float
    bottom: float


class _Entry(NamedTuple):
    ref: TaskRef
    name: list[str]  # Wrapped.
    height: float


class Cards:
    """A cell of tasks on each row that a station serves, and its label and load where the operator stands."""

    gap = 20

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.note = _(
            "Each card is a station: its label, kind and load, and its tasks with their times on the belts it serves."
        )
        tasks, stations = plan.problem.tasks.values(), plan.stations
        self._longest_id = min(_WIDEST_ID, SMALL_STRONG.widest(clean(task.id) for task in tasks))
        times = {captions.work(plan, station, task.ref) for station in stations for task in station.tasks}
        self._time_width = SMALL.widest(map(number, times))
        self.head_height = 43 + _LEADING * max(len(self._remarks(station)) for station in stations)

        beside_id = self._time_width + 12
        name = SMALL.widest(clean(task.name)[:40] for task in tasks)
        self._load_width = SMALL.widest(captions.load(plan, station) for station in stations)
        head = max(
            captions.widest_badge(plan) + 5 + SMALL_STRONG.widest({captions.kind(station) for station in stations}),
            self._load_width + 28,
            min(110, SMALL_STRONG.widest(clean(text) for station in stations for text in self._remarks(station))),
        )
        self.least_width = 2 * _PAD + max(head, min(self._longest_id, 76) + beside_id, min(name, 88))
        self.best_width = max(self.least_width, 2 * _PAD + min(self._longest_id + beside_id + name, 172))
        self.width = self.best_width

    def cell_height(self, station: Station, row: int) -> float:
        entries, more = self._entries(station, row)
        return max(44, sum(entry.height for entry in entries) + _LEADING * bool(more) + 2 * _PAD - _BETWEEN_TASKS)

    def draw(self, canvas: Canvas, stand: Stand, left: float, bands: Mapping[int, Band]) -> None:
        station, first, last = stand.station, bands[stand.rows[0]], bands[stand.rows[-1]]
        if len(stand.rows) > 1:
            top, head = first.top, (bands[stand.rows[-1] - 1].bottom + last.top - self.head_height) / 2
        else:
            top = head = first.top - self.head_height
        with canvas.group("station", captions.station_tooltip(self.plan, station), station=station.number):
            canvas.rect(left, top, self.width, last.bottom - top, fill=PAPER, rx=4)
            self._draw_head(canvas, station, left, head)
            for row in stand.rows if station.tasks else ():
                self._draw_cell(canvas, station, row, left, bands[row])
            canvas.rect(left, top, self.width, last.bottom - top, fill="none", rx=4, **stand.frame(MUTED, 1.3))

    def _remarks(self, station: Station) -> list[str]:
        """The lines of a head under the load."""
        remarks = [station.operator] if station.operator else []
        if station.operators > 1:
            remarks.append(captions.operators(station.operators))
        if station.walk:
            remarks.append(_("walks {time}", time=captions.timed(self.plan, station.walk)))
        return remarks

    @property
    def _id_width(self) -> float:
        return min(self._longest_id, self.width - 2 * _PAD - self._time_width - 10)

    @property
    def _name_indent(self) -> float:
        """Names stand beside the ids where there is room, and otherwise, with no indent, below them."""
        beside = self.width - 2 * _PAD - self._id_width - self._time_width - 11
        return self._id_width + 5 if beside >= 64 else 0

    def _entries(self, station: Station, row: int) -> tuple[list[_Entry], int]:
        """The tasks that a cell lists, and how many more it has."""
        problem, indent = self.plan.problem, self._name_indent
        refs = [task.ref for task in station.tasks if row_of(problem, task) == row]
        listed = refs if len(refs) <= _MOST_LISTED else refs[: _MOST_LISTED - 1]
        room = self.width - 2 * _PAD - (indent + self._time_width + 6 if indent else 0)
        entries = []
        for ref in listed:
            name = SMALL.wrap(problem.tasks[ref].name, room, 3 if len(refs) <= 4 else 1)
            lines = max(1, len(name)) if indent else 1 + len(name)
            entries.append(_Entry(ref, name, lines * _LEADING + _BETWEEN_TASKS))
        return entries, len(refs) - len(listed)

    def _draw_cell(self, canvas: Canvas, station: Station, row: int, left: float, band: Band) -> None:
        line = self.plan.problem.floor.rows[row - 1][0]
        canvas.rect(left, band.top, self.width, band.bottom - band.top, fill=LINE_COLOURS[line].tint, rx=3)
        entries, more = self._entries(station, row)
        height = sum(entry.height for entry in entries) + _LEADING * bool(more) - _BETWEEN_TASKS
        x, y, indent = left + _PAD, (band.top + band.bottom - height + _LEADING) / 2, self._name_indent
        for ref, name, height in entries:
            with canvas.group("task", captions.task_tooltip(self.plan, station, ref), line=ref.line, task=ref.id):
                canvas.text(x, y, SMALL_STRONG.fit_id(ref.id, self._id_width), SMALL_STRONG)
                canvas.text(
                    left + self.width - _PAD,
                    y,
                    captions.figure(self.plan, captions.work(self.plan, station, ref)),
                    SMALL,
                    anchor="end",
                )
                for index, part in enumerate(name, 0 if indent else 1):
                    canvas.text(x + indent, y + index * _LEADING, part, SMALL)
            y += height
        if more:
            canvas.text(x, y, _("+ {count} more", count=f"{more:,}"), SMALL, fill=MUTED)

    def _draw_head(self, canvas: Canvas, station: Station, left: float, top: float) -> None:
        x, right = left + _PAD, left + self.width - _PAD
        remarks = self._remarks(station)
        top += (self.head_height - 43 - _LEADING * len(remarks)) / 2
        captions.draw_badge(canvas, x, top + 15, station.label)
        font = SMALL if station.kind == "regular" else SMALL_STRONG
        canvas.text(x + captions.badge_width(station.label) + 5, top + 15, captions.kind(station), font)
        over = self.plan.idle(station) < 0
        canvas.text(
            right, top + 33, captions.load(self.plan, station), SMALL, fill=ALARM if over else INK, anchor="end"
        )
        length = right - x - self._load_width - 5
        canvas.rect(x, top + 30, length, 6, fill=FAINT, rx=3)
        canvas.rect(x, top + 30, length * filled_share(self.plan, station), 6, fill=ALARM if over else MUTED, rx=3)
        for index, remark in enumerate(remarks):
            canvas.text(x, top + 47 + _LEADING * index, SMALL_STRONG.fit(remark, right - x), SMALL_STRONG)


class Blocks:
    """A labelled block for each station, filled as far as it is loaded."""

    gap = 10
    head_height = 0

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.note = _("Too many stations to list their tasks. Each block is a station, shaded as far as it is loaded.")
        widest = TINY.widest(text for station in plan.stations for text in self._texts(station))
        self.width = self.least_width = self.best_width = widest + 8

    def cell_height(self, station: Station, row: int) -> float:
        return 10 + _LEADING * len(self._texts(station))

    def draw(self, canvas: Canvas, stand: Stand, left: float, bands: Mapping[int, Band]) -> None:
        station, top, bottom = stand.station, bands[stand.rows[0]].top, bands[stand.rows[-1]].bottom
        filled = (bottom - top) * filled_share(self.plan, station)
        texts = self._texts(station)
        with canvas.group("station", captions.station_tooltip(self.plan, station), station=station.number):
            canvas.rect(left, top, self.width, bottom - top, fill=PAPER, **stand.frame(MUTED, 1))
            canvas.rect(left, bottom - filled, self.width, filled, fill=OUTLINE, fill_opacity=0.4)
            for index, text in enumerate(texts):
                y = (top + bottom + _LEADING * (2 * index + 1 - len(texts))) / 2
                canvas.text(left + self.width / 2, y, text, TINY, anchor="middle")

    def _texts(self, station: Station) -> list[str]:
        return [captions.short_label(station.label), *([TINY.fit(station.operator, 64)] if station.operator else [])]


def filled_share(plan: Plan, station: Station) -> float:
    return min(1.0, float(station.load) / (float(plan.cycle_time) * station.operators))
