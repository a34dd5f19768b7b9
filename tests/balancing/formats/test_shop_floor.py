"""More forms of the kinds in `inputs/shop-floor`."""

import pytest

from balancing.formats import InvalidFile, ReadOptions, read_product
from tests.support.tables import CHAIN, FORK, TIMES, faults, read, read_twice, shown, warned, workbook_of

NAMES = "Operation,Time / Fit,5 / Wire,3 / Pack,2"
NUMBERED = "1=5 2=3<1 3=2<2"


@pytest.mark.parametrize(
    ("text", "options", "product"),
    [
        ("Task:,A,B,C / Time:,5,3,2 / Predecessors:,,A,A B", {}, FORK),
        ("Task,A,B,C / Time,5,3,2 / Precedence matrix / A,0,1,1 / B,0,0,1 / C,0,0,0", {}, FORK),
        ("Task,A,B,C / Time,5,3,2 / Pred,,A,B / , / Station,Tasks,Load / 1,A B,8 / 2,C,2", {}, CHAIN),
        ("Task,A,B,C / Name,Time it,Cycle it,Pack / Time,5,3,2 / Pred,,A,B", {}, CHAIN),
        ("A,B,C,D / 5,3,2,1", {"order": "chain"}, f"{CHAIN} D=1<C"),
        ("Shift,Start,Hours / Early,06:00,8 / , / Task,Time,Pred / A,5, / B,3,A / C,2,B", {"time_unit": "s"}, CHAIN),
        ("A 5 / B 3 A / C 2 A B", {"id_column": "A", "time_column": "B", "predecessors_column": "C"}, FORK),
        ("5 / 3 / 2", {"order": "chain"}, NUMBERED),
        ("2 / 3 / 2", {"order": "chain"}, "1=2 2=3<1 3=2<2"),
        ("1. Fit base: 5 s / 2. Screw M4 x 2: 3 s / 3. Pack: 2 s", {"order": "chain"}, NUMBERED),
        ("Task,Time,1,2,3 / 1,5,1,0,0 / 2,3,1,0,0 / 3,2,0,1,0", {"order": "chain"}, NUMBERED),
        ("Task,Min,Sec / A,1,30 / B,,45", {"order": "free", "time_column": ["B", "C"]}, "A=1.5 B=0.75"),
        ("Task,Time,Task,Time / A,5,C,2 / B,3,,", {"order": "chain", "range": "A1:B3, C1:D2"}, CHAIN),
        ("Task,Time / A,5 / Total,3 / C,2", {"order": "free", "skip_rows": "none"}, "A=5 Total=3 C=2"),
        ("Task,Desk,Floor,Pred / A,5,1, / B,3,3,A / Mix,75%,25%,", {"model_column": ["B", "C"]}, "A=4 B=3<A"),
    ],
)
def test_forms(text, options, product):
    assert shown(read(text, **options)) == product


@pytest.mark.parametrize(
    ("tasks", "second", "product"),
    [
        (TIMES, "A -> B -> C", CHAIN),
        (TIMES, "A: B, C / B: C", FORK),
        (TIMES, "task,predecessors / A, / B,A / C,A;B", FORK),
        (TIMES, ",A,B,C / A,0,1,1 / B,0,0,1 / C,0,0,0", FORK),
        (TIMES, "[('A', 'B'), / ('A', 'C'), ('B', 'C')]", FORK),
        (TIMES, 'digraph { rankdir=LR; A [label="x -> y"]; A -> {B C}; "B" -> C }', FORK),
        (NAMES, "1,2 / 2,3", NUMBERED),
        (NAMES, "0 1 / 1 2", "0=5 1=3<0 2=2<1"),
        (NAMES, "1 2 3 / 2 3 / 3", "1=5 2=3<1 3=2<1+2"),
        (NAMES, "Fit -> Wire", "Fit=5 Wire=3<Fit Pack=2"),
    ],
)
def test_a_second_file(tasks, second, product):
    assert shown(read_twice(*(text.replace(" / ", "\n").encode() for text in (tasks, second)))) == product


