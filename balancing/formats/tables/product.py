"""Applies a mapping."""

from itertools import pairwise

from balancing.formats.faults import Findings, Place, over_limit
from balancing.formats.literal import from_cell
from balancing.formats.options import ReadLimits, ReadOptions
from balancing.formats.tables.arcs import Arcs, pass_down, read_arcs
from balancing.formats.tables.assemble import assemble
from balancing.formats.tables.attributes import read_attributes
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.tables.references import Resolver
from balancing.formats.tables.rows import read_ids, task_rows
from balancing.formats.tables.stations import read_stations
from balancing.formats.tables.times import read_times
from balancing.formats.words.cells import Broken
from balancing.messages import Message
from balancing.product import Product, Task


def read_table(mapping: TableMapping, options: ReadOptions, limits: ReadLimits, findings: Findings) -> Product:
    table, sheet = mapping.table, mapping.table.sheet
    rows = task_rows(mapping, findings)
    kept = {task: row for task, row in enumerate(rows.tasks) if row not in mapping.summaries}
    if len(kept) > limits.tasks:
        raise over_limit("tasks", limits.tasks, Place(sheet.name))
    if not kept:
        findings.fail(Message("file_no_tasks", "the table has no tasks"), table.place())
        findings.raise_faults()
    ids = read_ids(mapping, rows, findings)
    resolver = Resolver(ids, options.dash)
    arcs: Arcs = {}
    for source in mapping.sources:
        arcs |= read_arcs(source, resolver, rows.task_at_row, limits, findings)
    if len(arcs) > limits.arcs:
        raise over_limit("arcs", limits.arcs)
    if mapping.summaries:
        at = rows.task_at_row
        parts = {at[row]: {at[p] for p in under if at.get(p) in kept} for row, under in mapping.summaries.items()}
        arcs = pass_down(arcs, parts, limits)
    before: dict[int, list[str]] = {task: [] for task in kept}
    for earlier, later in arcs or (pairwise(kept) if options.order == "chain" else ()):
        before[later].append(ids[earlier])

    numbers = list(kept.values())
    _check_widths(mapping, numbers, findings)
    times = read_times(mapping, numbers, options, limits, findings)
    more = zip(read_stations(mapping, numbers, findings), read_attributes(mapping, numbers, options), strict=True)
    tasks = [
        Task(ids[task], time, tuple(before[task]), _text(sheet.cell(row, mapping.name)), *own, models, machine_time)
        for (task, row), (time, models, machine_time), own in zip(kept.items(), times, more, strict=True)
    ]
    places = [sheet.place(row, next(iter(mapping.lists), None)) for row in numbers]
    name = options.name or (_text(table.cells[mapping.product_name][0]) if mapping.product_name else "")
    return assemble(tasks, places, name, mapping.unit, findings, list(mapping.models.values()))


def _text(cell: str) -> str:
    return "" if isinstance(cell, Broken) else from_cell(cell)


def _check_widths(mapping: TableMapping, rows: list[int], findings: Findings) -> None:
    """A delimiter in a field that is not quoted moves the cells after it."""
    sheet, used = mapping.table.sheet, {*mapping.used, *mapping.attributes}
    width = sheet.field_counts.get(mapping.table.header_row or 0)
    for row in rows if width else ():
        if (last := max(sheet.rows[row])) > (width or 0) and last not in used:
            cause = Message(
                "file_more_fields",
                'the row has more fields than the header; put a field that holds "{mark}" in quotes',
                mark=sheet.delimiter,
            )
            findings.fail(cause, sheet.place(row, last))
