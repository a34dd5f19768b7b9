"""From files and options to a valid problem."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache

import click

from balancing.errors import InvalidInput
from balancing.formats import InvalidFile, Reading, ReadOptions
from balancing.layout import default_layout
from balancing.problem import Line, LongTasks, Problem
from balancing.validation.problem import validate
from service.reading import read_file
from service.settings import Settings
from service.solving.messages import BadInput, tell, with_flags

_MOST_SKIPPED = 10


def read_all(settings: Settings, files: Sequence[str], options: Sequence[ReadOptions]) -> list[Reading]:
    """Says how each file was read. The faults of both files come at once."""

    @cache  # Standard input can be read only once, and one table can hold two models.
    def content(file: str) -> bytes:
        with click.open_file(file, "rb") as stream:
            data: bytes = stream.read()
        return data

    readings, faults = [], []
    for file, own in zip(files, options, strict=True):
        try:
            readings.append(read_file(settings, content(file), own, "" if file == "-" else file))
        except OSError as error:
            faults.append(f"{_label(file)}: {error.strerror}")
        except InvalidFile as error:
            faults += [f"{_label(file)}: {with_flags(fault.detail)}" for fault in error.faults]
    if faults:
        raise BadInput(dict.fromkeys(faults))
    for file, reading in zip(files, readings, strict=True):
        _account_for(_label(file), reading)
    return readings


def _account_for(label: str, reading: Reading) -> None:
    count = len(reading.product.tasks)
    facts = [f"{count:,} {'task' if count == 1 else 'tasks'}"]
    facts += [f'sheet "{reading.sheet}"'] if reading.sheet else []
    facts += [f'{role}s from "{reading.columns[role]}"' for role in ("id", "time") if role in reading.columns]
    facts += [f"times in {reading.product.time_unit}" + (" (assumed)" if reading.time_unit_from == "default" else "")]
    facts += [f"precedences: {reading.precedences}"] if reading.columns else []
    tell(f"{label}: {', '.join(facts)}")
    for skipped in reading.skipped[:_MOST_SKIPPED]:
        tell(f"  Skipped {skipped}")
    if more := reading.skipped[_MOST_SKIPPED:]:
        tell(f"  Skipped {len(more):,} more")
    for warning in reading.warnings:
        tell(f"  Warning: {with_flags(warning)}")


def problem_of(
    files: Sequence[str],
    readings: Sequence[Reading],
    cycle_times: Sequence[Decimal | None],
    station_count: int | None,
    layout: str | None,
    long_tasks: LongTasks,
) -> Problem:
    if len(units := {reading.product.time_unit for reading in readings}) > 1:
        raise BadInput([f"The files' times are in {' and '.join(sorted(units))}. Set --time-unit to convert them."])
    if not station_count:
        cycle_times = [given or reading.cycle_time for given, reading in zip(cycle_times, readings, strict=True)]
        if lacking := [_label(file) for file, time in zip(files, cycle_times, strict=True) if not time]:
            raise BadInput([f"{lacking[0]} states no cycle time. Give --cycle-time or --station-count."])
    shared = cycle_times[0] if len(set(cycle_times)) == 1 else None
    lines = (Line(each.product, None if shared else own) for each, own in zip(readings, cycle_times, strict=True))
    problem = Problem(tuple(lines), layout or default_layout(len(files)), shared, station_count, long_tasks)
    try:
        validate(problem)
    except InvalidInput as error:
        raise BadInput(with_flags(fault.detail) for fault in error.faults) from None
    return problem


def _label(file: str) -> str:
    return "standard input" if file == "-" else click.format_filename(file)
