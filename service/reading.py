"""Reading a file within the limits of the settings, for the import route and for `taktline solve`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

from balancing.formats import (
    MAX_NAME_LENGTH,
    CrewOptions,
    CrewReading,
    FileFault,
    InvalidFile,
    Reading,
    ReadLimits,
    ReadOptions,
    read_crew,
    read_product,
)
from balancing.formats.options import is_storable
from balancing.formats.read import Attempt, attempt_reading
from balancing.product import Product
from service.settings import MIB, Settings, variable

_SETTINGS = {"tasks": "max_tasks", "arcs": "max_arcs", "largest_time": "max_time", "unpacked_bytes": "max_unpacked_mib"}


def read_file(
    settings: Settings, data: bytes, options: ReadOptions, file_name: str = "", precedences: bytes | None = None
) -> Reading:
    try:
        return read_product(data, options, read_limits(settings), default_name(file_name), precedences)
    except InvalidFile as error:
        raise InvalidFile(map(_with_setting, error.faults)) from None


def attempt_file(
    settings: Settings, data: bytes, options: ReadOptions, file_name: str, precedences: bytes | None
) -> Attempt:
    """As `read_file`, but with the sheets and their mapping, also where the file is refused."""
    return attempt_reading(data, options, read_limits(settings), default_name(file_name), precedences)


def read_crew_file(
    settings: Settings, data: bytes, options: CrewOptions, products: Sequence[Product] = ()
) -> CrewReading:
    try:
        return read_crew(data, options, read_limits(settings), products)
    except InvalidFile as error:
        raise InvalidFile(map(_with_setting, error.faults)) from None


def default_name(file_name: str) -> str:
    stem = PureWindowsPath(file_name).stem[:MAX_NAME_LENGTH]  # It takes either kind of slash.
    return stem if is_storable(stem) else ""


def read_limits(settings: Settings) -> ReadLimits:
    return ReadLimits(settings.max_tasks, settings.max_arcs, settings.max_time, settings.max_unpacked_mib * MIB)


def setting_of(fault: FileFault) -> str:
    """The variable that sets the limit which the file is past."""
    return variable(_SETTINGS[fault.limit]) if fault.limit else ""


def _with_setting(fault: FileFault) -> FileFault:
    return replace(fault, detail=f"{fault.detail} ({setting_of(fault)})") if fault.limit else fault
