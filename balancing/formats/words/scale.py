"""Times that are stated for a batch, or in hundredths: "min per 100 pcs", "1/100 s"."""

import re

from balancing.formats.words.vocabulary import PIECES, unit_in, unit_named

_PER = r"(?:\b(?:per|pro|je|par|pour|por|cada)\b|每)"
_COUNT = r"[1-9]\d{0,2}[,. ]000|[1-9]\d{0,5}|dozen|doz|dz"
_BATCH = re.compile(rf"(?i)({_PER}|(?<!\d)/) ?({_COUNT})(?![.,]?\d) ?([^\W\d_]*)")
_FRACTION = re.compile(r"(?<![\d.,])(?:1/(10{1,4})|0[.,](0{0,3})1) ?([^\W\d_]+)")
_FACTOR = re.compile(rf"(?i)(?:\b[x×] ?|[*×/] ?|{_PER} ?)10+(?!\d)|\b0[.,]0*1 ?[a-z]|\b(?:dozen|doz|dz)\b")


def batch_in(text: str) -> int:
    """What the times under this header or note have to be divided by."""
    if match := _fraction(text):
        return int(match[1] or f"10{match[2]}")
    if match := _batch(text):
        return int(re.sub(r"\D", "", match[2]) or 12)
    return 1


def _fraction(text: str) -> re.Match[str] | None:
    """Hundredths of a minute are a unit of their own."""
    match = _FRACTION.search(text[:200])
    return match if match and unit_named(match[3]) and unit_in(text) != "cmin" else None


def _batch(text: str) -> re.Match[str] | None:
    for match in _BATCH.finditer(text[:200]):
        # "Time/2" and "Time/100" can number a column, or say what was already done to it.
        is_round = re.fullmatch(r"(?i)10[0,. ]*|d\w+", match[2])
        unit_before = match[1] != "/" or unit_named(re.split(r"[\s(\[（]", text[: match.start()].rstrip())[-1])
        if PIECES.are(match[3]) or (is_round and unit_before and not match[3]):
            return match
    return None


def without_batch(text: str) -> str:
    if match := _fraction(text):
        return text[: match.start()] + text[match.start(3) :]
    match = _batch(text)
    return (text[: match.start()].rstrip() + text[match.end() :]) if match else text


def has_unread_factor(text: str) -> bool:
    """Such as "x10", which some write for times that were multiplied and others for times that have to be."""
    return bool(_FACTOR.search(text[:200])) and batch_in(text) == 1 and unit_in(text) != "cmin"
