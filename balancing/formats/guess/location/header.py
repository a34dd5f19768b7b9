"""Finds a table's header under any titles, and which way the table lies."""

import re
from collections.abc import Collection
from itertools import islice
from typing import NamedTuple

from balancing.formats.grids.islands import islands, runs
from balancing.formats.grids.sheet import Sheet
from balancing.formats.tables.references import natural_order
from balancing.formats.words.cells import LEAST_SCORE, LIST_ROLES, Row, header_score, is_code, is_numeric
from balancing.formats.words.durations import rough_amount
from balancing.formats.words.vocabulary import FROM, TO, TOTAL, fold, role_of, unit_named

_DEPTH = 100
_MOST_ISLANDS = 20
_WIDTH = 40  # Of the corner in which a header down the side is looked for.


class Header(NamedTuple):
    row: int
    score: int
    times: int  # How many of the next rows have a time under it.

    @property
    def is_sure(self) -> bool:
        return self.score >= LEAST_SCORE and self.times > 1


def best_header(sheet: Sheet, named: Collection[str] = ()) -> Header:
    """`named` are headers that the caller expects."""
    top = list(islice(sheet.rows.items(), _DEPTH))
    wanted = {fold(name) for name in named if len(name) > 2}
    found = []
    for index, (number, row) in enumerate(top):
        cells = dict(islice(row.items(), 60))
        if not (known := header_score(cell.rstrip(":：") for cell in cells.values())) and not wanted:
            continue
        times = [column for column, cell in cells.items() if role_of(cell) in ("time", "cycle")] or list(cells)[1:]
        under = [
            any(rough_amount(later.get(c, "")) is not None for c in times) for _, later in top[index + 1 : index + 6]
        ]
        # A form's fields have colons and values. A header has no numbers, but for a run that heads a matrix.
        numbers = sum(map(is_numeric, cells.values()))
        score = known if under[:1] == [True] else header_score(cells.values())
        score += 3 * len(wanted & set(map(fold, cells.values())))
        if 0 < numbers <= 2:
            score = score - numbers if score >= LEAST_SCORE else 0
        if len(row) > 1 or sheet.area.left == sheet.area.right:
            found.append(Header(number, score, sum(under)))
    # Pairs under the tasks have a header too.
    of_tasks = [header for header in found if header.score >= 2 and not heads_pairs(sheet.rows[header.row])]
    return max(of_tasks or found, key=lambda header: header.score, default=Header(0, 0, 0))


def part_across(sheet: Sheet, named: Collection[str]) -> Sheet | None:
    """The part of the sheet whose headers stand down the side, if they are better than any along a row."""
    down = best_header(sheet, named)
    if not down.score and _is_ids_over_times(sheet):
        return sheet
    corner = sheet.cut(sheet.area._replace(right=sheet.area.left + _WIDTH, bottom=max(islice(sheet.rows, _DEPTH))))
    areas = [corner.area, *islice(islands(corner), _MOST_ISLANDS)]
    scores = {area: _side_score(corner.cut(area), named) for area in dict.fromkeys(areas)}
    best = max(scores, key=scores.__getitem__)
    if scores[best] <= (down.score if down.is_sure else 0):
        return None
    bottom = sheet.area.bottom if best.bottom == corner.area.bottom else best.bottom
    return sheet.cut(best._replace(right=sheet.area.right, bottom=bottom))


def _is_ids_over_times(sheet: Sheet) -> bool:
    """Two rows with no header: A, B, C, D or 1, 2, 3, 4, and a number under each."""
    if len(sheet.rows) != 2:
        return False
    ids, times = (list(row.values()) for row in sheet.rows.values())
    counts = [count[1] for count in map(natural_order, ids) if count]
    return 3 < len(counts) == len(ids) == len(times) and len(list(runs(counts))) == 1 and all(map(is_numeric, times))


def _side_score(sheet: Sheet, named: Collection[str]) -> int:
    turned = sheet.turn()
    side = best_header(turned, named)
    if not side.is_sure:
        return 0
    # A column of tasks can hold "Check time" and "Total time", but not mostly such words.
    labels = [cell for row, cell in turned.rows[side.row].items() if len(sheet.rows[row]) > 2 and not is_code(cell)]
    known = [label for label in labels if role_of(label) and not TOTAL.occur_in(label)]
    return side.score if len(known) > 1 and 2 * len(known) >= len(labels) else 0


def find_header(sheet: Sheet, named: Collection[str], stated_rows: int | None) -> tuple[int, int]:
    """The table's first row, and how many rows its header takes."""
    best = best_header(sheet, named)
    header: int | None = best.row
    if best.score < 2:
        top = dict(islice(sheet.rows.items(), _DEPTH))
        widest = max(map(len, top.values()))
        first = next(number for number, row in top.items() if len(row) >= min(2, widest) and 2 * len(row) > widest)
        # A matrix is headed by numbers, but leaves its corner blank.
        cornered = first + 1 in top and min(top[first]) > min(top[first + 1])
        is_wordy = not any(rough_amount(cell) is not None for cell in top[first].values())
        header = first if cornered or is_wordy or stated_rows else None
    if header is None or stated_rows == 0:
        return sheet.area.top, 0
    if stated_rows == 1:
        return header, 1
    tall = [merge.top for merge in sheet.merges if merge.top <= header <= merge.bottom == merge.top + 1]
    if tall and min(tall) in sheet.rows and min(tall) + 1 in sheet.rows:
        return min(tall), 2
    if _is_first_line(sheet.rows.get(header - 1, {}), sheet.rows[header]):
        return header - 1, 2
    return header, stated_rows or 1 + _is_second_line(sheet.rows[header], sheet.rows.get(header + 1, {}))


def heads_pairs(row: Row) -> bool:
    first, second, *_ = *islice(row.values(), 2), "", ""
    return (FROM.are(first) and TO.are(second)) or set(map(role_of, islice(row.values(), 10))) == set(LIST_ROLES)


def _is_first_line(above: Row, row: Row) -> bool:
    """Whether the headers were wrapped, leaving the word for the precedences in the row above."""
    if len(above) < 2 or not above.keys() <= row.keys() or any(map(is_numeric, above.values())):
        return False
    # Over the ids or the times, such a word is part of a title.
    over = [
        c for c, cell in above.items() if role_of(cell) in LIST_ROLES and c > min(row) and role_of(row[c]) != "time"
    ]
    return bool(over) and not any(role_of(cell) in LIST_ROLES for cell in islice(row.values(), 60))


def _is_second_line(header: Row, row: Row) -> bool:
    """Whether the row gives units, parts "Time" into columns, or says the header again in another language."""
    timed = [
        column for column in row if role_of(header.get(column, "")) in ("time", "cycle") or unit_named(row[column])
    ]
    if not timed or any(map(is_numeric, row.values())):
        return False
    gives_units = all(unit_named(cell) or re.fullmatch(r"[(\[]\D*[)\]]|[-–—]", cell) for cell in row.values())
    translates = any(role_of(row[column]) == "time" for column in timed) and header_score(row.values()) >= LEAST_SCORE
    return gives_units or translates or min(header) not in row
