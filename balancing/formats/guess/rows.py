"""Tells the task rows from headings, totals and notes, by the rules in `RULES`.

A row that no rule claims is a task, so that what is wrong with it gets reported. Every other row is listed as skipped,
and one that could have been a task is also warned about.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from balancing.formats.faults import Findings, short
from balancing.formats.guess.body import Body, BodyRow
from balancing.formats.guess.location.extent import repeats
from balancing.formats.words.cells import is_code
from balancing.formats.words.vocabulary import NOTE, SHARE, TOTAL, is_figure, role_of
from balancing.messages import Message

_RULED = re.compile(r"[-=_:.—–]{3,}|```\w*")
_SECTION = re.compile(r"(?:[A-Z]|[IVX]+|[一二三四五六七八九十])[.、]?")  # Among tasks that are numbered 1, 2, 3.

_HEADER = Message("file_row_header", "the header again")
_RULE = Message("file_row_rule", "a rule")
_TOTAL = Message("file_row_total", "a total")
_UNUSED = Message("file_row_unused", "an unused row")
_FIGURE = Message("file_row_figure", "a figure under the table")
_HEADING = Message("file_row_heading", "a heading")
_NOTE = Message("file_row_note", "a heading or a note")


class Verdict(NamedTuple):
    kind: Message  # What the row is instead of a task.
    warning: Message | None = None


def _doubtful(kind: Message, line: BodyRow) -> Verdict:
    return Verdict(
        kind,
        Message(
            "file_row_left_out", '"{text}" was read as {kind}, and not as a task', text=short(line.label), kind=kind
        ),
    )


def header_again(line: BodyRow, body: Body) -> Verdict | None:
    """As at the top of each printed page. After an empty row it may head another product."""
    if not body.table.headers or not repeats(body.table.sheet.rows[line.number], body.table.headers):
        return None
    cause = Message(
        "file_header_again", "the header comes again; the tasks under it were read as more of the same product"
    )
    follows_gap = not {line.number - 1, line.number - 2} <= body.table.sheet.rows.keys()
    return Verdict(_HEADER, cause if follows_gap else None)


def ruled_line(line: BodyRow, body: Body) -> Verdict | None:
    return Verdict(_RULE) if all(map(_RULED.fullmatch, line.cells)) else None


def column_numbers(line: BodyRow, body: Body) -> Verdict | None:
    """Forms put (1), (2), (3) under their headers. Bare numbers could be task 1, unless task 1 comes next."""
    if line is not body.lines[0] or len(body.lines) < 2 or len(line.cells) != len(body.table.headers):
        return None
    counts = [cell.strip("()[]-") for cell in line.cells] == [str(n + 1) for n in range(len(line.cells))]
    is_plain = not any(map(str.isdecimal, line.cells)) or (len(line.cells) > 3 and body.lines[1].cells[0] == "1")
    return Verdict(_HEADER) if counts and is_plain else None


def total(line: BodyRow, body: Body) -> Verdict | None:
    if not (found := body.totals.get(line.number)):
        return None
    if line.amount and not found.adds_up and not body.is_closed(line) and ":" not in line.time:
        cause = Message(
            "file_total_differs",
            "the total {stated} differs from the sum of the tasks above, {added}",
            stated=short(line.time),
            added=f"{found.above.normalize():f}",
        )
        return Verdict(_TOTAL, cause)
    return Verdict(_TOTAL) if found.is_plain else _doubtful(_TOTAL, line)


def unused_row(line: BodyRow, body: Body) -> Verdict | None:
    """What a form leaves: a formula's 0, or numbers that were filled in ahead."""
    if not line.id and line.amount == 0 and line.is_bare:
        return Verdict(_UNUSED)
    if line.number not in body.spare:
        return None
    return _doubtful(_UNUSED, line) if line.number == min(body.spare) else Verdict(_UNUSED)


def labelled_figure(line: BodyRow, body: Body) -> Verdict | None:
    """Such as "Cycle time, 30". Right under tasks that go by their names, "Output" is one more of them."""
    if not line.time or line.listed or body.is_like_an_id(line):
        return None
    if SHARE.are(line.label) and body.has_models:
        return Verdict(_FIGURE)
    follows_links = 0 < body.last_linked < line.number
    if (
        is_figure(line.label)
        and role_of(line.label) == "cycle"
        and (body.is_below(line) or follows_links or body.coded)
    ):
        return Verdict(_FIGURE)
    if is_figure(line.label) and line.amount is not None and body.is_outside(line):
        return Verdict(_FIGURE)
    is_sum = line.id.endswith("=") and follows_links
    return (
        _doubtful(_FIGURE, line) if is_sum or (is_figure(line.label) and body.coded and body.is_below(line)) else None
    )


