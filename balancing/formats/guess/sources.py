"""Decides where a table's precedences are: its own lists come first, then a matrix, then other tables."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice

from balancing.formats.faults import NOWHERE, Findings, Place, refusal, short
from balancing.formats.grids.sheet import Sheet, area_named, sheet_named
from balancing.formats.guess.columns import Stated, are_row_numbers
from balancing.formats.guess.location.extent import around, find_table
from balancing.formats.guess.survey import Survey, coverage, sample
from balancing.formats.options import NONE, ReadOptions
from balancing.formats.tables.links import Link, Source, lists, pairs, pairs_in_one_column
from balancing.formats.tables.matrix import MARK, is_unmarked, matrix
from balancing.formats.tables.references import Resolver
from balancing.formats.words.cells import ID_ROLES, LIST_ROLES, Row, is_numeric
from balancing.formats.words.vocabulary import (
    ARCS,
    FROM,
    MODEL,
    RULES,
    TO,
    UNTITLED,
    fold,
    is_none,
    names_a_total,
    role_of,
    stem,
)
from balancing.messages import Message

_MOST_KEYS = 8


def find_sources(
    table: Survey,
    sheets: Sequence[Sheet],
    second: Sequence[Sheet],
    stated: Stated,
    options: ReadOptions,
    findings: Findings,
) -> list[Source]:
    """`sheets` are the workbook's others, and `second` those of the second file."""
    own = _stated_lists(table, stated)
    looks_elsewhere = options.precedence_sheet != NONE or any(sheet.name == NONE for sheet in sheets)
    is_named = looks_elsewhere and options.precedence_sheet and any(sheet.name for sheet in second or [table.sheet])
    if second or ((is_named or options.precedence_range) and not own):
        named = (
            [sheet_named(second or [table.whole, *sheets], options.precedence_sheet or "", "precedence_sheet")]
            if is_named
            else []
        )
        return own + _pointed_at(table, named or second or [table.whole], options, findings)
    if own:
        return own

    taken = {column for columns in stated.values() for column in columns}
    own = [source for source in list_sources(table) if source.kind not in stated and taken.isdisjoint(source.columns)]
    if filled := [source for source in own if source.links]:
        for other in filter(_is_of_precedences, sheets):
            cause = Message(
                "file_own_precedences", "the sheet was not read, because the table has precedences of its own"
            )
            findings.warn(cause, Place(other.name), "precedence_sheet")
        return filled
    if not looks_elsewhere:
        return own[:1]
    # A title such as "Precedence matrix" can stand over the first column of a matrix.
    if (matrix := matrix_in(table)) and (matrix.links or not own) and taken.isdisjoint(matrix.columns):
        return [matrix]
    near = [_pairs_beside(table, taken), *(source_on(part, table, needs_header=True) for part in around(table))]
    apart = [_warned(source_on(sheet, table), sheet) for sheet in sheets if not RULES.occur_in(sheet.name or "")]
    found = [source for source in near if source and _names_tasks(table, source)][:1]
    found += [source for source in apart if source and _names_tasks(table, source)]
    return _one_of(found, table, findings) or own[:1]


def _stated_lists(table: Survey, stated: Stated) -> list[Source]:
    """Where both kinds are stated, they are taken to the letter. A lone column is read as its header says."""
    if set(LIST_ROLES) <= stated.keys() or len(stated.get("predecessors", ())) != 1:
        return [lists(table, stated[kind], kind) for kind in LIST_ROLES if stated.get(kind)]
    column = stated["predecessors"][0]
    taken = {column for columns in stated.values() for column in columns}
    return [run_on(table, [column], "successors" if table.roles[column] == "successors" else "predecessors", taken)]


def _pointed_at(table: Survey, sheets: Sequence[Sheet], options: ReadOptions, findings: Findings) -> list[Source]:
    parts = list(sheets)
    if options.precedence_range:
        parts = [sheet.cut(area_named(options.precedence_range, "precedence_range")) for sheet in sheets]
    elif parts[0] is table.whole:
        parts = list(around(table))
    found = [source for part in parts if part.rows and (source := source_on(part, table, is_stated=True))]
    found = [source for source in found if _names_tasks(table, source)] or found[:1]
    if not found:
        cause = Message("file_no_precedences_there", "there are no pairs, lists or matrix of precedences")
        raise refusal(cause, sheets[0].place())
    return _one_of(found, table, findings)


def _one_of(found: list[Source], table: Survey, findings: Findings) -> list[Source]:
    if len(names := dict.fromkeys(source.sheet or table.sheet.name or "" for source in found)) > 1:
        cause = Message("file_which_precedences", "more than one sheet could hold the precedences")
        findings.ask(cause, NOWHERE, "precedence_sheet", names)
    return found[:1]


def _is_of_precedences(sheet: Sheet) -> bool:
    return role_of(sheet.name or "") in LIST_ROLES or ARCS.occur_in(sheet.name or "")


