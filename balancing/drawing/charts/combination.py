"""The standard work combination chart: one station's manual work, walking and machine time along one cycle."""

from fractions import Fraction
from gettext import NullTranslations
from itertools import pairwise
from typing import NamedTuple

from balancing.drawing.common import captions
from balancing.drawing.common.axes import ticks
from balancing.drawing.common.canvas import Canvas, point
from balancing.drawing.common.language import _, ngettext, translated
from balancing.drawing.common.text import SMALL, SMALL_STRONG, clean, number
from balancing.drawing.common.theme import ALARM, FAINT, INK, LINE_COLOURS, MARGIN, MUTED, NATURAL_WIDTH, OUTLINE
from balancing.plan import Plan, Station
from balancing.problem import TaskRef

_ROW = 34
_ROWS_OF_A_PAGE = 24
_MOST_LAPS = 3  # Of a machine that runs for several cycles.


class _Element(NamedTuple):
    """A task in the operator's cycle."""

    ref: TaskRef
    start: Fraction
    manual: Fraction
    machine: Fraction
    walk: Fraction  # From this task to the next, or back to the first.


class _Axis(NamedTuple):
    left: float
    right: float
    span: Fraction

    def x(self, time: Fraction | float) -> float:
        return self.left + (self.right - self.left) * float(time / self.span)


def combination_chart(plan: Plan, station: Station, *, translations: NullTranslations | None = None) -> str:
    """The cycle of one of the plan's stations as SVG: a row for each task, in working order."""
    with translated(translations):
        elements, cycle = _elements(plan, station), Fraction(plan.cycle_time) * station.operators
        canvas = Canvas(NATURAL_WIDTH)
        title = _("Standard work combination: station {label}", label=station.label)
        figures = [
            *([station.operator] if station.operator else []),
            _("cycle time {time}", time=captions.cycle_time(plan)),
            _("manual work {time}", time=captions.timed(plan, station.load - station.walk)),
            _("walking {time}", time=captions.timed(plan, station.walk)),
            _("waiting {time}", time=captions.timed(plan, max(cycle - station.load, Fraction()))),
        ]
        top = _draw_keys(canvas, captions.draw_heading(canvas, title, " · ".join(figures)))
        bottom = _draw_rows(canvas, plan, station, elements, top + 8)
        height = captions.draw_notes(canvas, bottom + 8, _notes(plan, station, elements))
        return canvas.finish(height, title, " · ".join(figures))


def _elements(plan: Plan, station: Station) -> list[_Element]:
    """The station's walking is spread evenly over the changes of row, the way back included."""
    tasks = station.tasks
    changes = [(here.line, here.leg) != (then.line, then.leg) for here, then in pairwise((*tasks, *tasks[:1]))]
    elements, time = [], Fraction()
    for task, walks in zip(tasks, changes, strict=True):
        machine = Fraction(plan.problem.tasks[task.ref].machine_time or 0) * plan.problem.paces[task.line - 1]
        walk = station.walk / sum(changes) if walks else Fraction()
        elements.append(_Element(task.ref, time, captions.work(plan, station, task.ref), machine, walk))
        time += elements[-1].manual + walk
    return elements


def _notes(plan: Plan, station: Station, elements: list[_Element]) -> list[str]:
    notes = captions.pace_notes(plan)
    if any(element.machine for element in elements):
        notes.append(_("Machine time that passes the end of the cycle goes on from its start."))
    if station.operators > 1:
        notes.append(
            _("{count} operators work on alternate units, so each has {count} cycle times.", count=station.operators)
        )
    if plan.problem.mixed:
        notes.append(_("Manual times are means over the models."))
    return notes


def _draw_keys(canvas: Canvas, top: float) -> float:
    x: float = MARGIN
    y = top + 10
    for name, draw in (
        (_("Manual work"), _draw_manual),
        (_("Machine time"), _draw_machine),
        (_("Walking"), _draw_walk),
        (_("Waiting"), _draw_wait),
    ):
        draw(canvas, x, x + 32, y)
        canvas.text(x + 38, y, name, SMALL)
        x += 38 + SMALL.width(name) + 22
    return top + 20


