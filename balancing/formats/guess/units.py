"""Decides the unit of a table's times, and finds the cycle time if the file states it."""

import re
from collections.abc import Iterator
from decimal import Decimal

from balancing.formats.faults import Findings, Place, short
from balancing.formats.guess.notes import Notes, Statement, stated_cycle_times, stated_units
from balancing.formats.guess.survey import Survey
from balancing.formats.options import ReadLimits, ReadOptions
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.tables.times import converted, within
from balancing.formats.words.durations import SECONDS, DurationReader, rough_amount, rough_duration
from balancing.formats.words.scale import batch_in, has_unread_factor, without_batch
from balancing.formats.words.vocabulary import (
    FREQUENCY,
    PART_TIMES,
    PIECES,
    QUANTITY,
    names_a_total,
    role_of,
    unit_in,
    unit_named,
)
from balancing.messages import Message
from balancing.times import TIME_UNITS


def unit_column(table: Survey, time: int, taken: set[int]) -> int | None:
    found = [c for c in table.having("unit") if any(map(unit_named, map(without_batch, table.cells[c][:50])))]
    beside = table.cells.get(time + 1)
    if beside and time + 1 not in table.headers and all(map(unit_named, map(without_batch, beside))):
        found.append(time + 1)
    return next((column for column in found if column not in taken), None)


def choose_units(
    table: Survey, mapping: TableMapping, rows: list[int], notes: Notes, options: ReadOptions, findings: Findings
) -> Place | None:
    """Gives the place of the statement that it went by."""
    sheet, first = table.sheet, mapping.work[0]
    written: dict[str | None, Place] = {}  # None for a bare number.
    for row in rows:
        for column in mapping.work:
            if time := rough_duration(sheet.rows[row].get(column, "")):
                unit = time.unit or (unit_named(sheet.cell(row, mapping.unit_column)) if mapping.unit_column else None)
                written[unit] = written.get(unit) or sheet.place(row, column)
    units = {unit for unit in written if unit and unit in SECONDS}

    # Another sheet's unit is nothing to times that all have their own.
    heeded = notes if None in written else notes._replace(apart=[])
    said = None if options.file_unit else _stated_unit(table, mapping, rows, heeded, options, findings)
    stated = options.file_unit or (said.value if said else None)
    if None in written and units - {"s"} and not (stated or options.time_unit):
        cause = Message("file_bare_time", "this time has no unit, while others have")
        findings.ask(cause, written[None], "time_unit", TIME_UNITS)
    for column in filter(None, [*mapping.work, mapping.machine_time]):
        in_header = None if options.file_unit else _header_unit(table, column)
        if unit := in_header if in_header in SECONDS else stated:
            mapping.file_units[column] = unit
    own = stated or min(units, key=SECONDS.__getitem__, default=None)
    header = Statement(table.headers.get(first, ""), "", table.place(first))
    mapping.batch = int(options.batch or _batch([header, *filter(None, [said])], notes, findings))
    # Six decimals of an hour are too few for one piece of a batch.
    mapping.unit = options.time_unit or (own if own in TIME_UNITS and (own != "h" or mapping.batch == 1) else "s")
    mapping.unit_from = "option" if options.time_unit or options.file_unit else "file" if own else "default"
    if own and own != mapping.unit:
        findings.warn(converted(own, mapping.unit), table.place(first))
    _doubt_headers(table, first, mapping.unit_from != "default", findings)
    return said.place if said else None


def _header_unit(table: Survey, column: int) -> str | None:
    header = "" if table.roles[column] == "model" else table.headers.get(column, "")
    if column in table.minima:
        header = re.sub(r"(?i)\bmin\b", "max", header, count=1)
    return unit_in(without_batch(header)) or unit_in(header)


def _stated_unit(
    table: Survey, mapping: TableMapping, rows: list[int], notes: Notes, options: ReadOptions, findings: Findings
) -> Statement | None:
    """The nearest statement holds: a header, a note by the table, its total, and last a note apart from it."""
    headed = [
        Statement(table.headers[c], unit, table.place(c)) for c in mapping.work if (unit := _header_unit(table, c))
    ]
    if headed and headed[0].value == "days":
        if not options.time_unit:
            cause = Message(
                "file_days",
                "the times are in days or weeks, which are not units of a line; they can be read as another unit",
            )
            findings.ask(cause, headed[0].place, "time_unit", TIME_UNITS)
        return None
    near, apart = list(stated_units(notes.near)), list(stated_units(notes.apart))
    found = headed[:1] or near or list(_units_of_totals(mapping, rows)) or apart
    if not found:
        return None
    if rival := next((other for other in found if other.value != found[0].value), None):
        if not options.time_unit:
            cause = Message(
                "file_units_disagree",
                "this gives the times in {unit}, while {cell} gives them in {other}",
                unit=rival.value,
                cell=found[0].place.address,
                other=found[0].value,
            )
            findings.ask(cause, rival.place, "time_unit", TIME_UNITS)
        return None
    if found is apart:
        cause = Message("file_unit_apart", "the times were read in {unit}, as stated here", unit=found[0].value)
        findings.warn(cause, found[0].place, "file_unit")
    elif rival := next((other for other in near + apart if other.value != found[0].value), None):
        cause = Message(
            "file_unit_not_taken",
            "this states {other}, but the times were read in {unit}",
            other=rival.value,
            unit=found[0].value,
        )
        findings.warn(cause, rival.place, "file_unit")
    return found[0]


