"""Finds where a table ends: above the next one, and between those at its sides."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile

from balancing.formats.grids.islands import runs
from balancing.formats.grids.sheet import Area, Sheet
from balancing.formats.guess.location.header import best_header, find_header, heads_pairs, part_across
from balancing.formats.guess.survey import Survey
from balancing.formats.options import ReadOptions
from balancing.formats.tables.table import Table
from balancing.formats.words.cells import ID_ROLES, LEAST_SCORE, LIST_ROLES, Row, header_score, is_code, is_numeric
from balancing.formats.words.vocabulary import names_a_total, role_of

_NO_OPTIONS = ReadOptions()
_NEEDS = (ID_ROLES[:3], ("task", "name"), ("time", "cycle"), LIST_ROLES)


def find_table(whole: Sheet, options: ReadOptions = _NO_OPTIONS, stated: Area | None = None) -> Survey:
    """It has the sheet's whole width; see `between_others`. A stated area is kept, but for titles at its top."""
    named = [*options.all("id_column"), *options.all("time_column"), *options.all("predecessors_column")]
    sheet = whole.cut(stated) if stated else whole
    part = None if options.orientation == "down" else part_across(sheet, named)
    across = options.orientation == "across" or part is not None
    sheet = (part if part and not stated else sheet).turn() if across else sheet
    header_rows = next(map(int, options.all("header_rows")), None)
    if stated and header_rows is not None:
        top, depth = sheet.area.top, header_rows
    elif stated and best_header(sheet, named).score < LEAST_SCORE:
        top = sheet.area.top
        first, depth = find_header(sheet.cut(sheet.area._replace(bottom=top + 1)), named, None)
        depth = depth if first == top else 1
    else:
        top, depth = find_header(sheet, named, header_rows)
    area = sheet.area._replace(top=top)
    if depth and not stated:
        area = sheet.cut(area._replace(bottom=_last_row(sheet, top, depth))).area
    elif not stated:
        area = sheet.cut(area).area
    return Survey.at(whole, [area.turn() if across else area], depth, across)


def around(table: Table) -> Iterator[Sheet]:
    """What stands under the table, at its sides and above it."""
    areas, edge = table.areas, table.whole.area
    left, top = min(area.left for area in areas), min(area.top for area in areas)
    right, bottom = max(area.right for area in areas), max(area.bottom for area in areas)
    while (row := table.whole.rows.get(bottom + 1)) and not any(left <= column <= right for column in row):
        bottom += 1  # A table at the side can be the longer one.
    for area in (
        Area(edge.left, bottom + 1, edge.right, edge.bottom),
        Area(right + 1, top, edge.right, bottom),
        Area(edge.left, top, left - 1, bottom),
        Area(edge.left, edge.top, edge.right, top - 1),
    ):
        if area.left <= area.right and area.top <= area.bottom and (part := table.whole.cut(area)).rows:
            yield part


def with_columns(table: Survey, left: int, right: int) -> Survey:
    across, part = table.sheet.turned, table.sheet.cut(table.sheet.area._replace(left=left, right=right))
    area = part.area._replace(left=left, top=table.sheet.area.top)
    return Survey.at(table.whole, [area.turn() if across else area], table.header_rows, across)


