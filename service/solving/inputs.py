"""Reading the files."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import click

from balancing.formats import OPTION_HELP, InvalidFile, Reading, ReadOptions
from service.reading import read_file
from service.settings import Settings
from service.solving.messages import BadInput, tell, with_flags
from service.solving.options import for_each

_MOST_SKIPPED = 10


def content(file: str) -> bytes:
    with click.open_file(file, "rb") as stream:
        data: bytes = stream.read()
    return data


def read_all(settings: Settings, files: Sequence[str], given: Mapping[str, Any]) -> list[Reading]:
    """Says how each file was read. The faults of both files come at once."""
    values = {name: for_each(files, name, given[name]) for name in OPTION_HELP}
    options = [ReadOptions(**{name: each[index] for name, each in values.items()}) for index in range(len(files))]
    once = cache(content)  # Standard input can be read only once, and one table can hold two models.
    readings, faults = [], []
    for file, own in zip(files, options, strict=True):
        try:
            readings.append(read_file(settings, once(file), own, "" if file == "-" else file))
        except OSError as error:
            faults.append(f"{label(file)}: {error.strerror}")
        except InvalidFile as error:
            faults += [f"{label(file)}: {with_flags(fault.detail)}" for fault in error.faults]
    if faults:
        raise BadInput(dict.fromkeys(faults))
    for file, reading in zip(files, readings, strict=True):
        _account_for(label(file), reading)
    return readings


def _account_for(name: str, reading: Reading) -> None:
    count = len(reading.product.tasks)
    facts = [f"{count:,} {'task' if count == 1 else 'tasks'}"]
    facts += [f'sheet "{reading.sheet}"'] if reading.sheet else []
    facts += [f'{role}s from "{reading.columns[role]}"' for role in ("id", "time") if role in reading.columns]
    facts += [f"times in {reading.product.time_unit}" + (" (assumed)" if reading.time_unit_from == "default" else "")]
    facts += [f"precedences: {reading.precedences}"] if reading.columns else []
    tell(f"{name}: {', '.join(facts)}")
    for skipped in reading.skipped[:_MOST_SKIPPED]:
        tell(f"  Skipped {skipped}")
    if more := reading.skipped[_MOST_SKIPPED:]:
        tell(f"  Skipped {len(more):,} more")
    for warning in reading.warnings:
        tell(f"  Warning: {with_flags(warning)}")


def label(file: str) -> str:
    return "standard input" if file == "-" else click.format_filename(file)
