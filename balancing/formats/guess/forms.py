"""Recognises the forms in which precedences are written: lists, pairs and a matrix."""

from collections.abc import Collection
from dataclasses import replace
from itertools import islice

from balancing.formats.grids.sheet import Sheet
from balancing.formats.guess.extent import find_table
from balancing.formats.guess.survey import Survey
from balancing.formats.options import ReadOptions
from balancing.formats.tables.links import Link, Source, lists, pairs, pairs_in_one_column
from balancing.formats.tables.matrix import MARK, is_unmarked, matrix
from balancing.formats.tables.references import Resolver
from balancing.formats.words.cells import ID_ROLES, LIST_ROLES, Row, is_numeric
from balancing.formats.words.vocabulary import FROM, MODEL, TO, UNTITLED, fold, is_none, names_a_total, role_of, stem
from balancing.messages import Message

_MOST_KEYS = 8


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
            return matrix(table, labels, [column for column in table.headers if columns[0] <= column <= columns[-1]])
    return None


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
