"""What is wrong with a file, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from balancing.errors import Fault, InvalidInput
from balancing.messages import Message, message_document

MOST_FAULTS = 1000


class Place(NamedTuple):
    sheet: str | None = None
    row: int | None = None
    column: str | None = None  # Its letter.
    file: str | None = None  # "precedences" for the second file.

    def __str__(self) -> str:
        parts = [f"the {self.file} file"] if self.file else []
        parts += [f'sheet "{self.sheet}"'] if self.sheet else []
        parts += [f"row {self.row}"] if self.row else []
        parts += [f"column {self.column}"] if self.column else []
        return ", ".join(parts) + (f" (cell {self.address})" if self.row and self.column else "")

    @property
    def address(self) -> str:
        return f"{self.column or ''}{self.row or ''}"


NOWHERE = Place()


@dataclass(frozen=True)
class FileFault(Fault):
    """A fault, a question or a warning about a file.

    detail: complete by itself, with the place and the advice.
    parameter: the option that settles it, with the `choices` that can work.
    limit: the field of `ReadLimits` that the file is past.
    cause: the message alone, which gives `code` and `values`.
    """

    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    parameter: str | None = None
    choices: tuple[str, ...] = ()
    limit: str | None = None
    file: str | None = None
    cause: str = field(default="", compare=False)

    @property
    def code(self) -> str:
        return str(message_document(self.cause)["code"])

    @property
    def values(self) -> dict[str, Any]:
        return dict(message_document(self.cause)["values"])

    def to_json(self) -> dict[str, Any]:
        where = {"file": self.file, "sheet": self.sheet, "row": self.row, "column": self.column}
        known = where | {"parameter": self.parameter, "choices": list(self.choices)}
        said = {"pointer": self.pointer, "detail": self.detail, "code": self.code, "values": self.values}
        return said | {name: value for name, value in known.items() if value}


class InvalidFile(InvalidInput):
    """A file that cannot be read as a product, with all of its faults."""

    faults: tuple[FileFault, ...]


def fault(
    cause: str, place: Place = NOWHERE, parameter: str | None = None, choices: Iterable[str] = (), advice: str = ""
) -> FileFault:
    """A cause names no parameter, so that a page can word it with its own labels."""
    offered = tuple(choices)
    if parameter and not advice:
        listed = ", ".join(f'"{short(choice)}"' for choice in offered)
        advice = f". Set {parameter}" + (f" to one of: {listed}" if offered else "")
    detail = (f"{place}: " if any(place) else "") + cause + advice
    return FileFault("", detail, place.sheet, place.row, place.column, parameter, offered, None, place.file, cause)


def refusal(
    cause: Message, place: Place = NOWHERE, parameter: str | None = None, choices: Iterable[str] = ()
) -> InvalidFile:
    """For a fault after which nothing more can be read."""
    return InvalidFile([fault(cause, place, parameter, choices)])


def over_limit(what: str, limit: int, place: Place = NOWHERE) -> InvalidFile:
    most = f"{limit:,}"
    cause = {
        "tasks": Message("file_many_tasks", "the file has more tasks than the limit of {most} tasks", most=most),
        "arcs": Message("file_many_arcs", "the file has more arcs than the limit of {most} arcs", most=most),
        "cells": Message("file_many_cells", "the file has more cells than the limit of {most} cells", most=most),
        "columns": Message("file_many_columns", "the file has more columns than the limit of {most}", most=most),
        "sheets": Message("file_many_sheets", "the file has more sheets than the limit of {most}", most=most),
    }[what]
    return InvalidFile([replace(fault(cause, place), limit=what if what in ("tasks", "arcs") else None)])


def time_too_large(largest: int, place: Place = NOWHERE) -> FileFault:
    cause = Message("file_time_too_large", "the time is above the limit of {most}", most=f"{largest:,}")
    return replace(fault(cause, place), limit="largest_time")


def short(text: str) -> str:
    """A piece of the file, short and printable enough for a message."""
    return "".join(char if char.isprintable() else " " for char in text[:80]) + ("…" if len(text) > 80 else "")


def at(text: str, place: Place) -> str:
    """A cell among others in one message."""
    return f'"{short(text)}" ({place.address})'


@dataclass
class Findings:
    """Collects all there is to say about a file, so that one answer can say it."""

    faults: list[FileFault] = field(default_factory=list)
    warnings: list[FileFault] = field(default_factory=list)
    skipped: list[FileFault] = field(default_factory=list)

    def add(self, found: FileFault) -> None:
        if len(self.faults) == MOST_FAULTS:
            cause = Message("file_many_faults", "reading stopped after {most} faults", most=f"{MOST_FAULTS:,}")
            raise InvalidFile([*self.faults, fault(cause)])
        self.faults.append(found)

    def fail(self, cause: str, place: Place = NOWHERE) -> None:
        self.add(fault(cause, place))

    def ask(self, cause: Message, place: Place, parameter: str, choices: Iterable[str] = (), more: str = "") -> None:
        """An ambiguity. One answer settles every case of it, so it is raised once. `more` advises on other options."""
        if not self.asked(parameter):
            found = fault(cause, place, parameter, choices)
            self.add(replace(found, detail=found.detail + more))

    def asked(self, parameter: str) -> bool:
        return any(found.parameter == parameter for found in self.faults)

    def warn(self, cause: Message, place: Place = NOWHERE, parameter: str | None = None, *choices: str) -> None:
        """`parameter` is the option that makes the file read otherwise."""
        if len(self.warnings) < MOST_FAULTS:
            advice = f"; otherwise set {parameter}" + (f" to {' or '.join(choices)}" if choices else "")
            self.warnings.append(fault(cause, place, parameter, choices, advice if parameter else ""))

    def skip(self, cause: Message, place: Place) -> None:
        self.skipped.append(fault(cause, place))

    def raise_faults(self) -> None:
        if self.faults:
            in_order = sorted(
                dict.fromkeys(self.faults), key=lambda found: (found.row or 0, (found.column or "").rjust(3))
            )
            raise InvalidFile(in_order)
