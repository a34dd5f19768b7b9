"""How any text survives a trip through a cell.

Readers trim cells, and take some words for a total or a formula's guard. Text that this would change is written
as a JSON string, in its double quotes.
"""

import json
import re

from balancing.formats.options import is_storable
from balancing.formats.words.vocabulary import TOTAL, is_figure

FORMULA_STARTS = ("=", "+", "-", "@")
QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
# Control characters, and what workbooks take for an escape or for markup.
_FRAGILE = re.compile("[\0-\x09\x0b-\x1f\x7f-\x9f\ufffe\uffff]|_x[0-9A-Fa-f]{4}_|x005F_|^<r>|^[\"']")
_EDGES = "".join(chr(code) for code in range(0x3001) if chr(code).isspace()) + "\ufeff\u200b"


def trim(text: str) -> str:
    return text.strip(_EDGES)


def in_quotes(text: str) -> str:
    quoted = json.dumps(text, ensure_ascii=False)
    return re.sub("[\x7f-\x9f\ufffe\uffff]|_(?=x)|(?<=x005F)_", lambda match: f"\\u{ord(match[0]):04x}", quoted)


def out_of_quotes(text: str) -> str | None:
    if not QUOTED.fullmatch(text):
        return None
    try:
        inner: str = json.loads(text)
    except ValueError:
        return None
    return inner if is_storable(inner) else None


def _is_fragile(text: str) -> bool:
    return text != trim(text) or bool(_FRAGILE.search(text))


def _needs_quotes(text: str) -> bool:
    return _is_fragile(text) or is_figure(text) or TOTAL.occur_in(text) or text.endswith("=")


def id_to_cell(text: str) -> str:
    return in_quotes(text) if _needs_quotes(text) else text


def name_to_cell(text: str) -> str:
    return in_quotes(text) if _is_fragile(text) or TOTAL.are(text) else text


def from_cell(cell: str) -> str:
    """Undoes `id_to_cell`, `name_to_cell` and `guard`."""
    if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS):
        return cell[1:]
    inner = out_of_quotes(cell)
    return inner if inner is not None and _needs_quotes(inner) else str(cell)


def guard(text: str) -> str:
    """Keeps a spreadsheet from running a CSV field as a formula."""
    return f"'{text}" if text.startswith(("\t", "\r")) or text.lstrip().startswith(FORMULA_STARTS) else text
