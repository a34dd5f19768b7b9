"""Cells to times: numbers with either decimal mark, numbers with units, and clock times."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from balancing.formats.faults import Findings, Place, short
from balancing.formats.options import OPTION_CHOICES, ReadOptions
from balancing.formats.words.cells import UNCALCULATED, Broken, Date, HoursAndMinutes, Number
from balancing.formats.words.vocabulary import unit_in, unit_named
from balancing.messages import Message
from balancing.times import to_time

SECONDS = {
    "s": Decimal(1),
    "min": Decimal(60),
    "h": Decimal(3600),
    "ms": Decimal("0.001"),
    "cmin": Decimal("0.6"),
    "dmh": Decimal("0.36"),
    "tmu": Decimal("0.036"),
}
_NUMBER = r"(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*(?:[eE][-+]?\d{1,2})?)"
_PART = re.compile(rf"({_NUMBER})\s*([^\W\d_]+\.?|''|['\"]|)\s*")
_CLOCK = re.compile(r"(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]\d(?:[.,]\d+)?)")
_DRESSED_CLOCK = re.compile(r"(?i)(?:0 days? )?(\d[\d:.,]*)(?: ?(am|min|h))?")
_MINUTES_POINT_SECONDS = re.compile(r"(?i)\b(?:mm?|min)[.,](?:ss?|se[ck])\b")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SIGNS = {"'": "min", "m": "min", '"': "s", "''": "s"}
_LONGEST = 60
_NO_OPTIONS = ReadOptions()


class Duration(NamedTuple):
    amount: Decimal
    unit: str | None  # None for a bare number.

    def to(self, unit: str, bare_unit: str) -> Decimal:
        return to_time(self.amount * SECONDS[self.unit or bare_unit] / SECONDS[unit])


def _normal(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).replace("′", "'").replace("’", "'").replace("”", '"')
    return text.removeprefix("'").removeprefix("+")


def _is_plain(cell: str) -> bool:
    return cell.replace(".", "", 1).isdecimal() and len(cell) <= _LONGEST


def rough_amount(cell: str) -> Decimal | None:
    """The cell's amount on the likeliest reading, for telling tasks from totals and notes."""
    found = rough_duration(cell)
    return found.amount if found else None


def rough_seconds(cell: str) -> Decimal | None:
    """As `rough_amount`, but "1 min" is more than "30 s"."""
    found = rough_duration(cell)
    return found.amount * SECONDS[found.unit or "s"] if found else None


def rough_duration(cell: str) -> Duration | None:
    if _is_plain(cell):
        return Duration(Decimal(cell), None)
    return DurationReader((), "", None, _NO_OPTIONS, Findings()).read(cell, Place())


