"""Decides which sheet holds the tasks, and where."""

import re
from collections.abc import Sequence

from balancing.formats.faults import NOWHERE, Findings, Place, over_limit, refusal
from balancing.formats.grids.sheet import Sheet, area_named, sheet_named
from balancing.formats.guess.blocks import one_block
from balancing.formats.guess.extent import find_table
from balancing.formats.guess.survey import Survey
from balancing.formats.options import ReadLimits, ReadOptions
from balancing.formats.words.cells import ID_ROLES
from balancing.formats.words.durations import rough_amount
from balancing.messages import Message


def choose_table(sheets: Sequence[Sheet], options: ReadOptions, limits: ReadLimits, findings: Findings) -> Survey:
    areas = [area_named(text, "range") for text in options.all("range")]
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
