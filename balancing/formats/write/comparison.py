"""A comparison as a workbook, from the JSON document of the API."""

from collections.abc import Callable, Sequence
from typing import Any

from balancing.formats.write.book import Book, LabelledRow, Value
from balancing.formats.write.figures import BALANCE_RATE, PERCENT, Document, metric_rows, timed, yes_or_no

_CHANGE = "+0.0;-0.0;0.0"
_CHANGES = {
    "stations": ("Change in stations", "+0;-0;0"),
    "balance_rate_points": ("Change in BP (points)", _CHANGE),
    "balance_rate_percent": ("Change in BP (%)", _CHANGE),
    "time_loss_percent": ("Change in ε (%)", _CHANGE),
    "smoothness_index_percent": ("Change in SI (%)", _CHANGE),
}
_SHEET, _HEADCOUNTS = "Comparison", "Headcounts"
_MOST_TRAITS = 3  # In a heading, where fewer tell the jobs apart.


def comparison_xlsx(comparison: Document) -> bytes:
    """A column for each entry, with its metrics and its change against the first. Station counts also get a table."""
    entries, book = comparison["entries"], Book()
    units = {entry.get("time_unit", "") for entry in entries}
    unit = units.pop() if len(units) == 1 else ""
    if comparison.get("kind") == "station_counts":
        _add_headcounts(book, comparison, unit)

    def row(label: str, field: str, code: str | None = None) -> LabelledRow:
        return LabelledRow(label, [entry.get(field) for entry in entries], code)

    best = comparison.get("best_job_id") if comparison.get("comparable", True) else None
    rows = [
        LabelledRow("Compared", _headings(entries)),
        row("Layout", "layout"),
        row("Name", "name"),
        row("Job", "job_id"),
        LabelledRow("Products", [_products(entry) for entry in entries]),
        row("Method", "method"),
        row("Prefer", "prefer"),
        LabelledRow("Status", [_status(entry) for entry in entries]),
        LabelledRow("Best", [yes_or_no(entry.get("job_id") == best if best else None) for entry in entries]),
        LabelledRow("Valid", [yes_or_no(entry.get("valid")) for entry in entries]),
        LabelledRow("Proved optimal", [yes_or_no(entry.get("optimal")) for entry in entries]),
        row("Time unit", "time_unit"),
        row("Stations allowed", "station_count"),
        row(timed("Cycle time", unit), "cycle_time"),
        *metric_rows([entry.get("metrics") or {} for entry in entries], unit),
        row("Moved tasks", "moves"),
        row("Units", "units"),
        row("Units per person and hour", "units_per_person_hour", "0.00"),
    ]
    for field, (label, code) in _CHANGES.items():
        rows.append(LabelledRow(label, [(entry.get("change") or {}).get(field) for entry in entries], code))
    rows = [each for each in rows if any(value is not None for value in each.values) or each.label == BALANCE_RATE]
    sheet = book.sheet(_SHEET)
    book.labelled(sheet, rows, width=26, numbers=True)
    sheet.freeze_panes(1, 1)
    sheet.fit_to_pages(-(-len(entries) // 10), 1)
    sheet.repeat_columns(0)

    rate_row = [each.label for each in rows].index(BALANCE_RATE)
    cells = [_SHEET, 0, 1, 0, len(entries)], [_SHEET, rate_row, 1, rate_row, len(entries)]
    chart = _column_chart(book, BALANCE_RATE, *cells, PERCENT)
    chart.set_size({"width": max(720, min(1800, 140 * len(entries))), "height": 320})
    sheet.insert_chart(len(rows) + 1, 0, chart)
    return book.close()


def _headings(entries: Sequence[Document]) -> list[str]:
    """What tells each job from the others: the traits in which they differ, or else its place."""

    def worded(template: str, field: str) -> Callable[[Document], str | None]:
        return lambda entry: entry.get(field) and template.format(entry[field], unit=entry.get("time_unit", ""))

    traits: list[Callable[[Document], str | None]] = [
        worded("{}", "layout"),
        _products,
        worded("{} stations", "station_count"),
        worded("cycle {} {unit}", "given_cycle_time"),
        worded("{}", "name"),
        worded("{}", "method"),
        worded("{}", "prefer"),
        worded("walking {} {unit}", "walk_time"),
        worded("utilisation {:.0%}", "max_utilisation"),
        worded("peak limit {}", "peak_limit"),
        _revisions,
        _mix,
        lambda entry: entry.get("crew") and f"crew of {len(entry['crew'])}",
        lambda entry: entry.get("absent") and f"without {', '.join(entry['absent'])}",
        lambda entry: "with rules" if any((entry.get("rules") or {}).values()) else None,
        lambda entry: None if entry.get("moves") is None else "rebalanced",
    ]
    parts: list[tuple[str | None, ...]] = [()] * len(entries)
    for trait in traits:
        longer = [(*own, trait(entry) or None) for own, entry in zip(parts, entries, strict=True)]
        differs = len({own[-1] for own in longer}) > 1
        if len(set(longer)) > len(set(parts)) or (differs and len(parts[0]) < _MOST_TRAITS):
            parts = longer
    headings = [", ".join(filter(None, own)) or entry["layout"] for own, entry in zip(parts, entries, strict=True)]
    return [f"{text} ({place})" if headings.count(text) > 1 else text for place, text in enumerate(headings, 1)]


def _products(entry: Document) -> str | None:
    return " + ".join(filter(None, (line.get("name") for line in entry.get("lines", ())))) or None


def _revisions(entry: Document) -> str | None:
    revisions = [str(line["revision"]) for line in entry.get("lines", ()) if line.get("revision")]
    return f"revision {' + '.join(revisions)}" if revisions else None


def _mix(entry: Document) -> str:
    shares = (pair for line in entry.get("lines", ()) for pair in (line.get("mix") or {}).items())
    return " / ".join(f"{model} {share}" for model, share in shares)


def _status(entry: Document) -> str | None:
    return "impossible" if entry.get("impossible") else entry.get("status")


def _add_headcounts(book: Book, comparison: Document, unit: str) -> None:
    entries = sorted(comparison["entries"], key=lambda entry: entry["station_count"])
    demand, least = comparison.get("required_units"), comparison.get("least_station_count")
    cycle_time = timed("Cycle time", unit)
    columns: dict[str, Sequence[Value]] = {
        "People": [entry["station_count"] for entry in entries],
        "Status": [_status(entry) for entry in entries],
        cycle_time: [entry["cycle_time"] for entry in entries],
        "Units": [entry.get("units") for entry in entries],
        "Moved tasks": [entry.get("moves") for entry in entries],
        "People used": [(entry["metrics"] or {}).get("stations") for entry in entries],
        "Proved optimal": [yes_or_no(entry["optimal"]) for entry in entries],
        f"Least for {demand} units": ["yes" if entry["station_count"] == least else None for entry in entries],
        "Why there is no plan": [None if entry["metrics"] else entry.get("error") for entry in entries],
    }
    columns = {header: cells for header, cells in columns.items() if any(cell is not None for cell in cells)}
    sheet = book.table(_HEADCOUNTS, list(columns), list(zip(*columns.values(), strict=True)))
    sheet.fit_to_pages(1, 1)
    charted = ["Moved tasks"] if comparison.get("goal") == "moves" else [cycle_time, "Units"]
    for index, header in enumerate(each for each in charted if each in columns):
        column = list(columns).index(header)
        cells = [_HEADCOUNTS, 1, 0, len(entries), 0], [_HEADCOUNTS, 1, column, len(entries), column]
        chart = _column_chart(book, header, *cells, "General")
        chart.set_x_axis({"name": "People"})
        chart.set_size({"width": max(640, 28 * len(entries)), "height": 280})
        sheet.insert_chart(len(entries) + 2 + 15 * index, 0, chart)


def _column_chart(book: Book, title: str, categories: Sequence[object], values: Sequence[object], code: str) -> Any:
    chart = book.workbook.add_chart({"type": "column"})
    labels = {"value": True, "num_format": code}
    chart.add_series({"categories": categories, "values": values, "fill": {"color": "#8EC1E8"}, "data_labels": labels})
    chart.set_title({"name": title, "name_font": {"size": 13}})
    chart.set_legend({"none": True})
    chart.set_y_axis({"min": 0, "num_format": code, "major_gridlines": {"visible": False}})
    return chart