def _warned(source: Source | None, sheet: Sheet) -> Source | None:
    if source and source.kind == "lists" and not _is_of_precedences(sheet):
        cause = Message("file_bare_pairs", "the columns were read as precedences, the left task first")
        source.findings.warn(cause, Place(sheet.name), "precedence_sheet", NONE)
    return source


def _pairs_beside(table: Survey, taken: set[int]) -> Source | None:
    ends, own = pair_columns(table.headers), table.having("time", *ID_ROLES)
    if not ends or not taken.isdisjoint(ends):
        return None
    if own and min(own) < ends[0] < max((column for column in table.having("time") if column not in ends), default=0):
        return None  # Between a task and its time, they are the events of an arrow diagram, or places.
    return replace(pairs(table.sheet, table.body, *ends), columns=ends)


def _names_tasks(table: Survey, source: Source) -> bool:
    mentions = sample(source.mentions())
    if not mentions:
        return bool(source.links) and source.kind == "matrix"
    columns = table.id_candidates(source.columns)
    fits = (coverage(table.resolver(column, by_alias=False), mentions) for column in columns)
    has_only_names = all(map(table.is_wordy, islice(table.having(*ID_ROLES), 8))) and source.kind != "lists"
    return any(known > unknown for known, unknown, _ in fits) or (
        has_only_names and are_row_numbers(table, None, mentions)
    )


def list_sources(table: Survey) -> list[Source]:
    groups: list[list[int]] = []
    for column in table.having(*LIST_ROLES):
        if groups and _share_a_list(table, groups[-1][-1], column):
            groups[-1].append(column)
        else:
            groups.append([column])
    return [run_on(table, columns, str(table.roles[columns[0]])) for columns in groups]


def run_on(table: Survey, titled: list[int], kind: str, taken: Collection[int] = ()) -> Source:
    """A list, with the untitled columns at its right into which it runs on."""
    columns = list(titled)
    ids = {cell for column in table.having(*ID_ROLES) or list(table.cells)[:1] for cell in table.cells[column]}
    while columns[-1] + 1 not in taken and _runs_on(table, columns, ids):
        columns.append(columns[-1] + 1)
    source = lists(table, columns, kind)
    for column in (column for column in columns[len(titled) :] if not all(map(is_none, table.cells[column]))):
        cause = Message("file_list_runs_on", "the column has no header of its own, and was read as more of the list")
        source.findings.warn(cause, table.sheet.place(None, column))
    return source


def _runs_on(table: Survey, columns: list[int], ids: set[str]) -> bool:
    """Whether the next column names tasks under no header, one that a program made up, or the list's own."""
    after, header = columns[-1] + 1, table.headers.get(columns[-1] + 1, "")
    if after not in table.cells:
        return False
    if header and not UNTITLED.are(stem(header)) and not _share_a_list(table, columns[-1], after):
        return False
    rows = [row for number in table.body if not is_none((row := table.sheet.rows[number]).get(after, ""))]
    begins_there = {first for row in rows if is_none(first := row.get(columns[0], ""))} - ids
    known = set(map(fold, ids))
    return not begins_there and 2 * sum(fold(row[after]) in known for row in rows) >= len(rows)


def _share_a_list(table: Survey, left: int, right: int) -> bool:
    """As "Predecessor 1" and "Predecessor 2" do, unless they are the lists of two products."""
    first, second = (table.headers.get(column, "") for column in (left, right))
    if stem(first) != stem(second) or MODEL.occur_in(first):
        return False
    numbers = set(fold(second).split()) - set(fold(first).split())
    return not any(numbers & set(fold(table.headers[column]).split()) for column in table.having("time"))


def pair_columns(headers: Row) -> tuple[int, int] | None:
    roles = {column: role_of(header) for column, header in islice(headers.items(), 20)}
    before, after = (
        [column for column in roles if any(map(phrases.are, _without_task_words(headers[column])))]
        or [column for column in roles if roles[column] == role]
        for phrases, role in ((FROM, "predecessors"), (TO, "successors"))
    )
    # With a task column beside them, "Predecessors" and "Successors" are each task's two lists.
    keyed = any(role in ("task", "id") for column, role in roles.items() if column not in before + after)
    keyed = keyed and all(roles[column] in LIST_ROLES for column in before + after)
    return (before[0], after[0]) if before and after and before[0] != after[0] and not keyed else None


def _without_task_words(header: str) -> list[str]:
    """Turns "From task" into "from"."""
    words = fold(header).split()
    kept = [word for word in words if role_of(word) not in ID_ROLES]
    return [header, " ".join(kept), *(words[1:] if len(words) == 2 and not kept else [])]


