"""CSV and TSV text to a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from balancing.formats.faults import NOWHERE, Findings, Place, over_limit, refusal
from balancing.formats.grids.sheet import MOST_CELLS, MOST_COLUMNS, Sheet
from balancing.formats.grids.spaced import spaced_rows
from balancing.formats.literal import trim
from balancing.formats.options import NONE, ReadLimits
from balancing.formats.words.cells import LEAST_SCORE, Row, header_score
from balancing.messages import Message

_DELIMITERS = ("\t", ";", ",", "|")  # On a tie the rarer one wins: commas also stand in numbers and lists.
NAMED_DELIMITERS = {"tab": "\t", "space": " ", NONE: "\0"}  # No text holds a NUL.
_LONGEST_FIELD = 2**24  # The last task can list all the others.
_AS_TEXT = re.compile(r'^="([^"]*)"$')  # How programs keep a spreadsheet from changing 007.
_EMPHASIS = re.compile(r"^(\*\*|`)([^*`]+)\1\s*$")  # Of Markdown.


class _Fit(NamedTuple):
    score: int  # Of the best header that a delimiter gives.
    rows: int  # How many have one width.
    width: int  # Of that header.


def read_delimited(text: str, stated: str | None, limits: ReadLimits, findings: Findings) -> Sheet:
    sheet = _read(text, stated, limits, findings)
    is_quoted = stated != NONE and text.lstrip().startswith('"')  # Whole lines can be.
    return split_pasted(sheet, None, limits, findings) if is_quoted else sheet


def _read(text: str, stated: str | None, limits: ReadLimits, findings: Findings) -> Sheet:
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_FIELD))
    stated = NAMED_DELIMITERS.get(stated or "", stated)
    if stated and (len(stated) > 1 or stated in '"\r\n'):
        cause = Message("file_delimiter", "a delimiter is one character, and no quote or line break")
        raise refusal(cause, NOWHERE, "delimiter", (",", ";", "|", *NAMED_DELIMITERS))
    if declared := re.match(r'"?sep=([^\w\r\n"])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        text, stated = text[declared.end() :], stated or declared[1]
    sample = text.lstrip("\r\n")[:100_000]
    delimiter = stated if stated and stated != " " else _likely_delimiter(sample)

    rows: dict[int, Row] = {}
    field_counts: dict[int, int] = {}
    cells = number = 0
    fit = _fit(sample, delimiter)
    spaced = spaced_rows(text, fit.score, fit.rows, bool(stated), findings) if stated in (None, "", " ") else None
    try:
        for number, record in enumerate(spaced or _records(text, delimiter), 1):
            fields = record
            if not any(fields):
                continue
            if len(fields) > MOST_COLUMNS:
                raise over_limit("columns", MOST_COLUMNS, Place(row=number))
            if not spaced and 0 < fit.width < len(fields):
                fields = _join_brackets(fields, delimiter)
            fields = [_AS_TEXT.sub(r"\1", field) if field.startswith('="') else field for field in fields]
            if delimiter == "|":
                fields = [_EMPHASIS.sub(r"\2", field) for field in fields]
            if row := {column: cell for column, field in enumerate(fields, 1) if field and (cell := trim(field))}:
                rows[number], field_counts[number] = row, len(fields)
                cells += len(row)
            if cells > MOST_CELLS:
                raise over_limit("cells", MOST_CELLS)
            if len(rows) > limits.rows:
                raise over_limit("tasks", limits.tasks)
    except csv.Error:
        cause = Message(
            "file_open_quote",
            "a double quote opens a field and does not close it; the file is cut off, or the quote is a stray one",
        )
        raise refusal(cause, Place(row=number + 1)) from None
    sheet = Sheet(None, rows, delimiter=" " if spaced else delimiter, field_counts=field_counts)
    return _close_up(sheet) if sheet.delimiter == "\t" else sheet


def _likely_delimiter(sample: str) -> str:
    """In a column of bare times, a comma in some of them is their decimal mark."""
    lines = [line.strip() for line in sample.splitlines()[:60] if line.strip()]
    bare = all(re.fullmatch(r"\d+(?:,\d+)?", line) for line in lines[1:]) and not re.search("[,;|\t]\\D", sample)
    if bare and "\t" not in sample and not all("," in line for line in lines):
        return ";"
    return max(_DELIMITERS, key=lambda mark: _fit(sample, mark)[:2])


def split_pasted(sheet: Sheet, stated: str | None, limits: ReadLimits, findings: Findings) -> Sheet:
    """A spreadsheet that opens CSV with the wrong delimiter puts each whole line into one cell."""
    if not 1 < len(sheet.rows) <= limits.rows or len({c for row in sheet.rows.values() for c in row}) > 1:
        return sheet
    lines = [" ".join(cell.splitlines()) for row in sheet.rows.values() for cell in row.values()]
    text = "\n".join(lines)
    if not stated and max(_fit(text[:100_000], mark).score for mark in _DELIMITERS) < LEAST_SCORE:
        return sheet
    inner, numbers = _read(text, stated, limits, findings), dict(enumerate(sheet.rows, 1))
    rows = {numbers[line]: row for line, row in inner.rows.items() if line in numbers}
    counts = {numbers[line]: count for line, count in inner.field_counts.items() if line in numbers}
    return replace(sheet, rows=rows, merges=(), delimiter=inner.delimiter, field_counts=counts)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    """Text may follow a closing quote, but only within a line: a quote that is never closed swallows later rows."""
    strict = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    done = 0
    try:
        for fields in strict:
            yield fields
            done += 1
    except csv.Error:
        lenient = csv.reader(io.StringIO(text + "\n", newline=""), delimiter=delimiter, skipinitialspace=True)
        for fields in islice(lenient, done, None):
            if any("\n" in field or "\r" in field or ('"' in field and delimiter in field) for field in fields):
                raise
            yield fields


def _join_brackets(fields: Iterable[str], delimiter: str) -> list[str]:
    """Scripts write a list as [1, 2] without quoting it."""
    groups: list[list[str]] = []
    opened: list[str] = []
    for field in fields:
        if opened or (field.startswith(("[", "(", "{")) and not re.search(r"[\])}]", field)):
            opened.append(field)
            if field.rstrip().endswith(("]", ")", "}")):
                groups.append(opened)
                opened = []
        else:
            groups.append([field])
    return [*map(delimiter.join, groups), *opened]


def _close_up(sheet: Sheet) -> Sheet:
    """Typed in an editor, a row has as many tabs between two cells as it takes to line them up."""
    header = max(islice(sheet.rows, 60), key=lambda number: header_score(sheet.rows[number].values()), default=0)
    titled = sheet.rows.get(header, {})
    body = {number: row for number, row in sheet.rows.items() if number >= header}
    # Only where every row is full can no cell be a blank. A spreadsheet would give all rows one number of fields.
    full = header_score(titled.values()) >= LEAST_SCORE and all(len(row) == len(titled) for row in body.values())
    if not full or len({sheet.field_counts[number] for number in body}) == 1:
        return sheet
    closed = {number: dict(enumerate(row.values(), 1)) for number, row in body.items()}
    return replace(sheet, rows=sheet.rows | closed, field_counts={})


def _fit(sample: str, delimiter: str) -> _Fit:
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = [row for row in islice(filter(any, reader), 60) if len(row) > 1]
    # Cut at the wrong mark, a header keeps the right one inside its cells.
    clean = ([cell for cell in row[:60] if not re.search(r"[;\t]|,\S", cell)] for row in rows)
    score, width = max(zip(map(header_score, clean), map(len, rows), strict=True), default=(0, 0))
    return _Fit(score, max(Counter(map(len, rows)).values(), default=0), width if score else 0)
