"""A pasted table, read as an uploaded one is. Nothing is asked, as a wrong guess can be put right in the grid."""

from dataclasses import replace
from typing import NamedTuple

from balancing.formats import ReadLimits, ReadOptions
from balancing.formats.read import Attempt, attempt_reading
from balancing.formats.tables.mapping import TableMapping
from service.schemas.products import product_document
from service.store.paging import Document
from service.web.language import _
from service.web.messages import listed, sentence

_MOST_SAID = 5


class Pasted(NamedTuple):
    product: Document | None  # It need not be valid. None where the columns were not understood.
    said: list[str]


def pasted(text: str, limits: ReadLimits) -> Pasted:
    def attempt_with(options: ReadOptions) -> Attempt:
        return attempt_reading(text.encode(errors="replace"), options, limits, "", None)

    options, said = ReadOptions(encoding="utf-8"), []
    attempt = attempt_with(options)
    if models := next((fault.choices for fault in attempt.faults if fault.code == "file_which_time"), None):
        attempt = attempt_with(options := replace(options, model_column=models))
        said.append(_("The columns %(columns)s were read as models.", columns=listed(models)))
    if any(fault.parameter == "order" for fault in attempt.faults):
        attempt = attempt_with(replace(options, order="free"))
    if reading := attempt.reading:
        said += [sentence(warning.cause) for warning in reading.warning_details[:_MOST_SAID]]
        return Pasted(product_document(reading.product), said)
    if attempt.mapping and _fits_the_grid(attempt.mapping) and not any(fault.limit for fault in attempt.faults):
        return Pasted(_as_written(attempt.mapping), said)
    return Pasted(None, [sentence(fault.cause) for fault in attempt.faults[:_MOST_SAID]])


def _fits_the_grid(mapping: TableMapping) -> bool:
    """Whether its cells would mean the same in the grid's columns, with nothing to add up or convert."""
    return (
        bool(mapping.work)
        and max(len(mapping.times), len(mapping.stations), mapping.batch) == 1
        and not (mapping.unit_column or mapping.summaries or mapping.station_headings)
        and set(mapping.file_units.values()) <= {mapping.unit}
        and all(source.kind == "predecessors" for source in mapping.sources)
    )


def _as_written(mapping: TableMapping) -> Document:
    """With texts for numbers, so that the grid marks each fault at its cell."""
    table = mapping.table

    def task(number: int, row: int) -> Document:
        def cells(*columns: int | None) -> str:
            return ", ".join(filter(None, (table.sheet.cell(row, column) for column in columns)))

        times = {model.name: cells(column) for column, model in mapping.models.items() if cells(column)}
        return {
            "id": cells(mapping.id) if mapping.id else str(number),
            "name": cells(mapping.name),
            "time": cells(*mapping.times),
            "times": times,
            "predecessors": cells(*mapping.lists),
            "station": cells(*mapping.stations),
            "machine_time": cells(mapping.machine_time),
            "attributes": {table.label(column): cells(column) for column in mapping.attributes},
        }

    left_out = set(mapping.left_out)
    rows = [row for row in table.body if row not in left_out]
    return {
        "name": "",
        "time_unit": mapping.unit,
        "models": [{"name": model.name, "share": float(model.share)} for model in mapping.models.values()],
        "tasks": [task(number, row) for number, row in enumerate(rows, mapping.first_number)],
    }
