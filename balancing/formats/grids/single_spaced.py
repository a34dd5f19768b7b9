"""A table whose columns are set apart by single spaces, so that only the words show where a cell ends."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, groupby, pairwise

from openpyxl.utils import get_column_letter

from balancing.formats.faults import Findings, Place, at
from balancing.formats.words.cells import header_score, is_code
from balancing.formats.words.durations import rough_amount
from balancing.formats.words.vocabulary import AND, is_none, role_of, unit_in, unit_named
from balancing.messages import Message

_MOST_WORDS = 40
_MOST_HEADERS = 12
_WORD = re.compile(r"\S+(?:(?<=[,;]) \S+)*")  # "A, B" cannot be parted.


def layouts(words: list[str]) -> list[list[str]]:
    """The ways to part a header: a word to a column, or as "Work element | Time (sec) | Immediate predecessor"."""
    found = [words] if len(words) <= _MOST_HEADERS and all(header_score([word]) for word in words) else []
    roles = ["time" if unit_in(word) and word[0] in "([" else role_of(word) for word in words]
    roles = ["predecessors" if role == "successors" else role for role in roles]
    runs = [role for role, _ in groupby(role for role in roles if role in ("time", "predecessors"))]
    if roles[:2] == ["task", "name"]:
        roles[1] = "task"
    if len(runs) != 2 or roles[0] not in ("id", "task") or not set(roles) <= {None, "id", "task", *runs}:
        return found
    start = 2 if roles[:2] in (["task", "id"], ["task", "task"]) and words[0] != words[1] else 1
    end = max(index for index, role in enumerate(roles) if role == runs[0]) + 1
    if "id" in roles[start:] or (roles[0] == "id" and roles[1] == "task"):
        return found  # "No. Task" are two columns.
    return [*found, [" ".join(part) for part in (words[:start], words[start:end], words[end:])]]


def best_layout(possible: list[list[str]], lines: list[str]) -> list[str]:
    """Only the rows show whether "Task ID" is one column or two."""

    def misfit(headers: list[str]) -> tuple[int, int]:
        partings = list(map(_Parter(headers).partings, lines))
        return sum(not ways for ways in partings), sum(ways[0].count("") for ways in partings if ways)

    return min(possible, key=misfit)


def single_spaced_rows(
    lines: Iterable[str], header: str, headers: list[str], findings: Findings
) -> Iterator[list[str]]:
    """Each line's cells. After the last one, it warns of the rows that could be meant otherwise."""
    parter = _Parter(headers)
    doubts: list[tuple[Place, str, bool]] = []
    has_blanks = begun = False
    for number, line in enumerate(lines, 1):
        if line == header or not begun or not line.strip():
            begun = begun or line == header
            yield headers if line == header else [line]
            continue
        ways = parter.partings(line)
        cells = ways[0] if ways else parter.plainly(line)
        has_blanks = has_blanks or (bool(ways) and "" in cells)
        if len(ways) > 1:
            column = next(index for index, cell in enumerate(cells) if cell != ways[1][index])
            needs_blank = "" in ways[1] and "" not in cells
            doubts.append((Place(None, number, get_column_letter(column + 1)), cells[column], needs_blank))
        elif not ways and len(line.split(maxsplit=len(headers))) > len(headers):
            doubts.append((Place(None, number, "A"), cells[0], False))
        yield cells
    if told := [(place, cell) for place, cell, needs_blank in doubts if has_blanks or not needs_blank]:
        cause = Message(
            "file_single_spaces",
            "single spaces do not show where these cells end: {cells}; check them, or separate the columns by tabs",
            cells=[at(cell, place) for place, cell in told],
        )
        findings.warn(cause, told[0][0])


class _Parter:
    """One column of text and one list can have any number of words. Every other column has one."""

    def __init__(self, headers: list[str]) -> None:
        self._roles = roles = [role_of(header) for header in headers]
        texts = [index for wanted in ("task", "name") for index, role in enumerate(roles) if role == wanted]
        self._text = texts[-1] if texts else None
        self._list = next((i for i, role in enumerate(roles) if role in ("predecessors", "successors")), None)
        self._text_is_id = len(texts) == 1 and not {"id", "sequence"} & set(roles)

    def partings(self, line: str) -> list[list[str]]:
        """The ways in which the line fills the columns, from the fewest blanks and the shortest text up."""
        words = _words(line) if len(line) < 1000 else []
        spare = len(words) - sum(index not in (self._text, self._list) for index in range(len(self._roles)))
        if spare < 0 or len(words) > _MOST_WORDS:
            return []
        sizes = [0] if self._text is None else [spare] if self._list is None else range(spare + 1)
        ways = [self._cut(words, size, spare - size) for size in sizes if self._list is not None or size == spare]
        return sorted(filter(self._fits, ways), key=lambda cells: cells.count(""))

    def plainly(self, line: str) -> list[str]:
        """For a line that fits in no way: a note, a total, or a row whose fault will be named."""
        words, width = _words(line), len(self._roles)
        if len(words) <= width:
            return words
        if self._list is None:
            return [*words[: width - 1], " ".join(words[width - 1 :])]
        return self._cut(words, 1, 1 + len(words) - width)

    def _cut(self, words: list[str], text: int, listed: int) -> list[str]:
        sizes = ({self._text: text, self._list: listed}.get(index, 1) for index in range(len(self._roles)))
        return [" ".join(words[start:end]) for start, end in pairwise(accumulate(sizes, initial=0))]

    def _fits(self, cells: list[str]) -> bool:
        for index, (role, cell) in enumerate(zip(self._roles, cells, strict=True)):
            if (role == "time" and not _is_time(cell)) or (
                role == "task" and index != self._text and not is_code(cell)
            ):
                return False
        text = "" if self._text is None else cells[self._text]
        listed = [] if self._list is None else cells[self._list].split()
        if self._text_is_id:
            # "Op" needs its number, while an id such as 3 or A is whole. A colon shows a note.
            first, _, rest = text.partition(" ")
            miscut = not rest if role_of(first) == "task" else bool(rest) and is_code(first)
            if not text or miscut or ":" in text:
                return False
        elif text and not any(map(str.isalpha, text)):
            return False
        if is_none(" ".join(listed)):
            return True
        lettered = is_code(cells[0]) and cells[0].isalpha()
        if "-" in (listed[0], listed[-1]) or (lettered and any(map(str.isdecimal, listed))):
            return False
        return (self._text_is_id and (" " in text or not is_code(text))) or all(map(_is_listed, listed))


def _words(line: str) -> list[str]:
    """A number and its unit are one word."""
    words: list[str] = []
    for word in _WORD.findall(line):
        if words and words[-1][-1].isdigit() and len(word) > 2 and unit_named(word):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


@lru_cache(maxsize=4096)
def _is_time(word: str) -> bool:
    return rough_amount(word) is not None


@lru_cache(maxsize=4096)
def _is_listed(word: str) -> bool:
    return all(not part or is_code(part) or AND.are(part) for part in re.split(r"[,;/+&、]", word))
