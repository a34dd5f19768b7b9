"""A program that reads an xls or ods workbook from standard input, and prints its cells as JSON.

calamine fills in every cell of the range that a file claims, and ends its process when memory runs out. So it runs in
a process of its own, under a limit. It imports nothing of Taktline, to start quickly.
"""

import contextlib
import datetime
import io
import json
import resource
import sys
from typing import Any

import python_calamine

UNREADABLE, LOCKED, TOO_LARGE = 3, 4, 5
_MOST_MEMORY = 400 * 2**20


def _cell(value: object) -> list[Any]:
    """Its kind and its value. A time of day is a part of a day, as in xlsx."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return ["days", value / datetime.timedelta(days=1)]
    if isinstance(value, datetime.date):
        return ["date", value.isoformat()[:10]]
    return ["number", value] if type(value) in (int, float) else ["text", str(value)]


def main(most_cells: int) -> int:
    with contextlib.suppress(ValueError, OSError):  # macOS has no such limit.
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for entry in book.sheets_metadata:
        if entry.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet, cells = book.get_sheet_by_name(entry.name), []
        for number, row in enumerate(sheet.to_python(skip_empty_area=False), 1):
            cells += [[number, column, *_cell(value)] for column, value in enumerate(row, 1) if value != ""]
            if len(cells) > most_cells:
                return TOO_LARGE
        most_cells -= len(cells)
        is_visible = entry.visible == python_calamine.SheetVisibleEnum.Visible
        print(json.dumps([entry.name, is_visible, cells, sheet.merged_cell_ranges or []]))
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(int(sys.argv[1])))
    except python_calamine.PasswordError:
        sys.exit(LOCKED)
    except python_calamine.CalamineError:
        sys.exit(UNREADABLE)
    except MemoryError:
        sys.exit(TOO_LARGE)
