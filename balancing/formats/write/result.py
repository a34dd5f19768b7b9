"""A result as a CSV file and as a workbook, from the JSON document of the API."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from balancing.formats.write import settings
from balancing.formats.write.book import Book, LabelledRow, Value, csv_bytes, width_of
from balancing.formats.write.columns import station_columns, task_columns
from balancing.formats.write.figures import PERCENT, Document, label_of, metric_rows, timed, yes_or_no
from balancing.formats.write.load_chart import load_chart
from balancing.layout import LAYOUTS
from balancing.problem import Problem

_WEIGHTS = {
    "line": "Line",
    "id": "Task",
    "positional_time": "Positional time (NT)",
    "time_rank": "Time rank (Ft)",
    "successor_count": "Successor count (NH)",
    "successor_rank": "Successor rank (Fh)",
    "weight": "Weight (Rp)",
}
_STATION_FIELDS = ("column", "kind", "operators", "load", "idle")
_TASK_FIELDS = ("line", "leg", "id", "name", "time")
_LONGEST_LIST = 700  # In one cell. Wrapped, it stays within the tallest row that Excel shows.


def result_csv(result: Document, *, decimal_comma: bool = False) -> bytes:
    """A row for each task, in working order, with its station's figures. An empty station gets one row.

    Programs read this file, perhaps by position, so the columns up to `label` are always there and in this order.
    """
    stations = result["stations"]
    of_station, of_task = list(station_columns(stations, "")), list(task_columns(stations, ""))
    headers = ["station", *_TASK_FIELDS, "column", "kind", "operators", "station_load", "station_idle", "label"]
    headers += [column.field for column in of_station + of_task]
    moved = {(move["line"], move["id"]): move["from"] for move in result.get("moved_tasks") or ()}
    rows: list[dict[str, Value]] = []
    for station in stations:
        figures = [*map(station.get, _STATION_FIELDS), label_of(station), *(each.cell(station) for each in of_station)]
        for task in station["tasks"] or [{}]:
            cells = [station["number"], *map(task.get, _TASK_FIELDS), *figures, *(each.cell(task) for each in of_task)]
            moved_from = moved.get((task.get("line"), task.get("id")))
            rows.append(dict(zip(headers, cells, strict=True), moved_from=moved_from))
    if result.get("moved_tasks") is not None:
        headers.append("moved_from")
    if "violations" in result:
        headers.append("violations")
        _note_violations(rows, result["violations"])
    return csv_bytes([headers, *([row.get(header) for header in headers] for row in rows)], decimal_comma)


def _note_violations(rows: list[dict[str, Value]], violations: Sequence[Document]) -> None:
    """Each stands in the row of its first task, or else of its station, or else in a row of its own."""
    of_task = {(row["line"], row["id"]): row for row in reversed(rows)}
    of_station = {row["station"]: row for row in reversed(rows)}
    for violation in violations:
        task: Document = next(iter(violation["tasks"]), {})
        row = of_task.get((task["line"], task["id"])) if task else of_station.get(violation["station"])
        if row is None:
            rows.append(row := dict(task))
        row["violations"] = "; ".join(filter(None, (str(row.get("violations", "")), violation["detail"])))


def result_xlsx(
    result: Document,
    weights: Sequence[Document],
    *,
    name: str = "",
    time_unit: str = "",
    problem: Problem | None = None,
) -> bytes:
    """The sheets Summary (with the load chart), Stations, Tasks and Weights, and those that the result calls for.

    With its `problem`, also the settings, rules and crew, and each product with this plan's stations, ready to upload.
    """
    book, stations = Book(), _in_flow_order(result)
    labels = {station["number"]: label_of(station) for station in stations}
    summary = book.sheet("Summary")
    _add_stations(book, stations, result["cycle_time"], time_unit)
    _add_tasks(book, stations, time_unit)
    book.table("Weights", list(_WEIGHTS.values()), [[row[field] for field in _WEIGHTS] for row in weights])
    _add_moves(book, result, labels, problem)
    if violations := result.get("violations"):
        rows = [[labels.get(each["station"]), each["station"], each["kind"], each["detail"]] for each in violations]
        book.table("Violations", ["Label", "Station", "Kind", "Detail"], rows)
    if equipment := result.get("equipment"):
        rows = [[attribute, *needed] for attribute, values in equipment.items() for needed in values.items()]
        book.table("Equipment", ["Attribute", "Kind", "Needed"], rows)
    warnings = list(result.get("warnings", ()))
    facts = list(_facts(result, name, time_unit))
    if problem:
        facts += settings.setting_rows(problem, time_unit)
        settings.add_rules(book, problem)
        settings.add_crew(book, problem, stations, time_unit)
        warnings += settings.add_products(book, problem, stations)
    facts += [LabelledRow("Warning", [warning]) for warning in warnings]
    if warnings and any(label != str(number) for number, label in labels.items()):
        facts.append(LabelledRow("Note", ["A warning names stations by number. The sheet Stations has their labels."]))
    facts = [fact for fact in facts if fact.values[0] is not None]
    book.labelled(summary, facts, width=46, numbers=False)
    summary.insert_chart(1, 2, load_chart(book, stations, result["cycle_time"], time_unit))
    summary.fit_to_pages(1, 1)
    return book.close()


def _in_flow_order(result: Document) -> list[Document]:
    """As `Plan.in_flow_order`."""
    stations = result["stations"]
    lines = [min((task["line"] for task in station["tasks"]), default=0) for station in stations]
    end_of_line_1 = max((index for index, line in enumerate(lines) if line == 1), default=-1)
    separate = 2 in lines and not LAYOUTS[result["layout"]].shares_stations

    def place(index: int) -> tuple[int, ...]:
        line = lines[index] or (2 if separate and index > end_of_line_1 else 1)
        back = {task["leg"] for task in stations[index]["tasks"] if task["line"] == line} == {"back"}
        return (line, 1, -stations[index]["column"], -index) if back else (line, 0, stations[index]["column"], index)

    return [stations[index] for index in sorted(range(len(stations)), key=place)]


def _facts(result: Document, name: str, unit: str) -> Iterator[LabelledRow]:
    yield LabelledRow("Line balance", [name or " "])
    yield LabelledRow("Job", [result.get("job_id")])
    yield LabelledRow("Layout", [result["layout"]])
    yield LabelledRow("Method", [result.get("method")])
    yield LabelledRow("Valid", [yes_or_no(result.get("valid"))])
    yield LabelledRow(timed("Cycle time", unit), [result["cycle_time"]])
    yield from metric_rows([result["metrics"]], unit)
    yield LabelledRow("Proved optimal", [yes_or_no(result.get("optimal"))])
    yield LabelledRow("Lower bound", [result.get("lower_bound")])
    yield LabelledRow("Final", [yes_or_no(result.get("final"))])
    for label, field in (("Moved tasks", "moved_tasks"), ("Moved operators", "moved_operators")):
        yield LabelledRow(label, [None if result.get(field) is None else len(result[field])])


def _add_stations(book: Book, stations: Sequence[Document], cycle_time: float, unit: str) -> None:
    """A list of tasks that no row could show goes on in the rows below."""
    lines = sorted({task["line"] for station in stations for task in station["tasks"]})
    extras = list(station_columns(stations, unit))
    headers = ["Label", "Station", "Column", "Kind", "Operators", timed("Load", unit), timed("Idle", unit)]
    headers += ["Utilisation", "Rows", *(column.heading for column in extras)]
    rows: list[list[Value]] = []
    for station in stations:
        utilisation = station["load"] / (station.get("operators", 1) * cycle_time)
        figures = [station["number"], *map(station.get, _STATION_FIELDS), utilisation]
        figures += [", ".join(map(str, station["rows"])), *(column.cell(station) for column in extras)]
        lists = [_in_parts([task["id"] for task in station["tasks"] if task["line"] == line]) for line in lines]
        for index, parts in enumerate(zip_longest(*lists)):
            rows.append([label_of(station), *([None] * len(figures) if index else figures), *parts])
    listed = [f"Tasks of line {line}" for line in lines]
    book.table("Stations", headers + listed, rows, {headers.index("Utilisation"): PERCENT})


def _in_parts(ids: Sequence[str]) -> list[str]:
    parts: dict[int, list[str]] = defaultdict(list)
    length = 0
    for task_id in ids:
        parts[length // _LONGEST_LIST].append(task_id)
        length += width_of(task_id) + 2
    return [", ".join(part) for part in parts.values()] or [""]


def _add_tasks(book: Book, stations: Sequence[Document], unit: str) -> None:
    extras = list(task_columns(stations, unit))
    staff = ["operator"] if any("operator" in station for station in stations) else []
    headers = ["Label", "Station", "Line", "Leg", "Task", "Name", timed("Time", unit), *map(str.capitalize, staff)]
    rows = [
        [label_of(station), station["number"], *map(task.get, _TASK_FIELDS), *map(station.get, staff)]
        + [column.cell(task) for column in extras]
        for station in stations
        for task in station["tasks"]
    ]
    book.table("Tasks", headers + [column.heading for column in extras], rows, filters=True)


def _add_moves(book: Book, result: Document, labels: dict[int, str], problem: Problem | None) -> None:
    old_labels = problem.baseline_labels if problem else {}
    headers = ["From label", "To label", "From station", "To station"]

    def places(move: Document) -> list[Value]:
        return [old_labels.get(move["from"]), labels.get(move["to"]), move["from"], move["to"]]

    if (moves := result.get("moved_tasks")) is not None:
        book.table("Moves", ["Line", "Task", *headers], [[move["line"], move["id"], *places(move)] for move in moves])
    if (moves := result.get("moved_operators")) is not None:
        book.table("Operator moves", ["Operator", *headers], [[move["operator"], *places(move)] for move in moves])
