"""The library's messages, for a terminal: with flags for the API's field names, and no control characters."""

import re
import unicodedata
from collections.abc import Collection, Iterable

import click

from balancing.formats import CREW_OPTION_HELP, OPTION_HELP

_FIELDS = (
    *OPTION_HELP,
    "cycle_time",
    "station_count",
    "long_tasks",
    "time_limit",
    "walk_time",
    "max_utilisation",
    "peak_limit",
    "skills_by",
)


def _mentions(fields: Collection[str]) -> re.Pattern[str]:
    """Quoted text is the user's own. A plain word, such as "order", is a field only after "set"."""
    compound = "|".join(name for name in fields if "_" in name)
    return re.compile(rf'"[^"]*"|\b({compound})\b|(?<=\b[Ss]et )({"|".join(fields)})\b')


_MENTION, _CREW_MENTION = _mentions(_FIELDS), _mentions(CREW_OPTION_HELP)


class BadInput(click.ClickException):
    exit_code = 2

    def __init__(self, faults: Iterable[str]) -> None:
        super().__init__("\nError: ".join(map(printable, faults)))


def flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def with_flags(message: str) -> str:
    return _MENTION.sub(lambda match: flag(match[0]) if match.lastindex else match[0], message)


def with_crew_flags(message: str) -> str:
    """For what is said of a skill matrix."""
    return _CREW_MENTION.sub(lambda match: flag(f"crew_{match[0]}") if match.lastindex else match[0], message)


def printable(text: str) -> str:
    return "".join(" " if unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") else char for char in text)


def tell(message: str) -> None:
    """On standard error, so that standard output holds only the result."""
    click.echo(printable(message), err=True)