@pytest.mark.parametrize(
    "text",
    [
        "Process,Operator 1,Operator 2 / Pick,5, / Screw,3, / Pick,,2 / Total,8,2",
        "Task,Time,Station 1,Station 2 / A,5,1,0 / B,3,1,0 / C,2,0,1",
        "Station 1,,Station 2, / Task,Time,Task,Time / Pick,5,Pick,2 / Screw,3,,",
    ],
)
def test_a_column_for_each_station(text):
    assert [(task.time, task.station) for task in read(text, order="chain").product.tasks] == [(5, 1), (3, 1), (2, 2)]


def test_doubts_are_said_and_nothing_else():
    assert warned(read("Task,1,2,3,4 / Time,5,3,0,0 / Pred,,1,,"), 'the tasks from "3" on have no time')
    assert warned(read("Task,Wert / P,1 / Q,2 / , / Task,Time,Pred / A,5, / B,3,A"), "another table")
    assert not read("task,product 1,product 2,pred / A,1,2, / B,1,4,A / C,2,2,B / D,2,4,A", time_column="B").warnings


def test_a_question_offers_only_what_can_work():
    assert faults("A 5 - / B 3 A / C 2 A,B")[0].choices == ("C",)
    assert faults("Task,Time class,Small,Large,Pred / A,long,1,2, / B,short,3,4,A")[0].choices == ("Small", "Large")
    *_, question = faults("Task,Time,Pred / Fit,5, / Pack,3,Fit / , / Checked by,J. Doe,")
    assert (question.parameter, question.choices) == ("range", ("A1:C3",))
    (typo,) = faults("Task,Time,Pred / A,5, / B,3,A / , / C,soon,B / D,1,C / E,1,D")
    assert typo.row == 5


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Установить основание,Закрепить стойку"),
        ("cp1251", "Сборка,Упаковка"),
        ("cp932", "台座を置く,ソケットの配線"),
        ("cp932", "部品取付,検査"),
        ("cp1250", "Założyć podstawę,Przykręcić słupek"),
        ("cp1250", "Montaż,Włożyć"),
        ("cp1252", "Fissare l'unità,Controllo qualità"),
        ("cp1252", "Gehäuse prüfen,Füße"),
        ("cp1254", "Gövde montajı,Işık testi"),
        ("cp874", "ประกอบฐาน,ตรวจสอบ"),
        ("cp1258", "Lă\u0301p đê\u0301,Đóng gói"),
        ("gb18030", "安装底座,检查"),
        ("cp950", "安裝底座,檢查"),
        ("cp949", "받침대 조립,검사"),
    ],
)
def test_names_in_a_code_page_under_english_headers(encoding, names):
    first, second = names.split(",")
    assert read(f"Task,Name,Time,Pred / A,{first},5, / B,{second},3,A", encoding).encoding == encoding


@pytest.mark.parametrize(
    ("header", "encoding"),
    [("Attività;Durata (min);Precedenze", "cp1252"), ("งาน;เวลา (นาที);งานก่อนหน้า", "cp874")],
)
def test_italian_and_thai(header, encoding):
    reading = read(f"{header} / A;5; / B;3;A / C;2;B", encoding)
    assert (shown(reading), reading.product.time_unit) == (CHAIN, "min")


def test_a_refusal_names_the_sheet_that_may_be_the_wrong_one():
    with pytest.raises(InvalidFile, match='another sheet than "Notes"') as refused:
        read_product(workbook_of(Notes="Made by,Jo / For,Al", Tasks=TIMES), ReadOptions(sheet="Notes"))
    assert refused.value.faults[-1].choices == ("Tasks",)


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("Task,Min,Avg,Max,Pred / A,4,5,7, / B,2,3,4,A", ("Min", "Avg", "Max")),
        ("Task,Actual,Takt time,Pred / A,5,50, / B,3,50,A", ("Takt time", "Actual")),
        ("Task,Labour,Cure time,Pred / A,5,50, / B,3,90,A", ("Cure time", "Labour")),
        ("Task,Target time,Actual,Pred / A,5,6, / B,3,4,A", ("Target time", "Actual")),
        ("Task,Pcs/hr,Pred / A,200, / B,120,A", ("Pcs/hr",)),
    ],
)
def test_a_minimum_a_takt_a_target_a_wait_or_a_rate_is_not_taken_for_the_times(text, choices):
    (fault,) = faults(text)
    assert (fault.parameter, fault.choices) == ("time_column", choices)


