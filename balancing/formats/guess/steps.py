"""Sheets to a mapping: the steps, in order. Each fills in only what the options leave open."""

from collections.abc import Sequence
from dataclasses import replace

from balancing.formats.faults import Findings, over_limit, short
from balancing.formats.grids.sheet import Sheet
from balancing.formats.guess import columns, units
from balancing.formats.guess.body import Body, lines_of
from balancing.formats.guess.location.sheets import result_suffix
from balancing.formats.guess.notes import find_notes
from balancing.formats.guess.outline import find_summaries, leave_out_summaries
from balancing.formats.guess.precedences import settle_precedences
from balancing.formats.guess.report import list_unused, warn_of_marks
from balancing.formats.guess.rows import rows_left_out, skipped
from balancing.formats.guess.sources import find_sources
from balancing.formats.guess.survey import Survey, sample
from balancing.formats.guess.times import choose_times, name_models
from balancing.formats.options import NONE, ReadLimits, ReadOptions
from balancing.formats.tables.mapping import HEADINGS, TableMapping
from balancing.formats.tables.rows import task_rows
from balancing.formats.words.cells import ID_ROLES
from balancing.formats.words.durations import rough_amount
from balancing.formats.words.vocabulary import fold, stem
from balancing.messages import Message


class Guess:
    """After a refusal, `mapping` holds what had been found by then."""

    def __init__(self, table: Survey, options: ReadOptions, limits: ReadLimits, findings: Findings) -> None:
        self.mapping = TableMapping(table)
        self._table, self._options, self._limits, self._findings = table, options, limits, findings
        self._stated: columns.Stated = {}

    def complete(self, sheets: Sequence[Sheet], second: Sequence[Sheet]) -> TableMapping:
        table, mapping, options, limits, findings = (
            self._table,
            self.mapping,
            self._options,
            self._limits,
            self._findings,
        )
        self._stated = stated = columns.stated_columns(table, options)
        others = [sheet for sheet in sheets if sheet.rows and sheet is not table.whole]
        if (suffix := result_suffix(table)) is not None and not options.precedence_sheet:
            others = [sheet for sheet in others if sheet.name == f"Precedences{suffix}"]
        mapping.sources = [
            replace(source, links=[link.turned() for link in source.links])
            if source.kind in ("matrix", "lists") and options.matrix == "column_first"
            else source
            for source in find_sources(table, others, second, stated, options, findings)
        ]
        self._choose_columns()
        if not mapping.work:
            findings.raise_faults()
        summaries = find_summaries(table, mapping.id, mapping.work[0])
        self._leave_out_rows({row for row, summary in summaries.items() if summary.is_sure})
        self._check_ids()
        rows = task_rows(mapping, Findings())
        arcs = settle_precedences(table, mapping, rows, stated, options, limits, findings)
        leave_out_summaries(mapping, summaries, rows, arcs, options, findings)
        tasks = [row for row in rows.tasks if row not in mapping.summaries]

        self._choose_stations(tasks)
        if mapping.models:
            name_models(mapping, findings)
        notes = find_notes(mapping, others)
        said = units.choose_units(table, mapping, tasks, notes, options, findings)
        cycle = units.choose_cycle_time(table, mapping, notes, options, limits, findings)
        rivals = {table.find(choice) or 0 for found in findings.faults for choice in found.choices}
        mapping.attributes = (
            stated["attribute"]
            if "attribute" in stated
            else columns.choose_attributes(table, self._taken | rivals, tasks)
        )
        self._check_tasks(tasks)
        warn_of_marks(mapping, rows, findings)
        list_unused(
            table, mapping, others, [place.sheet for place in (said, cycle) if place], bool(options.range), findings
        )
        return mapping

    @property
    def _taken(self) -> set[int]:
        return self.mapping.used.union(*self._stated.values())

    def _choose_columns(self) -> None:
        table, mapping, stated, findings = self._table, self.mapping, self._stated, self._findings
        mentions = sample(cell for source in mapping.sources for cell in source.mentions())
        numbers = [column for column in table.cells if column not in self._taken and table.holds_times(column)]
        if "id" in stated:
            mapping.id = next(iter(stated["id"]), None)
        elif not table.headers and len(numbers) > ("time" not in stated) and not self._is_typed(numbers):
            cause = Message("file_no_header", "the table has no header, so its columns go by their letters")
            findings.ask(cause, table.place(), "id_column", [*table.labels(table.id_candidates(self._taken)), NONE])
            if "time" not in stated:
                findings.ask(cause, table.place(), "time_column", table.labels(numbers))
            findings.raise_faults()
        else:
            mapping.id = columns.choose_id(table, self._taken, mentions, findings)
            if columns.are_row_numbers(table, mapping.id, mentions) and not mapping.lists:
                mapping.id = None
            elif columns.are_row_numbers(table, mapping.id, mentions) and (
                not mapping.id or table.is_wordy(mapping.id)
            ):
                cause = Message("file_row_numbers", "the precedences are numbers, but no column numbers the tasks")
                findings.ask(cause, table.place(mapping.lists[0]), "id_column", [NONE])
                mapping.id = None
        if not mapping.id and not mapping.lists and "0" in mentions and str(len(table.body)) not in mentions:
            mapping.first_number = 0
        choose_times(table, mapping, stated, self._taken, findings)
        if mapping.work:
            mapping.unit_column = units.unit_column(table, mapping.work[0], self._taken)
        mapping.name = next(iter(stated["name"]), None) if "name" in stated else columns.choose_name(table, self._taken)
        products = (column for column in table.having("product") if column not in self._taken)
        mapping.product_name = next(filter(table.is_constant, products), None)

    def _is_typed(self, numbers: list[int]) -> bool:
        """As "1. Fit base 12" is: a count, a name and a time."""
        table = self._table
        return len(table.cells) == 3 and numbers == [1, 3] and table.cells[1][:2] == ["1", "2"] and table.is_wordy(2)

    def _leave_out_rows(self, summaries: set[int]) -> None:
        table, mapping, findings = self._table, self.mapping, self._findings
        named = self._named_rows()
        if self._options.skip_rows:
            rows = table.rows_named(self._options.skip_rows)
            mapping.left_out = [row for row in rows if row not in summaries]
            for row in mapping.left_out:
                text = next(iter(table.sheet.rows[row].values()))
                findings.skip(skipped(Message("file_row_stated", "left out as stated"), text), table.sheet.place(row))
        elif table.body:
            body = Body(
                table,
                lines_of(mapping, named | summaries),
                summaries,
                len(mapping.work) > 1 or findings.asked("time_column"),
            )
            mapping.left_out = rows_left_out(body, findings)

    def _named_rows(self) -> set[int]:
        """The rows that the precedences name."""
        table, mapping = self._table, self.mapping
        resolver = table.resolver(mapping.id) if mapping.id else None
        named: set[int] = set()
        count = 0
        for cell in dict.fromkeys(cell for source in mapping.sources for cell in source.mentions()):
            # Counted before the cell is split, so that a huge list is refused quickly.
            count += sum(map(cell.count, ",;/+&|、\n")) + cell.count(" ") // 4
            if count > 4 * self._limits.arcs + 1000:
                raise over_limit("arcs", self._limits.arcs)
            found = resolver.resolve(cell).tasks if resolver else []
            named.update(table.body[position] for position in found)
            count += len(found)
        return named

    def _check_ids(self) -> None:
        """Ids that repeat or are missing give way to others, or to numbers, unless a precedence needs them."""
        table, mapping = self._table, self.mapping
        if "id" in self._stated or self._findings.asked("id_column"):
            return
        rows, first = task_rows(mapping, Findings()).tasks, mapping.id
        if first and not any(source.links for source in mapping.sources) and not columns.can_be_ids(table, first, rows):
            others = (column for column in table.having(*ID_ROLES[:3]) if column not in self._taken)
            mapping.id = next((c for c in others if table.cells[c] and columns.can_be_ids(table, c, rows)), None)
            if "name" not in self._stated and not mapping.name and table.is_wordy(first):
                mapping.name = first
        if not mapping.id:
            cause = Message(
                "file_numbered",
                "no column can be the ids, so the tasks were numbered from {first} as listed",
                first=mapping.first_number,
            )
            self._findings.warn(cause, table.place(first), "id_column")
        elif first and mapping.id != first:
            cause = Message(
                "file_other_ids",
                '"{name}" has repeats or gaps, so "{other}" gave the ids',
                name=short(table.label(first)),
                other=short(table.label(mapping.id)),
            )
            self._findings.warn(cause, table.place(first), "id_column")

    def _choose_stations(self, tasks: list[int]) -> None:
        table, mapping = self._table, self.mapping
        headings = columns.station_headings(mapping, tasks)
        if "station" in self._stated:
            mapping.stations = self._stated["station"]
            mapping.station_headings = headings if self._options.all("station_column") == [HEADINGS] else {}
        elif not mapping.stations:
            # Times that are stated by station, as in a staircase, give the stations too.
            by_station = [column for column in mapping.times if table.roles[column] == "station"]
            is_staircase = by_station == mapping.times and columns.is_staircase(table, by_station)
            mapping.stations = (
                by_station if is_staircase else columns.choose_stations(table, self._taken, self._findings)
            )
            if not mapping.stations and len(headings) > 1 and min(headings) <= tasks[0]:
                mapping.station_headings = headings
                cause = Message(
                    "file_station_headings", "the current stations were read from the headings over the tasks"
                )
                self._findings.warn(cause, headings[min(headings)][1], "station_column", NONE)

    def _check_tasks(self, tasks: list[int]) -> None:
        table, mapping = self._table, self.mapping
        cells = (table.sheet.rows[row].get(column, "") for row in tasks for column in mapping.work)
        is_meant = table.is_export or not self._stated.keys().isdisjoint(("time", "model"))
        if tasks and not is_meant and all(rough_amount(cell) == 0 for cell in cells):
            cause = Message("file_blank_form", "every time is 0, as in a form that was not filled in")
            others = [
                c
                for c in table.cells
                if c != mapping.id and any(map(rough_amount, table.cells[c][:50])) and table.holds_times(c)
            ]
            self._findings.ask(cause, table.place(mapping.work[0]), "time_column", table.labels(others))
        for column in (c for c in table.having("product") if stem(table.headers[c]) == fold(table.headers[c])):
            count = len({table.sheet.cell(row, column) for row in tasks} - {""})
            if column not in mapping.used and 1 < count <= len(tasks) / 2:
                cause = Message("file_products", "the tasks are of {count} products, and were read as one", count=count)
                self._findings.warn(cause, table.place(column), "range")
