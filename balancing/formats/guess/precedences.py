"""Checks a table's sources of precedences against each other, and against the order of the tasks."""

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from balancing.formats.faults import Findings, Place, short
from balancing.formats.guess.columns import Stated
from balancing.formats.guess.survey import MOST_CANDIDATES, SAMPLE, Survey, sample
from balancing.formats.options import OPTION_CHOICES, ReadLimits, ReadOptions
from balancing.formats.tables.arcs import Arcs, read_arcs
from balancing.formats.tables.links import Source, lists
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.tables.references import Resolver, natural_order
from balancing.formats.tables.rows import Rows, read_ids
from balancing.formats.words.cells import ID_ROLES, LIST_ROLES
from balancing.formats.words.vocabulary import EITHER_WAY
from balancing.messages import Message


def settle_precedences(
    table: Survey,
    mapping: TableMapping,
    rows: Rows,
    stated: Stated,
    options: ReadOptions,
    limits: ReadLimits,
    findings: Findings,
) -> Arcs:
    """Leaves in the mapping the sources that count, and gives their arcs."""
    ids, scratch = read_ids(mapping, rows, Findings()), Findings()
    resolver, is_stated = Resolver(ids, options.dash), any(stated.get(kind) for kind in LIST_ROLES)
    sources = mapping.sources if is_stated else _naming_tasks(table, mapping.sources, resolver, findings)
    readings = [read_arcs(source, resolver, rows.task_at_row, limits, scratch) for source in sources]
    arcs = {arc: None for each in readings for arc in each} if is_stated else min(readings, key=len, default={})
    _point_out_lists(table, mapping, rows, resolver, bool(arcs), stated, options, findings)
    if len(sources) > 1 and not is_stated and not scratch.faults:
        if not all(_same_order(arcs, other) for other in readings):
            cause = Message("file_lists_disagree", "the columns of precedences disagree")
            choices = [table.label(source.columns[0]) for source in sources]
            findings.ask(cause, table.place(sources[0].columns[0]), "predecessors_column", choices)
        sources = [sources[readings.index(arcs)]]
    elif len(sources) == 1 and arcs and not scratch.faults:
        sources = [_directed(table, sources[0], arcs, ids, is_stated, options, findings)]
    mapping.sources = sources
    if arcs and options.order:
        findings.warn(Message("file_order_unused", "the stated order was not used, because the file has precedences"))
    elif sources and not (arcs or options.order or scratch.faults) and len(ids) > 1:
        findings.warn(
            Message("file_no_arcs", "no task has a predecessor, so any order will do"), Place(), "order", "chain"
        )
    return arcs


def _point_out_lists(
    table: Survey,
    mapping: TableMapping,
    rows: Rows,
    resolver: Resolver,
    has_arcs: bool,
    stated: Stated,
    options: ReadOptions,
    findings: Findings,
) -> None:
    """Asks for the precedences where there are none, and warns of a column that may hold more."""
    taken = mapping.used.union(*stated.values())
    unread = [column for column in table.having(None, *ID_ROLES) if column not in taken][:MOST_CANDIDATES]
    if has_arcs:
        unread = [column for column in unread if column - 1 in mapping.lists]
    if not mapping.lists and stated.keys().isdisjoint(LIST_ROLES):
        unread += [column for column in table.having(*LIST_ROLES) if column not in taken]
    unread = [column for column in unread if _lists_tasks(table, column, resolver, rows)]
    causes = [
        Message(
            "file_unread_list",
            '"{name}" seems to name tasks, but was not read as precedences',
            name=short(table.label(column)),
        )
        for column in unread
    ]
    if mapping.sources or options.order:
        for column, cause in zip(unread, causes, strict=True) if has_arcs or "predecessors" not in stated else ():
            findings.warn(cause, table.place(column), "predecessors_column")
    elif unread and "predecessors" not in stated:
        cause = Message(
            "file_which_list",
            'no precedences were found under a known header, but "{name}" seems to name tasks',
            name=short(table.label(unread[0])),
        )
        advice = ". If they are successors, name it in successors_column; if there are none, set order to chain or free"
        findings.ask(cause, table.place(unread[0]), "predecessors_column", table.labels(unread), advice)
    else:
        cause = Message(
            "file_which_order",
            "no precedences were found. Unless a column or a second file holds them, "
            "the tasks follow one another as listed, or come in any order",
        )
        findings.ask(cause, table.place(), "order", OPTION_CHOICES["order"])


