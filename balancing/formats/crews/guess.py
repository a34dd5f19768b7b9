"""Finds a skill matrix on its sheet, and decides what its columns and its cells mean."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from statistics import median

from balancing.formats.crews.cells import amount, is_percent, is_tick, is_unable, is_value
from balancing.formats.crews.options import CrewOptions
from balancing.formats.faults import NOWHERE, Findings, Place, refusal, short
from balancing.formats.grids.sheet import Sheet, area_named, sheet_named
from balancing.formats.guess.rows import skipped
from balancing.formats.guess.survey import Survey
from balancing.formats.literal import from_cell
from balancing.formats.tables.references import Resolver, natural_order
from balancing.formats.words.durations import rough_duration
from balancing.formats.words.vocabulary import PERSON, SPEED, TOTAL, is_figure, role_of, unit_in, without_unit
from balancing.messages import Message
from balancing.product import Product, Task, TaskRef

_DEPTH = 30


class Work:
    """The tasks and the attributes that a matrix's columns can name."""

    def __init__(self, products: Sequence[Product]) -> None:
        self.products = products
        self.tasks: dict[TaskRef, Task] = {
            TaskRef(line, task.id): task for line, product in enumerate(products, 1) for task in product.tasks
        }

    @cached_property
    def kinds(self) -> dict[str, set[str]]:
        names = dict.fromkeys(name for task in self.tasks.values() for name in task.attributes)
        return {name: {task.kind(name) for task in self.tasks.values()} - {""} for name in names}

    @cached_property
    def _resolvers(self) -> list[tuple[Resolver, Resolver]]:
        return [
            (Resolver([task.id for task in each.tasks]), Resolver([task.name for task in each.tasks], by_alias=False))
            for each in self.products
        ]

    def tasks_named(self, header: str) -> list[TaskRef]:
        """By id or by name, on every line that has such a task."""
        found = []
        for line, (ids, names) in enumerate(self._resolvers, 1):
            tasks, text = self.products[line - 1].tasks, without_unit(header)
            listed = ids.resolve(text)
            if len(listed.tasks) == 1 and not listed.unknown:
                found.append(TaskRef(line, tasks[listed.tasks[0]].id))
            elif text and (index := names.find(text)) is not None:
                found += [TaskRef(line, task.id) for task in tasks if task.name == tasks[index].name]
        return found

    def attribute_of(self, headers: Sequence[str]) -> tuple[int, str | None]:
        """How many of the headers are values of one attribute, and its name."""
        wanted = {header.casefold() for header in headers}
        counts = [(len(wanted & kinds), name) for name, kinds in self.kinds.items() if wanted & kinds]
        return max(counts, key=lambda each: each[0], default=(0, None))

    def knows(self, headers: Sequence[str]) -> int:
        return max(self.attribute_of(headers)[0], sum(bool(self.tasks_named(header)) for header in headers))


@dataclass
class SkillMatrix:
    table: Survey
    name: int
    speed: int | None = None
    heads: dict[int, str] = field(default_factory=dict)  # The skill or the task of each column.
    people: list[int] = field(default_factory=list)
    columns: str = "skills"
    values: str = "tick"

    def cells(self) -> list[str]:
        """Those that say that someone can do something."""
        rows = (self.table.sheet.rows[row] for row in self.people)
        return [cell for row in rows for column, cell in row.items() if column in self.heads and not is_unable(cell)]


def guess_matrix(sheets: Sequence[Sheet], options: CrewOptions, work: Work, findings: Findings) -> SkillMatrix:
    table = _choose_table(sheets, options, work)
    matrix = SkillMatrix(table, _name_column(table, options))
    _choose_columns(matrix, work, findings)
    _choose_people(matrix, options, findings)
    if not matrix.people or not (matrix.heads or matrix.speed):
        cause = Message("crew_no_matrix", "no people with skills, times or speeds were found under a header")
        raise refusal(cause, table.place(), "range")
    matrix.columns = options.columns or _kind_of_columns(matrix, options, work)
    matrix.values = options.values or _kind_of_values(matrix, work)
    return matrix