def closing_figure(line: BodyRow, body: Body) -> Verdict | None:
    """One "Output" may be the last task, but "Efficiency" and "Output" together were worked out from the tasks."""
    return _doubtful(_FIGURE, line) if line.number in body.closing_figures and not line.listed else None


def stray_figure(line: BodyRow, body: Body) -> Verdict | None:
    """A number apart from the table, whose label is unlike the ids."""
    if line.amount is None or line.listed or not body.is_outside(line):
        return None
    after_total = body.is_closed(line) and not body.is_like_an_id(line)
    return _doubtful(_FIGURE, line) if after_total or body.is_foreign(line) else None


def section_heading(line: BodyRow, body: Body) -> Verdict | None:
    """FRONT among tasks in lower case, or "A Front" among tasks that are numbered."""
    if line.time or line.listed or line.number > body.last_timed:
        return None
    capitals = len(line.cells) == 1 and len(line.id) > 2 and line.id.isupper() and not is_code(line.id)
    lettered = len(line.cells) == 2 and _SECTION.fullmatch(line.id)
    return _doubtful(_HEADING, line) if (capitals and not body.in_capitals) or (lettered and body.numbered) else None


def station_with_its_load(line: BodyRow, body: Body) -> Verdict | None:
    return _doubtful(_HEADING, line) if line.number in body.station_sums and not line.listed else None


def note_under_the_table(line: BodyRow, body: Body) -> Verdict | None:
    if line.amount is not None or body.is_like_an_id(line):
        return None
    is_closed = body.is_closed(line)
    if body.is_outside(line) and (body.coded or is_closed or not line.id or not (line.time or line.listed)):
        could_be_a_task = line.id and not is_closed and (line.listed or not body.coded)
        return _doubtful(_NOTE, line) if could_be_a_task else Verdict(_NOTE)
    has_words_for_a_time = line.time and line.id and not line.listed
    return _doubtful(_NOTE, line) if has_words_for_a_time and body.is_below(line) and body.is_foreign(line) else None


def note_among_the_tasks(line: BodyRow, body: Body) -> Verdict | None:
    if line.time or line.listed or body.is_like_an_id(line):
        return None
    is_noted = line.id.endswith((":", "：")) or line.id.startswith("*") or NOTE.occur_in(line.id.split(":")[0][:12])
    is_alone = len(line.cells) == 1 and (body.coded or role_of(line.id) == "station")
    return (
        Verdict(_NOTE) if is_noted or is_alone or body.is_foreign(line) or line.number in body.merged_across else None
    )


Rule = Callable[[BodyRow, Body], Verdict | None]
# The first rule that applies decides. A row that has precedences is a task, unless one of the first three applies.
FORM_RULES: tuple[Rule, ...] = (header_again, ruled_line, column_numbers)
RULES: tuple[Rule, ...] = (
    *FORM_RULES,
    total,
    unused_row,
    labelled_figure,
    stray_figure,
    section_heading,
    station_with_its_load,
    note_under_the_table,
    note_among_the_tasks,
    closing_figure,
)


def verdict(line: BodyRow, body: Body) -> Verdict | None:
    return next(filter(None, (rule(line, body) for rule in (FORM_RULES if line.linked else RULES))), None)


def doubt(line: BodyRow, body: Body) -> Message | None:
    """Why a row that was read as a task may be none."""
    if line.number in body.idle_end[:1]:
        return Message(
            "file_row_may_be_unused",
            'the tasks from "{text}" on have no time, and may be unused rows',
            text=short(line.id),
        )
    if line.linked or not line.amount or not line.id:
        return None
    if line.number in body.after_gap and (body.is_below(line) or 0 < body.last_linked < line.number):
        return Message(
            "file_row_apart", '"{text}" stands apart from the rows above, and was read as a task', text=short(line.id)
        )
    is_last, adds_up = line.number >= body.last_timed, line.number in body.adding_up
    is_named_so = TOTAL.occur_in(line.id)
    if not body.is_like_an_id(line) and is_last + adds_up + is_named_so > 1 and (is_named_so or len(body.lines) > 3):
        return Message("file_row_may_be_total", '"{text}" may be a total, but was read as a task', text=short(line.id))
    if is_figure(line.id) and not is_named_so and not body.table.is_export:
        return Message(
            "file_row_may_be_figure", '"{text}" may be a figure, but was read as a task', text=short(line.id)
        )
    return None


def rows_left_out(body: Body, findings: Findings) -> list[int]:
    left_out = []
    for line in body.lines:
        found, place = verdict(line, body), body.table.sheet.place(line.number)
        if found:
            left_out.append(line.number)
            findings.skip(skipped(found.kind, line.label), place)
        if warning := found.warning if found else doubt(line, body):
            findings.warn(warning, place, "skip_rows")
    return left_out


def skipped(kind: Message, text: str) -> Message:
    return Message("file_skipped", '{kind}, "{text}"', kind=kind, text=short(text))
