"""The stacked load chart (yamazumi) of a workbook: a bar for each station, and a block for each task."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from balancing.formats.write.book import Book, Value

Document = Mapping[str, Any]
Block = tuple[str, float]  # A label and a height.

_DATA_SHEET = "Chart data"
_COLOURS = {1: "#8EC1E8", 2: "#E69F00"}  # Distinct in greyscale and for colour-blind readers.
_MOST_BLOCKS = 25  # For one line in one bar. Excel draws at most 255 series.
_MOST_LABELLED_STATIONS = 40


def load_chart(book: Book, result: Document, unit: str) -> Any:
    stations, cycle_time = result["stations"], result["cycle_time"]
    paces = _paces(stations)
    series: list[tuple[int, list[Block | None]]] = []
    for line in sorted({task["line"] for station in stations for task in station["tasks"]}):
        bars = [_blocks(station, line, paces[line]) for station in stations]
        for level in range(max(map(len, bars))):
            series.append((line, [bar[level] if level < len(bar) else None for bar in bars]))

    rows: list[list[Value]] = [[_bar_label(station), cycle_time] for station in stations]
    for _, blocks in series:
        for row, block in zip(rows, blocks, strict=True):
            row.append(block[1] if block else None)
    book.table(_DATA_SHEET, ["Station", "Cycle time", *(f"Line {line}" for line, _ in series)], rows)

    def ranges(column: int) -> dict[str, Any]:
        return {
            "name": [_DATA_SHEET, 0, column],
            "categories": [_DATA_SHEET, 1, 0, len(rows), 0],
            "values": [_DATA_SHEET, 1, column, len(rows), column],
        }

    chart = book.workbook.add_chart({"type": "column", "subtype": "stacked"})
    few = len(stations) <= _MOST_LABELLED_STATIONS
    for column, (line, blocks) in enumerate(series, 2):
        style = {"fill": {"color": _COLOURS[line]}, "border": {"color": "white"} if few else {"none": True}, "gap": 30}
        labels = {"value": True, "font": {"size": 8}, "custom": [_label(block, cycle_time) for block in blocks]}
        chart.add_series(ranges(column) | style | ({"data_labels": labels} if few else {}))
    limit = book.workbook.add_chart({"type": "line"})
    stroke = {"color": "#B00020", "width": 1.5, "dash_type": "dash"}
    # A line needs two points, so a single station gets a mark.
    limit.add_series(ranges(1) | {"line": stroke, "marker": {"type": "long_dash" if len(rows) == 1 else "none"}})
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
    return f"{station['number']} (×{operators})" if operators > 1 else str(station["number"])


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
        {line: sum(task["time"] for task in station["tasks"] if task["line"] == line) for line in _COLOURS}
        for station in stations
    ]
    extra = sum(station["load"] - sum(own.values()) for station, own in zip(stations, times, strict=True))
    guesses = [
        dict.fromkeys(_COLOURS, 1.0) | {line: 1 + extra / total}
        for line in _COLOURS
        if (total := sum(own[line] for own in times))
    ]

    def misfit(paces: dict[int, float]) -> float:
        loads = [sum(own[line] * pace for line, pace in paces.items()) for own in times]
        return math.dist(loads, [station["load"] for station in stations])

    return min(guesses, key=misfit, default=dict.fromkeys(_COLOURS, 1.0))
