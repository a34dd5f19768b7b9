"""The two formats of the published benchmarks: Scholl's .IN2, and the .alb of Otto, Otto and Scholl (2013)."""

import io
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from balancing.formats.faults import Findings, Place, over_limit, refusal, short, time_too_large
from balancing.formats.options import OPTION_CHOICES, ReadLimits, ReadOptions
from balancing.formats.reading import Reading
from balancing.formats.tables.assemble import assemble
from balancing.formats.tables.links import not_a_pair, unknown_task
from balancing.formats.words.durations import either_mark, not_a_time
from balancing.messages import Message
from balancing.product import Product, Task
from balancing.times import to_time

NumberedLine = tuple[Place, str]

_ARC = re.compile(r"(-?\d{1,9})\s*[,;\s]\s*(-?\d{1,9})")
_NAMED_ARC = re.compile(r"([^\s,;]+)\s*[,;\s]\s*([^\s,;]+)")
_PADDING = r"[ \t,;]*+"  # A spreadsheet fills every line up to the widest.
_NUMBER = re.compile(r"\d{1,20}(?:[.,]\d{1,20})?|\.\d{1,20}")
_COUNT = re.compile(r"\d{1,12}")
_KNOWN_SECTIONS = ("number of tasks", "cycle time", "order strength", "task times", "precedence relations")


def is_alb(text: str) -> bool:
    return bool(re.match(r"(?is)\s*+(?=<).*<(number of tasks|task times)>", text[:2000]))


def is_in2(text: str) -> bool:
    """A count, that many times, and pairs. A list of bare times has neither the pairs nor a count that fits."""
    start = re.match(rf"\s*+(\d{{1,12}}){_PADDING}((?:[\r\n]\s*+[\d.]++{_PADDING}(?=[\r\n]|$))++)", text)
    if not start:
        return False
    times, rest = len(start[2].split()), text[start.end() :]
    if int(start[1]) == times or re.search(r"-1 ?, ?-1", rest):
        return True
    return bool(re.match(r"\s*\d+ ?, ?\d", rest)) and not re.search(r"(?m)^[ \t]*[\d.]+\s*$", rest)


def _lines(text: str, limits: ReadLimits) -> Iterator[NumberedLine]:
    plain = (" ".join(line.split()).rstrip(",; ") for line in io.StringIO(text, None))
    filled = ((number, line) for number, line in enumerate(plain, 1) if line)
    for count, (number, line) in enumerate(filled):
        if count > limits.tasks + limits.arcs + 1000:
            raise over_limit("arcs", limits.arcs)
        yield Place(row=number), line


def read_alb(text: str, options: ReadOptions, limits: ReadLimits, findings: Findings) -> Reading:
    sections: dict[str, list[NumberedLine]] = {}
    current: list[NumberedLine] = []
    for place, line in _lines(text, limits):
        if line.startswith("<") and line.endswith(">"):
            title = " ".join(line[1:-1].lower().split())
            if title == "end":
                break
            if title in sections:
                cause = Message(
                    "file_section_twice", "the section {name} is repeated; a file holds one product", name=short(line)
                )
                raise refusal(cause, place)
            if title not in _KNOWN_SECTIONS:
                findings.warn(
                    Message("file_section_unread", "the section {name} was not read", name=short(line)), place
                )
            current = sections[title] = []
        else:
            current.append((place, line))
    else:
        findings.fail(Message("file_no_end", "the file has no <end>, so it may be cut off"))
    for title in ("number of tasks", "task times"):
        if not sections.get(title):
            findings.fail(Message("file_no_section", "the section <{name}> is missing or empty", name=title))
    if "precedence relations" not in sections and (alike := [title for title in sections if "preced" in title]):
        cause = Message(
            "file_section_unknown",
            "the section <{name}> is not known; arcs stand under <precedence relations>",
            name=short(alike[0]),
        )
        findings.fail(cause)
    if not (sections.get("number of tasks") and sections.get("task times")):
        findings.raise_faults()

    count = _task_count(sections["number of tasks"][0], limits)
    if len(sections["task times"]) != count:
        findings.fail(_miscounted(count, len(sections["task times"])), sections["number of tasks"][0][0])
    times = []
    for place, line in sections["task times"][: limits.tasks]:
        task_id, *rest = re.split(r"[\s:]+", line, maxsplit=1)
        times.append((place, task_id, _time((place, "".join(rest)), options, limits, findings)))
    cycle_time = next((_time(line, options, limits, findings) for line in sections.get("cycle time", [])), None)
    product = _product(times, sections.get("precedence relations", []), options, limits, findings)
    return Reading(product, "alb", cycle_time or None, precedences="pairs", time_unit_from=_unit_from(options))


