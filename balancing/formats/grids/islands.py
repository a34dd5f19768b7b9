"""The parts of a sheet that empty rows and columns set apart."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from balancing.formats.grids.sheet import Area, Sheet


def islands(sheet: Sheet, depth: int = 4) -> Iterator[Area]:
    area = sheet.area
    parts = [area._replace(top=first, bottom=last) for first, last in runs(sheet.rows)]
    if len(parts) == 1:
        columns = {column for row in sheet.rows.values() for column in row}
        parts = [area._replace(left=first, right=last) for first, last in runs(columns)]
    if len(parts) == 1 or not depth:
        yield area
    else:
        for part in parts:
            yield from islands(sheet.cut(part), depth - 1)


def runs(numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
    """The first and the last of each run of consecutive numbers."""
    for _, run in groupby(enumerate(sorted(numbers)), key=lambda each: each[1] - each[0]):
        own = [number for _, number in run]
        yield own[0], own[-1]
