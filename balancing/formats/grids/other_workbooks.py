"""xls and ods workbooks to sheets, through python-calamine."""

import io
import json
import math
import re
import subprocess
import sys
import zipfile
from collections.abc import Collection
from typing import Any

from balancing.formats.faults import Findings, over_limit, refusal
from balancing.formats.grids import calamine_cells
from balancing.formats.grids.sheet import MOST_COLUMNS, MOST_SHEETS, Area, Sheet
from balancing.formats.grids.workbook import blaming_the_file, clock_text, is_wanted, plain_number, too_many_cells
from balancing.formats.grids.worksheet import damaged
from balancing.formats.literal import trim
from balancing.formats.options import is_storable
from balancing.formats.words.cells import Date, HoursAndMinutes, Number, Row
from balancing.messages import Message

_MOST_CELLS = 700_000  # As many as an xlsx workbook may have.
_MOST_SECONDS = 20
# calamine gives a formula's error as a blank. In xls it is the result of a FORMULA record ([MS-XLS] 2.5.133).
_XLS_ERROR = re.compile(rb"(?s)\x06\x00.{8}\x02.[\x00\x07\x0f\x17\x1d\x24\x2a].{3}\xff\xff")
_ODS_ERROR = re.compile(rb'value-type="error"')


def read_other_workbook(data: bytes, named: Collection[str], findings: Findings) -> list[Sheet]:
    command = [sys.executable, "-P", calamine_cells.__file__, str(_MOST_CELLS)]
    try:
        ended = subprocess.run(command, input=data, capture_output=True, timeout=_MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise too_many_cells() from None
    if ended.returncode == calamine_cells.TOO_LARGE or b"memory allocation" in ended.stderr:
        raise too_many_cells()
    if ended.returncode == calamine_cells.LOCKED or "EncryptedPackage".encode("utf-16-le") in data:
        raise refusal(Message("file_password", "the workbook has a password; save it without one"))
    if ended.returncode == calamine_cells.UNREADABLE or b"panicked" in ended.stderr:  # It does not say why.
        cause = Message(
            "file_unreadable_workbook",
            "the workbook is damaged, has a password, or has more cells than the limit allows; save its tasks as xlsx",
        )
        raise refusal(cause)
    if ended.returncode:
        raise RuntimeError(f"the workbook reader ended with {ended.returncode}: {ended.stderr[-2000:]!r}")
    if len(lines := ended.stdout.splitlines()) > MOST_SHEETS:
        raise over_limit("sheets", MOST_SHEETS)
    sheets = []
    for name, is_visible, cells, merges in map(json.loads, lines):
        rows: dict[int, Row] = {}
        # A cell's format is not known. Where no time of a column has seconds, 1:40:00 may have been typed as 1:40.
        to_the_second = {c for _, c, kind, value in cells if kind == "days" and not clock_text(value).endswith(":00")}
        for number, column, kind, value in cells:
            cell = _cell(kind, value, column in to_the_second)
            if column > MOST_COLUMNS or not is_storable(cell) or not is_storable(name):
                raise damaged()
            if cell:
                rows.setdefault(number, {})[column] = cell
        if is_wanted(name, is_visible, named, findings):
            areas = (Area(left + 1, top + 1, right + 1, bottom + 1) for (top, left), (bottom, right) in merges)
            sheets.append(Sheet(name, rows, tuple(areas)))
    if _has_errors(data):
        cause = Message(
            "file_errors_blank",
            "formulas that give an error were read as blank cells; save the workbook as xlsx to have them named",
        )
        findings.warn(cause)
    return sheets


def _has_errors(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return bool(_XLS_ERROR.search(data))
    with blaming_the_file(), zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as part:
        return any(map(_ODS_ERROR.search, iter(lambda: part.read(2**22), b"")))


def _cell(kind: str, value: Any, has_seconds: bool) -> str:
    if kind == "days":
        return clock_text(value) if has_seconds else HoursAndMinutes(clock_text(value)[:-3])
    if kind == "number" and math.isfinite(value):
        return Number(plain_number(value))
    return Date(value) if kind == "date" else trim(str(value))
