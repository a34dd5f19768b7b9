"""A table's times, in the product's unit."""

from decimal import Decimal
from typing import NamedTuple

from balancing.formats.faults import Findings, short, time_too_large
from balancing.formats.options import ReadLimits, ReadOptions
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.words.durations import SECONDS, Duration, DurationReader
from balancing.formats.words.vocabulary import is_none, unit_named
from balancing.messages import Message


class TaskTimes(NamedTuple):
    time: Decimal  # 0 in place of one that was reported as a fault.
    models: dict[str, Decimal] | None
    machine: Decimal | None


def converted(old: str, new: str) -> Message:
    return Message("file_converted", "the times were converted from {old} to {new}", old=old, new=new)


def within(duration: Duration, unit: str, bare_unit: str, limits: ReadLimits) -> Decimal | None:
    try:
        time = duration.to(unit, bare_unit)
    except ValueError:
        return None
    return time if time <= limits.largest_time else None


def read_times(
    mapping: TableMapping, rows: list[int], options: ReadOptions, limits: ReadLimits, findings: Findings
) -> list[TaskTimes]:
    """Of several columns, a blank or a dash counts nothing, unless all of a task's are blank."""
    if findings.asked("time_column"):  # What is wrong with one candidate may be nothing to the one that is chosen.
        findings = Findings()
    sheet = mapping.table.sheet
    columns = list(filter(None, [*mapping.work, mapping.machine_time]))
    cells = [sheet.rows[row].get(column, "") for column in columns for row in rows]
    headers = mapping.table.headers
    readers = {c: DurationReader(cells, headers.get(c, ""), sheet.delimiter, options, findings) for c in columns}

    def time_at(row: int, column: int) -> Decimal:
        place = sheet.place(row, column)
        if sheet.top_of(row, column) != row:
            findings.fail(
                Message("file_time_merged", "the time is merged with the task above; give each its own"), place
            )
        elif duration := readers[column].read(sheet.rows[row].get(column, ""), place):
            unit = duration.unit or _unit_beside(mapping, row, findings) or mapping.file_units.get(column)
            time = within(Duration(duration.amount / mapping.batch, unit), mapping.unit, mapping.unit, limits)
            if time is None:
                findings.add(time_too_large(limits.largest_time, place))
            elif duration.amount and not time:
                findings.fail(
                    Message("file_time_small", "the time is too small for the six decimals that are kept"), place
                )
            return time or Decimal(0)
        return Decimal(0)

    def is_filled(row: int, column: int) -> bool:
        cell = sheet.cell(row, column)
        return cell[:1].isdigit() or not is_none(cell)

    found = []
    for row in rows:
        models = {
            model.name: time_at(row, column) for column, model in mapping.models.items() if is_filled(row, column)
        }
        added = [] if models else [column for column in mapping.times if is_filled(row, column)] or mapping.work[:1]
        time = sum((time_at(row, column) for column in added), Decimal(0))
        if time > limits.largest_time:
            findings.add(time_too_large(limits.largest_time, sheet.place(row)))
        machine = mapping.machine_time
        found.append(
            TaskTimes(time, models or None, time_at(row, machine) if machine and is_filled(row, machine) else None)
        )
    return found


def _unit_beside(mapping: TableMapping, row: int, findings: Findings) -> str | None:
    written = mapping.table.sheet.cell(row, mapping.unit_column)
    if not written or unit_named(written) in SECONDS:
        return unit_named(written) if written else None
    cause = Message("file_not_a_unit", '"{text}" is not a unit of time', text=short(written))
    findings.fail(cause, mapping.table.sheet.place(row, mapping.unit_column))
    return None
