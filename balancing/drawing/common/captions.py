"""The words round a drawing: its heading, legend, notes and tooltips."""

from collections.abc import Sequence

from balancing.drawing.common.canvas import Canvas
from balancing.drawing.common.text import BODY, SMALL, SMALL_STRONG, TITLE, clean, counted, number
from balancing.drawing.common.theme import INK, LINE_COLOURS, MARGIN, MUTED, PAPER
from balancing.plan import Plan, Station
from balancing.problem import TaskRef
from balancing.times import to_time

NARROWEST = 640  # Leaves room for the heading.

_LAYOUT_NAMES = {
    ("straight", 1): "straight line",
    ("straight", 2): "two straight lines",
    ("u", 1): "U-line",
    ("u", 2): "two U-lines",
    ("parallel", 2): "parallel lines",
    ("double_u", 2): "double U",
}


def title(plan: Plan, drawing: str) -> str:
    return f"{drawing}: {_LAYOUT_NAMES[plan.problem.layout, len(plan.problem.lines)]}"


def unit(plan: Plan) -> str:
    return plan.problem.lines[0].product.time_unit


def cycle_time(plan: Plan) -> str:
    """The cycle time with all its decimals."""
    return f"{to_time(plan.cycle_time)} {unit(plan)}"


def summary(plan: Plan, separator: str = " · ") -> str:
    stations = counted(len(plan.stations), "station")
    if plan.metrics.stations != len(plan.stations):
        stations += f" with {counted(plan.metrics.stations, 'operator')}"
    rate = f"balance rate {float(plan.metrics.balance_rate) * 100:.1f} %"
    return separator.join((stations, f"cycle time {cycle_time(plan)}", rate))


def line_name(plan: Plan, line: int) -> str:
    name = clean(plan.problem.lines[line - 1].product.name)
    return f"Line {line}: {name}" if name else f"Line {line}"


def kind(station: Station) -> str:
    return station.kind.replace("_", "-") if station.tasks else "empty"


def load(plan: Plan, station: Station) -> str:
    """The load against what the station can hold."""
    return f"{number(station.load)} / {number(plan.cycle_time * station.operators)} {unit(plan)}"


def station_tooltip(plan: Plan, station: Station) -> str:
    staff = counted(station.operators, "operator")
    tasks = counted(len(station.tasks), "task")
    return f"Station {station.number}: {kind(station)}, {staff}, {tasks}, load {load(plan, station)}"


def task_tooltip(plan: Plan, ref: TaskRef) -> str:
    task = plan.problem.tasks[ref]
    return f"{task.id} {task.name} (line {ref.line}, {task.time} {unit(plan)})"


def pace_notes(plan: Plan) -> list[str]:
    """Why the times of a faster line look longer than in its task table."""
    return [
        f"Line {index} has a cycle time of {number(line.cycle_time or plan.problem.cycle_time or 0)} {unit(plan)}, "
        f"so its task times are shown × {number(pace)}, as they count towards a load."
        for index, (line, pace) in enumerate(zip(plan.problem.lines, plan.problem.paces, strict=True), 1)
        if pace != 1
    ]


def draw_heading(canvas: Canvas, plan: Plan, drawing: str, *, legend: bool = True) -> float:
    """Draws the title, the key figures and the lines' colours. Returns the height at which they end."""
    room = canvas.width - 2 * MARGIN
    heading, figures = title(plan, drawing), BODY.fit(summary(plan), room)
    canvas.text(MARGIN, 30, heading, TITLE)
    canvas.text(MARGIN, 52, figures, BODY, fill=MUTED)
    if not legend:
        return 66
    names = [line_name(plan, line + 1) for line in range(len(plan.problem.lines))]
    beside = room - max(TITLE.width(heading), BODY.width(figures)) - 48
    if beside >= min(BODY.widest(map(clean, names)), 240):
        names = [BODY.fit(name, beside) for name in names]
        left, top = canvas.width - MARGIN - BODY.widest(names) - 20, 32
    else:
        left, top = MARGIN, 76
    for index, name in enumerate(names):
        colours, y = LINE_COLOURS[index + 1], top + 20 * index
        canvas.rect(left, y - 6, 13, 13, fill=colours.solid, stroke=colours.edge, rx=2)
        canvas.text(left + 20, y, BODY.fit(name, room - 20), BODY)
    return max(66, top + 20 * len(names) - 6)


def draw_notes(canvas: Canvas, top: float, notes: Sequence[str]) -> float:
    """Draws the small print. Returns the picture's height."""
    for note in notes:
        for line in SMALL.wrap(note, canvas.width - 2 * MARGIN, 4):
            canvas.text(MARGIN, top + 10, line, SMALL, fill=MUTED)
            top += 16
    return top + 16


def badge_width(station: int) -> float:
    return max(18, SMALL_STRONG.width(str(station)) + 8)


def draw_badge(canvas: Canvas, left: float, middle: float, station: int) -> None:
    """A station's number, which looks the same in every drawing."""
    width = badge_width(station)
    canvas.rect(left, middle - 9, width, 18, fill=INK, rx=9)
    canvas.text(left + width / 2, middle, str(station), SMALL_STRONG, fill=PAPER, anchor="middle")
