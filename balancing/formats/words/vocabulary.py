"""Finds the known words in a cell."""

import re
import unicodedata
from functools import lru_cache

from balancing.formats.words import lists as words

_LONGEST_LABEL = 100
_SPACELESS = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uac00-\ud7a3"  # These scripts join their words.
_EDGE = "(?:(?<![a-zа-я])|(?![a-zа-я]))"  # Anywhere but between two letters of an alphabet, so also in "时间ti".
_WORDS = re.compile(r"[^\W\d_]+|\d+")
_PER = re.compile(r"/| (?:per|pro|par|por) ", re.IGNORECASE)
_HUNDREDTHS = re.compile(
    r"(?:1/100|0[.,]01|(?:hundredth|hundertstel|centi[eè]me|cent[eé]sim[ao])s?)(?: of| an?| de)*[\s-]*min\w*",
    re.IGNORECASE,
)
_PLAIN = str.maketrans({"ı": "i", "°": "o", "№": "no ", "ł": "l", "Ł": "l", "đ": "d", "Đ": "d"})
# How exports head the columns whose names are the user's.
MODEL_HEADER = re.compile(r"(?s)model: (.+) \(share (\d[\d.]*)\)")
ATTRIBUTE_HEADER = re.compile(r"(?s)attribute: (.+)")
_PERCENTAGE = re.compile(r"(?<![\d.,])[\d.,]+ ?%")
_DIGIT = re.compile(r"\d")
_BRACKETS = re.compile(r"[(\[（【]([^()\[\]（）【】]*)[)\]）】]")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """`text` without case, accents or punctuation."""
    if text.isascii():
        return " ".join(_WORDS.findall(text[:200].lower()))
    plain = unicodedata.normalize("NFKD", text[:200].translate(_PLAIN))
    plain = unicodedata.normalize("NFC", "".join(char for char in plain if not unicodedata.combining(char)))
    spaced = " ".join(_WORDS.findall(plain.casefold()))
    return re.sub(f"(?<=[{_SPACELESS}]) (?=[{_SPACELESS}])", "", spaced)


def _word_pattern(word: str) -> str:
    return r"\w*".join(map(fold, word.split("*")))


class Phrases:
    def __init__(self, listed: str) -> None:
        phrases = [phrase.strip() for phrase in listed.split(",") if phrase.strip()]
        either = "|".join(" ".join(map(_word_pattern, phrase.split())) for phrase in phrases)
        self._whole = re.compile(either)
        self._part = re.compile(f"{_EDGE}(?:{either}){_EDGE}")

    def are(self, text: str) -> bool:
        # No phrase has a digit and most cells do, which spares folding them.
        return len(text) <= _LONGEST_LABEL and not _DIGIT.search(text) and bool(self._whole.fullmatch(fold(text)))

    def occur_in(self, text: str) -> bool:
        return len(text) <= _LONGEST_LABEL and bool(self._part.search(fold(text)))

    def begin_or_end(self, text: str) -> bool:
        plain = fold(_BRACKETS.sub(" ", text[:200]))
        return any(match.start() == 0 or match.end() == len(plain) for match in self._part.finditer(plain))


FROM, TO, CURRENT = Phrases(words.FROM), Phrases(words.TO), Phrases(words.CURRENT)
NONE, AND, TOTAL, FIGURES = Phrases(words.NONE), Phrases(words.AND), Phrases(words.TOTAL), Phrases(words.FIGURES)
SUBTOTAL, NOTE, FREQUENCY = Phrases(words.SUBTOTAL), Phrases(words.NOTE), Phrases(words.FREQUENCY)
EITHER_WAY, ORDINALS, UNTITLED = Phrases(words.EITHER_WAY), Phrases(words.ORDINALS), Phrases(words.UNTITLED)
PART_TIMES, SHIFT_TIMES = Phrases(words.PART_TIMES), Phrases(words.SHIFT_TIMES)
ARCS, RULES, MODEL = Phrases(words.ARCS), Phrases(words.RULES), Phrases(words.MODEL)
PIECES, QUANTITY, COUNTED = Phrases(words.PIECES), Phrases(words.QUANTITY), Phrases(words.COUNTED)
OUTLINE, LEVEL = Phrases(words.OUTLINE), Phrases(words.LEVEL)
SUMMARY, YES = Phrases(words.SUMMARY), Phrases(words.YES)
MACHINE, WISHED, WORKPLACES = Phrases(words.MACHINE), Phrases(words.WISHED), Phrases(words.WORKPLACES)
SHARE, PERSON, SPEED = Phrases(words.SHARE), Phrases(words.PERSON), Phrases(words.SPEED)
_TOTAL_FILLERS = Phrases(words.TOTAL_FILLERS)
_ROLES = {role: Phrases(listed) for role, listed in words.ROLES.items()}
_IN_ORDER = list(_ROLES.items())
_IN_ORDER[1:1] = [(role, Phrases(listed)) for role, listed in words.IDIOMS.items()]
_FIGURE_LABELS = Phrases(",".join((words.TOTAL, words.FIGURES, words.ROLES["cycle"])))
_WHOLE_HEADERS = {role: Phrases(listed) for role, listed in words.WHOLE_HEADERS.items()}
_UNITS = {unit: Phrases(listed) for unit, listed in words.UNITS.items()}
# At the start of a header these mean something else: "Std time", "Min time", "S. No", "시간".
_UNITS_ONLY_AT_THE_END = Phrases(
    "s, h, min, sn, sa, det, saat, jam, day, dia, tag, gun, hari, 分, 时, 天, 周, 일, 초, 분, с, ч"
)
_UNITS_ONLY_IN_BRACKETS = Phrases("std, 시간")


