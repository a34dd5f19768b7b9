"""Results and comparisons as spreadsheets, from the JSON documents of the API."""

from collections.abc import Mapping, Sequence
from typing import Any

from balancing.formats.write.book import Book, Value, csv_bytes
from balancing.formats.write.load_chart import load_chart

Document = Mapping[str, Any]

_PERCENT = "0.0%"
_CHANGE = "+0.0;-0.0;0.0"
_METRICS = {  # The label, whether it is a time, and the number format.
    "stations": ("Stations (N, counting operators)", False, None),
    "balance_rate": ("Balance rate (BP)", False, _PERCENT),
    "time_loss": ("Time loss (ε)", False, _PERCENT),
    "smoothness_index": ("Smoothness index (SI)", False, "0.000"),
    "total_time": ("Total task time", True, None),
    "idle_time": ("Idle time", True, None),
    "max_load": ("Largest load", True, None),
}
_WEIGHTS = {
    "line": "Line",
    "id": "Task",
    "positional_time": "Positional time (NT)",
    "time_rank": "Time rank (Ft)",
    "successor_count": "Successor count (NH)",
    "successor_rank": "Successor rank (Fh)",
    "weight": "Weight (Rp)",
}
_CHANGES = {
    "stations": ("Change in stations", "+0;-0;0"),
    "balance_rate_points": ("Change in BP (points)", _CHANGE),
    "balance_rate_percent": ("Change in BP (%)", _CHANGE),
    "time_loss_percent": ("Change in ε (%)", _CHANGE),
    "smoothness_index_percent": ("Change in SI (%)", _CHANGE),
}
_STATION_FIELDS = ("number", "column", "kind", "operators", "load", "idle")
_TASK_FIELDS = ("line", "leg", "id", "name", "time")


def result_csv(result: Document, *, decimal_comma: bool = False) -> bytes:
    """A row for each task, in working order, with its station's figures. An empty station gets one row."""
    rows: list[Sequence[Value]] = [
        ("station", *_TASK_FIELDS, "column", "kind", "operators", "station_load", "station_idle")
    ]
    for station in result["stations"]:
        number, *figures = (station.get(field) for field in _STATION_FIELDS)
        rows += [(number, *(task.get(field) for field in _TASK_FIELDS), *figures) for task in station["tasks"] or [{}]]
    return csv_bytes(rows, decimal_comma)


def result_xlsx(result: Document, weights: Sequence[Document], *, name: str = "", time_unit: str = "") -> bytes:
    """The sheets Summary (with the load chart), Stations, Tasks, Weights and, after a baseline, Moves."""
    book = Book()
    summary, free_row = _summary(book, result, name, time_unit)
    stations = result["stations"]
    lines = sorted({task["line"] for station in stations for task in station["tasks"]})
    headers = ["Station", "Column", "Kind", "Operators", _timed("Load", time_unit), _timed("Idle", time_unit)]
    rows = [
        [
            *(station.get(field) for field in _STATION_FIELDS),
            station["load"] / (station.get("operators", 1) * result["cycle_time"]),
            ", ".join(map(str, station["rows"])),
            *(", ".join(task["id"] for task in station["tasks"] if task["line"] == line) for line in lines),
        ]
        for station in stations
    ]
    listed = [f"Tasks of line {line}" for line in lines]
    book.table("Stations", [*headers, "Utilisation", "Rows", *listed], rows, {len(headers): _PERCENT})

    tasks = [[station["number"], *map(task.get, _TASK_FIELDS)] for station in stations for task in station["tasks"]]
    sheet = book.table("Tasks", ["Station", "Line", "Leg", "Task", "Name", _timed("Time", time_unit)], tasks)
    sheet.autofilter(0, 0, len(tasks), len(_TASK_FIELDS))
    book.table("Weights", list(_WEIGHTS.values()), [[row[field] for field in _WEIGHTS] for row in weights])
    if result.get("moved_tasks") is not None:
        moves = [[move[field] for field in ("line", "id", "from", "to")] for move in result["moved_tasks"]]
        book.table("Moves", ["Line", "Task", "From station", "To station"], moves)
    summary.insert_chart(free_row + 1, 0, load_chart(book, result, time_unit))
    return book.close()


