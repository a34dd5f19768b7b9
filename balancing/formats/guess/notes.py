"""What a file says outside its task rows: the unit of the times, and the cycle time."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from balancing.formats.faults import Place
from balancing.formats.grids.sheet import Sheet
from balancing.formats.guess.location.extent import around, find_table
from balancing.formats.guess.location.sheets import holds_tasks
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.words.cells import Row, is_numeric
from balancing.formats.words.durations import SECONDS
from balancing.formats.words.scale import without_batch
from balancing.formats.words.vocabulary import COUNTED, SHIFT_TIMES, is_figure, role_of, unit_in, unit_named

_MOST_ROWS = 200
_MOST_COLUMNS = 30
_MOST_APART = 5000
_CAPTION = re.compile(r"(?i)\b(?:tab\w*|fig\w*|exhibit|line|model|çizelge)\.? ?\d[\d.-]*|[表표] ?\d[\d.-]*")


class Note(NamedTuple):
    text: str
    value: str  # The cell at its right, or the only one under it.
    after: str  # The cell at the right of the value.
    place: Place


class Notes(NamedTuple):
    near: list[Note]  # Above and under the tasks.
    apart: list[Note]  # At their side, in a table further down, or on a sheet without tasks.


class Statement(NamedTuple):
    label: str
    value: str
    place: Place


def find_notes(mapping: TableMapping, sheets: Sequence[Sheet]) -> Notes:
    """`sheets` are the workbook's others."""
    table, sheet = mapping.table, mapping.table.sheet
    near = list(_notes(sheet, {number: sheet.rows[number] for number in mapping.left_out[:_MOST_ROWS]}))
    edge = max(mapping.used)
    while edge + 1 in table.headers:
        edge += 1
    side = {n: {c: cell for c, cell in row.items() if c > edge} for n, row in islice(sheet.rows.items(), _MOST_ROWS)}
    parts = [(sheet, side), *((other, other.rows) for other in sheets if not holds_tasks(find_table(other)))]
    for part in around(table):
        if part.area.bottom < table.areas[0].top:
            near[:0] = _notes(part, part.rows)
        else:
            parts.append((part, part.rows))
    parts.sort(key=lambda part: len(part[1]))  # So that a long list of parts does not crowd out the settings.
    apart = islice((note for part in parts for note in _notes(*part)), _MOST_APART)
    return Notes(near, [note for note in apart if not unit_named(note.text)])  # There, "Min" is as likely a minimum.


def _notes(sheet: Sheet, rows: dict[int, Row]) -> Iterator[Note]:
    for number, row in islice(rows.items(), _MOST_ROWS):
        cells = [*islice(row.values(), _MOST_COLUMNS), "", ""]
        under, further = rows.get(number + 1, {}), rows.get(number + 2, {})
        for index, column in enumerate(islice(row, _MOST_COLUMNS)):
            text, value, after = cells[index : index + 3]
            if not any(map(str.isalpha, text[:200])) or (index and is_numeric(cells[index - 1]) and unit_named(text)):
                continue
            below = under.get(column, "")
            heads = len(row) > 1 and is_numeric(below) and not _is_value(value) and not re.search("[:：]", text)
            alone = _is_value(below) and not _is_value(value) and column not in further and not _is_labelled(under)
            if alone and (unit_named(below) or role_of(text) == "cycle"):
                value, after, heads = below, under.get(column + 1, ""), False
            if not heads:  # "Time (min)" over numbers is the unit of those numbers.
                yield Note(text[:200], value, after, sheet.place(number, column))


def _is_value(cell: str) -> bool:
    return cell[:1].isdigit() or unit_named(cell) is not None


def _is_labelled(row: Row) -> bool:
    """As the "Cycle time, 1.5, min" under "Parameter, Value, Unit" is."""
    first = next(iter(row.values()))
    return not _is_value(first) and (role_of(first) in ("time", "cycle") or SHIFT_TIMES.occur_in(first))


def stated_units(notes: Iterable[Note]) -> Iterator[Statement]:
    """From "All times in minutes", "单位：秒", or "Time unit" beside "min". The value is a key of `SECONDS`."""
    for note in notes:
        label = _CAPTION.sub("", note.text)
        text, value = without_batch(label), without_batch(note.value)
        if re.search(r"\d", text) or value[:1].isdigit() or SHIFT_TIMES.occur_in(text):
            continue
        unit = None
        if bare := re.fullmatch(r"[(\[（]?(?:in|en|em) (\w+)[)\]）]?", text, re.IGNORECASE):
            unit = unit_named(bare[1])
        elif role_of(text) in ("time", "unit"):
            unit = unit_in(text) or unit_named(value)
        if unit and unit in SECONDS:
            yield Statement(label if unit_in(text) else f"{label} {note.value}", unit, note.place)


def stated_cycle_times(notes: Iterable[Note]) -> Iterator[Statement]:
    for note in notes:
        label, *value = re.split(r"\s*[:：=]\s*|\s+(?=\d)", note.text, maxsplit=1)
        numbers_it = COUNTED.are(label) and re.fullmatch(r"\s+\d+", note.text[len(label) :])
        if is_figure(label) and role_of(label) == "cycle" and not numbers_it:
            if any(value):
                yield Statement(label, _without_per(value[0].lstrip(":：= ")), note.place)
            elif note.value:
                unit = _without_per(note.after)
                yield Statement(
                    f"{label} ({unit})" if unit_named(unit) else label, _without_per(note.value), note.place
                )


def _without_per(cell: str) -> str:
    """Turns "60 s/unit" into "60 s". Any other cell keeps its type."""
    match = re.search(r"(?:/|per )\D*$", cell[:200])
    return cell[: match.start()].rstrip() if match else cell
