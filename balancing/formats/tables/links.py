"""Precedences as a table states them: which cells name tasks, and which come first."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from balancing.formats.faults import Findings, Place, short
from balancing.formats.grids.sheet import Sheet
from balancing.formats.tables.table import Table
from balancing.formats.words.cells import LIST_ROLES
from balancing.messages import Message

_PAIR = re.compile(r"\(?(.+?)\s*(?:->|→|=>|[;,>\t，；])\s*(.+?)\)?|(\w+)\s*[- ]\s*(\w+)")


class Mention(NamedTuple):
    """A cell that names tasks."""

    cell: str
    sheet: Sheet
    row: int
    column: int

    @classmethod
    def at(cls, sheet: Sheet, row: int, column: int) -> "Mention":
        return cls(sheet.cell(row, column), sheet, row, column)

    @property
    def place(self) -> Place:
        return self.sheet.place(self.row, self.column)


class Link(NamedTuple):
    """Each task of `before` precedes each of `after`. An integer is the number of a task's own row."""

    before: Mention | int
    after: Mention | int

    def turned(self, is_turned: bool = True) -> "Link":
        return Link(self.after, self.before) if is_turned else self


@dataclass(frozen=True)
class Source:
    kind: str  # predecessors, successors, pairs, lists or matrix
    links: list[Link]
    columns: tuple[int, ...] = ()  # Those of the task table that it takes up.
    sheet: str | None = None  # Where it stands apart from the task table.
    findings: Findings = field(default_factory=Findings)  # They count only if this source is used.

    @property
    def list_columns(self) -> tuple[int, ...]:
        return self.columns if self.kind in LIST_ROLES else ()

    def mentions(self) -> Iterator[str]:
        return (end.cell for link in self.links for end in link if isinstance(end, Mention))


def unknown_task(text: str) -> Message:
    return Message("file_unknown_task", '"{text}" is not the id of a task', text=short(text))


def not_a_pair(text: str) -> Message:
    return Message("file_not_a_pair", '"{text}" is not a pair of tasks, such as 1;2', text=short(text))


def lists(table: Table, columns: Sequence[int], kind: str, key: int | None = None) -> Source:
    """Each row lists the predecessors or the successors of its own task, or of the one in the column `key`."""
    links = [
        Link(mention, Mention.at(table.sheet, row, key) if key else row).turned(kind == "successors")
        for row in table.body
        for column in columns
        if (mention := Mention.at(table.sheet, row, column)).cell
    ]
    return Source(kind, links, () if key else tuple(columns))


def pairs(sheet: Sheet, rows: Iterable[int], before: int, after: int) -> Source:
    ends = ((Mention.at(sheet, row, before), Mention.at(sheet, row, after)) for row in rows)
    return Source("pairs", [Link(first, second) for first, second in ends if first.cell or second.cell])


def pairs_in_one_column(sheet: Sheet, rows: Iterable[int], column: int) -> Source:
    found = Source("pairs", [])
    for mention in (Mention.at(sheet, row, column) for row in rows):
        if type(mention.cell) is str and len(mention.cell) < 200 and (match := _PAIR.fullmatch(mention.cell)):
            found.links.append(Link(*(mention._replace(cell=part) for part in match.groups() if part)))
        elif found.links or type(mention.cell) is not str:
            found.findings.fail(not_a_pair(mention.cell), mention.place)
    return found
