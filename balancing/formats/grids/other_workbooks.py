"""xls and ods workbooks to sheets, through python-calamine."""

import json
import math
import subprocess
import sys
from collections.abc import Collection
from typing import Any

from balancing.formats.faults import Findings, over_limit, refusal
from balancing.formats.grids import calamine_cells
from balancing.formats.grids.sheet import MOST_COLUMNS, MOST_SHEETS, Area, Sheet
from balancing.formats.grids.workbook import clock_text, is_wanted, plain_number, too_many_cells
from balancing.formats.grids.worksheet import damaged
from balancing.formats.literal import trim
from balancing.formats.options import is_storable
from balancing.formats.words.cells import Date, HoursAndMinutes, Number, Row
from balancing.messages import Message

_MOST_CELLS = 700_000  # As many as an xlsx workbook may have.
_MOST_SECONDS = 20


def read_other_workbook(data: bytes, named: Collection[str], findings: Findings) -> list[Sheet]:
    command = [sys.executable, "-P", calamine_cells.__file__, str(_MOST_CELLS)]
    try:
        ended = subprocess.run(command, input=data, capture_output=True, timeout=_MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise too_many_cells() from None
    if ended.returncode == calamine_cells.TOO_LARGE or b"memory allocation" in ended.stderr:
        raise too_many_cells()
    if ended.returncode == calamine_cells.LOCKED:
        raise refusal(Message("file_password", "the workbook has a password; save it without one"))
    if ended.returncode == calamine_cells.DAMAGED or b"panicked" in ended.stderr:
        raise damaged()
    if ended.returncode:
        raise RuntimeError(f"the workbook reader ended with {ended.returncode}: {ended.stderr[-2000:]!r}")
    if len(lines := ended.stdout.splitlines()) > MOST_SHEETS:
        raise over_limit("sheets", MOST_SHEETS)
    sheets = []
    for name, is_visible, cells, merges in map(json.loads, lines):
        rows: dict[int, Row] = {}
        for number, column, kind, value in cells:
            if column > MOST_COLUMNS or not is_storable(cell := _cell(kind, value)) or not is_storable(name):
                raise damaged()
            if cell:
                rows.setdefault(number, {})[column] = cell
        if is_wanted(name, is_visible, named, findings):
            areas = (Area(left + 1, top + 1, right + 1, bottom + 1) for (top, left), (bottom, right) in merges)
            sheets.append(Sheet(name, rows, tuple(areas)))
    return sheets


def _cell(kind: str, value: Any) -> str:
    if kind == "days":  # The cell's format is not known, so 1:40:00 may have been typed as 1:40.
        text = clock_text(value)
        return HoursAndMinutes(text[:-3]) if text.endswith(":00") and not text.startswith("0:") else text
    if kind == "number" and math.isfinite(value):
        return Number(plain_number(value))
    return Date(value) if kind == "date" else trim(str(value))
