"""The words round a drawing: its heading, legend, notes and tooltips."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from balancing.drawing.common.canvas import Canvas
from balancing.drawing.common.language import _, ngettext, pgettext
from balancing.drawing.common.text import BODY, SMALL, SMALL_STRONG, TITLE, clean, number
from balancing.drawing.common.theme import ALARM, INK, LINE_COLOURS, MARGIN, MUTED, PAPER, Colours
from balancing.plan import Plan, Station
from balancing.problem import TaskRef
from balancing.times import to_time

NARROWEST = 640  # Leaves room for the heading.

Key = tuple[str, Colours]  # An entry of a legend.

_WIDEST_LABEL = 72
_KEY_ROOM = 290  # What a key may take of a narrow drawing. Of a wide one, it may take half.


def title(plan: Plan, drawing: str) -> str:
    layouts = {
        ("straight", 1): pgettext("drawing title", "straight line"),
        ("straight", 2): pgettext("drawing title", "two straight lines"),
        ("u", 1): pgettext("drawing title", "U-line"),
        ("u", 2): pgettext("drawing title", "two U-lines"),
        ("parallel", 2): pgettext("drawing title", "parallel lines"),
        ("double_u", 2): pgettext("drawing title", "double U"),
    }
    return _("{drawing}: {layout}", drawing=drawing, layout=layouts[plan.problem.layout, len(plan.problem.lines)])


def unit(plan: Plan) -> str:
    return plan.problem.lines[0].product.time_unit


def figure(plan: Plan, time: Decimal | Fraction | float) -> str:
    return number(time, plan.cycle_time)


def timed(plan: Plan, time: Decimal | Fraction | float) -> str:
    return f"{figure(plan, time)} {unit(plan)}"


def cycle_time(plan: Plan) -> str:
    """With all its decimals, unless it was found from a crew's speeds or a mix, which leave six."""
    if plan.problem.cycle_time is None and (plan.problem.crew or plan.problem.mixed):
        return timed(plan, plan.cycle_time)
    return f"{to_time(plan.cycle_time)} {unit(plan)}"


def operators(count: int) -> str:
    return ngettext("{count} operator", "{count} operators", count)


def tasks(count: int) -> str:
    return ngettext("{count} task", "{count} tasks", count)


def summary(plan: Plan) -> str:
    metrics = plan.metrics
    figures = [ngettext("{count} station", "{count} stations", len(plan.stations))]
    if metrics.stations != len(plan.stations):
        figures.append(operators(metrics.stations))
    if metrics.shared_stations:
        figures.append(ngettext("{count} shared", "{count} shared", metrics.shared_stations))
    figures.append(_("cycle time {time}", time=cycle_time(plan)))
    figures.append(_("balance rate {rate}", rate=percent(metrics.balance_rate, 1)))
    return " · ".join(figures)


def percent(share: Decimal | Fraction, decimals: int = 0) -> str:
    return f"{float(share) * 100:.{decimals}f} %"


def line_name(plan: Plan, line: int) -> str:
    name = clean(plan.problem.lines[line - 1].product.name)
    return _("Line {line}: {name}", line=line, name=name) if name else _("Line {line}", line=line)


def line_keys(plan: Plan) -> list[Key]:
    return [(line_name(plan, line), LINE_COLOURS[line]) for line in range(1, len(plan.problem.lines) + 1)]


def kind(station: Station) -> str:
    if not station.tasks:
        return pgettext("station kind", "empty")
    if station.kind == "regular":
        return pgettext("station kind", "regular")
    if station.kind == "crossover":
        return pgettext("station kind", "crossover")
    return pgettext("station kind", "multi-line")


def load(plan: Plan, station: Station) -> str:
    """The load against what the station can hold."""
    return f"{figure(plan, station.load)} / {timed(plan, plan.cycle_time * station.operators)}"


