"""Which station does each task today."""

import re
from bisect import bisect_right

from balancing.formats.faults import NOWHERE, Findings, Place, short
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.words.cells import Broken, Date, Number
from balancing.formats.words.vocabulary import fold, is_none
from balancing.messages import Message
from balancing.problem import MAX_STATIONS

_ROMAN = {
    tens + ones: 10 * ten + one
    for ten, tens in enumerate(("", "x", "xx", "xxx"))
    for one, ones in enumerate(("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"))
}
_Cells = list[tuple[str, Place]]


def read_stations(mapping: TableMapping, rows: list[int], findings: Findings) -> list[int | None]:
    table, sheet = mapping.table, mapping.table.sheet
    if len(mapping.stations) > 1:
        marked = ([c for c in mapping.stations if not is_none(sheet.rows[row].get(c, ""))] for row in rows)
        labels = (table.label(columns[0]) if len(columns) == 1 else "" for columns in marked)
        cells = [(label, table.place(mapping.stations[0])) for label in labels]
    elif mapping.stations:
        cells = [(sheet.cell(row, mapping.stations[0]), sheet.place(row, mapping.stations[0])) for row in rows]
        cells = _filled_down(cells, findings)
    elif headings := mapping.station_headings:
        starts = sorted(headings)
        cells = [headings[starts[bisect_right(starts, row) - 1]] if row >= starts[0] else ("", NOWHERE) for row in rows]
    else:
        return [None] * len(rows)
    return _numbered(cells, findings)


def _filled_down(cells: _Cells, findings: Findings) -> _Cells:
    """A station is often named only beside its first task. That is also what CSV keeps of a merged cell."""
    named = [cell for cell, _ in cells if cell]
    if not (cells[0][0] and 1 < len(set(named)) == len(named) < len(cells) - 1):  # One blank is a new task.
        return cells
    cause = Message("file_station_above", 'a blank was read as the station above it; write "none" for no station')
    findings.warn(cause, next(place for cell, place in cells if not cell))
    filled: _Cells = []
    for cell, place in cells:
        filled.append((cell, place) if cell else filled[-1])
    return filled


def _numbered(cells: _Cells, findings: Findings) -> list[int | None]:
    """3, "WS-03", "Station 3" and III are station 3. Other labels are numbered in the order in which they appear."""
    labels: list[str | None] = []
    for cell, place in cells:
        several = re.fullmatch(r"\d+\s*[,;/&+、.-]\s*0*[1-9]\d*", cell) and not isinstance(cell, Number)
        if isinstance(cell, Date | Broken) or several or (isinstance(cell, Number) and "." in cell):
            cause = Message(
                "file_not_one_station", '"{text}" is not one station, so the task has none', text=short(cell)
            )
            findings.warn(cause, place)
            labels.append(None)
        else:
            labels.append(None if is_none(cell) and cell != "0" else fold(re.sub(r"\.0$", "", cell)) or cell)

    distinct = [label for label in dict.fromkeys(labels) if label]
    roman = {label: _ROMAN.get(label.split()[-1], 0) for label in distinct}
    if all(roman.values()) and len(set(roman.values())) == len(roman):
        return [roman[label] if label else None for label in labels]
    parts = {label: re.fullmatch(r"(\D*)(\d{1,6})(\D*)", label) for label in distinct}
    numbers = {label: int(match[2]) for label, match in parts.items() if match}
    wordings = {(match[1], match[3]) for match in parts.values() if match} - {("", "")}
    if len(numbers) < len(distinct) or len(wordings) > 1 or max(numbers.values(), default=0) > MAX_STATIONS:
        numbers = {label: number for number, label in enumerate(distinct, 1)}
        cause = Message(
            "file_stations_numbered",
            "the stations were numbered as they first appear: {names}",
            names=[short(label) for label in distinct],
        )
        findings.warn(cause, cells[0][1]._replace(row=None))
    elif 0 in numbers.values():
        cause = Message("file_station_zero", "station 0 was read as no station, since stations count from 1")
        findings.warn(cause, cells[0][1]._replace(row=None))
    return [numbers[label] or None if label else None for label in labels]
