"""How one station looks on the floor plan: a card that lists its tasks, or a plain block on a very large floor."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from balancing.drawing.common import captions
from balancing.drawing.common.canvas import Canvas
from balancing.drawing.common.text import SMALL, SMALL_STRONG, Font, clean, counted, number, ranges
from balancing.drawing.common.theme import ALARM, FAINT, INK, LINE_COLOURS, MUTED, OUTLINE, PAPER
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
    """A cell of tasks on each row that a station serves, and its number and load where the operator stands."""

    gap = 20
    note = "Each card is a station: its number, kind and load, and its tasks with their times on the belts it serves."

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        tasks = plan.problem.tasks.values()
        self._longest_id = min(_WIDEST_ID, SMALL_STRONG.widest(clean(task.id) for task in tasks))
        self._time_width = SMALL.widest(map(number, set(plan.problem.work.values())))
        self._replicated = any(station.operators > 1 for station in plan.stations)
        self.head_height = 43 + _LEADING * self._replicated

        beside_id = self._time_width + 12
        name = SMALL.widest(clean(task.name)[:40] for task in tasks)
        self._load_width = SMALL.widest(captions.load(plan, station) for station in plan.stations)
        head = max(captions.badge_width(len(plan.stations)) + 58, self._load_width + 28, 88 * self._replicated)
        self.least_width = 2 * _PAD + max(head, min(self._longest_id, 76) + beside_id, min(name, 88))
        self.best_width = max(self.least_width, 2 * _PAD + min(self._longest_id + beside_id + name, 172))
        self.width = self.best_width

    def cell_height(self, station: Station, row: int) -> float:
        entries, more = self._entries(station, row)
        return max(44, sum(entry.height for entry in entries) + _LEADING * bool(more) + 2 * _PAD - _BETWEEN_TASKS)

    def draw(self, canvas: Canvas, station: Station, left: float, bands: Mapping[int, Band]) -> None:
        first, last = bands[station.rows[0]], bands[station.rows[-1]]
        if len(station.rows) > 1:
            top, head = first.top, (first.bottom + last.top - self.head_height) / 2
        else:
            top = head = first.top - self.head_height
        edge, thickness = _frame(self.plan, station, 1.3)
        with canvas.group("station", captions.station_tooltip(self.plan, station)):
            canvas.rect(left, top, self.width, last.bottom - top, fill=PAPER, rx=4)
            self._draw_head(canvas, station, left, head)
            for row in station.rows:
                self._draw_cell(canvas, station, row, left, bands[row])
            canvas.rect(left, top, self.width, last.bottom - top, stroke=edge, stroke_width=thickness, rx=4)

    def draw_empty(self, canvas: Canvas, stations: Sequence[Station], left: float, top: float) -> None:
        """The stations of one column that have no task, and so no row."""
        numbers = ranges(station.number for station in stations)
        middle = left + self.width / 2
        with canvas.group("station", f"Empty: station {numbers}"):
            canvas.rect(left, top, self.width, 38, stroke=MUTED, stroke_dasharray="4 3", rx=4)
            canvas.text(middle, top + 12, SMALL_STRONG.fit_id(numbers, self.width - 8), SMALL_STRONG, anchor="middle")
            canvas.text(middle, top + 27, "empty", SMALL, fill=MUTED, anchor="middle")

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
        refs = [task.ref for task in station.tasks if problem.floor.row(task.line, task.leg) == row]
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
            with canvas.group("task", captions.task_tooltip(self.plan, ref)):
                canvas.text(x, y, SMALL_STRONG.fit_id(ref.id, self._id_width), SMALL_STRONG)
                canvas.text(left + self.width - _PAD, y, number(self.plan.problem.work[ref]), SMALL, anchor="end")
                for index, part in enumerate(name, 0 if indent else 1):
                    canvas.text(x + indent, y + index * _LEADING, part, SMALL)
            y += height
        if more:
            canvas.text(x, y, f"+ {more:,} more", SMALL, fill=MUTED)

    def _draw_head(self, canvas: Canvas, station: Station, left: float, top: float) -> None:
        x, right = left + _PAD, left + self.width - _PAD
        if station.operators == 1 and self._replicated:
            top += _LEADING / 2
        captions.draw_badge(canvas, x, top + 15, station.number)
        font = SMALL if station.kind == "regular" else SMALL_STRONG
        canvas.text(x + captions.badge_width(station.number) + 5, top + 15, captions.kind(station), font)
        over = self.plan.idle(station) < 0
        canvas.text(
            right, top + 33, captions.load(self.plan, station), SMALL, fill=ALARM if over else INK, anchor="end"
        )
        length = right - x - self._load_width - 5
        canvas.rect(x, top + 30, length, 6, fill=FAINT, rx=3)
        canvas.rect(x, top + 30, length * _share(self.plan, station), 6, fill=ALARM if over else MUTED, rx=3)
        if station.operators > 1:
            canvas.text(x, top + 47, counted(station.operators, "operator"), SMALL_STRONG)


class Blocks:
    """A numbered block for each station, filled as far as it is loaded."""

    gap = 10
    head_height = 0
    note = "Too many stations to list their tasks. Each block is a station, shaded as far as it is loaded."
    _FONT = Font(10)

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.width = self.least_width = self.best_width = self._FONT.width(str(len(plan.stations))) + 8

    def cell_height(self, station: Station, row: int) -> float:
        return 24

    def draw(self, canvas: Canvas, station: Station, left: float, bands: Mapping[int, Band]) -> None:
        top, bottom = bands[station.rows[0]].top, bands[station.rows[-1]].bottom
        filled = (bottom - top) * _share(self.plan, station)
        edge, thickness = _frame(self.plan, station, 1)
        with canvas.group("station", captions.station_tooltip(self.plan, station)):
            canvas.rect(left, top, self.width, bottom - top, fill=PAPER, stroke=edge, stroke_width=thickness)
            canvas.rect(left, bottom - filled, self.width, filled, fill=OUTLINE, fill_opacity=0.4)
            canvas.text(left + self.width / 2, (top + bottom) / 2, str(station.number), self._FONT, anchor="middle")

    def draw_empty(self, canvas: Canvas, stations: Sequence[Station], left: float, top: float) -> None:
        label = str(stations[0].number) if len(stations) == 1 else "…"
        with canvas.group("station", f"Empty: station {ranges(station.number for station in stations)}"):
            canvas.rect(left, top, self.width, 24, stroke=MUTED, stroke_dasharray="4 3")
            canvas.text(left + self.width / 2, top + 12, label, self._FONT, anchor="middle")


def _frame(plan: Plan, station: Station, thickness: float) -> tuple[str, float]:
    """Its colour and thickness. An overloaded station's is thick as well as red, for greyscale."""
    return (ALARM, 3) if plan.idle(station) < 0 else (MUTED, thickness)


def _share(plan: Plan, station: Station) -> float:
    return min(1.0, float(station.load) / (float(plan.cycle_time) * station.operators))