def _naming_tasks(table: Survey, sources: list[Source], resolver: Resolver, findings: Findings) -> list[Source]:
    """Beside a list of ids, a column of the same tasks' names or of their number is no second list."""
    if len(sources) < 2:
        return sources
    naming = [source for source in sources if any(resolver.resolve(cell).tasks for cell in sample(source.mentions()))]
    for column in (source.columns[0] for source in sources if naming and all(source is not kept for kept in naming)):
        cause = Message(
            "file_no_list",
            '"{name}" holds no task\'s id, and was not read as precedences',
            name=short(table.label(column)),
        )
        findings.warn(cause, table.place(column))
    return naming or sources


def _same_order(first: Arcs, second: Arcs) -> bool:
    """A list of all predecessors says the same as one of the immediate ones."""
    try:
        return first == second or _ancestors(first) == _ancestors(second)
    except CycleError:
        return False


def _ancestors(arcs: Arcs) -> dict[int, int]:
    """For each task, a bit for every task that comes before it."""
    before: dict[int, list[int]] = {}
    for earlier, later in arcs:
        before.setdefault(later, []).append(earlier)
    found: dict[int, int] = {}
    for task in TopologicalSorter(before).static_order():
        found[task] = 0
        for earlier in before.get(task, ()):
            found[task] |= found[earlier] | 1 << earlier
    return found


def _directed(
    table: Survey, source: Source, arcs: Arcs, ids: list[str], is_stated: bool, options: ReadOptions, findings: Findings
) -> Source:
    """Arcs that run against the rows or against the count of the ids may be meant the other way."""
    order = list(map(natural_order, ids))
    counts = [(order[earlier], order[later]) for earlier, later in arcs]
    counted = [earlier > later for earlier, later in counts if earlier and later]
    against_rows = sum(earlier > later for earlier, later in arcs)
    against_count = len(counted) == len(arcs) and all(counted)
    place = table.place(source.columns[0]) if source.columns else Place(source.sheet)
    if source.kind in ("matrix", "lists") and options.matrix:
        return source
    if source.kind == "matrix" or (source.kind == "lists" and not source.findings.warnings and _has_lists(source)):
        if against_rows == len(arcs) or against_count:
            cause = Message(
                "file_which_first",
                "every entry puts a later task first, so the column's task may be meant to come before the row's",
            )
            findings.ask(cause, place, "matrix", OPTION_CHOICES["matrix"])
        elif 2 * against_rows > len(arcs):
            cause = Message(
                "file_mostly_back", "most entries put a later task first; they were read with the row's task first"
            )
            findings.warn(cause, place, "matrix", "column_first")
        return source
    if len(arcs) < 2 or against_rows < len(arcs) or not all(counted):
        return source
    if not source.list_columns:
        cause = Message(
            "file_pairs_back",
            'every pair puts a later task first; if they are meant the other way, head them "From" and "To"',
        )
        findings.warn(cause, place, *(("matrix", "column_first") if source.kind == "lists" else ()))
        return source
    name, other = short(table.label(source.columns[0])), LIST_ROLES[source.kind == "predecessors"]
    # The rows alone show nothing, since a product is also listed from the finished piece down.
    if not is_stated and against_count and EITHER_WAY.occur_in(table.headers.get(source.columns[0], "")):
        cause = Message(
            "file_list_turned",
            '"{name}" runs against the order of the tasks, and was read the other way round',
            name=name,
        )
        findings.warn(cause, place, f"{source.kind}_column")
        return replace(lists(table, source.columns, other), findings=source.findings)
    cause = Message("file_list_back", '"{name}" puts only later tasks first, and was read as it stands', name=name)
    findings.warn(cause, place, f"{other}_column")
    return source


def _has_lists(source: Source) -> bool:
    """Two columns are pairs. Of more, the first can as well be the task that waits."""
    rows = [link.before.row for link in source.links if not isinstance(link.before, int)]
    return len(set(rows)) < len(rows) or any("," in cell for cell in source.mentions())


def _lists_tasks(table: Survey, column: int, resolver: Resolver, rows: Rows) -> bool:
    """Whether every cell names other tasks, either all above its own or all under it."""
    sides = set()
    for own, row in enumerate(rows.tasks[:SAMPLE]):
        found = resolver.resolve(table.sheet.cell(row, column)[:500])
        if found.unknown or own in found.tasks:
            return False
        sides |= {task < own for task in found.tasks}
    return len(sides) == 1