@lru_cache(maxsize=4096)
def role_of(header: str) -> str | None:
    """What a column with this header holds, as a key of `words.ROLES`."""
    if MODEL_HEADER.fullmatch(header) or ATTRIBUTE_HEADER.fullmatch(header):
        return header.partition(":")[0]
    if len(header) > _LONGEST_LABEL:
        return None
    if header == "#":
        return "id"
    bare = _BRACKETS.sub(" ", header)
    for role, phrases in _WHOLE_HEADERS.items():
        if phrases.are(bare) or (role == "time" and phrases.are(bare.split("/")[0])):
            return role
    for text in (re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare), bare, header):
        for role, phrases in _IN_ORDER:
            if phrases.occur_in(text):
                if role in ("predecessors", "successors") and re.match(r"#\s*(?:of\b|[a-z])", header):
                    return "other"  # "# of followers" counts them.
                return "time" if role in ("unit", "station") and _is_unit_header(header) else role
    return "time" if _is_unit_header(header) else None


def _is_unit_header(header: str) -> bool:
    """A unit alone, "Sec/unit", or the "Ws (detik)" of an Indonesian time study. "Std" is as often a deviation."""
    head, *per = _PER.split(header, maxsplit=1)
    if fold(_BRACKETS.sub(" ", header)) == "ws":
        return unit_in(header) is not None
    if per and not (PIECES.occur_in(per[0]) or COUNTED.are(per[0]) or per[0].strip().isdecimal()):
        return False  # "Hours/day", "Min/Max"
    return unit_named(head) not in (None, "days") and len(fold(head)) > 1 and fold(head) != "std"


@lru_cache(maxsize=256)
def unit_named(text: str) -> str | None:
    """The unit that `text` is the name of, as a key of `words.UNITS`."""
    return next((unit for unit, phrases in _UNITS.items() if phrases.are(text)), None)


def unit_in(header: str) -> str | None:
    """The unit that a header states: "Time (min)", "Zeit in Sekunden", "作业时间/s", "SMV"."""
    header = re.sub(r"\b[A-Za-z]{1,3}(:[A-Za-z]{1,3})+\b", "", header[:200])  # h:mm:ss is a form, not a unit.
    header = re.sub(r"(?i)\bs\.(m\.v|a\.m)\b", "smv", _HUNDREDTHS.sub(" cmin", header))
    for inside in _BRACKETS.findall(header):
        if inside.strip() in ("m", "'", "′"):
            return "min"
        # "(min/pc)" is minutes, and so is "(in min)".
        for word in fold(inside.split("/")[0]).split():
            if (unit := unit_named(word)) and not (word == "std" and fold(header).split()[0] in ("time", "task")):
                return unit
    parts = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BRACKETS.sub(" ", header))).split()
    for index, word in reversed(list(enumerate(parts))):
        last = index == len(parts) - 1 or parts[index - 1 : index] in (["in"], ["en"], ["em"])
        last = last or fold(_PER.split(header)[0]) == word
        if _UNITS_ONLY_IN_BRACKETS.are(word) and parts[index - 1 : index] != ["in"]:
            continue
        if (unit := unit_named(word)) and (last or index > 0 or not _UNITS_ONLY_AT_THE_END.are(word)):
            is_model = (
                len(word) == 1 and word.isascii() and role_of(" ".join(parts[:index])) not in ("time", "cycle", "unit")
            )
            return None if parts == ["s", "t"] or (is_model and re.search(r"\w [A-Z]$", header)) else unit
    glued = re.search("(毫秒|秒|分钟|分鐘|小时|小時|(?<=[间时])分$|(?<=간)[초분]$)", fold(header))
    return unit_named(glued[1]) if glued else None


def without_unit(header: str) -> str:
    """Turns "Desk (s)" into "Desk"."""
    header = re.sub(
        r"[(\[（][^()\[\]（）]*[)\]）]?",
        lambda part: " " if unit_in(part[0]) or not part[0].strip("([,; ") else part[0],
        header,
    )
    tail = re.search(r"(?:[/,_]| in) ?(\w+)\s*$| (\w{2,})\s*$", header)
    return " ".join((header[: tail.start()] if tail and unit_named(tail[1] or tail[2]) else header).split())


def stem(header: str) -> str:
    """The header without the 2, B or "second" that numbers it."""
    first, *rest = fold(header).split() or [""]
    kept = [first, *(word for word in rest if len(word) > 1 or not word.isascii())]
    return " ".join(word for word in kept if not word.isdecimal() and not ORDINALS.are(word)) or fold(header)


def is_none(text: str) -> bool:
    """Whether `text` is a way to write "nothing": a dash, a zero or a word."""
    return bool(re.fullmatch(r"[-‐‑‒–—―−－ー_/／\\.…∅Øø×*\s]*|0+([.,]0+)?|\[\]|\{\}|(?:set)?\(\)", text)) or NONE.are(
        text
    )


def names_a_total(text: str) -> bool:
    """Whether `text` can only be the label of a total: "Total", "Total SMV (min)", but not "Total check"."""
    if not TOTAL.occur_in(text):
        return False
    rest = [word for word in fold(_BRACKETS.sub(" ", text)).split() if not TOTAL.are(word)]
    return all(_TOTAL_FILLERS.are(word) or _ROLES["time"].are(word) or unit_named(word) for word in rest)


def is_figure(text: str) -> bool:
    """Whether `text` is wholly the label of a total, a cycle time or the like."""
    bare = _PERCENTAGE.sub(" ", _BRACKETS.sub(" ", text[:200]))
    return _FIGURE_LABELS.are(bare)
