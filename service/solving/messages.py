"""The library's messages, for a terminal: with flags for the API's field names, and no control characters."""

import re
import unicodedata
from collections.abc import Iterable

import click

from balancing.formats import OPTION_HELP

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
# Quoted text is the user's own. A plain word, such as "order", is a field only after "set".
_MENTION = re.compile(
    rf'"[^"]*"|\b({"|".join(name for name in _FIELDS if "_" in name)})\b|(?<=\b[Ss]et )({"|".join(_FIELDS)})\b'
)


class BadInput(click.ClickException):
    exit_code = 2

    def __init__(self, faults: Iterable[str]) -> None:
        super().__init__("\nError: ".join(map(printable, faults)))


def flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def with_flags(message: str) -> str:
    return _MENTION.sub(lambda match: flag(match[0]) if match.lastindex else match[0], message)


def printable(text: str) -> str:
    return "".join(" " if unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") else char for char in text)


def tell(message: str) -> None:
    """On standard error, so that standard output holds only the result."""
    click.echo(printable(message), err=True)
