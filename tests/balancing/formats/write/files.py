"""Ways to read a written file back."""

import csv
import io

import openpyxl


def sheets(data):
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    return {sheet.title: list(sheet.values) for sheet in book}


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def csv_records(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