def work(plan: Plan, station: Station, ref: TaskRef) -> Fraction:
    """What a task counts towards this station's load."""
    return plan.time_of(station, ref) * plan.problem.paces[ref.line - 1]


def station_tooltip(plan: Plan, station: Station) -> str:
    return _(
        "Station {label}: {kind}, {staff}, {tasks}, load {load}",
        label=station.label,
        kind=kind(station),
        staff=station.operator or operators(station.operators),
        tasks=tasks(len(station.tasks)),
        load=load(plan, station),
    )


def task_tooltip(plan: Plan, station: Station | None, ref: TaskRef) -> str:
    task = plan.problem.tasks[ref]
    taken = plan.time_of(station, ref) if station else plan.problem.time_of(ref)
    time = f"{to_time(float(taken or 0))} {unit(plan)}"
    return _("{id} {name} (line {line}, {time})", id=task.id, name=task.name, line=ref.line, time=time)


def pace_notes(plan: Plan) -> list[str]:
    """Why the times of a faster line look longer than in its task table."""
    return [
        _(
            "Line {line} has a cycle time of {time}, so its task times are shown × {factor}, "
            "as they count towards a load.",
            line=index,
            time=timed(plan, line.cycle_time or plan.problem.cycle_time or 0),
            factor=number(pace),
        )
        for index, (line, pace) in enumerate(zip(plan.problem.lines, plan.problem.paces, strict=True), 1)
        if pace != 1
    ]


def draw_heading(canvas: Canvas, heading: str, figures: str, keys: Sequence[Key] = ()) -> float:
    """Draws the title, the key figures and the legend. Returns the height at which they end."""
    room = canvas.width - 2 * MARGIN
    canvas.text(MARGIN, 30, TITLE.fit(heading, room), TITLE)
    canvas.text(MARGIN, 52, BODY.fit(figures, room), BODY, fill=MUTED)
    return draw_legend(canvas, 66, keys)


def draw_legend(canvas: Canvas, top: float, keys: Sequence[Key]) -> float:
    """Draws the keys side by side, on as many lines as they take. Returns the height at which they end."""
    x: float = MARGIN
    room = canvas.width - 2 * MARGIN
    for text, colours in keys:
        name = BODY.fit_id(text, min(room, max(room / 2, _KEY_ROOM)) - 40)
        if x + 19 + BODY.width(name) > canvas.width - MARGIN:
            x, top = MARGIN, top + 20
        with canvas.group("key"):
            canvas.rect(x, top + 4, 13, 13, fill=colours.solid, stroke=colours.edge, rx=2)
            canvas.text(x + 19, top + 10, name, BODY)
        x += 19 + BODY.width(name) + 20
    return top + 20 * bool(keys)


def draw_notes(canvas: Canvas, top: float, notes: Sequence[str], alarms: Sequence[str] = ()) -> float:
    """Draws the small print, with the alarms first. Returns the picture's height."""
    for texts, font, ink in ((alarms, SMALL_STRONG, ALARM), (notes, SMALL, MUTED)):
        for note in texts:
            for line in font.wrap(note, canvas.width - 2 * MARGIN, 4):
                canvas.text(MARGIN, top + 10, line, font, fill=ink)
                top += 17
    return top + 16


def short_label(label: str) -> str:
    """A baseline's own labels may be of any length."""
    return SMALL_STRONG.fit_id(label, _WIDEST_LABEL)


def badge_width(label: str) -> float:
    return max(18, SMALL_STRONG.width(short_label(label)) + 8)


def widest_badge(plan: Plan) -> float:
    return max(badge_width(station.label) for station in plan.stations)


def draw_badge(canvas: Canvas, left: float, middle: float, label: str) -> None:
    """A station's label, which looks the same in every drawing."""
    width = badge_width(label)
    canvas.rect(left, middle - 9, width, 18, fill=INK, rx=9)
    canvas.text(left + width / 2, middle, short_label(label), SMALL_STRONG, fill=PAPER, anchor="middle")
