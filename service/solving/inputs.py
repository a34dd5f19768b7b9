"""Reading the files."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import click

from balancing.formats import (
    CREW_OPTION_HELP,
    OPTION_HELP,
    REPEATED_OPTIONS,
    CrewOptions,
    CrewReading,
    InvalidFile,
    Reading,
    ReadOptions,
)
from service.reading import read_crew_file, read_file
from service.settings import Settings
from service.solving.messages import BadInput, tell, with_crew_flags, with_flags
from service.solving.options import for_each

_MOST_SKIPPED = 10
_ALWAYS_LISTS = ("model_column", "attribute_column")


def content(file: str) -> bytes:
    with click.open_file(file, "rb") as stream:
        data: bytes = stream.read()
    return data


def read_all(settings: Settings, files: Sequence[str], given: Mapping[str, Any]) -> list[Reading]:
    """Says how each file was read. The faults of both files come at once."""
    values = {name: _values(files, name, given[name]) for name in OPTION_HELP}
    options = [ReadOptions(**{name: each[index] for name, each in values.items()}) for index in range(len(files))]
    once = cache(content)  # Standard input can be read only once, and one table can hold two models.
    readings, faults = [], []
    for file, own, second in zip(files, options, for_each(files, "precedences", given["precedences"]), strict=True):
        try:
            precedences = None if second is None else once(second)
            readings.append(read_file(settings, once(file), own, "" if file == "-" else file, precedences))
        except OSError as error:
            faults.append(f"{label(error.filename or file)}: {error.strerror}")
        except InvalidFile as error:
            faults += [f"{label(file)}: {with_flags(fault.detail)}" for fault in error.faults]
    if faults:
        raise BadInput(dict.fromkeys(faults))
    for file, reading in zip(files, readings, strict=True):
        _account_for(label(file), reading)
    return readings


def _values(files: Sequence[str], name: str, given: tuple[str, ...]) -> tuple[Any, ...]:
    """An option's value for each file. With two files, a repeat is the second file's unless lists are the rule."""
    if name in _ALWAYS_LISTS or (name in REPEATED_OPTIONS and len(files) == 1):
        return (given or None,) * len(files)
    return for_each(files, name, given)


def read_skills(settings: Settings, readings: Sequence[Reading], given: Mapping[str, Any]) -> CrewReading | None:
    """The skill matrix of `--crew`, matched with the products."""
    if (file := given["crew"]) is None:
        return None
    options = CrewOptions(**{name: given[f"crew_{name}"] for name in CREW_OPTION_HELP})
    try:
        crew = read_crew_file(settings, content(file), options, [reading.product for reading in readings])
    except OSError as error:
        raise BadInput([f"{label(file)}: {error.strerror}"]) from None
    except InvalidFile as error:
        raise BadInput(f"{label(file)}: {with_crew_flags(fault.detail)}" for fault in error.faults) from None
    count, skills_by = len(crew.operators), given["skills_by"] or crew.skills_by
    people = f"{count} {'person' if count == 1 else 'people'}"
    tell(f"{label(file)}: {people}" + (f", skills by {skills_by}" if skills_by else ""))
    _tell_notes(crew.skipped, map(with_crew_flags, crew.warnings))
    return crew


def _account_for(name: str, reading: Reading) -> None:
    count = len(reading.product.tasks)
    facts = [f"{count:,} {'task' if count == 1 else 'tasks'}"]
    facts += [f'sheet "{reading.sheet}"'] if reading.sheet else []
    facts += [f'{role}s from "{reading.columns[role]}"' for role in ("id", "time") if role in reading.columns]
    facts += [f"times in {reading.product.time_unit}" + (" (assumed)" if reading.time_unit_from == "default" else "")]
    facts += [f"precedences: {reading.precedences}"] if reading.columns else []
    tell(f"{name}: {', '.join(facts)}")
    _tell_notes(reading.skipped, map(with_flags, reading.warnings))


def _tell_notes(skipped: Sequence[str], warnings: Iterable[str]) -> None:
    for each in skipped[:_MOST_SKIPPED]:
        tell(f"  Skipped {each}")
    if more := skipped[_MOST_SKIPPED:]:
        tell(f"  Skipped {len(more):,} more")
    for warning in warnings:
        tell(f"  Warning: {warning}")


def label(file: str) -> str:
    return "standard input" if file == "-" else click.format_filename(file)
