"""Which rows are which tasks, and their ids."""

from collections.abc import Iterable
from typing import NamedTuple

from balancing.formats.faults import Findings, short
from balancing.formats.literal import from_cell
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.words.cells import Broken, Date
from balancing.formats.words.durations import unusable
from balancing.formats.words.vocabulary import is_figure, is_none
from balancing.messages import Message


class Rows(NamedTuple):
    tasks: list[int]  # Each task's first row.
    task_at_row: dict[int, int]  # Also has the rows that continue one.


def continuations(mapping: TableMapping) -> dict[int, Message | None]:
    """The rows that only add precedences to the row above, each with its warning."""
    sheet, key, lists, work = mapping.table.sheet, mapping.id or mapping.name, set(mapping.lists), mapping.work
    found: dict[int, Message | None] = {}
    for number in mapping.table.body[1:]:
        row, above = sheet.rows[number], sheet.rows.get(number - 1, {})
        if sheet.top_of(number, key) != number and row.keys().isdisjoint(work):
            found[number] = None
        elif (
            not above
            or not (row.keys() <= lists or (mapping.id and row.get(mapping.id) == above.get(mapping.id)))
            or not lists_tasks(row, lists)
        ):
            continue
        elif row.keys() <= lists:
            found[number] = Message(
                "file_list_row", "the row holds only precedences, which were given to the task above"
            )
        else:  # A database gives a task one row for each of its predecessors.
            differing = {column for column in row.keys() | above.keys() if row.get(column) != above.get(column)}
            if len(differing) == 1 and differing <= lists and lists_tasks(above, differing) and mapping.id in row:
                found[number] = Message(
                    "file_task_row_again",
                    "the row repeats the task above with other precedences, and was read as one with it",
                )
    return found


def lists_tasks(row: dict[int, str], columns: Iterable[int]) -> bool:
    return any(not is_none(row[column]) and not is_figure(row[column]) for column in columns if column in row)


def task_rows(mapping: TableMapping, findings: Findings) -> Rows:
    """Summaries are among them, since the precedences can name them."""
    rows, continuing = Rows([], {}), continuations(mapping)
    left_out = set(mapping.left_out) - mapping.summaries.keys()
    for number in mapping.table.body:
        if number in left_out:
            continue
        if number in continuing and rows.tasks:
            rows.task_at_row[number] = len(rows.tasks) - 1
            if cause := continuing[number]:
                findings.warn(cause, mapping.table.sheet.place(number))
        else:
            rows.task_at_row[number] = len(rows.tasks)
            rows.tasks.append(number)
    return rows


def read_ids(mapping: TableMapping, rows: Rows, findings: Findings) -> list[str]:
    """A faulty id is replaced by its address, so that loops are still found."""
    if not mapping.id:
        return [str(number) for number, _ in enumerate(rows.tasks, mapping.first_number)]
    sheet = mapping.table.sheet
    first_at: dict[str, int] = {}
    for row in rows.tasks:
        cell, place = sheet.cell(row, mapping.id), sheet.place(row, mapping.id)
        task_id = from_cell(cell)
        if not task_id.strip():
            cause = Message("file_no_id", "the task has no id")
        elif isinstance(cell, Date | Broken):
            cause = unusable(cell)
        elif task_id in first_at:
            first = sheet.place(first_at[task_id], mapping.id).address
            cause = Message("file_id_repeated", 'the id "{id}" is repeated from {cell}', id=short(task_id), cell=first)
        else:
            first_at[task_id] = row
            continue
        findings.fail(cause, place)
        stand_in = f"[{place.address}]"
        while stand_in in first_at:
            stand_in += "'"
        first_at[stand_in] = row
    return list(first_at)