def _choose_table(sheets: Sequence[Sheet], options: CrewOptions, work: Work) -> Survey:
    sheets = [sheet_named(sheets, options.sheet, "sheet")] if options.sheet else sheets
    parts = [sheet.cut(area_named(options.range, "range")) if options.range else sheet for sheet in sheets]
    tables = [_table_on(part, options, work) for part in parts if part.rows]
    if not tables:
        raise refusal(Message("file_no_table", "there is no table to read"), Place(options.sheet))
    ranks = [(work.knows(_headers(each)), any(map(PERSON.occur_in, _headers(each)))) for each in tables]
    likely = [table for table, rank in zip(tables, ranks, strict=True) if rank == max(ranks)]
    if len(likely) > 1:
        cause = Message("crew_which_sheet", "more than one sheet could hold the skill matrix")
        raise refusal(cause, NOWHERE, "sheet", [str(table.sheet.name) for table in likely])
    return likely[0]


def _headers(table: Survey) -> list[str]:
    return list(islice(table.headers.values(), 300))


def _table_on(sheet: Sheet, options: CrewOptions, work: Work) -> Survey:
    down, across = (_under_header(sheet, across, is_stated=bool(options.range)) for across in (False, True))
    if options.orientation:
        return across if options.orientation == "across" else down
    if work.tasks:
        return across if work.knows(_headers(across)) > work.knows(_headers(down)) else down
    corner = next(iter(down.headers.values()), "")
    lists_work = role_of(corner) in ("task", "aside") and not any(map(PERSON.occur_in, _headers(down)[:3]))
    return across if lists_work else down


def _under_header(whole: Sheet, across: bool, *, is_stated: bool) -> Survey:
    """The header is the first row that heads the most columns of values."""
    sheet = whole.turn() if across else whole
    rows = list(islice(sheet.rows.items(), 2 * _DEPTH))

    def columns_headed(index: int) -> int:
        under = [row for _, row in rows[index + 1 : index + _DEPTH]]
        return sum(_holds_values([row[c] for row in under if c in row]) for c in islice(rows[index][1], 100))

    first = rows[0 if is_stated else max(range(min(len(rows), _DEPTH)), key=columns_headed)][0]
    # In a header of two rows, "Name" stands in the upper one and spans both.
    above, header = sheet.rows.get(first - 1, {}), sheet.rows[first]
    filled = {column: cell for column, cell in above.items() if column not in header and len(above) > 1}
    area = sheet.area._replace(top=first)
    table = Survey.at(whole, [area.turn() if across else area], 1, across)
    return replace(table, headers=dict(sorted((filled | header).items())))


def _holds_values(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_value, cells)) > len(cells)


def _name_column(table: Survey, options: CrewOptions) -> int:
    if options.name_column:
        if column := table.find(options.name_column):
            return column
        cause = Message("file_no_column", 'there is no column "{name}"', name=short(options.name_column))
        raise refusal(cause, table.place(), "name_column", table.labels(table.cells))
    texts = [column for column, cells in table.cells.items() if cells and not _holds_values(cells[:_DEPTH])]
    distinct = [column for column in texts if 2 * len(set(table.cells[column])) > len(table.cells[column])]
    return max(
        distinct or list(table.cells)[:1],
        key=lambda column: (table.is_wordy(column), PERSON.occur_in(table.headers.get(column, ""))),
    )


def _choose_columns(matrix: SkillMatrix, work: Work, findings: Findings) -> None:
    table = matrix.table
    for column, cells in table.cells.items():
        header = " ".join(from_cell(table.headers.get(column, "")).split())
        if column == matrix.name or not (header or cells):
            continue
        is_beside = column < matrix.name or (cells and not _holds_values(cells[:_DEPTH]))
        is_about_people = PERSON.occur_in(header) or TOTAL.occur_in(header) or is_figure(header)
        is_count = len(header) > 1 and natural_order(header) is None and role_of(header) in ("id", "other")
        if header and work.knows([header]) and column > matrix.name:
            matrix.heads[column] = header
        elif SPEED.are(without_unit(header.replace("%", ""))) and not matrix.speed and not is_beside:
            matrix.speed = column
        elif header and not (is_beside or is_about_people or is_count):
            matrix.heads[column] = header
        else:
            findings.skip(
                skipped(Message("file_unused", "not used"), header or cells[0]), table.sheet.place(None, column)
            )


