"""Finds from its content whether a file is a workbook or text."""

import re
from collections.abc import Collection
from typing import NamedTuple

from balancing.formats.faults import Findings, refusal
from balancing.formats.grids.delimited import split_pasted
from balancing.formats.grids.other_workbooks import read_other_workbook
from balancing.formats.grids.sheet import Sheet
from balancing.formats.grids.text import decode
from balancing.formats.grids.workbook import part_names, read_xlsx
from balancing.formats.options import ReadLimits, ReadOptions
from balancing.messages import Message

_OTHER_FORMATS = {b"%PDF": "PDF", b"\x89PNG": "PNG", b"\xff\xd8\xff": "JPEG", b"\x1f\x8b": "gzip"}


class Content(NamedTuple):
    """A workbook's sheets, or else text."""

    format: str  # xlsx, xls, ods, or csv for any text.
    sheets: list[Sheet]
    text: str = ""
    encoding: str | None = None


def open_file(data: bytes, options: ReadOptions, limits: ReadLimits, findings: Findings) -> Content:
    if kind := next((kind for start, kind in _OTHER_FORMATS.items() if data.startswith(start)), None):
        raise refusal(_not_a_table(kind))
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")):
        kind, sheets = _workbook(data, options.all("sheet") + options.all("precedence_sheet"), limits, findings)
        return Content(kind, [split_pasted(sheet, options.delimiter, limits, findings) for sheet in sheets])
    text, encoding = decode(data, options.encoding, findings)
    if not text.strip():
        raise refusal(Message("file_empty", "the file is empty"))
    if re.match(r"(?i)\s*+<(?:\?xml|!doctype|html|table)", text):
        raise refusal(_not_a_table("HTML/XML"))
    return Content("csv", [], text, encoding)


def _workbook(data: bytes, named: Collection[str], limits: ReadLimits, findings: Findings) -> tuple[str, list[Sheet]]:
    if not data.startswith(b"PK"):
        return "xls", read_other_workbook(data, named, findings)
    parts = part_names(data, limits.unpacked_bytes)
    if any(name.endswith("workbook.xml") for name in parts):
        return "xlsx", read_xlsx(data, named, limits.unpacked_bytes, findings)
    if "content.xml" not in parts:
        raise refusal(_not_a_table("zip"))
    return "ods", read_other_workbook(data, named, findings)


def _not_a_table(kind: str) -> Message:
    return Message("file_other_format", "the file is {kind}, not a table; save the table as xlsx or CSV", kind=kind)
