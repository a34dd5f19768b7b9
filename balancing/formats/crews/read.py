"""Reads a skill matrix as a crew."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal
from typing import Any

from balancing.crew import MAX_OPERATORS, Operator
from balancing.formats.crews.cells import amount, is_percent, is_tick, is_unable
from balancing.formats.crews.guess import SkillMatrix, Work, guess_matrix
from balancing.formats.crews.options import CREW_OPTION_CHOICES, CrewOptions
from balancing.formats.faults import FileFault, Findings, InvalidFile, Place, over_limit, refusal, short, time_too_large
from balancing.formats.grids.delimited import read_delimited
from balancing.formats.grids.files import open_file
from balancing.formats.literal import from_cell
from balancing.formats.options import MAX_NAME_LENGTH, ReadLimits, ReadOptions, option_faults
from balancing.formats.tables.assemble import too_long
from balancing.formats.tables.times import within
from balancing.formats.words.cells import Number
from balancing.formats.words.durations import SECONDS, DurationReader, rough_duration
from balancing.formats.words.vocabulary import unit_in, without_unit
from balancing.messages import Message
from balancing.product import Product, TaskRef
from balancing.times import TIME_UNITS, to_number

_DEFAULT_OPTIONS, _DEFAULT_LIMITS = CrewOptions(), ReadLimits()
_FASTEST = 10  # Times the standard speed. More is a slip, such as 90 among factors.
_MILLIONTH = Decimal("0.000001")


@dataclass(frozen=True)
class CrewReading:
    """A crew as read from a file.

    operators: their own times are for line 1, unless two products were given.
    skills_by: the products' attribute whose values head the columns, if they have one.
    time_unit: of the operators' own times, where it is known.
    mapping: the options that read the file in this way.
    """

    operators: tuple[Operator, ...]
    skills_by: str | None
    time_unit: str | None
    mapping: Mapping[str, str]
    warning_details: tuple[FileFault, ...] = ()
    skipped: tuple[str, ...] = ()
    line_count: int = 1

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(warning.detail for warning in self.warning_details)

    def to_json(self) -> dict[str, Any]:
        """A crew as the API takes it, with `warnings` and `read`."""
        return {
            "skills_by": self.skills_by,
            "time_unit": self.time_unit,
            "operators": list(map(self._operator, self.operators)),
            "warnings": list(self.warnings),
            "warning_details": [warning.to_json() for warning in self.warning_details],
            "read": {"mapping": dict(self.mapping), "skipped": list(self.skipped)},
        }

    def _operator(self, operator: Operator) -> dict[str, Any]:
        return {
            "name": operator.name,
            "speed": to_number(operator.speed),
            "skills": {kind: to_number(level) for kind, level in operator.skills.items()},
            "times": [
                {"task": ref._asdict() if self.line_count > 1 else ref.id, "time": None if t is None else to_number(t)}
                for ref, t in operator.times.items()
            ],
        }


def read_crew(
    data: bytes,
    options: CrewOptions = _DEFAULT_OPTIONS,
    limits: ReadLimits = _DEFAULT_LIMITS,
    products: Sequence[Product] = (),
) -> CrewReading:
    """Reads text, xlsx, xls or ods. Raises `InvalidFile`.

    `products` are those of the lines. With them, columns are matched to tasks by id or name, or to an attribute.
    """
    if faults := list(option_faults(vars(options), CREW_OPTION_CHOICES)):
        raise InvalidFile(faults)
    findings, work = Findings(), Work(products)
    opening = ReadOptions(sheet=options.sheet, encoding=options.encoding, delimiter=options.delimiter)
    _, sheets, text, _ = open_file(data, opening, limits, findings)
    sheets = [read_delimited(text, options.delimiter, limits, findings)] if text else sheets
    matrix = guess_matrix(sheets, options, work, findings)
    if len(matrix.people) > MAX_OPERATORS:
        raise refusal(Message("crew_too_large", "a crew has at most {most} members", most=MAX_OPERATORS))
    if len(matrix.people) * len(matrix.heads) > limits.arcs:
        raise over_limit("cells", limits.arcs)
    if matrix.columns == "skills" and matrix.values == "time":
        cause = Message("crew_time_of_skill", "a time belongs to a task, and not to a skill")
        raise refusal(cause, matrix.table.place(), "columns", ["tasks"])

    reader = _OperatorReader(matrix, options, work, limits, findings)
    operators = tuple(map(reader.operator, matrix.people, _names(matrix, findings)))
    findings.raise_faults()
    table = matrix.table
    mapping = {name: value for name, value in vars(options).items() if value} | {
        "range": str(table.areas[0]),
        "orientation": "across" if table.sheet.turned else "down",
        "name_column": table.address(matrix.name),
        "skip_rows": table.rows_text(sorted(set(table.body) - set(matrix.people))),
        "columns": matrix.columns,
        "values": matrix.values,
    }
    return CrewReading(
        operators,
        reader.skills_by,
        reader.unit if any(time for each in operators for time in each.times.values()) else None,
        mapping | ({"sheet": table.sheet.name} if table.sheet.name else {}),
        warning_details=tuple(findings.warnings),
        skipped=tuple(each.detail for each in findings.skipped),
        line_count=max(1, len(products)),
    )


def _names(matrix: SkillMatrix, findings: Findings) -> list[str]:
    sheet, seen = matrix.table.sheet, set()
    names = [from_cell(sheet.cell(row, matrix.name)) for row in matrix.people]
    for row, name in zip(matrix.people, names, strict=True):
        place = sheet.place(row, matrix.name)
        if not name.strip():
            findings.fail(Message("blank_operator", "an operator's name cannot be blank"), place)
        elif len(name) > MAX_NAME_LENGTH:
            findings.fail(too_long(name, MAX_NAME_LENGTH), place)
        elif name in seen:
            findings.fail(Message("repeated_operator", "the name {operator} is repeated", operator=short(name)), place)
        seen.add(name)
    return names


class _OperatorReader:
    def __init__(
        self, matrix: SkillMatrix, options: CrewOptions, work: Work, limits: ReadLimits, findings: Findings
    ) -> None:
        self._matrix, self._work, self._limits, self._findings = matrix, work, limits, findings
        self._sheet, cells = matrix.table.sheet, matrix.cells()
        self._durations = DurationReader(cells, "", self._sheet.delimiter, ReadOptions(), findings)
        # A workbook stores 90 % as 0.9.
        self._in_percent = matrix.values == "percent" and not all(
            isinstance(cell, Number) and (amount(cell) or 0) <= _FASTEST for cell in cells if not is_tick(cell)
        )
        stated = options.time_unit or next(filter(None, map(unit_in, matrix.table.headers.values())), None)
        self._bare_unit = stated if stated in SECONDS else None
        written = (found.unit for cell in cells[:100] if (found := rough_duration(cell)) and found.unit)
        known = [*(product.time_unit for product in work.products), self._bare_unit, *written]
        self.unit = next((unit if unit in TIME_UNITS else "s" for unit in known if unit), None)
        self.skills_by = self._match_skills() if matrix.columns == "skills" else None
        self._tasks = self._match_tasks() if matrix.columns == "tasks" else {}

    def operator(self, row: int, name: str) -> Operator:
        cells = self._sheet.rows[row]
        speed = self._speed(row)
        able = [column for column in self._matrix.heads if not is_unable(cells.get(column, ""))]
        if self._matrix.columns == "skills":
            skills = {self._matrix.heads[column]: self._level(row, column, speed) for column in able}
            return Operator(name, speed, skills)
        times: dict[TaskRef, Decimal | None] = dict.fromkeys(ref for refs in self._tasks.values() for ref in refs)
        for column in able:
            for ref in self._tasks.get(column, ()):
                if self._matrix.values == "tick" or is_tick(cells[column]):
                    self._level(row, column, speed)
                    del times[ref]  # Their speed applies.
                else:
                    times[ref] = self._time(row, column, ref)
        return Operator(name, speed, times=times)

    def _match_skills(self) -> str | None:
        heads = self._matrix.heads
        self._refuse_repeats({column: [head.casefold()] for column, head in heads.items()})
        _, name = self._work.attribute_of(list(heads.values()))
        if name and (missing := self._work.kinds[name] - {head.casefold() for head in heads.values()}):
            cause = Message(
                "crew_skills_missing", "nobody can do {names}, which no column names", names=sorted(map(short, missing))
            )
            self._findings.warn(cause, self._matrix.table.place())
        elif heads and self._work.tasks and not name:
            cause = Message(
                "crew_no_attribute", "the columns name no task of the product, and no value of an attribute"
            )
            self._findings.warn(cause, self._matrix.table.place())
        return name

    def _match_tasks(self) -> dict[int, list[TaskRef]]:
        table, work = self._matrix.table, self._work
        if not work.tasks and self._matrix.values in ("percent", "factor"):
            cause = Message("crew_needs_product", "speeds for single tasks need the product, which has their times")
            raise refusal(cause, table.place())
        found = {
            column: work.tasks_named(head) if work.tasks else [TaskRef(1, without_unit(head))]
            for column, head in self._matrix.heads.items()
        }
        self._refuse_repeats(found)
        if unknown := [short(self._matrix.heads[column]) for column, refs in found.items() if not refs]:
            cause = Message("crew_unknown_tasks", "{names}: the product has no such task", names=unknown)
            self._findings.warn(cause, table.place())
        named = {ref for refs in found.values() for ref in refs}
        if missing := [short(ref.id) for ref in work.tasks if ref not in named]:
            cause = Message("crew_tasks_missing", "everyone can do {names}, which no column names", names=missing)
            self._findings.warn(cause, table.place())
        return found

    def _refuse_repeats(self, named: Mapping[int, Sequence[object]]) -> None:
        seen: set[object] = set()
        for column, own in named.items():
            if not seen.isdisjoint(own):
                cause = Message("file_column_twice", '"{name}" is named twice', name=short(self._matrix.heads[column]))
                raise refusal(cause, self._matrix.table.place(column))
            seen.update(own)

    def _speed(self, row: int) -> Decimal:
        column = self._matrix.speed
        if not column or not (cell := self._sheet.cell(row, column)):
            return Decimal(1)
        return self._ratio(cell, (amount(cell) or 0) > _FASTEST, self._sheet.place(row, column))

    def _level(self, row: int, column: int, speed: Decimal) -> Decimal:
        cell = self._sheet.cell(row, column)
        if is_tick(cell) or (self._matrix.values == "tick" and (amount(cell) or len(cell) == 1)):
            return speed
        return self._ratio(cell, self._in_percent, self._sheet.place(row, column))

    def _ratio(self, cell: str, in_percent: bool, place: Place) -> Decimal:
        number, in_percent = amount(cell) or Decimal(0), in_percent or is_percent(cell)
        ratio = number / 100 if in_percent else number
        if not (Decimal("0.05") if in_percent else _MILLIONTH) <= ratio <= _FASTEST:
            cause = Message("crew_not_a_speed", '"{text}" is not a speed, such as 90% or 0.9', text=short(cell))
            self._findings.fail(cause, place)
            return Decimal(1)
        return round(ratio, 6).normalize()

    def _time(self, row: int, column: int, ref: TaskRef) -> Decimal | None:
        place = self._sheet.place(row, column)
        if self._matrix.values != "time":
            time = self._work.tasks[ref].time / self._level(row, column, Decimal(1))
            return time.quantize(_MILLIONTH, ROUND_CEILING)
        if not (duration := self._durations.read(self._sheet.cell(row, column), place)):
            return None
        unit = self.unit or "s"
        if (found := within(duration, unit, self._bare_unit or unit, self._limits)) is None:
            self._findings.add(time_too_large(self._limits.largest_time, place))
        return found
