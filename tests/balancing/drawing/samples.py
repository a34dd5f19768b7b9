"""Made-up plans that are hard to draw, and ways to read a drawing back."""

import random
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from gettext import NullTranslations
from xml.etree import ElementTree

from balancing.crew import Operator
from balancing.drawing import combination_chart, floor_plan, load_chart, precedence_graph
from balancing.layout import LAYOUTS
from balancing.plan import Placement, Plan
from balancing.plans.build import lay_out
from balancing.problem import Line, Problem
from balancing.product import Model, Product, Task

SVG = "{http://www.w3.org/2000/svg}"
HTML = '<img src=x onerror="alert(1)">&amp;'
SHORT_NAMES = ("Fit axle", "Press pinion onto motor", "Clip on body", "Test", "")
HARD_NAMES = (
    "安装前桥和车轮并检查转向机构的间隙是否符合工艺要求",
    "安装电机",
    "Tighten the eight wheel nuts crosswise to 120 Nm and mark each of them with yellow paint " * 3,
    "Kraftstoffhochdruckpumpenbefestigungsschraubenprüfung",
    "W" * 80,
    "Установить щиток ЖШЮ",
    "모터 장착 및 배선 연결 확인",
    "Şanzıman yağı 🔧🔧🔧",
)


class Wide(NullTranslations):
    """Words every text in as many Chinese characters as a translation has at most: two for a word, or more."""

    def gettext(self, message: str) -> str:
        return re.sub(r"\{\w+\}|([A-Za-z']+) ?", lambda m: "汉" * max(2, len(m[1]) // 2) if m[1] else m[0], message)

    def pgettext(self, context: str, message: str) -> str:
        return self.gettext(message)

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return self.gettext(msgid2)


def graph(plan: Plan, **options) -> str:
    return precedence_graph(plan, {ref: 3 * index + 1 for index, ref in enumerate(plan.problem.tasks)}, **options)


def first_cycle(plan: Plan, **options) -> str:
    return combination_chart(plan, plan.stations[0], **options)


DRAWINGS: dict[str, Callable[..., str]] = {"floor": floor_plan, "loads": load_chart, "graph": graph}


def entry(count: int, cycle_time: float | None, **fields) -> dict:
    """Of a comparison of station counts, with a shift of 27,000 s. Without a cycle time it is impossible."""
    figures = {"metrics": {"stations": count}, "units": int(27000 // cycle_time)} if cycle_time else {"metrics": None}
    known = {"station_count": count, "cycle_time": cycle_time, "time_unit": "s", "optimal": bool(cycle_time)}
    return known | figures | {"status": "succeeded" if cycle_time else "failed", "impossible": not cycle_time} | fields


ENTRIES = [entry(6, None), entry(7, 75.2), entry(8, 66.1), entry(9, 58.7, optimal=False), entry(10, 53)]


def product(
    count: int,
    prefix: str = "T",
    names: Sequence[str] = SHORT_NAMES,
    times: Sequence[float] = (1, 2, 3, 4, 5, 6, 7),
    name: str = "Trolley",
) -> Product:
    chance = random.Random(f"{count}{prefix}")
    tasks = []
    for index in range(count):
        earlier = range(max(0, index - 8), index)
        before = tuple(f"{prefix}{other}" for other in chance.sample(earlier, min(index, chance.randint(1, 2))))
        tasks.append(Task(f"{prefix}{index}", Decimal(str(chance.choice(times))), before, names[index % len(names)]))
    return Product(tuple(tasks), name)


def _problem(layout: str, lines: Sequence[Product | Line], cycle_time: str | int, **settings) -> Problem:
    both = tuple(line if isinstance(line, Line) else Line(line) for line in lines)
    return Problem(both, layout, Decimal(cycle_time), **settings)


def balanced(layout: str, *lines: Product | Line, cycle_time: str = "10") -> Plan:
    """A valid plan with every kind of station: the reaches take turns, and each is filled from its legs' ends."""
    problem = _problem(layout, lines, cycle_time, long_tasks="replicate")
    floor, stations = problem.floor, []
    todo = {number: list(line.product.tasks) for number, line in enumerate(problem.lines, 1)}
    while any(todo.values()):
        line = next(number for number in todo if todo[number])
        rows = [row for row, (own, _) in enumerate(floor.rows, 1) if todo.get(own)]
        rows = [row for row in rows if floor.rows[row - 1][0] == line or floor.shares_stations]
        reaches = [reach for reach in (*floor.reaches, *((row,) for row in rows)) if set(reach) <= set(rows)]
        placed, room = [], Fraction(cycle_time)
        for row in reaches[len(stations) % len(reaches)] * 4:
            own, leg = floor.rows[row - 1]
            end = 0 if leg == "front" else -1
            if todo[own] and ((work := problem.work[own, todo[own][end].id]) <= room or not placed):
                placed.insert(0 if leg == "back" else len(placed), Placement(own, todo[own].pop(end).id, leg))
                room -= work
        stations.append(sorted(placed, key=lambda task: (task.leg == "back", task.line)))
    return lay_out(problem, problem.cycle_time, stations)


def in_order(one: Product, per_station: int, cycle: int | None = None) -> Plan:
    """A straight line that takes the tasks as listed."""
    placed = [Placement(1, task.id, "front") for task in one.tasks]
    problem = _problem("straight", [one], cycle or 7 * per_station)
    stations = [placed[start : start + per_station] for start in range(0, len(placed), per_station)]
    return lay_out(problem, problem.cycle_time, stations)


def restated(plan: Plan, *lines: Product, cycle_time: int = 14, **settings) -> Plan:
    """The same stations under other settings, staffed by the crew in its order."""
    problem = _problem(plan.problem.layout, lines or plan.problem.lines, cycle_time, **settings)
    names = [operator.name for operator in problem.crew][: len(plan.stations)]
    return lay_out(problem, problem.cycle_time, [station.tasks for station in plan.stations], None, names or None)


def by_hand(problem: Problem, *stations: str, columns: Sequence[int] | None = None) -> Plan:
    """Each station is its tasks' ids, such as `A0 B3<`, where `<` marks the back leg."""
    line_of = {ref.id: ref.line for ref in problem.tasks}
    placed = [
        [Placement(line_of[id.rstrip("<")], id.rstrip("<"), "back" if "<" in id else "front") for id in ids.split()]
        for ids in stations
    ]
    return lay_out(problem, problem.cycle_time, placed, columns)


def with_models(one: Product, count: int) -> Product:
    models = tuple(Model(f"Model {index}", 1 + index) for index in range(count))
    chance = random.Random(count)
    tasks = (
        replace(task, times={model.name: task.time * chance.randint(5, 14) / 10 for model in models})
        for task in one.tasks
    )
    return replace(one, tasks=tuple(tasks), models=models)


def with_attribute(one: Product, *values: str | None) -> Product:
    given = [{} if value is None else {"Class": value} for value in values]
    tasks = (replace(task, attributes=given[index % len(given)]) for index, task in enumerate(one.tasks))
    return replace(one, tasks=tuple(tasks))


def cell() -> Plan:
    """A U whose first station loads a lathe, walks across, and loads a washer that takes several cycles."""
    tasks = (
        Task("A", 8, (), "Load lathe", machine_time=45),
        Task("B", 12, ("A",), "Deburr"),
        Task("C", 5, ("B",), "Load washer", machine_time=130),
        Task("D", 14, ("C",), HARD_NAMES[0]),
    )
    problem = _problem("u", [Product(tasks)], 60, walk_time=Decimal(6), long_tasks="replicate")
    return by_hand(problem, "A C< D<", "B")


def _crew(count: int) -> tuple[Operator, ...]:
    names = ("Ana", "王小明", "Maximiliane Schwarzenberger-Oberhuber", HTML)
    return tuple(Operator(f"{names[index % 4]} {index}", Decimal("0.8")) for index in range(count))


def _invalid() -> Plan:
    """Out of reach, two stations in one cell, out of order, repeated, missing, and a column far away."""
    problem = _problem("double_u", [product(7, "A"), product(7, "B")], 14)
    stations = ("A0 A6<", "B0 B6<", "B2", "B1", "A1 B3 B5<", "", "A2 A2", "A3")
    return by_hand(problem, *stations, columns=[1, 1, 2, 3, 3, 4, 5, 9000])


def _layout(name: str, lines: int) -> Callable[[], Plan]:
    return lambda: balanced(name, *(product(11, prefix) for prefix in "AB"[:lines]))


SAMPLES: dict[str, Callable[[], Plan]] = {
    **{f"{name}-{lines}": _layout(name, lines) for name, layout in LAYOUTS.items() for lines in layout.line_counts},
    "one-task": lambda: balanced("u", product(1)),
    "hard-names": lambda: balanced(
        "double_u",
        product(9, "WWW-ASSEMBLY-OPERATION-2024-", HARD_NAMES, name=HARD_NAMES[2]),
        product(9, "工序", HARD_NAMES, name=HARD_NAMES[0] * 4),
    ),
    "replicated": lambda: balanced("double_u", product(8, "A", times=(3, 4, 17)), product(8, "B", times=(2, 5, 26))),
    "zero-times": lambda: balanced("u", product(16, times=(0, 0, 0.01, 4, 6))),
    "empty-stations": lambda: by_hand(_problem("u", [product(1)], 10), "", "", "", "T0"),
    "two-cycle-times": lambda: balanced("parallel", product(6, "A"), Line(product(6, "B"), Decimal(7))),
    "tiny-times": lambda: balanced("u", product(8, times=(0.000001, 0.000003)), cycle_time="0.000005"),
    "huge-times": lambda: balanced("u", product(8, times=(399999999.25, 6e8)), cycle_time="1000000000"),
    "hundred-stations": lambda: balanced("double_u", product(100, "A"), product(100, "B"), cycle_time="8"),
    "crowded-stations": lambda: in_order(product(150), 50),
    "overloaded": lambda: in_order(product(20), 3, cycle=12),
    "walking": lambda: restated(sample("double_u-2"), walk_time=Decimal(2), max_utilisation=Decimal("0.9")),
    "crew": lambda: restated(sample("double_u-2"), crew=_crew(16)),
    "long-crew": lambda: restated(balanced("u", product(90)), crew=_crew(70)),
    "models": lambda: restated(
        sample("double_u-2"),
        with_models(product(11, "A"), 3),
        product(11, "B"),
        peak_limit=Decimal("1.1"),
        walk_time=Decimal(1),
    ),
    "many-models": lambda: restated(sample("u-1"), with_models(product(11, "A"), 20), cycle_time=11),
    "cell": cell,
    "invalid": _invalid,
    "very-large": lambda: in_order(product(500), 2),
}


@cache
def sample(name: str) -> Plan:
    return SAMPLES[name]()


@cache
def drawn(drawing: str, name: str) -> str:
    return DRAWINGS[drawing](sample(name))


def groups(parent: str | ElementTree.Element, kind: str) -> list[ElementTree.Element]:
    root = ElementTree.fromstring(parent) if isinstance(parent, str) else parent
    return root.findall(f".//{SVG}g[@class='{kind}']")


def texts(parent: str | ElementTree.Element) -> list[str]:
    root = ElementTree.fromstring(parent) if isinstance(parent, str) else parent
    return [element.text or "" for element in root.iter(f"{SVG}text")]


def box(group: ElementTree.Element) -> tuple[float, float, float, float]:
    """The left, top, right and bottom of a group's first rectangle."""
    x, y, width, height = (float(group.findall(f"{SVG}rect")[0].attrib[key]) for key in ("x", "y", "width", "height"))
    return x, y, x + width, y + height
