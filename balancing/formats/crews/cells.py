"""What a cell of a skill matrix can hold."""

import re
from decimal import Decimal

from balancing.formats.words.durations import rough_amount
from balancing.formats.words.vocabulary import YES, is_none

_TICK = re.compile(r"[✓✔☑✅√●•○◯〇◎⬤■+]\ufe0f?|(?i:ok|v|да|tak)")
_CROSS = re.compile(r"[✗✘✕❌☐□∞]|(?i:n|false|inf|nein|non|n[aã]o|nie|否)")


def is_tick(cell: str) -> bool:
    return bool(_TICK.fullmatch(cell)) or YES.are(cell)


def is_unable(cell: str) -> bool:
    return cell != "+" and (is_none(cell) or bool(_CROSS.fullmatch(cell)) or amount(cell) == 0)


def is_percent(cell: str) -> bool:
    return cell.endswith(("%", "％"))


def amount(cell: str) -> Decimal | None:
    return rough_amount(cell.rstrip("%％ "))


def is_value(cell: str) -> bool:
    return amount(cell) is not None or is_tick(cell) or is_unable(cell)
