"""Reads a file in two halves: its cells are guessed into a mapping, and the mapping is applied."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from balancing.formats.documents.instances import is_alb, is_in2, read_alb, read_in2
from balancing.formats.documents.json_product import is_json, read_json
from balancing.formats.faults import NOWHERE, FileFault, Findings, InvalidFile, Place, fault, refusal, short
from balancing.formats.grids.delimited import read_delimited
from balancing.formats.grids.files import open_file
from balancing.formats.grids.graphs import read_graph
from balancing.formats.grids.sheet import Sheet
from balancing.formats.guess.sheets import choose_table, holds_tasks
from balancing.formats.guess.steps import Guess
from balancing.formats.guess.survey import Survey
from balancing.formats.options import OPTION_HELP, ReadLimits, ReadOptions
from balancing.formats.reading import Reading
from balancing.formats.tables.mapping import Parameters, TableMapping
from balancing.formats.tables.product import read_table
from balancing.messages import Message

_DEFAULT_OPTIONS, _DEFAULT_LIMITS = ReadOptions(), ReadLimits()
_SECOND_FILE = "precedences"


@dataclass
class Attempt:
    """How far a file could be read. It has a `reading`, or else `faults`."""

    sheets: Sequence[Sheet] = ()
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
        attempt.faults = _with_the_sheet(attempt, error.faults, options)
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
    is_table = options.range or options.delimiter or options.time_column
    if text and (
        read := read_json
        if is_json(text)
        else read_alb
        if is_alb(text)
        else read_in2
        if is_in2(text) and not is_table
        else None
    ):
        if second is not None:
            raise refusal(Message("file_second_unused", "only a table takes a second file of precedences"))
        if read is read_in2:
            findings.warnings.clear()  # A guessed encoding matters only to the notes.
        return replace(read(text, options, limits, findings), encoding=encoding)
    if text:
        attempt.sheets = [read_delimited(text, options.delimiter, limits, findings)]

    table = choose_table(attempt.sheets, options, limits, findings)
    guess = Guess(table, options, limits, findings)
    attempt.mapping = guess.mapping
    mapping = guess.complete(attempt.sheets, [] if second is None else _second_file(second, options, limits, findings))
    product = read_table(mapping, options, limits, findings)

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


def _second_file(data: bytes, options: ReadOptions, limits: ReadLimits, findings: Findings) -> list[Sheet]:
    try:
        _, sheets, text, _ = open_file(data, ReadOptions(precedence_sheet=options.precedence_sheet), limits, findings)
        if text:  # It has a row for each arc.
            sheets = [
                read_graph(text, limits) or read_delimited(text, None, replace(limits, tasks=limits.arcs), findings)
            ]
    except InvalidFile as error:
        places = (Place(each.sheet, each.row, each.column, _SECOND_FILE) for each in error.faults)
        raise InvalidFile(
            replace(fault(each.cause, place), limit=each.limit)
            for each, place in zip(error.faults, places, strict=True)
        ) from None
    return [replace(sheet, file=_SECOND_FILE) for sheet in sheets or [Sheet(None, {})]]


def _with_the_sheet(attempt: Attempt, faults: tuple[FileFault, ...], options: ReadOptions) -> tuple[FileFault, ...]:
    """Until the sheet is chosen, nothing else is worth saying. A sheet that is no task table may be the wrong one."""
    if asked := [found for found in attempt.findings.faults if found.parameter == "sheet"]:
        return (asked[0],)
    table = attempt.mapping and attempt.mapping.table
    if not isinstance(table, Survey) or holds_tasks(table) or not attempt.mapping:
        return faults
    others = [str(sheet.name) for sheet in attempt.sheets if sheet.rows and sheet is not table.whole]
    if others and any(
        found.code in ("file_no_times", "file_blank_form", "file_no_tasks", "file_no_header", "file_no_column")
        for found in faults
    ):
        cause = Message(
            "file_wrong_sheet", 'the tasks may be on another sheet than "{name}"', name=short(table.sheet.name or "")
        )
        return (*faults, fault(cause, NOWHERE, "sheet", others))
    return faults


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
