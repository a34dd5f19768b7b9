"""A table whose columns are set apart by spaces, as pasted from a book or printed by a program."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from balancing.formats.faults import Findings
from balancing.formats.grids.single_spaced import best_layout, layouts, single_spaced_rows
from balancing.formats.words.cells import LEAST_SCORE, header_score, is_code, is_numeric

_ALIGNED_CELL = re.compile(r"\S+(?: \S+)*")
_BARE_ROW = re.compile(r" *\w+ +[\d.]+(?: [^\t;|]*)?")  # An id and a time, under no header.
_TYPED = re.compile(
    r"\s*+(?:[-*•] )?(?:(\d+)[.)] +)?(\S.*?)(?: ?[:=]| [-–—])? +\(?(\d[\d.,:]*(?: ?[^\W\d]+\.?)?)\)?\s*"
)
_LIST_SPACE = re.compile(", +")
_DEPTH = 30
_WIDEST = 1000


def spaced_rows(
    text: str, score_to_beat: int, delimited_rows: int, is_stated: bool, findings: Findings
) -> Iterable[list[str]] | None:
    """The fields of each line, or None where the text is no such table."""
    first = [line for line in islice(filter(str.strip, text[:100_000].splitlines()), _DEPTH) if len(line) < _WIDEST]
    top = [line for line in first if not re.search(r"[,;|\t]", line)]
    least = max(LEAST_SCORE, score_to_beat + 1)
    header = max(top, key=lambda line: header_score(_ALIGNED_CELL.findall(line)), default="")
    if header_score(_ALIGNED_CELL.findall(header)) >= least:
        spans = [match.span() for match in _ALIGNED_CELL.finditer(header)]
        return (_aligned(line, spans) for line in _lines(text))
    for line in reversed(top):  # A title can use the same words, but stands above.
        if possible := [headers for headers in layouts(line.split()) if header_score(headers) >= least]:
            headers = best_layout(possible, first[first.index(line) + 1 :])
            return single_spaced_rows(_lines(text), line, headers, findings)
    widths = Counter(len(_words(line)) for line in first)
    width, even = widths.most_common(1)[0] if first else (0, 0)
    typed = [cells for line in first if len(cells := _typed(line)) > 1]
    named = sum(any(map(str.isalpha, cells[-2])) and not is_code(cells[-2].split()[-1]) for cells in typed)
    is_typed = len(typed) >= max(1, 0.7 * len(first) - 1) and 2 * named > len(typed)
    is_bare = width > 1 and (even >= 0.7 * len(first) or all(map(_BARE_ROW.fullmatch, first)))
    fitting = len(typed) if is_typed else len(first) if is_bare else 0
    if not (is_stated or (score_to_beat < 2 and delimited_rows < fitting * (1 if is_typed else 0.7))):
        return None
    return map(_typed if is_typed else _words, _lines(text))


def _words(line: str) -> list[str]:
    return _LIST_SPACE.sub(",", line).split()


def _typed(line: str) -> list[str]:
    """The cells of "Fit base 12" or "1. Fit base: 12 s"."""
    match = _TYPED.fullmatch(line) if len(line) < _WIDEST else None
    return [cell for cell in match.groups() if cell] if match and is_numeric(match[3]) else [line]


def _lines(text: str) -> Iterator[str]:
    return (match[1] for match in re.finditer(r"([^\r\n]*)(?:\r\n|[\r\n]|\Z)", text))


def _aligned(line: str, spans: list[tuple[int, int]]) -> list[str]:
    """In a row with blanks, each cell belongs to the header that is nearest above it."""
    cells = list(islice(_ALIGNED_CELL.finditer(line), _WIDEST))
    if not cells or len(cells) >= len(spans):
        return [cell[0] for cell in cells]
    fields, column = [""] * len(spans), -1
    for index, cell in enumerate(cells):
        free = range(column + 1, len(spans) - len(cells) + index + 1)
        column = min(free, key=lambda at: max(spans[at][0], cell.start()) - min(spans[at][1], cell.end()))
        fields[column] = cell[0]
    return fields
