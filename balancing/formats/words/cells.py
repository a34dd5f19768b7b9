"""The kinds of cell, and what a cell or a row looks like."""

import re
from collections.abc import Iterable
from itertools import islice

from balancing.formats.words.vocabulary import role_of, unit_named

Row = dict[int, str]

ID_ROLES = ("id", "sequence", "task", "name")
LIST_ROLES = ("predecessors", "successors")
LEAST_SCORE = 5  # Of a header with ids and times.
_WEIGHTS = {"predecessors": 3, "successors": 3, "time": 3, "cycle": 1, "station": 1} | dict.fromkeys(ID_ROLES, 2)
_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d.,:]*\s*([^\W\d]*)\.?")


class Number(str):
    """A cell that a workbook stores as a number, so its point is a decimal point."""


class Date(str):
    """A cell that a workbook stores as a date."""


class HoursAndMinutes(str):
    """A workbook's h:mm cell, which is also what a spreadsheet makes of minutes and seconds typed as 1:40."""


class Broken(str):
    """A formula's error, or a formula that was never calculated."""


UNCALCULATED = Broken("=…")


def is_numeric(cell: str) -> bool:
    match = _NUMERIC.fullmatch(cell)
    return match is not None and (not match[1] or unit_named(match[1]) is not None)


def is_code(cell: str) -> bool:
    """Whether the cell looks like A, 12, OP10 or "Task 3" rather than words."""
    return bool(re.fullmatch(r"[A-Za-z]{1,2}|(?:\w+ )?\S*\d\S*", cell[:50])) and not isinstance(cell, Date)


def header_score(cells: Iterable[str]) -> int:
    """A label with a colon is a form's field, and in a run of single letters I and T are ids like the others."""
    words = [cell for cell in islice(cells, 60) if not cell[:1].isdigit() and not cell.endswith((":", "："))]
    if sum(len(cell) == 1 and cell.isascii() for cell in words) > 4:
        words = [cell for cell in words if len(cell) > 1]
    return sum(_WEIGHTS.get(role or "", 0) for role in set(map(role_of, words)))