def between_others(table: Survey) -> Survey:
    """Empty columns part the tables that stand side by side. One that has what the task table lacks is joined."""
    sheet, first = table.sheet, table.body[0] if table.body else 0
    rows = [row for _, row in takewhile(lambda each: each[1] == first + each[0], enumerate(table.body[:50]))]
    filled = {*table.headers, *(column for row in rows for column in sheet.rows[row])}
    for merge in (merge for merge in sheet.merges if merge.top == table.header_row):
        filled.update(range(merge.left, min(merge.right, sheet.area.right) + 1))
    groups = [list(range(left, right + 1)) for left, right in islice(runs(filled), 200)]
    if len(groups) < 2 or not table.headers:
        return table

    def headers(group: list[int]) -> Row:
        return {column: table.headers[column] for column in group if column in table.headers}

    def rows_of(group: list[int]) -> set[int]:
        return {row for row in rows if not sheet.rows[row].keys().isdisjoint(group)}

    def belongs(group: list[int], core: list[int]) -> bool:
        own, tasks, titles = rows_of(group), rows_of(core), headers(group)
        if not titles or heads_pairs(titles) or len(own - tasks) > 1:
            return False
        roles, had = ({table.roles.get(column) for column in columns} for columns in (group, core))
        is_full = len(own) >= 0.8 * len(tasks)
        has_times = any(
            table.holds_times(column) for column in core[1:] if table.roles.get(column, "") in (None, "time", "cycle")
        )
        lacks = [need for need in _NEEDS if had.isdisjoint(need) and not (has_times and "time" in need)]
        if any(
            not roles.isdisjoint(need) and (need == LIST_ROLES or is_full)
            for need in lacks
            if len(titles) == 1 or "name" not in need
        ):
            return True
        ids = {cell for column in core for cell in table.cells.get(column, ())}
        heads_a_matrix = sum(title in ids for title in titles.values()) > 1
        is_one_more = len(titles) == 1 and (2 * len(own) >= len(tasks) or (len(own) > 1 and roles != {None}))
        return heads_a_matrix or is_one_more or (is_full and not has_times)

    main = max(groups, key=lambda group: (header_score(headers(group).values()), len(rows_of(group))))
    core = list(main)
    for group in sorted(groups, key=lambda group: abs(group[0] - main[0]))[1:]:
        if belongs(group, sorted(core)):
            core += group
    left = max((group[-1] + 1 for group in groups if group[-1] < min(core)), default=0)
    right = min((group[0] - 1 for group in groups if group[0] > max(core)), default=0)
    return with_columns(table, min(core) if left else sheet.area.left, max(core) if right else sheet.area.right)


def _last_row(sheet: Sheet, top: int, depth: int) -> int:
    header, last = sheet.rows[top], top + depth - 1
    body = [number for number in sheet.rows if number > last]
    times = [column for column, cell in header.items() if role_of(cell) in ("time", "cycle")]
    times = times or [column for row in body[:1] for column, cell in sheet.rows[row].items() if is_numeric(cell)][-1:]
    for number in body:
        if number > body[0] and _begins_a_table(sheet, number, header, times):
            break
        last = number
    return last


def repeats(row: Row, header: Row) -> bool:
    return 2 * sum(header.get(column) == cell for column, cell in row.items()) > max(len(row), 2 - (len(header) < 2))


def _begins_a_table(sheet: Sheet, number: int, header: Row, times: list[int]) -> bool:
    """Whether this row is the header of something else. Under the same header again, there are more tasks."""
    row, above = sheet.rows[number], sheet.rows.get(number - 1, {})
    cells = list(row.values())
    if len(cells) < 2:
        return False
    if sheet.turned and not above and times and not any(is_numeric(row.get(column, "")) for column in times):
        return not repeats(row, header)  # Tasks that run across have no headings between them.
    if len(above) > 1:
        if any(is_numeric(cell) for cell in cells):
            return False
        if len(cells) == 2 and min(map(len, cells)) > 1 and heads_pairs(row):  # "I, J" could be a task with no time.
            return True
        if not names_a_total(next(iter(above.values()))):
            return False
    if _heads_a_matrix(sheet, number):
        return True
    if any(map(is_numeric, cells)) or repeats(row, header):
        return False
    if heads_pairs(row):
        return True
    under = list(takewhile(bool, (sheet.rows.get(number + step, {}) for step in range(1, 6))))
    if not under or re.search(r"\d", cells[0]) or (is_code(cells[0]) and not role_of(cells[0])):
        return False
    is_known = any(map(role_of, cells[1:10]))
    if row.keys().isdisjoint(times):  # Or it is a section's heading, with tasks under it.
        return (is_known or len(cells) > 2) and all(later.keys().isdisjoint(times) for later in under)
    return is_known or bool(role_of(cells[0])) or len(under) > 1 > sum(c in under[0] for c in times)


def _heads_a_matrix(sheet: Sheet, number: int) -> bool:
    """Whether the row lists the labels of the rows under it."""
    row, under = sheet.rows[number], sheet.rows.get(number + 1)
    if not under or is_code(row.get(min(under), "")):
        return False
    heads = [cell for column, cell in row.items() if column > min(under)]
    labels = (sheet.rows.get(number + step, {}).get(min(under)) for step in range(1, len(heads) + 1))
    return len(heads) > 2 and all(head == label for head, label in zip(heads, labels, strict=True))
