"""The precedence graph of each line in layers, with every task's time, weight and station."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from gettext import NullTranslations

from balancing.drawing.common import captions
from balancing.drawing.common.canvas import Canvas, point
from balancing.drawing.common.flaws import Flaws
from balancing.drawing.common.language import _, ngettext, translated
from balancing.drawing.common.text import SMALL, STRONG, clean
from balancing.drawing.common.theme import ALARM, FAINT, LINE_COLOURS, MARGIN, MUTED, WIDEST
from balancing.drawing.graph.dots import draw_dots
from balancing.drawing.graph.layers import Layered, Ranked, arrange, rank
from balancing.drawing.graph.spacing import spread
from balancing.plan import Plan
from balancing.problem import TaskRef

# For one line. Past any of these, the boxes could not be followed by eye.
_MOST_TASKS = 400
_MOST_LINKS = 4000
_PAD = 7
_LEADING = 14
_LANE = 10
_HEAD = 7  # An arrowhead's length.


def precedence_graph(
    plan: Plan, weights: Mapping[TaskRef, int], *, translations: NullTranslations | None = None
) -> str:
    """The graphs as SVG. They run from left to right, or downwards where that fits a page better."""
    with translated(translations):
        graphs = [rank(line.product.graph()) for line in plan.problem.lines]
        flaws = Flaws(plan)
        large = any(len(one.layer) > _MOST_TASKS or one.arc_count + one.lane_count > _MOST_LINKS for one in graphs)
        if large:
            canvas, top = _draw_as_dots(plan, graphs)
            note = _("Too large for boxes. Each dot is a task, placed by its layer in the graph and by its station.")
        else:
            canvas, top = _draw_in_full(_Boxes(plan, weights, flaws), graphs)
            note = _(
                "Each box is a task, with its station in the dark badge, its time, and its weight w. "
                "An arrow leads to a task that must come later."
            )
        notes = [note]
        arcs = sum(len(task.predecessors) for task in plan.problem.tasks.values())
        if implied := arcs - sum(graph.arc_count for graph in graphs):
            notes.append(
                ngettext(
                    "Left out: {count} arc that the others imply.",
                    "Left out: {count} arcs that the others imply.",
                    implied,
                )
            )
        size = " · ".join((captions.tasks(len(plan.problem.tasks)), ngettext("{count} arc", "{count} arcs", arcs)))
        height = captions.draw_notes(canvas, top, notes, flaws.notes(framed=bool(flaws.tasks) and not large))
        return canvas.finish(height, _title(plan), f"{size}. {note}")


def _title(plan: Plan) -> str:
    return captions.title(plan, _("Precedence graph"))


def _draw_as_dots(plan: Plan, graphs: Sequence[Ranked]) -> tuple[Canvas, float]:
    """Returns the canvas, and the height at which the graphs end."""
    canvas = Canvas(WIDEST)
    top = captions.draw_heading(canvas, _title(plan), captions.summary(plan))
    labels = [station.label for station in plan.in_flow_order]
    places = {task.ref: place for place, station in enumerate(plan.in_flow_order, 1) for task in station.tasks}
    for line, graph in enumerate(graphs, 1):
        top = _draw_line_heading(canvas, plan, line, top)
        top = draw_dots(canvas, line, graph, [places.get(ref) for ref in _refs(plan, line)], labels, top)
    return canvas, top


class _Boxes:
    """Task boxes, all of one size."""

    def __init__(self, plan: Plan, weights: Mapping[TaskRef, int], flaws: Flaws) -> None:
        self.plan, self._weights, self._flawed = plan, weights, flaws.tasks
        self._stations = {task.ref: station for station in plan.stations for task in station.tasks}
        tasks = plan.problem.tasks
        self._times = {ref: captions.timed(plan, plan.problem.time_of(ref) or 0) for ref in tasks}
        self._id_width = min(110, STRONG.widest(clean(ref.id) for ref in tasks))
        room = max(
            self._id_width + 5 + captions.widest_badge(plan),
            SMALL.widest(f"{time}   w {weights[ref]}" for ref, time in self._times.items()),
            min(120, SMALL.widest(clean(task.name) for task in tasks.values()) * 0.66),
        )
        self._names = {ref: SMALL.wrap(task.name, room, 3) for ref, task in tasks.items()}
        self.width = room + 2 * _PAD
        self.height = 44 + _LEADING * max(map(len, self._names.values()))

    def draw(self, canvas: Canvas, ref: TaskRef, x: float, y: float) -> None:
        """Draws the box whose middle is at x, y."""
        left, top = x - self.width / 2, y - self.height / 2
        right, foot = left + self.width - _PAD, top + self.height - 11
        label = self._stations[ref].label if ref in self._stations else "?"
        colours = LINE_COLOURS[ref.line]
        edge, thickness = (ALARM, 3) if ref in self._flawed else (colours.edge, 1)
        task = captions.task_tooltip(self.plan, None, ref)
        tooltip = _("{task}, weight {weight}, station {label}", task=task, weight=self._weights[ref], label=label)
        with canvas.group("task", tooltip, line=ref.line, task=ref.id):
            canvas.rect(
                left, top, self.width, self.height, fill=colours.tint, stroke=edge, stroke_width=thickness, rx=5
            )
            canvas.text(left + _PAD, top + 14, STRONG.fit_id(ref.id, self._id_width), STRONG)
            captions.draw_badge(canvas, right + 2 - captions.badge_width(label), top + 14, label)
            for index, part in enumerate(self._names[ref]):
                canvas.text(left + _PAD, top + 31 + _LEADING * index, part, SMALL)
            canvas.text(left + _PAD, foot, self._times[ref], SMALL, fill=MUTED)
            canvas.text(right, foot, f"w {self._weights[ref]}", SMALL, fill=MUTED, anchor="end")


@dataclass(frozen=True)
class _Placed:
    """A graph with the middle of each node, along the flow and across it."""

    graph: Layered
    downwards: bool
    depth: float  # Of a box, along the flow.
    along: list[float]
    across: list[float]
    width: float
    height: float

    def at(self, along: float, across: float) -> tuple[float, float]:
        return (across, along) if self.downwards else (along, across)


def _place(graph: Layered, boxes: _Boxes, *, downwards: bool) -> _Placed:
    depth, breadth = (boxes.height, boxes.width) if downwards else (boxes.width, boxes.height)
    across = spread(graph, breadth + 14, _LANE)
    along = [0.0] * len(across)
    start = 0.0
    for layer in graph.layers:
        for node in layer:
            along[node] = start + depth / 2
        # Arcs that move far sideways need a wider gap to stay apart.
        shift = max((abs(across[node] - across[other]) for node in layer for other in graph.after[node]), default=0)
        start += depth + min(120, max(30, 16 + shift / 8))
    length, span = max(along) + depth / 2, max(across) + breadth / 2 + 7
    return _Placed(graph, downwards, depth, along, across, *((span, length) if downwards else (length, span)))


def _draw_in_full(boxes: _Boxes, graphs: Sequence[Ranked]) -> tuple[Canvas, float]:
    """Returns the canvas, and the height at which the graphs end."""
    arranged = [arrange(graph) for graph in graphs]
    placed = [_place(graph, boxes, downwards=False) for graph in arranged]
    if _widest(placed) > WIDEST:
        placed = min(placed, [_place(graph, boxes, downwards=True) for graph in arranged], key=_widest)
    canvas = Canvas(max(captions.NARROWEST, _widest(placed)))
    top = captions.draw_heading(canvas, _title(boxes.plan), captions.summary(boxes.plan))
    for line, one in enumerate(placed, 1):
        top = _draw_line_heading(canvas, boxes.plan, line, top)
        left = (canvas.width - one.width) / 2 if one.downwards else MARGIN
        _draw_arcs(canvas, one, left, top)
        for node, ref in enumerate(_refs(boxes.plan, line)):
            x, y = one.at(one.along[node], one.across[node])
            boxes.draw(canvas, ref, left + x, top + y)
        top += one.height + 8
    return canvas, top


def _widest(placed: Sequence[_Placed]) -> float:
    return max(one.width for one in placed) + 2 * MARGIN


def _refs(plan: Plan, line: int) -> list[TaskRef]:
    return [ref for ref in plan.problem.tasks if ref.line == line]


def _draw_line_heading(canvas: Canvas, plan: Plan, line: int, top: float) -> float:
    canvas.line((MARGIN, top + 4), (canvas.width - MARGIN, top + 4), stroke=FAINT)
    canvas.text(MARGIN, top + 21, STRONG.fit(captions.line_name(plan, line), canvas.width - 2 * MARGIN), STRONG)
    return top + 36


def _draw_arcs(canvas: Canvas, placed: _Placed, left: float, top: float) -> None:
    """Arcs bend only between the layers and pass through a layer in a lane, so they never meet a box."""

    def at(along: float, across: float) -> str:
        x, y = placed.at(along, across)
        return point(left + x, top + y)

    graph = placed.graph
    curves, heads = [], []
    for node, earlier in enumerate(graph.before):
        edge, side = placed.along[node] - placed.depth / 2, placed.across[node]
        end = edge - _HEAD if node < graph.real else edge
        for other in earlier:
            start, origin = placed.along[other] + placed.depth / 2, placed.across[other]
            half = (start + end) / 2
            curves.append(f"M{at(start, origin)}C{at(half, origin)} {at(half, side)} {at(end, side)}")
        if node >= graph.real:
            curves.append(f"M{at(edge, side)}L{at(edge + placed.depth, side)}")
        elif earlier:
            heads.append(f"M{at(edge, side)}L{at(end, side - 4)}L{at(end, side + 4)}z")
    with canvas.group("arcs"):
        canvas.path("".join(curves), stroke=MUTED, stroke_width=1.2)
        canvas.path("".join(heads), fill=MUTED)