def read_in2(text: str, options: ReadOptions, limits: ReadLimits, findings: Findings) -> Reading:
    lines = _lines(text, limits)
    first = next(lines)
    count = _task_count(first, limits)
    listed = list(islice(lines, count))
    if (found := sum(not re.fullmatch(r"-?\d+\s*,\s*-?\d+", line) for _, line in listed)) < count:
        raise refusal(_miscounted(count, found), first[0])
    times = [(line[0], str(number), _time(line, options, limits, findings)) for number, line in enumerate(listed, 1)]

    rest = list(lines)
    end = next((index for index, (_, line) in enumerate(rest) if re.match(r"-1\s*[,;\s]\s*-1\b", line)), None)
    if end is None:
        # Without the closing line, notes begin after the last line that is an arc, or what is left of one.
        end = max(
            (index + 1 for index, (_, line) in enumerate(rest) if re.fullmatch(r"[-\d,;\s]*\d[,\s]*", line)), default=0
        )
        findings.warn(Message("file_no_closing", "the file has no closing -1,-1, so it may be incomplete"))
        notes = rest[end:]
    else:
        notes = rest[end + 1 :]
    if notes and re.match(r"\d+ ?, ?\d+\b", notes[0][1]):
        cause = Message(
            "file_pair_as_note", '"{text}" looks like a pair of tasks, but was read as a note', text=short(notes[0][1])
        )
        findings.warn(cause, notes[0][0])
    if notes:
        cause = Message("file_last_notes", 'notes to the end of the file, "{text}"', text=short(notes[0][1]))
        findings.skip(cause, notes[0][0])
    product = _product(times, rest[:end], options, limits, findings)
    return Reading(product, "in2", precedences="pairs", time_unit_from=_unit_from(options))


def _miscounted(count: int, found: int) -> Message:
    return Message("file_miscounted", "the file announces {count} tasks and lists {found}", count=count, found=found)


def _unit_from(options: ReadOptions) -> str:
    return "option" if options.time_unit else "default"


def _task_count(line: NumberedLine, limits: ReadLimits) -> int:
    if not _COUNT.fullmatch(line[1]):
        raise refusal(Message("file_count", '"{text}" is not a number of tasks', text=short(line[1])), line[0])
    if int(line[1]) > limits.tasks:
        raise over_limit("tasks", limits.tasks, line[0])
    return int(line[1])


def _time(line: NumberedLine, options: ReadOptions, limits: ReadLimits, findings: Findings) -> Decimal:
    place, text = line
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) and options.decimal_mark != "comma":
        if not options.decimal_mark:
            findings.ask(either_mark(text), place, "decimal_mark", OPTION_CHOICES["decimal_mark"])
        text = text.replace(",", "")
    if not _NUMBER.fullmatch(text):
        findings.fail(not_a_time(text), place)
    elif (time := Decimal(text.replace(",", "."))) > limits.largest_time:
        findings.add(time_too_large(limits.largest_time, place))
    else:
        return to_time(time)
    return Decimal(0)


def _product(
    times: list[tuple[Place, str, Decimal]],
    arcs: list[NumberedLine],
    options: ReadOptions,
    limits: ReadLimits,
    findings: Findings,
) -> Product:
    if len(arcs) > limits.arcs:
        raise over_limit("arcs", limits.arcs)
    before: dict[str, list[str]] = {task_id: [] for _, task_id, _ in times}
    for place, line in arcs:
        match = _NAMED_ARC.fullmatch(line)
        if not match or not (_ARC.fullmatch(line) or any(task_id in before for task_id in match.groups())):
            findings.fail(not_a_pair(line), place)
        elif unknown := [task_id for task_id in match.groups() if task_id not in before]:
            findings.fail(unknown_task(unknown[0]), place)
        else:
            before[match[2]].append(match[1])
    tasks = [Task(task_id, time, tuple(before[task_id])) for _, task_id, time in times]
    return assemble(tasks, [place for place, _, _ in times], options.name or "", options.time_unit or "s", findings)