def _draw_rows(canvas: Canvas, plan: Plan, station: Station, elements: list[_Element], top: float) -> float:
    """Returns the height at which the rows end."""
    cycle = Fraction(plan.cycle_time) * station.operators
    table = {
        _("Manual"): [number(element.manual) for element in elements],
        _("Machine"): [number(element.machine) if element.machine else "" for element in elements],
        _("Walking"): [number(element.walk) if element.walk else "" for element in elements],
    }
    id_width = min(80, SMALL_STRONG.widest(clean(element.ref.id) for element in elements))
    name_left, name_width = MARGIN + id_width + 8, 170
    edges, x = [], name_left + name_width
    for heading, cells in table.items():
        x += max(SMALL_STRONG.width(heading), SMALL.widest(cells)) + 12
        edges.append(x)
        canvas.text(x, top + 24, heading, SMALL_STRONG, anchor="end")
    canvas.text(MARGIN, top + 24, _("Task"), SMALL_STRONG)
    axis = _Axis(x + 18, canvas.width - MARGIN - 14, max(cycle, station.load))
    marks = ticks(float(axis.span))
    for value in marks[:: 1 + (SMALL.widest(map(number, marks)) > 40)]:
        canvas.text(axis.x(value), top + 24, number(value), SMALL, fill=MUTED, anchor="middle")
    anchor_left = axis.x(cycle) < (axis.left + axis.right) / 2
    limit = captions.timed(plan, cycle)
    canvas.text(axis.x(cycle), top + 8, limit, SMALL_STRONG, fill=ALARM, anchor="start" if anchor_left else "end")

    top += 34
    canvas.line((MARGIN, top), (axis.right, top), stroke=OUTLINE)
    for index, element in enumerate(elements):
        if index and index % _ROWS_OF_A_PAGE == 0:
            canvas.allow_break(top)
        grid = "".join(f"M{point(axis.x(value), top)}v{_ROW}" for value in marks)
        canvas.path(f"{grid}M{point(MARGIN, top + _ROW)}H{axis.right:.1f}", stroke=FAINT)
        ref, y = element.ref, top + _ROW / 2
        with canvas.group("task", captions.task_tooltip(plan, station, ref), line=ref.line, task=ref.id):
            canvas.text(MARGIN, y, SMALL_STRONG.fit_id(ref.id, id_width), SMALL_STRONG)
            lines = _name_lines(plan, station, ref, name_width)
            for place, line in enumerate(lines):
                canvas.text(name_left, y + 7.5 * (2 * place + 1 - len(lines)), line, SMALL)
            for edge, cells in zip(edges, table.values(), strict=True):
                canvas.text(edge, y, cells[index], SMALL, anchor="end")
            _draw_element(canvas, element, axis, top + 10, last=element is elements[-1])
        canvas.line((axis.x(cycle), top), (axis.x(cycle), top + _ROW), stroke=ALARM, stroke_width=2)
        top += _ROW
    if station.load < cycle:
        with canvas.group("wait"):
            _draw_wait(canvas, axis.x(station.load), axis.x(cycle), top + 8)
    return top + 16


def _name_lines(plan: Plan, station: Station, ref: TaskRef, room: float) -> list[str]:
    task, machines = plan.problem.tasks[ref], plan.machines(station, ref)
    if machines > 1:
        return [*SMALL.wrap(task.name, room, 1), ngettext("{count} machine", "{count} machines", machines)]
    return SMALL.wrap(task.name, room, 2)


def _draw_element(canvas: Canvas, element: _Element, axis: _Axis, y: float, *, last: bool) -> None:
    end = element.start + element.manual
    with canvas.group("manual"):
        _draw_manual(canvas, axis.x(element.start), axis.x(end), y, element.ref.line)
    start, left = end, element.machine
    for lap in range(_MOST_LAPS + 1):
        if run := min(left, axis.span - start):
            with canvas.group("machine"):
                _draw_machine(canvas, axis.x(start), axis.x(start + run), y + (lap and 4 + 5 * lap))
        start, left = Fraction(), left - run
    drop = _ROW - 2 if last else _ROW
    if element.walk:
        with canvas.group("walk"):
            _draw_walk(canvas, axis.x(end), axis.x(end + element.walk), y, drop)
    else:
        canvas.line((axis.x(end), y), (axis.x(end), y + drop), stroke=MUTED)


def _draw_manual(canvas: Canvas, left: float, right: float, y: float, line: int = 1) -> None:
    canvas.rect(left, y - 4, right - left, 8, fill=LINE_COLOURS[line].solid, stroke=LINE_COLOURS[line].edge)


def _draw_machine(canvas: Canvas, left: float, right: float, y: float) -> None:
    canvas.line((left, y), (right, y), stroke=INK, stroke_width=2, stroke_dasharray="6 3")
    canvas.line((right, y - 3), (right, y + 3), stroke=INK, stroke_width=1.5)


def _draw_walk(canvas: Canvas, left: float, right: float, y: float, drop: float = 0) -> None:
    """A wavy line, which ends `drop` lower."""
    across = right - left
    length = (across**2 + drop**2) ** 0.5
    waves = max(2, round(length / 6))
    dx, dy = across / waves, drop / waves
    crest = point(dx / 2 + 5 * drop / length, dy / 2 - 5 * across / length)
    points = [point(left + dx * wave, y + dy * wave) for wave in range(2, waves + 1)]
    canvas.path(f"M{point(left, y)}q{crest} {point(dx, dy)}T{' '.join(points)}", stroke=INK, stroke_width=1.3)


def _draw_wait(canvas: Canvas, left: float, right: float, y: float) -> None:
    head = min(5, (right - left) / 2)
    heads = "".join(
        f"M{point(x + way * head, y - 3)}L{point(x, y)}L{point(x + way * head, y + 3)}"
        for x, way in ((left, 1), (right, -1))
    )
    canvas.path(f"M{point(left, y)}H{right:.1f}{heads}", stroke=MUTED, stroke_width=1.3)