def matrix_in(table: Survey) -> Source | None:
    """Columns of marks that are headed by the labels of the rows."""
    tops = {column: table.cells[column][:50] for column in table.headers}
    marked = [
        c for c, top in tops.items() if 2 * sum(bool(MARK.fullmatch(x)) or is_unmarked(x) for x in top) >= len(top)
    ]
    for labels in (*table.having(*ID_ROLES)[:_MOST_KEYS], *islice(table.cells, _MOST_KEYS)) if len(marked) > 1 else ():
        resolver = Resolver(table.cells[labels])
        columns = [column for column in marked if column != labels and resolver.find(table.headers[column]) is not None]
        is_labelled = table.roles[labels] != "time" and len(columns) >= max(2, len(table.cells[labels]) / 2)
        if is_labelled and not _assigns(table, columns):
            # Every column in between belongs to it, whatever it holds.
            span = [column for column in table.headers if columns[0] <= column <= columns[-1]]
            found = matrix(table, labels, span)
            if len(span) < len(table.cells[labels]):
                _doubt_edges(table, found, set(marked) - {labels})
            return found
    return None


def _doubt_edges(table: Survey, found: Source, marked: set[int]) -> None:
    """A slip in the first or the last header would otherwise cut that task's marks off unnoticed."""
    for column in sorted(marked & {found.columns[0] - 1, found.columns[-1] + 1}):
        if table.roles[column] is None and any(map(MARK.fullmatch, table.cells[column])):
            cause = Message(
                "file_matrix_edge",
                '"{text}" is no task, so its marks were not read as part of the matrix',
                text=short(table.headers[column]),
            )
            found.findings.warn(cause, table.place(column))


def _assigns(table: Survey, columns: list[int]) -> bool:
    """Whether each task has one mark, as for its station. Among precedences, some task has none."""
    rows = ([table.sheet.cell(row, column) for column in columns] for row in table.body[: len(columns)])
    return all([cell for cell in row if not is_unmarked(cell)] in (["1"], ["x"], ["X"]) for row in rows)


def source_on(sheet: Sheet, tasks: Survey, *, needs_header: bool = False, is_stated: bool = False) -> Source | None:
    """The precedences in a table of their own."""
    resolvers = [tasks.resolver(column) for column in tasks.id_candidates()[:_MOST_KEYS]]

    def names_tasks(row: Row) -> bool:
        return any(cell.isdecimal() or any(each.find(cell) is not None for each in resolvers) for cell in row.values())

    found = None if needs_header else _bare_matrix(sheet, tasks)
    for number, row in islice(sheet.rows.items(), 10):
        if not found and (ends := pair_columns(row)) and not names_tasks({column: row[column] for column in ends}):
            found = pairs(sheet, (later for later in sheet.rows if later > number), *ends)
    if not found:
        table = find_table(sheet, ReadOptions(orientation="down"))
        found = matrix_in(table) or _matrix_under_first_row(sheet) or _keyed_lists(table)
        is_other = table.having("time", "cycle", "station", "aside", "other") or len(table.cells) > 2
        if not (found or needs_header) and (is_stated or not is_other):
            top = next((number for number, row in islice(sheet.rows.items(), 10) if names_tasks(row)), sheet.area.top)
            found = _bare_lists(Survey.at(sheet, [sheet.area._replace(top=top)], 0, across=False))
    return found and replace(found, columns=(), sheet=sheet.name)


def _matrix_under_first_row(sheet: Sheet) -> Source | None:
    """As a program writes it, with a number or nothing known in its corner."""
    return matrix_in(Survey.at(sheet, [sheet.area], 1, across=False)) if len(sheet.rows) > 3 else None


def _keyed_lists(table: Survey) -> Source | None:
    sources, keys = list_sources(table), table.having("id", "task", "name", "sequence", None)
    if not sources or not (keys := [column for column in keys if column not in sources[0].columns]):
        return None
    named = set(islice(sources[0].mentions(), 200))
    key = max(keys[:_MOST_KEYS], key=lambda column: len(named & set(table.cells[column])))
    links = [link for source in sources for link in lists(table, source.columns, source.kind, key).links]
    return Source("pairs", links, findings=sources[0].findings)


def _bare_lists(table: Survey) -> Source | None:
    """With no header: one column of "1;2", or a task at the left of those that follow it."""
    first, *others = table.cells
    if others:
        return replace(lists(table, others, "successors", first), kind="lists")
    found = pairs_in_one_column(table.sheet, table.body, first)
    return found if found.links else None


def _bare_matrix(sheet: Sheet, tasks: Survey) -> Source | None:
    """A square of zeros and ones with no labels, whose rows and columns are the tasks in their order."""
    grid, times = [list(row.values()) for row in sheet.rows.values()], tasks.having("time", "cycle")
    if len(grid) < 3 or not times or any(len(row) != len(grid) or not set(row) <= {"0", "1"} for row in grid):
        return None
    timed = {n: row for n in tasks.body if is_numeric((row := tasks.sheet.rows[n]).get(times[0], ""))}
    rows = [number for number, row in timed.items() if not names_a_total(row[min(row)])]
    if len(rows) != len(grid):
        return None
    marks = (
        (row, column)
        for row, cells in zip(rows, grid, strict=True)
        for column, cell in zip(rows, cells, strict=True)
        if cell == "1"
    )
    found = Source("matrix", [Link(row, column) for row, column in marks if row != column])
    cause = Message("file_bare_matrix", "the matrix has no labels, and was read in the order of the tasks")
    found.findings.warn(cause, sheet.place())
    return found