def _choose_people(matrix: SkillMatrix, options: CrewOptions, findings: Findings) -> None:
    """A row that is left out unasked is warned about, since a person can have any name."""
    table, columns = matrix.table, {*matrix.heads, matrix.speed}
    stated = set(table.rows_named(options.skip_rows)) if options.skip_rows else None
    is_apart = False
    for number in table.body:
        row = table.sheet.rows[number]
        name, cells = row.get(matrix.name, ""), [cell for column, cell in row.items() if column in columns]
        is_apart = is_apart or (bool(matrix.people) and number - 1 not in table.sheet.rows)
        is_note = not cells or (is_apart and not all(map(is_value, cells)))
        if number in stated if stated is not None else is_note or _is_figure(name or next(iter(row.values()))):
            text = name or next(iter(row.values()))
            cause = Message("crew_row_left_out", '"{text}" was not read as a person', text=short(text))
            findings.skip(cause, table.sheet.place(number))
            if stated is None and (name or cells):
                findings.warn(cause, table.sheet.place(number), "skip_rows")
        else:
            matrix.people.append(number)


def _is_figure(label: str) -> bool:
    """Max, Min and Sam are also people."""
    is_name = label.istitle() and len(label) < 5
    return not is_name and (is_figure(label) or TOTAL.begin_or_end(label) or role_of(label) in ("time", "other"))


def _kind_of_columns(matrix: SkillMatrix, options: CrewOptions, work: Work) -> str:
    heads = list(matrix.heads.values())
    tasks, skills = sum(bool(work.tasks_named(head)) for head in heads), work.attribute_of(heads)[0]
    if tasks or skills:
        return "tasks" if tasks > skills else "skills"
    are_counted = heads and all(natural_order(without_unit(head)) for head in heads)
    return "tasks" if are_counted or options.values == "time" or _states_times(matrix) else "skills"


def _states_times(matrix: SkillMatrix) -> bool:
    durations = map(rough_duration, matrix.cells()[:100])
    in_cells = any(duration and duration.unit for duration in durations)
    return in_cells or (bool(matrix.heads) and all(map(unit_in, matrix.heads.values())))


def _kind_of_values(matrix: SkillMatrix, work: Work) -> str:
    """Levels from 1 to 4 are no speeds, and bare numbers under tasks can be speeds as well as times. So it may ask."""
    cells = [cell for cell in matrix.cells() if not is_tick(cell)]
    amounts = [found for found in map(amount, cells) if found is not None]
    if any(map(is_percent, cells)):
        return "percent"
    if _states_times(matrix):
        return "time"
    if set(amounts) <= {1}:
        return "tick"
    fitting = []
    if 40 <= median(amounts) <= 160 and max(amounts) <= 300:
        fitting.append("percent")
    if max(amounts) <= 3 and any(each % 1 for each in amounts):
        fitting.append("factor")
    are_levels = max(amounts) <= 5 and not any(each % 1 for each in amounts)
    if matrix.columns == "tasks" and _may_be_times(matrix, work):
        fitting += ["time", "tick"] if are_levels and not work.tasks else ["time"]
    if len(fitting) == 1:
        return fitting[0]
    cause = Message("crew_which_values", "the cells could be percentages, factors, times or levels of skill")
    choices = fitting or ["tick", "percent", "factor", *(["time"] if matrix.columns == "tasks" else [])]
    raise refusal(cause, matrix.table.place(), "values", choices)


def _may_be_times(matrix: SkillMatrix, work: Work) -> bool:
    """Whether they are near the product's own."""
    ratios = [
        own / work.tasks[ref].time
        for column, head in matrix.heads.items()
        for ref in work.tasks_named(head)
        for cell in matrix.table.cells[column][:_DEPTH]
        if work.tasks[ref].time and (own := amount(cell))
    ]
    return not ratios or 4 * sum(0.3 < ratio < 3 for ratio in ratios) >= 3 * len(ratios)
