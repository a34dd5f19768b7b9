import io
import zipfile
from datetime import time, timedelta

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Alignment, Font

from balancing.formats import InvalidFile, ReadLimits, ReadOptions, read_product

TASKS = [["Task", "Time"], [1, 5], [2, 3], [3, 2]]
LISTED = [["Task", "Time", "Predecessors"], [1, 5], [2, 3, 1], [3, 2, "1,2"]]
EXPECTED = {"1": (5, set()), "2": (3, {"1"}), "3": (2, {"1", "2"})}


def workbook(edit=lambda sheet: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book.worksheets[0])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_sheet_xml(data, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            part = source.read(name)
            assert "sheet1.xml" not in name or old in part
            target.writestr(name, part.replace(old, new) if "sheet1.xml" in name else part)
    return file.getvalue()


def tasks(data, **options):
    product = read_product(data, ReadOptions(**options)).product
    return {task.id: (task.time, set(task.predecessors)) for task in product.tasks}


def only_fault(data):
    with pytest.raises(InvalidFile) as refused:
        read_product(data)
    (fault,) = refused.value.faults
    return fault


@pytest.mark.parametrize(
    "links",
    [
        [["To", "From"], [2, 1], [3, 1], [3, 2]],
        [["Precedence relations"], [], ["From task", "To task"], [1, 2], [1, 3], [2, 3]],
        [["Nachfolger", "Vorgänger"], [2, 1], [3, 1], [3, 2]],
        [["紧前作业", "紧后作业"], [1, "2、3"], [2, 3]],
        [["Task", "Predecessor"], [1, "-"], [2, 1], [3, 1], [3, 2]],
        [["Task", "Predecessors", "Successors"], [1, None, "2,3"], [2, 1, 3], [3, "1,2"]],
        [[1, 2], [1, 3], [2, 3]],
        [["1->2"], ["1 -> 3"], ["(2,3)"]],
        [[None, 1, 2, 3], [1, 0, 1, 1], [2, 0, 0, 1], [3, 0, 0, 0]],
        [["Precedence matrix"], ["Task", 1, 2, 3], [1, None, 1, 1], [2, None, None, 1], [3]],
    ],
)
def test_precedences_on_another_sheet(links):
    assert tasks(workbook(Links=links, Notes=[["Cycle time", 10], ["Author", "Ann"]], Tasks=TASKS)) == EXPECTED


def test_two_likely_sheets():
    data = workbook(Old=[*LISTED[:2]], New=LISTED)
    assert (only_fault(data).parameter, only_fault(data).choices) == ("sheet", ("Old", "New"))
    assert tasks(data, sheet="new") == EXPECTED
    data = workbook(Tasks=TASKS, One=[["From", "To"], [1, 3]], Two=[["From", "To"], [1, 2], [1, 3], [2, 3]])
    assert only_fault(data).choices == ("One", "Two")
    assert tasks(data, precedence_sheet="Two") == EXPECTED


def test_a_hidden_sheet_is_read_only_when_named():
    data = workbook(lambda sheet: setattr(sheet, "sheet_state", "hidden"), Old=LISTED[:2], New=LISTED)
    assert tasks(data) == EXPECTED
    assert tasks(data, sheet="Old") == {"1": (5, set())}


def test_hidden_rows_are_tasks():
    reading = read_product(workbook(lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), S=LISTED))
    assert len(reading.product.tasks) == 3
    assert 'hidden tasks and pairs were read like any other: "2" (A3)' in reading.warnings[0]


def striking(*cells):
    return lambda sheet: [setattr(sheet[cell], "font", Font(strike=True)) for cell in cells]


def test_struck_tasks_are_read_and_named():
    data = workbook(striking("A2", "B2", "C4"), S=LISTED)
    (warning,) = read_product(data).warnings
    assert tasks(data) == EXPECTED
    assert 'tasks and pairs were read like any other: "1" (A2) and "3" (C4)' in warning


def test_a_struck_remark_is_nothing_to_warn_of():
    assert not read_product(workbook(striking("D2"), S=[[*LISTED[0], "Remark"], [1, 5, None, "old"]])).warnings


def test_a_struck_part_of_a_list_is_named():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(LISTED):
            sheet.write_row(number, 0, row)
        sheet.write_rich_string("C4", book.add_format({"font_strikeout": True}), "1,", "2")
    assert tasks(file.getvalue()) == EXPECTED
    assert '"3" (C4)' in read_product(file.getvalue()).warnings[0]


def test_marks_are_named_where_they_stand():
    def edit(sheet):
        striking("D2")(sheet)
        sheet.column_dimensions["C"].hidden = True

    turned = [["Task", 1, 2, 3], ["Time", 5, 3, 2], ["Pred", None, 1, "1,2"]]
    struck, hidden = read_product(workbook(edit, S=turned)).warnings
    assert ('"3" (D2)' in struck, '"2" (C1)' in hidden) == (True, True)
    blocks = [LISTED[0] * 2, [1, 5, None, 3, 2, "1,2"], [2, 3, 1]]
    assert '"3" (D2)' in read_product(workbook(edit, S=blocks)).warnings[-1]