def _units_of_totals(mapping: TableMapping, tasks: list[int]) -> Iterator[Statement]:
    """A total shows the unit only if it is the plain sum."""
    sheet, column = mapping.table.sheet, mapping.work[0]
    others = ((number, sheet.rows[number]) for number in mapping.left_out[:200])
    totals = [(number, row) for number, row in others if column in row and names_a_total(next(iter(row.values())))]
    cells = [sheet.rows[row].get(column, "") for row in tasks] if totals else []
    if all(re.fullmatch(r"[\d.,]+", cell) for cell in cells):
        added = sum(rough_amount(cell) or 0 for cell in cells)
        for number, row in totals:
            unit = unit_named(row[column].lstrip("0123456789., ")) or unit_in(next(iter(row.values())))
            if unit and unit in SECONDS and rough_amount(row[column]) == added:
                yield Statement("", unit, sheet.place(number, column))


def _batch(statements: list[Statement], notes: Notes, findings: Findings) -> int:
    """From the header, or from the note that gave the unit. Any other note may be about another column."""
    for label, _, place in statements:
        if (batch := batch_in(label)) > 1:
            cause = Message(
                "file_batch",
                'the times were divided by {count}, because of "{text}"',
                count=f"{batch:,}",
                text=short(label),
            )
            findings.warn(cause, place, "batch", "1")
            return batch
    for note in notes.near + notes.apart:
        if batch_in(note.text) > 1 and role_of(note.text) == "time":
            findings.warn(_not_applied(note.text), note.place, "batch")
    return 1


def _not_applied(text: str) -> Message:
    return Message("file_factor", '"{text}" states a factor, but the times were read as they stand', text=short(text))


def _doubt_headers(table: Survey, column: int, unit_known: bool, findings: Findings) -> None:
    """Headers can say more about the times than the readers understand."""
    header, place = table.headers.get(column, ""), table.place(column)
    word = re.search(r"[(\[（]([^\W\d_]{2,12})\.?[)\]）]", header[:200])
    if has_unread_factor(header):
        findings.warn(_not_applied(header), place)
    elif word and not unit_known and not role_of(word[1]):
        cause = Message(
            "file_unknown_unit", '"{text}" is not a known unit, so the times were read as seconds', text=word[1]
        )
        findings.warn(cause, place, "time_unit")
    # Beside a time for each piece, the number of pieces is a frequency too.
    factors = (FREQUENCY, QUANTITY) if PIECES.occur_in(header) else (FREQUENCY,)
    for other, title in table.headers.items():
        is_frequency = other != column and table.roles[other] != "attribute" and any(f.occur_in(title) for f in factors)
        if is_frequency and set(map(rough_amount, table.cells[other])) - {1, None}:
            findings.warn(_not_applied(title), table.place(other))


def choose_cycle_time(
    table: Survey, mapping: TableMapping, notes: Notes, options: ReadOptions, limits: ReadLimits, findings: Findings
) -> Place | None:
    """The table's own comes before one that stands apart from it. Gives the place of the one that it took."""
    cells, bare_unit = table.cells[mapping.work[0]][:50], mapping.file_units.get(mapping.work[0], mapping.unit)

    def time_of(label: str, cell: str, place: Place) -> Decimal | None:
        doubts = Findings()
        found = DurationReader([*cells, cell], label, table.sheet.delimiter, options, doubts).read(cell, place)
        if found and not doubts.faults and (unit := unit_in(label) or bare_unit) in SECONDS:
            if mapping.unit_from == "default" and (found.unit or unit) != "s":
                cause = Message(
                    "file_cycle_unit",
                    "the cycle time is not in seconds, but the task times state no unit and were read as seconds",
                )
                findings.warn(cause, place, "time_unit")
            return within(found, mapping.unit, unit, limits)
        if re.search(r"\d", cell):
            findings.warn(
                Message("file_cycle_unread", '"{text}" could not be read as the cycle time', text=short(cell)), place
            )
        return None

    columns = [c for c in table.having("cycle") if c not in mapping.used and table.is_constant(c)]
    near = [
        Statement(table.headers[c], table.cells[c][0], table.place(c))
        for c in columns
        if not PART_TIMES.occur_in(table.headers[c])
    ]
    own, others = (
        {time: statement.place for statement in statements if (time := time_of(*statement))}
        for statements in ([*near, *stated_cycle_times(notes.near)], stated_cycle_times(notes.apart))
    )
    found = list((own or others).items())
    if len(found) > 1:
        cause = Message(
            "file_cycle_times",
            "this cycle time differs from the one at {cell}, so none was taken",
            cell=found[0][1].address,
        )
        findings.warn(cause, found[1][1])
    elif found and not own:
        findings.warn(Message("file_cycle_apart", "the file's cycle time was taken from here"), found[0][1])
    elif rival := next((place for time, place in others.items() if time not in own), None):
        findings.warn(
            Message("file_cycle_not_taken", "this cycle time was not taken, because the table states another"), rival
        )
    mapping.cycle_time, place = found[0] if len(found) == 1 else (None, None)
    return place