@pytest.mark.parametrize(
    ("low", "high", "unit"), [("Min", "Max", "s"), ("Time min", "Time max", "s"), ("Min (min)", "Max (min)", "min")]
)
def test_min_beside_max_is_no_unit(low, high, unit):
    assert read(f"Task,{low},{high},Pred / A,4,7, / B,2,4,A", time_column=low).product.time_unit == unit


@pytest.mark.parametrize(("header", "warns"), [("Unit time", True), ("Sec each", True), ("Time", False)])
def test_a_quantity_beside_a_time_for_each_piece_is_pointed_out(header, warns):
    reading = read(f"Task,Qty,{header},Pred / A,1,5, / B,4,3,A / C,1,2,B", time_column=header)
    assert (shown(reading), warned(reading, '"Qty" states a factor')) == (CHAIN, warns)


def test_an_options_take_rate_is_pointed_out():
    reading = read("Task,Time,Take rate,Pred / A,5,1, / B,3,0.4,A / C,2,1,B")
    assert (shown(reading), warned(reading, '"Take rate" states a factor')) == (CHAIN, True)


def test_figures_right_under_tasks_that_go_by_their_names():
    reading = read(f"{NAMES} / Bottleneck,5 / Line efficiency,62.5% / No. of operators,4", order="free")
    assert shown(reading) == "Fit=5 Wire=3 Pack=2"
    assert warned(reading, '"Bottleneck" was read as a figure')


@pytest.mark.parametrize(
    "text",
    [
        "Task,Time,A,B,C,D1 / A,5,,1,, / B,3,,,1, / C,2,,,,1 / D,1,,,,",
        "Task,A1,B,C,D / Time,5,3,2,1 / A,,1,, / B,,,1, / C,,,,1 / D,,,,",
    ],
)
def test_a_slip_at_the_edge_of_a_matrix_is_pointed_out(text):
    assert warned(read(text), "is no task, so its marks were not read")


def test_a_time_before_and_after_an_improvement_is_no_precedence():
    text = "No,Process,Cycle time (s), / ,,Before,After / 1,Solder,40,32 / 2,Glue,25,20"
    assert shown(read(text, order="chain", time_column="Cycle time (s) After")) == "1=32 2=20<1"
    assert [fault.parameter for fault in faults(text, order="chain")] == ["time_column"]


@pytest.mark.parametrize(
    ("text", "product", "warning"),
    [
        ("Task,Sec / Station 1,8 / Fit,5 / Wire,3 / Station 2,2 / Pack,2", "Fit=5 Wire=3 Pack=2", "as a heading"),
        ("No,Task,Sec / ,Operator 1,8 / 1,Fit,5 / 2,Wire,3 / ,Operator 2,2 / 3,Pack,2", "1=5 2=3 3=2", "as a heading"),
        (f"{NAMES} / Normal time,10 / Allowance 10%,1 / Standard time,11", "Fit=5 Wire=3 Pack=2", "as a figure"),
        ("Task,Sec / Takt time,30 / Fit,5 / Wire,3", "Takt time=30 Fit=5 Wire=3", "may be a figure"),
    ],
)
def test_rows_that_were_worked_out_from_the_tasks(text, product, warning):
    reading = read(text, order="free")
    assert (shown(reading), warned(reading, warning)) == (product, True)


@pytest.mark.parametrize(
    "text",
    [
        "Process,Sec / Station 1,8 / Station 2,8 / Station 3,0",
        "Process,Sec / Station 1,8 / Glue,8 / Station 3,2",
        "id,name,time (s),predecessors / Station 1,,8, / Fit,,5, / Wire,,3,",
    ],
)
def test_tasks_that_are_called_stations_stay_tasks(text):
    assert len(read(text, order="free").product.tasks) == 3


def test_a_japanese_combination_table():
    (fault,) = faults("No.,作業内容,手作業,自動送り,歩行 / 1,取る,2,,2 / 2,旋盤,6,30,2", order="chain")
    assert fault.choices == ("手作業", "歩行")