def test_struck_and_hidden_pairs_are_named():
    def edit(sheet):
        striking("B2")(sheet)
        sheet.row_dimensions[3].hidden = True

    struck, hidden = read_product(workbook(edit, Links=[["From", "To"], [1, 2], [1, 3]], Tasks=TASKS)).warnings
    assert ('"2" (B2)' in struck, '"1" (A3) and "3" (B3)' in hidden) == (True, True)


def grouping(sheet):
    sheet.row_dimensions.group(3, 4)


def indenting(sheet):
    sheet["A3"].alignment = sheet["A4"].alignment = Alignment(indent=1)


@pytest.mark.parametrize("edit", [grouping, indenting])
def test_a_row_that_sums_up_a_group_is_no_task(edit):
    above = [LISTED[0], ["G", 8], [1, 5], [2, 3, 1], [3, 2, "1,2"]]
    assert tasks(workbook(edit, S=above)) == EXPECTED
    assert list(tasks(workbook(edit, S=[LISTED[0], [0, 1], *LISTED[1:3], ["G", 8]]))) == ["0", "1", "2"]
    either = read_product(workbook(edit, S=[LISTED[0], [0, 8], *LISTED[1:3], ["G", 8]]))
    assert (len(either.product.tasks), "may only sum up" in either.warnings[0]) == (4, True)
    unrelated = read_product(workbook(edit, S=[LISTED[0], [0, 1], *LISTED[1:]]))
    assert (len(unrelated.product.tasks), unrelated.warnings) == (4, ())


def merging(*ranges):
    return lambda sheet: [sheet.merge_cells(cells) for cells in ranges]


def test_merged_stations_and_a_task_over_two_rows():
    rows = [["Station", "Task", "Time", "Pred"], [1, 1, 5], [None, 2, 3, 1], [2, 3, 2, 1], [None, None, None, 2]]
    data = workbook(merging("A2:A3", "A4:A5", "B4:B5", "C4:C5"), S=rows)
    assert tasks(data) == EXPECTED
    assert [task.station for task in read_product(data).product.tasks] == [1, 1, 2]


def test_a_time_merged_over_two_tasks_is_refused():
    fault = only_fault(workbook(merging("B2:B3"), S=LISTED))
    assert (fault.sheet, fault.row, fault.column) == ("S", 3, "B")


def test_a_header_of_two_rows():
    rows = [["Task", "Time (min)", None, "Pred"], [None, "Small", "Large"], [1, 5, 9], [2, 3, 9, 1], [3, 2, 9, "1 2"]]
    data = workbook(merging("A1:A2", "B1:C1", "D1:D2"), S=rows)
    assert only_fault(data).choices == ("Time (min) Small", "Time (min) Large")
    assert tasks(data, time_column="Time (min) Small") == EXPECTED


def formatted(value, number_format):
    def edit(sheet):
        sheet["B2"].number_format = number_format

    return workbook(edit, S=[LISTED[0], [1, value]])


def test_clock_cells_and_units_in_a_number_format():
    assert tasks(formatted(time(0, 1, 40), "h:mm:ss"))["1"][0] == 100
    assert tasks(formatted(timedelta(seconds=12.5), "mm:ss.0"))["1"][0] == 12.5
    assert read_product(formatted(2, '0.0 "min"')).product.time_unit == "min"
    typed = formatted(time(1, 40), "h:mm")
    assert only_fault(typed).parameter == "clock"
    assert [tasks(typed, clock=clock)["1"][0] for clock in ("mm:ss", "hh:mm")] == [100, 6000]
    assert "date" in only_fault(formatted(46000, "d-mmm")).detail


def test_a_formula_gives_its_stored_value():
    def calculated(**value):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, LISTED[0])
            sheet.write(1, 0, "A")
            sheet.write_formula(1, 1, "=2+3", **value)
        return file.getvalue()

    assert tasks(calculated(value=5)) == {"A": (5, set())}
    assert "no stored value" in only_fault(calculated()).detail
    assert "#DIV/0!" in only_fault(calculated(value="#DIV/0!")).detail
    assert only_fault(workbook(S=[*LISTED[:2], [2, 3, "=A2"]])).column == "C"


@pytest.mark.slow
def test_empty_rows_and_far_cells_cost_nothing():
    empty = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (row, row) for row in range(5, 900_000))
    far = b'<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>end</t></is></c></row>'
    merge = b'<mergeCells><mergeCell ref="E9:XFC1048576"/></mergeCells>'
    assert tasks(with_sheet_xml(workbook(S=LISTED), b"</sheetData>", empty + far + b"</sheetData>" + merge)) == EXPECTED


def test_a_workbook_past_its_limits_is_refused():
    data = with_sheet_xml(workbook(S=LISTED), b"</sheetData>", b"<row/>" * 2_000_000 + b"</sheetData>")
    with pytest.raises(InvalidFile, match="1 MiB unpacked"):
        read_product(data, limits=ReadLimits(unpacked_bytes=2**20))
    assert "more cells than the limit" in only_fault(data).detail


def test_xml_entities_are_refused():
    data = with_sheet_xml(workbook(S=LISTED), b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet')
    assert "damaged" in only_fault(data).detail
