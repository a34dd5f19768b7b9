"""Turns a file's links into arcs between its tasks."""

import re
from collections.abc import Mapping

from balancing.formats.faults import Findings, over_limit, short
from balancing.formats.options import OPTION_CHOICES, ReadLimits
from balancing.formats.tables.links import Mention, Source, unknown_task
from balancing.formats.tables.references import Resolver
from balancing.formats.words.cells import Broken, Date, Number
from balancing.formats.words.durations import unusable
from balancing.messages import Message

Arcs = dict[tuple[int, int], None]  # An ordered set of (before, after).


def read_arcs(
    source: Source, resolver: Resolver, task_at_row: dict[int, int], limits: ReadLimits, findings: Findings
) -> Arcs:
    for found in source.findings.faults:
        findings.add(found)
    findings.warnings += source.findings.warnings
    seen: dict[tuple[int, int, str], list[int]] = {}

    def tasks(end: Mention | int) -> list[int]:
        if isinstance(end, int):
            return [task_at_row[end]]
        if (key := (end.row, end.column, end.cell)) not in seen:
            seen[key] = _resolve(end, resolver, findings)
        return seen[key]

    arcs: Arcs = {}
    for link in source.links:
        if any(isinstance(end, int) and end not in task_at_row for end in link):
            continue
        blank = [end for end in link if isinstance(end, Mention) and not end.cell]
        if blank:
            cause = Message("file_half_pair", "one side of the pair is blank, so it gives no precedence")
            findings.warn(cause, blank[0].place)
        earlier, later = tasks(link.before), tasks(link.after)
        for before in earlier:
            for after in later:
                arcs[before, after] = None
            if len(arcs) > limits.arcs:
                raise over_limit("arcs", limits.arcs)
    return arcs


def _resolve(mention: Mention, resolver: Resolver, findings: Findings) -> list[int]:
    cell = mention.cell
    if isinstance(cell, Broken):
        findings.fail(unusable(cell), mention.place)
        return []
    found = resolver.resolve(cell)
    for text in dict.fromkeys(found.unknown):
        if isinstance(cell, Date) or re.fullmatch(r"\d{4}-\d\d-\d\d.*|\d\d?[-. ]+[A-Za-z]{3}|\d+月\d+日", text):
            cause = unusable(text)
        elif re.fullmatch(r"\d+\.\d+", text) and (isinstance(cell, Number) or text == cell):
            cause = Message(
                "file_list_as_decimal",
                '"{text}" is no task: the spreadsheet may have turned a list into a decimal; '
                "format the column as text and type it again",
                text=short(text),
            )
        else:
            cause = unknown_task(text)
        findings.fail(cause, mention.place)
    for text in found.unclear:
        cause = Message("file_dash", '"{text}" can be a list of two tasks or the range between them', text=short(text))
        findings.ask(cause, mention.place, "dash", OPTION_CHOICES["dash"])
    return list(dict.fromkeys(found.tasks))


def pass_down(arcs: Arcs, parts: Mapping[int, set[int]], limits: ReadLimits) -> Arcs:
    """A summary's predecessors go to the first of its `parts`, and its successors wait for the last ones."""
    before: dict[int, set[int]] = {}
    for earlier, later in arcs:
        before.setdefault(later, set()).add(earlier)
    firsts, lasts = {}, {}
    for summary, own in parts.items():
        followed = {earlier for task in own for earlier in before.get(task, ())}
        firsts[summary] = sorted(task for task in own if own.isdisjoint(before.get(task, ())))
        lasts[summary] = sorted(own - followed)
    moved: Arcs = {}
    for earlier, later in arcs:
        for task in lasts.get(earlier, [earlier]):
            moved |= {(task, first): None for first in firsts.get(later, [later])}
            if len(moved) > limits.arcs:
                raise over_limit("arcs", limits.arcs)
    return moved
