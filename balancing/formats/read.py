"""Reads a file in two halves: its cells are guessed into a mapping, and the mapping is applied."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from balancing.formats.documents.instances import is_alb, is_in2, read_alb, read_in2
from balancing.formats.documents.json_product import is_json, read_json
from balancing.formats.faults import NOWHERE, FileFault, Findings, InvalidFile, Place, fault, refusal, short
from balancing.formats.grids.delimited import read_delimited
from balancing.formats.grids.files import open_file
from balancing.formats.grids.graphs import read_graph
from balancing.formats.grids.sheet import Sheet
from balancing.formats.guess.location.sheets import choose_table, holds_tasks, other_ranges
from balancing.formats.guess.steps import Guess
from balancing.formats.guess.survey import Survey
from balancing.formats.options import OPTION_HELP, ReadLimits, ReadOptions
from balancing.formats.reading import Reading
from balancing.formats.tables.mapping import Parameters, TableMapping
from balancing.formats.tables.product import read_table
from balancing.messages import Message
from balancing.product import Product

_DEFAULT_OPTIONS, _DEFAULT_LIMITS = ReadOptions(), ReadLimits()
_SECOND_FILE = "precedences"
_NO_TASK_TABLE = ("file_no_times", "file_blank_form", "file_no_tasks", "file_no_header", "file_no_column")


@dataclass
class Attempt:
    """How far a file could be read. It has a `reading`, or else `faults`."""

    sheets: Sequence[Sheet] = ()
    second: Sequence[Sheet] = ()  # Those of the file of precedences.
    mapping: TableMapping | None = None
    reading: Reading | None = None
    faults: tuple[FileFault, ...] = ()
    findings: Findings = field(default_factory=Findings)


def read_product(
    data: bytes,
    options: ReadOptions = _DEFAULT_OPTIONS,
    limits: ReadLimits = _DEFAULT_LIMITS,
    default_name: str = "",
    precedences: bytes | None = None,
) -> Reading:
    """Reads text, xlsx, xls, ods, JSON, .alb or .IN2. Raises `InvalidFile`, with every fault that was found.

    `precedences` is a second file, of pairs, lists, a matrix or Graphviz DOT.
    """
    attempt = attempt_reading(data, options, limits, default_name, precedences)
    if attempt.reading is None:
        raise InvalidFile(attempt.faults)
    return attempt.reading


def attempt_reading(
    data: bytes, options: ReadOptions, limits: ReadLimits, default_name: str, precedences: bytes | None
) -> Attempt:
    attempt = Attempt(faults=tuple(options.faults()))
    findings = attempt.findings
    try:
        if attempt.faults:
            return attempt
        reading = _read(attempt, data, precedences, options, limits)
    except InvalidFile as error:
        attempt.faults = _with_other_places(attempt, error.faults, options, limits)
        return attempt
    if default_name and not reading.product.name:
        reading = replace(reading, product=replace(reading.product, name=default_name))
    stated: Parameters = {
        name: values if len(values) > 1 else values[0] for name in OPTION_HELP if (values := options.all(name))
    }
    attempt.reading = replace(
        reading,
        warnings=tuple(warning.detail for warning in findings.warnings),
        warning_details=tuple(findings.warnings),
        skipped=tuple(each.detail for each in findings.skipped),
        mapping=stated | ({"encoding": reading.encoding} if reading.encoding else {}) | dict(reading.mapping),
    )
    return attempt


def _read(attempt: Attempt, data: bytes, second: bytes | None, options: ReadOptions, limits: ReadLimits) -> Reading:
    findings = attempt.findings
    kind, attempt.sheets, text, encoding = open_file(data, options, limits, findings)
    documents = [(is_json, read_json), (is_alb, read_alb)]
    # A column of times looks like IN2 where the first happens to count the others.
    if not (options.range or options.delimiter or options.time_column or (options.order and "," not in text)):
        documents.append((is_in2, read_in2))
    if read := next((reader for fits, reader in documents if fits(text)), None):
        if second is not None:
            raise refusal(Message("file_second_unused", "only a table takes a second file of precedences"))
        if read is read_in2:
            findings.warnings.clear()  # A guessed encoding matters only to the notes.
        return replace(read(text, options, limits, findings), encoding=encoding)
    if text:
        attempt.sheets = [read_delimited(text, options.delimiter, limits, findings)]
    if second is not None:
        attempt.second = _second_file(second, options, limits, findings)
    product, mapping = _read_sheets(attempt, options, limits)
    table = mapping.table
    used = {"id": mapping.id, "time": next(iter(mapping.times), None), "machine_time": mapping.machine_time}
    used |= {"station": next(iter(mapping.stations), None), "name": mapping.name, "product": mapping.product_name}
    used |= {source.kind: source.list_columns[0] for source in mapping.sources if source.list_columns}
    return Reading(
        product,
        kind,
        mapping.cycle_time,
        encoding=encoding,
        delimiter=(table.sheet.delimiter or "").strip("\0") or None,
        sheet=table.sheet.name,
        header_row=None if table.sheet.turned else table.header_row,
        columns={role: table.label(column) for role, column in used.items() if column},
        precedences=_described(mapping, options),
        time_unit_from=mapping.unit_from,
        mapping=mapping.parameters(),
    )


def _read_sheets(attempt: Attempt, options: ReadOptions, limits: ReadLimits) -> tuple[Product, TableMapping]:
    guess = Guess(choose_table(attempt.sheets, options, limits, attempt.findings), options, limits, attempt.findings)
    attempt.mapping = guess.mapping
    mapping = guess.complete(attempt.sheets, attempt.second)
    return read_table(mapping, options, limits, attempt.findings), mapping


def _second_file(data: bytes, options: ReadOptions, limits: ReadLimits, findings: Findings) -> list[Sheet]:
    try:
        _, sheets, text, _ = open_file(data, ReadOptions(precedence_sheet=options.precedence_sheet), limits, findings)
        if text:  # It has a row for each arc.
            delimiter, room = " " if re.fullmatch(r"[\d \r\n]+", text) else None, replace(limits, tasks=limits.arcs)
            sheets = [read_graph(text, limits) or read_delimited(text, delimiter, room, findings)]
    except InvalidFile as error:
        places = (Place(each.sheet, each.row, each.column, _SECOND_FILE) for each in error.faults)
        raise InvalidFile(
            replace(fault(each.cause, place), limit=each.limit)
            for each, place in zip(error.faults, places, strict=True)
        ) from None
    return [replace(sheet, file=_SECOND_FILE) for sheet in sheets or [Sheet(None, {})]]


def _with_other_places(
    attempt: Attempt, faults: tuple[FileFault, ...], options: ReadOptions, limits: ReadLimits
) -> tuple[FileFault, ...]:
    """Until the sheet is chosen, nothing else is worth saying. Faults can also come from a wrong sheet or range."""
    if asked := [found for found in attempt.findings.faults if found.parameter == "sheet"]:
        return (asked[0],)
    if not attempt.mapping or not isinstance(table := attempt.mapping.table, Survey):
        return faults
    finds_none = any(found.code in _NO_TASK_TABLE for found in faults)
    others = [str(sheet.name) for sheet in attempt.sheets if sheet.rows and sheet is not table.whole]
    if others and finds_none and not holds_tasks(table):
        name = short(table.sheet.name or "")
        cause = Message("file_wrong_sheet", 'the tasks may be on another sheet than "{name}"', name=name)
        faults += (fault(cause, NOWHERE, "sheet", others),)
    if not options.range and (finds_none or not all(found.parameter for found in faults)):
        areas = other_ranges(attempt.mapping, faults)
        ranges = (replace(options, sheet=table.sheet.name, range=str(area)) for area in areas)
        if working := [str(each.range) for each in ranges if _can_work(attempt, each, limits)]:
            cause = Message("file_which_range", "the sheet has several tables, and the tasks may be just one of them")
            faults += (fault(cause, Place(table.sheet.name), "range", working),)
    return faults


def _can_work(attempt: Attempt, options: ReadOptions, limits: ReadLimits) -> bool:
    """Whether these options give a product, or leave only questions that have answers."""
    try:
        _read_sheets(Attempt(attempt.sheets, attempt.second), options, limits)
    except InvalidFile as error:
        return all(found.choices and found.code not in _NO_TASK_TABLE for found in error.faults)
    return True


def _described(mapping: TableMapping, options: ReadOptions) -> str:
    if options.order == "chain" and not any(source.links for source in mapping.sources):
        return "a chain, in the order of the rows"
    parts = []
    for source in mapping.sources:
        if source.list_columns:
            parts.append(f'{source.kind} in "{mapping.table.label(source.columns[0])}"')
        else:
            first = "column" if options.matrix == "column_first" else "row"
            form = f"a matrix in which the {first}'s task comes first" if source.kind == "matrix" else "pairs"
            parts.append(form + (f' on sheet "{source.sheet}"' if source.sheet else ""))
    return " and ".join(parts) or "none"