class DurationReader:
    """Reads the cells of one column, since how 1,250 is meant shows in its neighbours."""

    def __init__(
        self, cells: Iterable[str], header: str, delimiter: str | None, options: ReadOptions, findings: Findings
    ) -> None:
        self._findings = findings
        self._told: set[str] = set()
        typed = (cell for cell in cells if not isinstance(cell, Number) and len(cell) <= _LONGEST)
        numbers = (number for cell in typed for number in re.findall(r"[\d.,]*\d", cell))
        marks = {
            match[0]
            for number in numbers
            if not _EITHER_WAY.fullmatch(number) and (match := re.search(r"[.,](?=\d+$)", number))
        }
        self._given_mark = {"point": ".", "comma": ","}.get(options.decimal_mark or "")
        self._seen_mark = marks.pop() if len(marks) == 1 else None
        self._point_is_usual = delimiter != ";"
        stated = re.search(r"(?i)\b(?:(mm?|min):(?:ss?|se[ck])|hh?:(?:mm?|min))\b(?!:)", header)
        self._clock = options.clock or (stated and ("mm:ss" if stated[1] else "hh:mm"))
        self._in_hours = unit_in(header) == "h"
        self._point_is_colon = bool(_MINUTES_POINT_SECONDS.search(header))

    def read(self, cell: str, place: Place) -> Duration | None:
        """The cell's time, or None after reporting why there is none."""
        if self._point_is_colon and (match := re.fullmatch(r"(\d{0,9})(?:[.,](\d\d?))?", cell)) and cell:
            if (seconds := int((match[2] or "").ljust(2, "0"))) < 60:
                return Duration(Decimal(int(match[1] or 0) * 60 + seconds), "s")
            cause = Message(
                "file_not_clock", '"{text}" is not minutes and seconds, as the header says', text=short(cell)
            )
            self._findings.fail(cause, place)
            return None
        if isinstance(cell, Number) and _is_plain(cell):
            return Duration(Decimal(cell), None)
        text = _normal(cell[: _LONGEST + 1])
        if not cell:
            cause = Message("file_time_missing", "the time is missing")
        elif isinstance(cell, Date | Broken):
            cause = unusable(cell)
        elif re.match(r"[-−]\s*[.,]?\d", text):
            cause = Message("file_time_negative", 'the time "{text}" is negative', text=short(cell))
        elif len(text) <= _LONGEST and (found := self._clock_time(cell, text, place) or self._sum(cell, text, place)):
            return found
        else:
            cause = not_a_time(cell)
        self._findings.fail(cause, place)
        return None

    def _clock_time(self, cell: str, text: str, place: Place) -> Duration | None:
        dressed = _DRESSED_CLOCK.fullmatch(text)
        if not (dressed and (match := _CLOCK.fullmatch(dressed[1]))):
            return None
        suffix = (dressed[2] or "").lower()
        if suffix == "am" and match[1] not in ("12", "0", "00"):  # A spreadsheet shows 0:01:30 as 12:01:30 AM.
            return None
        hours = 0 if suffix == "am" else int(match[1] or 0)
        seconds = hours * 3600 + int(match[2]) * 60 + Decimal(match[3].replace(",", "."))
        clock = {"min": "mm:ss", "h": "hh:mm"}.get(suffix, self._clock)
        if match[1] is None and not clock:
            if self._in_hours:
                clock = "hh:mm"
                cause = Message("file_read_as_hours", "{text} was read as hours and minutes", text=str(cell))
                self._tell(cause, place, "clock", "mm:ss")
            elif isinstance(cell, HoursAndMinutes):
                cause = Message(
                    "file_clock",
                    "{text} is stored as hours and minutes, but may have been typed as minutes and seconds",
                    text=str(cell),
                )
                self._findings.ask(cause, place, "clock", OPTION_CHOICES["clock"])
            else:
                cause = Message("file_read_as_minutes", "{text} was read as minutes and seconds", text=str(cell))
                self._tell(cause, place, "clock", "hh:mm")
        return Duration(seconds * 60 if match[1] is None and clock == "hh:mm" else seconds, "s")

    def _sum(self, cell: str, text: str, place: Place) -> Duration | None:
        """A number, "12 s" or "1 min 30 s"."""
        parts: list[Duration] = []
        position = 0
        text = re.sub(r"^\d+ ?(?:'|min) ?[0-5]\d$", r"\g<0>s", text)  # 1'30 leaves out its seconds' sign.
        while match := _PART.match(text, position):
            position = match.end()
            unit = match[2] and (_SIGNS.get(match[2]) or unit_named(match[2]))
            amount = self._number(match[1], isinstance(cell, Number), place)
            if amount is None or (match[2] and unit not in SECONDS):
                return None
            parts.append(Duration(amount, unit or None))
        if not parts or position < len(text):
            return None
        if len(parts) == 1:
            return parts[0]
        sizes = [SECONDS[part.unit] for part in parts if part.unit]
        if len(sizes) < len(parts) or sizes != sorted(set(sizes), reverse=True):
            return None
        return Duration(sum((part.amount * size for part, size in zip(parts, sizes, strict=True)), Decimal(0)), "s")

    def _number(self, text: str, stored: bool, place: Place) -> Decimal | None:
        text = text.replace(" ", "").replace("'", "")
        grouped = None if stored else _GROUPED.fullmatch(text)
        if grouped and not (_EITHER_WAY.fullmatch(text) and self._is_decimal_mark(grouped[1], text, place)):
            text = text.replace(grouped[1], "")
        text = text.replace(",", ".")
        return Decimal(text) if text.count(".") <= 1 else None

    def _is_decimal_mark(self, mark: str, text: str, place: Place) -> bool:
        if self._given_mark:
            return mark == self._given_mark
        if self._seen_mark and self._seen_mark != mark:
            cause = Message(
                "file_read_as_whole",
                "{text} was read as {whole}, since other times have a different decimal mark",
                text=text,
                whole=text.replace(mark, ""),
            )
            self._tell(cause, place, "decimal_mark")
            return False
        if not self._seen_mark and not (mark == "." and self._point_is_usual):
            self._findings.ask(either_mark(text), place, "decimal_mark", OPTION_CHOICES["decimal_mark"])
        return True

    def _tell(self, cause: Message, place: Place, parameter: str, *choices: str) -> None:
        if parameter not in self._told:
            self._told.add(parameter)
            self._findings.warn(cause, place, parameter, *choices)


def not_a_time(text: str) -> Message:
    return Message("file_not_a_time", '"{text}" is not a time', text=short(text))


def either_mark(text: str) -> Message:
    whole = re.sub("[.,]", "", text)
    return Message("file_either_mark", "{text} can be a decimal or the whole number {whole}", text=text, whole=whole)


def unusable(cell: str) -> Message:
    """For a `Date` or a `Broken` cell where a time, an id or a list belongs."""
    if cell is UNCALCULATED:
        return Message("file_uncalculated", "the formula has no stored value; calculate the workbook and save it")
    if isinstance(cell, Broken):
        return Message("file_formula_error", "the formula gives {text}; correct it and save again", text=short(cell))
    return Message(
        "file_date",
        'the spreadsheet has made the date "{text}" of this; format the column as text and type it again',
        text=short(cell),
    )