def comparison_xlsx(comparison: Document) -> bytes:
    """A column for each entry, with its metrics and its change against the first."""
    entries, book = comparison["entries"], Book()
    best = comparison.get("best_job_id")
    units = [entry.get("time_unit", "") for entry in entries]
    time_unit = units[0] if len(set(units)) == 1 else ""
    rows: list[tuple[str, list[Value], str | None]] = [
        ("Name", [entry.get("name") for entry in entries], None),
        ("Job", [entry.get("job_id") for entry in entries], None),
        ("Method", [entry.get("method") for entry in entries], None),
        ("Status", [entry.get("status") for entry in entries], None),
        ("Best", [_yes(entry.get("job_id") == best if best else None) for entry in entries], None),
        ("Proved optimal", [_yes(entry.get("optimal")) for entry in entries], None),
        ("Time unit", units, None),
        (_timed("Cycle time", time_unit), [entry.get("cycle_time") for entry in entries], None),
    ]
    for field, (label, is_time, code) in _METRICS.items():
        values = [(entry.get("metrics") or {}).get(field) for entry in entries]
        rows.append((_timed(label, time_unit if is_time else ""), values, code))
    for field, (label, code) in _CHANGES.items():
        rows.append((label, [(entry.get("change") or {}).get(field) for entry in entries], code))
    sheet = _labelled(book, "Comparison", [("Layout", [entry["layout"] for entry in entries], None), *rows])

    chart = book.workbook.add_chart({"type": "column"})
    rate_row = 1 + next(index for index, row in enumerate(rows) if row[0] == _METRICS["balance_rate"][0])
    chart.add_series(
        {
            "categories": ["Comparison", 0, 1, 0, len(entries)],
            "values": ["Comparison", rate_row, 1, rate_row, len(entries)],
            "fill": {"color": "#8EC1E8"},
            "data_labels": {"value": True, "num_format": _PERCENT},
        }
    )
    chart.set_title({"name": _METRICS["balance_rate"][0], "name_font": {"size": 13}})
    chart.set_legend({"none": True})
    chart.set_y_axis({"min": 0, "num_format": "0%", "major_gridlines": {"visible": False}})
    sheet.insert_chart(len(rows) + 2, 0, chart)
    return book.close()


def _summary(book: Book, result: Document, name: str, unit: str) -> tuple[Any, int]:
    facts: list[tuple[str, Value, str | None]] = [
        ("Line balance", name or " ", None),
        ("Job", result.get("job_id"), None),
        ("Layout", result["layout"], None),
        ("Method", result.get("method"), None),
        (_timed("Cycle time", unit), result["cycle_time"], None),
        *(
            (_timed(label, unit if is_time else ""), result["metrics"][field], code)
            for field, (label, is_time, code) in _METRICS.items()
        ),
        ("Proved optimal", _yes(result.get("optimal")), None),
        ("Lower bound", result.get("lower_bound"), None),
        ("Final", _yes(result.get("final")), None),
        ("Moved tasks", None if result.get("moved_tasks") is None else len(result["moved_tasks"]), None),
        *(("Warning", warning, None) for warning in result.get("warnings", ())),
    ]
    rows = [(label, [value], code) for label, value, code in facts if value is not None]
    return _labelled(book, "Summary", rows), len(rows)


def _labelled(book: Book, name: str, rows: Sequence[tuple[str, Sequence[Value], str | None]]) -> Any:
    """A sheet with a label at the left of each row. The first row is its heading."""
    sheet = book.workbook.add_worksheet(name)
    sheet.set_column(0, 0, 32)
    sheet.set_column(1, max(1, len(rows[0][1])), 38)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 1)
    for number, (label, values, code) in enumerate(rows):
        style = book.workbook.add_format({"align": "left", "num_format": code or "General"}) if number else book.heading
        for column, value in enumerate([label, *values]):
            book.write(sheet, number, column, value, style)
    return sheet


def _timed(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def _yes(flag: bool | None) -> str | None:
    return None if flag is None else "yes" if flag else "no"
