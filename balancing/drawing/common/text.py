"""Text that fits. The viewer picks the font, so widths are estimates that err on the wide side."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

# The first three have the same widths.
FAMILY = "Helvetica, Arial, 'Liberation Sans', sans-serif"
ELLIPSIS = "…"

_EMS = {
    character: ems
    for ems, characters in (
        (0.23, "ijl'"),
        (0.28, " !,./:;I[\\]ft|·"),
        (0.36, '"()-`r{}'),
        (0.50, "*Jcksvxyz^"),
        (0.56, "#$0123456789?L_abdeghnopqu–"),
        (0.62, "+<=>FTZ~×"),
        (0.67, "&ABEKPSVXY"),
        (0.73, "CDHNRUw"),
        (0.78, "GOQ"),
        (0.89, "%Mm"),
        (1.02, "@W…"),
    )
    for character in characters
}
_BOLD_EXTRA = 0.06
_CLOSING_MARKS = tuple("，。、；：！？）")  # No line of Chinese starts with one.
_SHORTENED = 1.4  # Lines. A word up to this wide is still known by its start.
_LONGEST = 600  # Characters. No label has room for more, and a name may be far longer.

# What XML 1.0 forbids, the other control characters, and those that reverse the text that follows them.
_UNWANTED = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Font(NamedTuple):
    size: float
    bold: bool = False

    def width(self, text: str) -> float:
        return self.size * (sum(map(_ems, text)) + self.bold * _BOLD_EXTRA * len(text))

    def widest(self, texts: Iterable[str]) -> float:
        return max(map(self.width, texts), default=0)

    def fit(self, text: str, room: float) -> str:
        """`text`, with its end cut off where it is too wide."""
        text = clean(text)
        if self.width(text) <= room:
            return text
        return self._start(text, room - self.width(ELLIPSIS)).rstrip() + ELLIPSIS

    def fit_id(self, text: str, room: float) -> str:
        """`text`, with its middle cut out where it is too wide: long ids tend to differ at the end."""
        text = clean(text)
        if self.width(text) <= room:
            return text
        room -= self.width(ELLIPSIS)
        start = self._start(text, room * 0.4)
        return start + ELLIPSIS + self._start(text[::-1], room - self.width(start))[::-1]

    def wrap(self, text: str, room: float, most: int) -> list[str]:
        """At most `most` lines. They break at spaces, and anywhere in Chinese. A word that is
        a little too wide is cut short, and a longer one goes on in the next line."""
        rest = clean(text)
        lines: list[str] = []
        while rest and len(lines) < most - 1:
            word, _space, after = rest.partition(" ")
            if room < self.width(word) < _SHORTENED * room and word.isalpha() and not _breaks_anywhere(word[-1]):
                lines.append(self.fit(word, room))
                rest = after
                continue
            line = self._start(rest, room) or rest[0]
            if rest[len(line) : len(line) + 1].strip() and " " in line and not _breaks_anywhere(line[-1]):
                line = line.rpartition(" ")[0]
            elif len(line) > 1 and rest[len(line) :].startswith(_CLOSING_MARKS):
                line = line[:-1]
            lines.append(line.rstrip())
            rest = rest[len(line) :].lstrip()
        return [*lines, self.fit(rest, room)] if rest and most > 0 else lines

    def _start(self, text: str, room: float) -> str:
        for count, character in enumerate(text):
            room -= self.width(character)
            if room < -1e-6:
                return text[:count]
        return text


TITLE = Font(17, bold=True)
BODY = Font(12)
STRONG = Font(12, bold=True)
SMALL = Font(11)
SMALL_STRONG = Font(11, bold=True)
TINY = Font(10)


def clean(text: str) -> str:
    """`text` on one line, and fit for an XML document."""
    if len(text) > _LONGEST:
        text = text[: _LONGEST - 101] + ELLIPSIS + text[-100:]
    return " ".join(storable(text).split())


def storable(text: str) -> str:
    """`text` without what an XML document cannot hold."""
    return _UNWANTED.sub("", text).replace("\v", " ").replace("\f", " ")


def number(value: Decimal | Fraction | float, whole: Decimal | None = None) -> str:
    """A time for a label: two decimals, or as many as four significant digits take.

    A part of a `whole`, such as a mean or a quotient, is rounded as that is, but keeps two significant digits.
    """
    size = float(value)
    decimals = _decimals(size, 4)
    if whole is not None and round(size, _decimals(whole, 4) + 1) != size:
        decimals = max(_decimals(whole, 4), _decimals(size, 2))
    return f"{size:.{decimals}f}".rstrip("0").rstrip(".")


def _decimals(value: Decimal | float, digits: int) -> int:
    return min(6, max(2, digits - 1 - Decimal(value).adjusted()))


def _breaks_anywhere(character: str) -> bool:
    """Chinese and Japanese do. Korean is as wide, but has spaces between its words."""
    return unicodedata.east_asian_width(character) in "WF" and not "가" <= character <= "힣"


@lru_cache(maxsize=8192)
def _ems(character: str) -> float:
    base = unicodedata.normalize("NFD", character)[0]
    if base in _EMS:
        return _EMS[base] if base == character else max(_EMS[base], 0.28)
    category = unicodedata.category(character)
    if category in ("Mn", "Me", "Cf"):
        return 0
    if category == "So":  # Emoji among them.
        return 1.3
    return 0.72 if category == "Ll" else 1.02
