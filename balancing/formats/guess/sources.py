"""Decides where a table's precedences are: its own lists come first, then a matrix, then other tables."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from balancing.formats.faults import NOWHERE, Findings, Place, refusal
from balancing.formats.grids.sheet import Sheet, area_named, sheet_named
from balancing.formats.guess.columns import Stated, are_row_numbers
from balancing.formats.guess.extent import around
from balancing.formats.guess.forms import list_sources, matrix_in, pair_columns, run_on, source_on
from balancing.formats.guess.survey import Survey, coverage, sample
from balancing.formats.options import NONE, ReadOptions
from balancing.formats.tables.links import Source, lists, pairs
from balancing.formats.words.cells import ID_ROLES, LIST_ROLES
from balancing.formats.words.vocabulary import ARCS, RULES, role_of
from balancing.messages import Message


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
