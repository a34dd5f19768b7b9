"""Small tables written on one line, and what is read from them."""

import io

import openpyxl
import pytest

from balancing.formats import InvalidFile, ReadOptions, read_product

CHAIN = "A=5 B=3<A C=2<B"
FORK = "A=5 B=3<A C=2<A+B"
TIMES = "Task,Time / A,5 / B,3 / C,2"


def read(text, saved_as="utf-8", **options):
    """` / ` starts a new row."""
    return read_twice(text.replace(" / ", "\r\n").encode(saved_as), **options)


def read_twice(data, precedences=None, **options):
    """Every reading in these tests also shows that its mapping, sent back, gives the same product."""
    reading = read_product(data, ReadOptions(**options), precedences=precedences)
    try:
        again = read_product(data, ReadOptions(**reading.mapping), precedences=precedences)
    except InvalidFile as error:
        raise AssertionError(f"{reading.mapping} is refused: {error}") from None
    assert (again.product, again.mapping) == (reading.product, reading.mapping)
    return reading


def read_book(merges=(), **sheets):
    return read_twice(workbook_of(merges, **sheets))


def workbook_of(merges=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split(" / "):
            sheet.append([int(cell) if cell.isdecimal() else cell or None for cell in line.split(",")])
    for merge in merges:
        book.worksheets[0].merge_cells(merge)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def shown(reading):
    """As "A=5 B=3<A C=2<A+B"."""
    return " ".join(
        f"{task.id}={task.time}" + ("<" + "+".join(sorted(task.predecessors)) if task.predecessors else "")
        for task in reading.product.tasks
    )


def faults(text, **options):
    with pytest.raises(InvalidFile) as refused:
        read(text, **options)
    return refused.value.faults


def warned(reading, words):
    return any(words in warning for warning in reading.warnings)
