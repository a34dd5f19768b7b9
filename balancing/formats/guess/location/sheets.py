"""Decides which sheet holds the tasks, and where."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from openpyxl.utils import column_index_from_string

from balancing.formats.faults import NOWHERE, FileFault, Findings, Place, over_limit, refusal
from balancing.formats.grids.islands import islands
from balancing.formats.grids.sheet import Area, Sheet, area_named, sheet_named
from balancing.formats.guess.location.blocks import one_block
from balancing.formats.guess.location.extent import find_table
from balancing.formats.guess.survey import Survey
from balancing.formats.options import ReadLimits, ReadOptions
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.words.cells import ID_ROLES, is_code
from balancing.formats.words.durations import rough_amount
from balancing.messages import Message

_MOST_ROWS, _MOST_RANGES = 1000, 4  # Each range that is offered has been read.


def choose_table(sheets: Sequence[Sheet], options: ReadOptions, limits: ReadLimits, findings: Findings) -> Survey:
    areas = [area_named(text, "range") for listed in options.all("range") for text in listed.split(",")]
    sheets = [sheet_named(sheets, options.sheet, "sheet")] if options.sheet else sheets
    filled = [sheet for sheet in sheets if sheet.rows and all(sheet.cut(area).rows for area in areas)]
    if not filled:
        cause = Message("file_no_table", "there is no table to read")
        raise refusal(cause, Place(options.sheet), "range" if areas else None)
    tables = [find_table(sheet, options, next(iter(areas), None)) for sheet in filled]
    ranks = [_likelihood(table) for table in tables]
    likely = [table for table, rank in zip(tables, ranks, strict=True) if rank == max(ranks)]
    if len(likely) > 1:
        cause = Message("file_which_sheet", "more than one sheet could hold the tasks")
        findings.ask(cause, NOWHERE, "sheet", [str(table.sheet.name) for table in likely])
    table = likely[0]
    if len(areas) > 1:
        table = Survey.at(table.whole, areas, table.header_rows, table.sheet.turned)
    elif not areas and len(table.body) <= limits.rows:
        table = one_block(table, options, findings)
    if len(table.body) > limits.rows:
        raise over_limit("tasks", limits.tasks, Place(table.sheet.name))
    return table


def other_ranges(mapping: TableMapping, faults: Sequence[FileFault]) -> list[Area]:
    """Parts of the sheet that may be the table. None that would only cut off tasks with nothing wrong in them."""
    table = mapping.table
    if len(table.whole.rows) > _MOST_ROWS or sum(map(len, table.whole.rows.values())) > 20 * _MOST_ROWS:
        return []
    side = 0 if table.sheet.turned else 1
    tasks = set(table.body) - set(mapping.left_out)
    counts = Counter(column_index_from_string(f.column or "A") if table.sheet.turned else f.row for f in faults)
    # A row with an id like A or 12 and one fault is a task with a slip.
    foreign = {row for row in tasks if counts[row] > is_code(table.sheet.cell(row, mapping.id))}
    has_times = bool(mapping.work) and not any(found.parameter == "time_column" for found in faults)
    found = []
    for area in islice(islands(table.whole), 50):
        outside = {row for row in tasks if not area[side] <= row <= area[side + 2]}
        is_a_table = area.right > area.left and area.bottom > area.top and area not in table.areas
        if is_a_table and (not has_times or 2 * len(outside & foreign) >= len(outside)):
            found.append(area)
    return sorted(found, key=lambda area: (area.left - area.right - 1) * (area.bottom - area.top + 1))[:_MOST_RANGES]


def result_suffix(table: Survey) -> str | None:
    """For the sheet "Product 2" of a result's workbook, " 2"."""
    match = re.fullmatch(r"Product( \d|)", table.sheet.name or "")
    return match[1] if match and table.is_export else None


def holds_tasks(table: Survey) -> bool:
    """A sheet of settings can have the same headers, but over a single row."""
    return len(table.body) > 1 and _likelihood(table) >= 4


def _likelihood(table: Survey) -> int:
    titled = table.having("time", "cycle")
    has_times = any(rough_amount(cell) for column in titled for cell in table.cells[column][:200])
    if result_suffix(table) is not None:
        return 5
    if table.having(*ID_ROLES) and any(table.cells[column] for column in titled):
        return 4 if has_times else 3
    if has_times or (table.having(*ID_ROLES) and any(map(table.holds_times, table.having(None, "station")))):
        return 2
    return int(len(table.cells) > 1)
