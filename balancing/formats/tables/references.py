"""Splits a cell such as "2, 3" or "A and B" into the tasks that it names."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from balancing.formats.literal import QUOTED, from_cell, out_of_quotes, trim
from balancing.formats.words.cells import Broken, Date, Number
from balancing.formats.words.vocabulary import AND, is_none, role_of

# Ids can hold any of these, so a piece is split further only when it is not an id.
_SEPARATORS = tuple(re.compile(pattern) for pattern in (r"[;；\n\r]", r"[,，、・|]", r"\s+", r"[+&/／\\和及与]|->|→|>"))
_DASH = re.compile(r"[-‐–—−]")
_RANGE = re.compile(
    r"~|～|\.\.\.?|…|至|(?<=\w) (?:to|through|thru|bis|à|hasta|até|sampai|s/d) (?=\w)|(?<=\d)(?: al? |到)(?=\d)"
)
_ELLIPSIS = re.compile(r"[,;，、] ?(?:\.\.\.|…+) ?[,;，、]")
_LAG = re.compile(r"\w+(?:FS|SS|FF|SF) ?[-+]")
_CODE_AND_NAME = re.compile(r"([A-Za-z]{0,3}\d{1,9}|[A-Za-z])(?:[.):]| [-–]) .+|.+ \((\w{1,9})\)")
_BETWEEN_CIRCLED = re.compile("(?<=[①-⑳])(?=[①-⑳])")
_ITEM = re.compile(rf"\s*+({QUOTED.pattern}|[^;\"]++)\s*+(?:;|$)")
_NUMBERED = re.compile(r"(\D{1,20})(\d{1,9})")
_LONGEST_ID_IN_WORDS = 8


class Resolved(NamedTuple):
    tasks: list[int]
    unknown: list[str]
    unclear: list[str]  # Such as 2-5, which is a list or a range.


def _loose(text: str) -> str:
    """What stays the same when an id is retyped, or turned into a number: op10 for OP10, 7 or 7.0 for 007."""
    text = " ".join(unicodedata.normalize("NFKC", text).replace("İ", "i").replace("ı", "i").casefold().split())
    whole = re.fullmatch(r"(\d+)(?:\.0*)?", text)
    return whole[1].lstrip("0") or "0" if whole else text


def _compact(text: str) -> str:
    match = re.fullmatch(r"([^\W\d_]+)[ ._-]*0*(\d{1,9})", text)
    return _loose(match[1] + match[2] if match else text)


def natural_order(task_id: str) -> tuple[str, int] | None:
    """Where an id stands in a count such as 1, 2, 3 or A, B, C or T1, T2, T3."""
    if re.fullmatch(r"[A-Za-z]", task_id):
        return "letters", ord(task_id)
    match = re.fullmatch(r"(\D{0,20})(\d{1,9})", task_id)
    return (match[1], int(match[2])) if match else None


class Resolver:
    def __init__(self, ids: Sequence[str], dash: str | None = None, *, by_alias: bool = True) -> None:
        """Aliases fit too many columns to tell which of them holds the ids."""
        self._by_alias = by_alias
        self._exact = {task_id: index for index, task_id in reversed(list(enumerate(ids)))}
        self._dash = dash

    @cached_property
    def _loosely(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for task_id, index in self._exact.items():
            key = _loose(task_id)
            found[key] = None if key in found else index
        return found

    def find(self, text: str) -> int | None:
        exact = self._exact.get(text)
        return self._loosely.get(_loose(text)) if exact is None else exact

    def resolve(self, cell: str) -> Resolved:
        found = Resolved([], [], [])
        if not cell:
            return found
        if isinstance(cell, Date | Broken | Number):
            if (task := self.find(cell)) is not None:
                found.tasks.append(task)
            elif isinstance(cell, Number) and re.fullmatch(r"\d+|-1", cell):
                self._split(cell, 0, found)
            else:
                found.unknown.append(cell)
        elif listed := self._written_exactly(cell):
            found.tasks.extend(listed)
        else:
            self._split(_ELLIPSIS.sub("~", _BETWEEN_CIRCLED.sub(";", from_cell(cell))), 0, found)  # ①② is not 12.
        return found

    def _written_exactly(self, cell: str) -> list[int]:
        """The tasks of a list as exports write it, or none."""
        if '"' not in cell:
            items = [item.strip() for item in cell.split(";")]
            return [self._exact[item] for item in items] if all(map(self._exact.__contains__, items)) else []
        tasks, position = [], 0
        while position < len(cell):
            if not (match := _ITEM.match(cell, position)):
                return []
            item = out_of_quotes(match[1]) if match[1].startswith('"') else match[1].strip()
            if item not in self._exact:
                return []
            tasks.append(self._exact[item])
            position = match.end()
        return tasks

    def _split(self, text: str, level: int, found: Resolved) -> None:
        if not (text := trim(text)):
            return
        task = self.find(text)
        if task is None and not is_none(text):
            task = self._find_dressed(text)
        if task is not None:
            found.tasks.append(task)
        elif is_none(text) or (level == 0 and text == "-1") or (level > 2 and AND.are(text)):
            return
        elif level > 1 and _LAG.match(text):  # The 2 of 1FS+2 is a delay, not a task.
            found.unknown.append(text)
        elif level == 0 and text[0] + text[-1] in ("[]", "()", "{}", "（）"):
            self._split_at(text[1:-1], 0, found)
        elif not self._span(text, found):
            self._split_at(text, level, found)

    def _split_at(self, text: str, level: int, found: Resolved) -> None:
        if level == len(_SEPARATORS):
            found.unknown.append(text)
            return
        pieces = _SEPARATORS[level].split(text)
        if level < 2:
            for piece in pieces:
                self._split(piece, level + 1, found)
            return
        # Spaces and slashes also stand inside ids, so an unknown one is reported whole.
        inner = Resolved([], [], [])
        for piece in self._regroup(pieces) if level == 2 else pieces:
            self._split(piece, level + 1, inner)
        if inner.unknown and (not inner.tasks or level > 2):
            found.unknown.append(text)
        else:
            found.tasks.extend(inner.tasks)
            found.unknown.extend(inner.unknown)
            found.unclear.extend(inner.unclear)

    def _regroup(self, words: list[str]) -> Iterator[str]:
        """Joins the words that make one id, as in "Fit base and Wire socket"."""
        start = 0
        while start < len(words):
            ends = range(min(len(words), start + _LONGEST_ID_IN_WORDS), start + 1, -1) if self._has_spaces else ()
            end = next((end for end in ends if self.find(" ".join(words[start:end])) is not None), start + 1)
            yield " ".join(words[start:end])
            start = end

    @cached_property
    def _has_spaces(self) -> bool:
        return any(" " in task_id for task_id in self._exact)

    def _find_dressed(self, text: str) -> int | None:
        """An id written as 'A', (3), #3, Task 3, after 3, or 3FS (a scheduling tool's plain finish-to-start link)."""
        bare = text.strip("'\"()#.") if len(text) < 200 else text
        prefix, _, rest = bare.partition(" ")
        if (
            rest
            and len(prefix) > 2
            and not re.search(r"\d", prefix)
            and self.find(prefix) is None
            and (role_of(prefix) == "task" or prefix.lower() == "after")
        ):
            bare = rest
        bare = re.sub(r"(?<=\d)FS$", "", bare)
        if re.match(r"\.\d", text):
            return None
        task = self.find(bare) if bare != text else None
        if task is None and bare.isdecimal():
            task = self._by_number.get(_loose(bare))
        return self._aliases.get(_compact(bare)) if task is None and self._by_alias and len(bare) < 30 else task

    @cached_property
    def _aliases(self) -> dict[str, int | None]:
        """OP10 for "Op-010", 1 for T1 and T1 for 1, and A for "A. Fit base". None for what two tasks share."""
        ids = {task_id: index for task_id, index in self._exact.items() if task_id}
        parts = {task_id: match for task_id in ids if (match := _NUMBERED.fullmatch(task_id))}
        one_prefix = len({match[1] for match in parts.values()}) == 1 and not any(map(str.isdecimal, ids))
        found: dict[str, int | None] = {}
        for task_id, index in ids.items():
            aliases = {task_id}
            if one_prefix and task_id in parts:
                aliases.add(parts[task_id][2])
            elif task_id.isdecimal():
                aliases.update(prefix + task_id for prefix in ("t", "op", "task"))
            elif match := _CODE_AND_NAME.fullmatch(task_id):
                aliases.add(match[1] or match[2])
            for key in set(map(_compact, aliases)):
                found[key] = None if key in found else index
        return found

    @cached_property
    def _by_number(self) -> dict[str, int]:
        """Where the ids are "Op 10", "Op 20" and so on, lists often give just the numbers."""
        parts = [(match, index) for task_id, index in self._exact.items() if (match := _NUMBERED.fullmatch(task_id))]
        prefixes = {match[1] for match, _ in parts}
        if len(prefixes) != 1 or role_of(prefixes.pop()) != "task":
            return {}
        numbers = {_loose(match[2]): index for match, index in parts}
        return numbers if len(numbers) == len(parts) else {}

    def _span(self, text: str, found: Resolved) -> bool:
        """Reads 2-3, 2-5-7 and 2~5."""
        is_range = bool(_RANGE.search(text))
        parts = (_RANGE if is_range else _DASH).split(text)
        tasks = [task for part in parts if (task := self.find(part.strip())) is not None] if len(parts) > 1 else []
        between = self._between(*tasks) if len(tasks) == len(parts) == 2 else []
        if len(tasks) != len(parts) or (is_range and not between):
            return False
        if len(between) > 2:
            if is_range or self._dash == "range":
                tasks = between
            elif not self._dash:
                found.unclear.append(text)
        found.tasks.extend(tasks)
        return True

    def _between(self, first: int, last: int) -> list[int]:
        """By their count where both ids are of one, since a table can be sorted by anything. Otherwise by the rows."""
        low, high = self._counts.get(first), self._counts.get(last)
        if not (low and high and low[0] == high[0]):
            return list(range(first, last + 1))
        key = self._counts.__getitem__
        return self._counted[bisect_left(self._counted, low, key=key) : bisect_right(self._counted, high, key=key)]

    @cached_property
    def _counts(self) -> dict[int, tuple[str, int]]:
        counts = {index: count for task_id, index in self._exact.items() if (count := natural_order(task_id))}
        in_order = sorted(counts) == sorted(counts, key=counts.__getitem__)
        return {} if in_order else counts  # Then the rows also give the 2a that was put between 2 and 3.

    @cached_property
    def _counted(self) -> list[int]:
        return sorted(self._counts, key=self._counts.__getitem__)
