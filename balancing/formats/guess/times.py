"""Decides which columns hold times: the operator's, the machine's, and each model's."""

import re
from decimal import Decimal

from balancing.formats.faults import Findings, short
from balancing.formats.guess.columns import Stated, is_staircase
from balancing.formats.guess.survey import Survey
from balancing.formats.literal import from_cell
from balancing.formats.tables.mapping import TableMapping
from balancing.formats.words.durations import rough_amount
from balancing.formats.words.vocabulary import (
    CURRENT,
    MACHINE,
    MODEL_HEADER,
    PART_TIMES,
    SHARE,
    TOTAL,
    WISHED,
    WORKPLACES,
    stem,
    unit_in,
    unit_named,
    without_unit,
)
from balancing.messages import Message
from balancing.product import Model

_SHARE = re.compile(
    r"(?i)[(\[]?\s*(?:(?:share|mix)[ :]*(\d{1,9}(?:[.,]\d{1,9})?) ?%?|(\d{1,3}(?:[.,]\d{1,9})?) ?%)\s*[)\]]?"
)


def choose_times(table: Survey, mapping: TableMapping, stated: Stated, taken: set[int], findings: Findings) -> None:
    """Where it has to ask, it takes the first candidate, so that the rest of the file can still be checked."""
    own = [] if "time" in stated else [column for column in table.having("model") if column not in taken]
    mapping.models = {column: Model("", Decimal(1)) for column in stated.get("model", own)}
    titled = _titled(table, taken)
    work = stated.get("time") or stated.get("model")
    machines = [c for c in table.having("time", "cycle", "aside") if c not in taken and _is_machine_time(table, c)]
    manual = work or [column for column in titled if column not in machines]
    if "machine_time" in stated:
        mapping.machine_time = next(iter(stated["machine_time"]), None)
    elif len(machines) == 1 and _runs_beside(table, machines[0], manual):
        mapping.machine_time = machines[0]
        titled = manual
    if work or (own and not titled):
        mapping.times = stated.get("time", [])
        return

    untitled = [c for c in table.having(None, "product") if c not in taken and table.holds_times(c)]
    stations = [c for c, header in table.headers.items() if table.roles[c] == "station" or WORKPLACES.are(stem(header))]
    stations = [column for column in stations if column not in taken and table.holds_times(column)]
    if not titled and is_staircase(table, stations):
        mapping.times, mapping.stations = stations, list(stations)
        cause = Message("file_staircase", "each task's time and station were read from the column that it fills")
        findings.warn(cause, table.place(stations[0]), "time_column")
        return
    candidates = titled + untitled if all(_may_be_another_time(table, c) for c in titled) else titled
    candidates = candidates or [column for column in table.having("time") if column not in taken][:1]
    mapping.times = candidates[:1]
    if not candidates:
        others = [c for c in table.cells if c not in taken and table.roles[c] != "station" and table.holds_times(c)]
        cause = Message("file_no_times", "no column of task times was found")
        findings.ask(cause, table.place(), "time_column", table.labels(others))
    elif len(candidates) > 1:
        cause = Message("file_which_time", "more than one column could hold the task times")
        advice = ". If these are models, name each in model_column; if they are parts of one time, each in time_column"
        findings.ask(cause, table.place(candidates[0]), "time_column", table.labels(candidates), advice)
    elif not titled and untitled and table.headers:
        cause = Message(
            "file_only_numbers",
            '"{name}" was read as the task times, being the only column of numbers',
            name=short(table.label(candidates[0])),
        )
        findings.warn(cause, table.place(candidates[0]), "time_column")


def _titled(table: Survey, taken: set[int]) -> list[int]:
    """Factories also call a task's time its "cycle time"; the line's cycle time is the same in every row."""
    times = [column for column in table.having("time", "cycle") if column not in taken and not table.holds_text(column)]
    filled = [column for column in times if table.cells[column]] or times
    return [column for column in filled if table.roles[column] == "time" or not table.is_constant(column)] or filled


def _may_be_another_time(table: Survey, column: int) -> bool:
    """Beside a set-up time, a target or the line's takt, the task's own can stand under a header that is not known."""
    is_takt = table.roles[column] == "cycle" and table.is_constant(column)
    is_target = WISHED.occur_in(table.headers[column]) and any(
        CURRENT.occur_in(table.headers.get(c, "")) for c in table.having(None)
    )
    return is_takt or is_target or PART_TIMES.occur_in(table.headers[column])


def _is_machine_time(table: Survey, column: int) -> bool:
    """A sewing line's "Machine SMV" is the time of the operator at the machine."""
    header = table.headers[column]
    is_time = table.roles[column] != "aside" or unit_in(header) is not None
    is_work = re.search(r"(?i)\b(?:smv|sam|set ?up|load\w*|manual)\b", header)
    return is_time and MACHINE.occur_in(header) and not is_work and table.holds_times(column)


def _runs_beside(table: Survey, machine: int, manual: list[int]) -> bool:
    """A machine runs after someone has started it, so its rows have a time of their own, and that is no total."""
    rows = [row for number in table.body if rough_amount((row := table.sheet.rows[number]).get(machine, ""))]
    started = sum(not row.keys().isdisjoint(manual) for row in rows)
    is_total = any(TOTAL.occur_in(table.headers.get(column, "")) for column in manual)
    return bool(manual) and 4 * started >= 3 * len(rows) and not is_total


def name_models(mapping: TableMapping, findings: Findings) -> None:
    """By their headers. The shares stand there too, or in a row such as "Mix", or are equal."""
    table, columns = mapping.table, list(mapping.models)
    whole = table.whole.turn() if table.sheet.turned else table.whole
    rows = (row for row in whole.rows.values() if SHARE.are(next(iter(row.values()))))
    amounts = ([rough_amount(row.get(column, "").rstrip("% ")) for column in columns] for row in rows)
    shares = next((row for row in amounts if None not in row and any(row)), None)
    second_line = table.sheet.rows.get((table.header_row or 0) + 1, {}) if table.header_rows > 1 else {}
    names, stated = [], []
    for column in columns:
        header = table.headers.get(column, "")
        if own := MODEL_HEADER.fullmatch(header):
            name, share = from_cell(own[1]), own[2]
        else:
            match = _SHARE.search(header)
            under = second_line.get(column, "")
            name = without_unit(_SHARE.sub(" ", under if under and not unit_named(under) else header))
            share = (match[1] or match[2]).replace(",", ".") if match else ""
        names.append(name or table.address(column).lstrip("$"))
        stated.append(Decimal(share) if re.fullmatch(r"\d+(\.\d+)?", share) else None)
    shares = stated if None not in stated else shares
    if not shares and len(columns) > 1:
        cause = Message("file_equal_shares", "the file states no shares, so the models have equal ones")
        findings.warn(cause, table.place(columns[0]))
    for column, name, amount in zip(columns, names, shares or [None] * len(columns), strict=True):
        mapping.models[column] = Model(name, Decimal(1) if amount is None else amount)
