"""Decides which column holds the ids, the names, the stations and the attributes."""

import re
from collections.abc import Sequence

from balancing.formats.faults import Findings, InvalidFile, Place, fault, short
from balancing.formats.guess.location.blocks import station_titles
from balancing.formats.guess.survey import Survey, coverage
from balancing.formats.literal import from_cell
from balancing.formats.options import NONE, OPTION_HELP, ReadOptions
from balancing.formats.tables.attributes import attribute_name
from balancing.formats.tables.mapping import HEADINGS, TableMapping
from balancing.formats.tables.references import Resolver
from balancing.formats.words.cells import ID_ROLES, LIST_ROLES, is_code
from balancing.formats.words.vocabulary import CURRENT, OUTLINE, WISHED, role_of
from balancing.messages import Message
from balancing.product import MAX_ATTRIBUTES, MAX_NAME_LENGTH, MAX_TEXT_LENGTH

Stated = dict[str, list[int]]  # By role, such as "id". Empty where the option says none.

_ROLES = [option.removesuffix("_column") for option in OPTION_HELP if option.endswith("_column")]
_MAY_SHARE = ({"time", "station"}, {"id", "name"}, {"station", "attribute"})


def stated_columns(table: Survey, options: ReadOptions) -> Stated:
    stated: Stated = {}
    faults = []
    for role in _ROLES:
        labels, is_timed = options.all(f"{role}_column"), role in ("time", "model", "machine_time")
        if labels:
            stated[role] = []
        if (labels == [NONE] and role not in ("time", "model")) or (labels == [HEADINGS] and role == "station"):
            continue
        for label in labels:
            column = table.find(label)
            if column is None:
                cause = Message("file_no_column", 'there is no column "{name}"', name=short(label))
            elif any(column in columns and {role, other} not in _MAY_SHARE for other, columns in stated.items()):
                cause = Message("file_column_twice", '"{name}" is named twice', name=short(label))
            else:
                stated[role].append(column)
                continue
            free = set(table.cells).difference(*stated.values())
            choices = table.labels(c for c in sorted(free) if not is_timed or table.holds_times(c))
            faults.append(fault(cause, table.place(), f"{role}_column", choices))
    if faults:
        raise InvalidFile(faults)
    return stated


def choose_id(table: Survey, taken: set[int], mentions: Sequence[str], findings: Findings) -> int | None:
    """The column that the precedences refer to, or else the likeliest one by its header."""
    candidates = table.id_candidates(taken)
    fits = {c: coverage(table.resolver(c, by_alias=False), mentions) if mentions else (0, 0, []) for c in candidates}
    distinct = {c: len(set(table.cells[c])) >= 0.9 * len(table.cells[c]) for c in candidates}
    fitting = [c for c in candidates if fits[c][0] > fits[c][1] and (distinct[c] or table.roles[c] in ID_ROLES)]
    # A station number can match by chance, so such a column is the id only where nothing else could be.
    if pool := [column for column in fitting if table.roles[column] in (*ID_ROLES, None)] or fitting:
        best = max(pool, key=lambda c: (fits[c][0] - fits[c][1], distinct[c], table.roles[c] in ID_ROLES))
        as_good = [c for c in pool if fits[c][:2] == fits[best][:2] and fits[c][2] != fits[best][2] and distinct[c]]
        if rivals := [c for c in as_good if table.roles[c] in ID_ROLES[:3] or table.roles[best] is None]:
            cause = Message("file_which_id", "the precedences could refer to more than one column")
            findings.ask(cause, table.place(best), "id_column", table.labels([best, *rivals]))
        return best
    if titled := [column for column in candidates if table.roles[column] in ID_ROLES]:
        return max(titled, key=lambda c: (distinct[c], table.roles[c] == "id" or not table.is_wordy(c)))
    untitled = [column for column in candidates if table.roles[column] is None and distinct[column]]
    counting = [c for c in untitled if table.cells[c][:3] == ["1", "2", "3"] and len(table.cells) > 1]
    return next(iter(counting + [column for column in untitled if not table.holds_times(column)]), None)


