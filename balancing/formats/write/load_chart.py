"""The stacked load chart (yamazumi) of a workbook: a bar for each station, and a block for each task."""

import math
from collections.abc import Sequence
from typing import Any

from balancing.formats.write.book import Book, Value
from balancing.formats.write.figures import Document, label_of

Block = tuple[str, float]  # A label and a height.

_DATA_SHEET = "Chart data"
# Distinct in greyscale and for colour-blind readers.
_COLOURS = {"Line 1": "#8EC1E8", "Line 2": "#E69F00", "Walking": "#DFE5EB"}
_LINES = (1, 2)
_MOST_BLOCKS = 25  # For one line in one bar. Excel draws at most 255 series.
_MOST_LABELLED_STATIONS = 40


def load_chart(book: Book, stations: Sequence[Document], cycle_time: float, unit: str) -> Any:
    paces = _paces(stations)
    series: list[tuple[str, list[Block | None]]] = []
    for line in sorted({task["line"] for station in stations for task in station["tasks"]}):
        bars = [_blocks(station, line, paces[line]) for station in stations]
        for level in range(max(map(len, bars))):
            series.append((f"Line {line}", [bar[level] if level < len(bar) else None for bar in bars]))
    if any(station.get("walk") for station in stations):
        series.append(("Walking", [("walk", each["walk"] / each["operators"]) for each in stations]))

    rows: list[list[Value]] = [[_bar_label(station), cycle_time] for station in stations]
    for _, blocks in series:
        for row, block in zip(rows, blocks, strict=True):
            row.append(block[1] if block else None)
    if mixed := "peak" in stations[0]:
        for row, station in zip(rows, stations, strict=True):
            row.append(round(station["peak"] / station["operators"], 6))
    book.table(_DATA_SHEET, ["Station", "Cycle time", *(name for name, _ in series)] + ["Peak"] * mixed, rows)

    def ranges(column: int) -> dict[str, Any]:
        return {
            "name": [_DATA_SHEET, 0, column],
            "categories": [_DATA_SHEET, 1, 0, len(rows), 0],
            "values": [_DATA_SHEET, 1, column, len(rows), column],
        }

    chart = book.workbook.add_chart({"type": "column", "subtype": "stacked"})
    few = len(stations) <= _MOST_LABELLED_STATIONS
    for column, (name, blocks) in enumerate(series, 2):
        style = {"fill": {"color": _COLOURS[name]}, "border": {"color": "white"} if few else {"none": True}, "gap": 30}
        labels = {"value": True, "font": {"size": 8}, "custom": [_label(block, cycle_time) for block in blocks]}
        chart.add_series(ranges(column) | style | ({"data_labels": labels} if few else {}))
    limit = book.workbook.add_chart({"type": "line"})
    stroke = {"color": "#B00020", "width": 1.5, "dash_type": "dash"}
    # A line needs two points, so a single station gets a mark.
    limit.add_series(ranges(1) | {"line": stroke, "marker": {"type": "long_dash" if len(rows) == 1 else "none"}})
    if mixed:
        marker = {"type": "triangle", "size": 8, "fill": {"color": "#1B2733"}, "border": {"none": True}}
        limit.add_series(ranges(len(series) + 2) | {"line": {"none": True}, "marker": marker})
    chart.combine(limit)

    repeats = [index for index in range(1, len(series)) if series[index][0] == series[index - 1][0]]
    chart.set_legend({"position": "bottom", "delete_series": repeats})
    chart.set_title({"name": "Station loads", "name_font": {"size": 13}})
    chart.set_x_axis({"name": "Station"})
    grid = {"visible": True, "line": {"color": "#E0E0E0"}}
    chart.set_y_axis({"name": "Load per operator" + (f" ({unit})" if unit else ""), "min": 0, "major_gridlines": grid})
    chart.set_size({"width": max(720, min(1800, 44 * len(rows))), "height": 420})
    return chart


def _bar_label(station: Document) -> str:
    operators = station.get("operators", 1)
    staff = f"(×{operators})" if operators > 1 else station.get("operator")
    return f"{label_of(station)} {staff}" if staff else label_of(station)


def _blocks(station: Document, line: int, pace: float) -> list[Block]:
    share = pace / station.get("operators", 1)
    blocks = [(task["id"], round(task["time"] * share, 6)) for task in station["tasks"] if task["line"] == line]
    if len(blocks) > _MOST_BLOCKS:
        rest = blocks[_MOST_BLOCKS - 1 :]
        blocks[_MOST_BLOCKS - 1 :] = [(f"{len(rest)} more", sum(height for _, height in rest))]
    return blocks


def _label(block: Block | None, cycle_time: float) -> dict[str, Any]:
    # XlsxWriter takes a label such as Sheet!A1 for a formula.
    if not block or block[1] < cycle_time / 22 or "!" in block[0] or not block[0].isprintable():
        return {"delete": True}
    return {"value": block[0] if len(block[0]) <= 8 else f"{block[0][:7]}…"}


def _paces(stations: Sequence[Document]) -> dict[int, float]:
    """What each line's times count for. Where the lines' cycle times differ, the faster line's count for more."""
    times = [
        {line: sum(task["time"] for task in station["tasks"] if task["line"] == line) for line in _LINES}
        for station in stations
    ]
    work = [station["load"] - station.get("walk", 0) for station in stations]
    extra = sum(work) - sum(sum(own.values()) for own in times)
    guesses = [
        dict.fromkeys(_LINES, 1.0) | {line: 1 + extra / total}
        for line in _LINES
        if (total := sum(own[line] for own in times))
    ]

    def misfit(paces: dict[int, float]) -> float:
        loads = [sum(own[line] * pace for line, pace in paces.items()) for own in times]
        return math.dist(loads, work)

    return min(guesses, key=misfit, default=dict.fromkeys(_LINES, 1.0))
