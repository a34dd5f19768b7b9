"""Numbers, times and lists as people type them, on any keyboard. Each reader raises `Unreadable`."""

import csv
import re
import unicodedata
from decimal import Decimal

from service.web.language import _
from service.web.words import SECONDS

_UNIT_WORDS = {
    "s": "s sec secs second seconds 秒 秒钟",
    "min": "m min mins minute minutes 分 分钟",
    "h": "h hr hrs hour hours 时 小时 个小时",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_NUMBER = re.compile(r"-?(?:[0-9]{1,15}(?:[.,][0-9]{0,12})?|[.,][0-9]{1,12})")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_AMOUNT = re.compile(r"([0-9.,]+)([^0-9.,]+)")
_CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9])")
_RANGE = re.compile(r"([0-9]{1,9})(?:(?:[-–—~到至]|to)([0-9]{1,9}))?")
_SEPARATORS = re.compile(r'("[^"]*")|[，、；;]')
_LONGEST = 60  # No number or time takes more characters.


class Unreadable(ValueError):
    """Its text tells the user what to write instead."""


def half_width(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def number(text: str) -> Decimal:
    """A comma is a decimal mark, and spaces may group the digits."""
    text = _compact(text)
    if _THOUSANDS.fullmatch(text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise Unreadable(_("write %(whole)s or %(decimal)s: the comma could mean either", whole=whole, decimal=decimal))
    if not _NUMBER.fullmatch(text):
        raise Unreadable(_("enter a number, in digits only") if text else _("enter a number"))
    return Decimal(text.replace(",", "."))


def whole(text: str) -> int:
    if (value := number(text)) % 1:
        raise Unreadable(_("enter a whole number"))
    return int(value)


def share(text: str, least: int, most: int) -> Decimal:
    """From per cent."""
    if not least <= (value := number(_compact(text).removesuffix("%"))) <= most:
        raise Unreadable(_("enter a percentage from %(least)s to %(most)s", least=least, most=most))
    return value / 100


def time(text: str, unit: str, bare: str | None = None) -> Decimal:
    """`45`, `7.5 h` or `1 min 30 s`, in `unit`. A number alone is in `bare`, by default that unit too."""
    text, bare = _compact(text).lower(), bare or unit
    if not text or _NUMBER.fullmatch(text):
        amounts = [(text, bare)]
    elif bare == "h" and (clock := _CLOCK.fullmatch(text)):
        amounts = [(clock[1], "h"), (clock[2], "min")]
    else:
        amounts = _AMOUNT.findall(text[:_LONGEST])
        if "".join(map("".join, amounts)) != text or any(word not in _UNITS for _amount, word in amounts):
            raise Unreadable(_("enter a number, or a time such as 45 s, 1.5 min or 7.5 h"))
    return sum((number(amount) * SECONDS[_UNITS[word]] for amount, word in amounts), Decimal()) / SECONDS[unit]


def counts(text: str, most: int) -> list[int]:
    """`9`, `7-10` or `7, 9, 12`, ascending."""
    found: set[int] = set()
    for cell in filter(None, cells(half_width(text))) if text.strip() else [""]:
        if not (span := _RANGE.fullmatch(re.sub(r"(?<![0-9])\s+|\s+(?![0-9])", "", cell))):
            raise Unreadable(_("write whole numbers, as in 9, or 7-10, or 7, 9, 12"))
        first, last = sorted((int(span[1]), int(span[2] or span[1])))
        found.update(range(first, min(last, first + most) + 1))
    if not 1 <= len(found) <= most:
        raise Unreadable(_("give from 1 to %(most)s numbers", most=most))
    return sorted(found)


def cells(text: str) -> list[str]:
    """The items of a list. One that holds a comma goes in double quotes."""
    row = _SEPARATORS.sub(lambda found: found[1] or ",", " ".join(text.splitlines()))
    try:
        return [cell.strip() for cell in next(csv.reader([row], skipinitialspace=True), [])]
    except csv.Error:
        return [text]


def _compact(text: str) -> str:
    return "".join(half_width(text).replace("。", ".").split())