def are_row_numbers(table: Survey, column: int | None, mentions: Sequence[str]) -> bool:
    """Whether the precedences name no task of the column, but count the tasks."""
    if not mentions or (column and coverage(table.resolver(column), mentions)[0]):
        return False
    known, unknown, _ = coverage(Resolver([str(number) for number in range(1, len(table.body) + 1)]), mentions)
    return known > unknown


def can_be_ids(table: Survey, column: int, rows: Sequence[int]) -> bool:
    """One blank is a slip that gets its error."""
    cells = [from_cell(cell) for row in rows if (cell := table.sheet.cell(row, column))]
    return len(set(cells)) == len(cells) >= len(rows) - 1


def choose_name(table: Survey, taken: set[int]) -> int | None:
    named = [column for column in table.having("name") if column not in taken]
    wordy = [column for column in table.having("task") if column not in taken and table.is_wordy(column)]
    unheaded = [] if table.headers else [c for c in table.cells if c not in taken and _has_words(table.cells[c])]
    return next(iter(named + wordy + unheaded), None)


def _has_words(cells: Sequence[str]) -> bool:
    """Unlike "A,B" or a dash."""
    return 2 * sum(not is_code(cell) and bool(re.search(r"[^\W\d]{2}", cell)) for cell in cells) > len(cells)


def choose_stations(table: Survey, taken: set[int], findings: Findings) -> list[int]:
    columns = [column for column in table.having("station") if column not in taken and table.cells[column]]
    current = [column for column in columns if CURRENT.occur_in(table.headers[column])]
    columns = current or [column for column in columns if not WISHED.occur_in(table.headers[column])]
    if len(columns) > 1 and not is_staircase(table, columns):
        # The product is whole without its stations, so this is no reason to refuse it.
        cause = Message("file_which_station", "no current stations were read, since several columns could hold them")
        findings.warn(cause, table.place(), "station_column", *table.labels(columns))
        return []
    return columns


def is_staircase(table: Survey, columns: Sequence[int]) -> bool:
    """Whether each row fills one of the columns, but for a few totals."""
    rows = (table.sheet.rows[number] for number in table.body)
    counts = [count for row in rows if (count := sum(row.get(c, "-") not in ("-", "0") for c in columns))]
    return len(columns) > 1 and 2 * counts.count(1) > len(counts) and counts[0] == 1


def station_headings(mapping: TableMapping, rows: Sequence[int]) -> dict[int, tuple[str, Place]]:
    """By the first row that each holds for: the titles over the blocks, or rows that say nothing but "Station 2"."""
    table, sheet = mapping.table, mapping.table.sheet
    if titles := station_titles(table, table.areas):
        firsts = {origin.shift: row for row, origin in reversed(sheet.origins.items())}
        lefts = [area.left - table.areas[0].left for area in table.areas]
        return {firsts[left]: title for left, title in zip(lefts, titles, strict=True) if left in firsts}
    cells = {row: [*sheet.rows[row].values()] for row in mapping.left_out if rows and row < rows[-1]}
    headings = {row: first for row, (first, *rest) in cells.items() if not rest and role_of(first) == "station"}
    return {row + 1: (text, sheet.place(row)) for row, text in headings.items()}


def choose_attributes(table: Survey, taken: set[int], rows: Sequence[int]) -> list[int]:
    """The first headed columns that have no other role, and fit an attribute's limits."""

    def is_free(column: int) -> bool:
        header, role = table.headers[column], table.roles[column]
        describes_table = (role == "cycle" and table.is_constant(column)) or OUTLINE.occur_in(header)
        return column not in taken and role not in (*LIST_ROLES, "attribute") and not describes_table

    def fits(column: int) -> bool:
        lengths = [len(table.sheet.rows[row].get(column, "")) for row in rows]
        is_made_up = re.fullmatch(r"Unnamed: \d+", table.headers[column])
        is_named = len(attribute_name(table, column)) <= MAX_NAME_LENGTH and not is_made_up
        return is_named and 0 < max(lengths, default=0) <= MAX_TEXT_LENGTH

    own = [column for column in table.having("attribute") if column not in taken]
    others = [column for column in list(table.headers)[:500] if is_free(column) and fits(column)]
    return sorted(own + others[: max(0, MAX_ATTRIBUTES - len(own))])
