"""Task tables as factories, textbooks and other programs write them."""

import pytest

from balancing.formats import InvalidFile, ReadLimits, read_product
from tests.support.tables import faults, read, shown

LETTERS = "A=5 B=3.5<A C=2<A+B"
NUMBERS = "1=5 2=3.5<1 3=2<1+2"


@pytest.mark.parametrize(
    ("header", "unit", "code_page"),
    [
        ("Task No.;Task name;Task time (sec);Immediate predecessor(s)", "s", "cp1252"),
        ("Work element;Description;Performance time (minutes);Must follow", "min", "cp1252"),
        ("SL;Operation;SMV;Preceded by", "min", "cp1252"),
        ("task_id;task_name;duration_min;depends_on", "min", "cp1252"),
        ("TaskID;TaskName;TimeSec;Preds", "s", "cp1252"),
        ("#;Activity;Std. time;Precedence", "s", "cp1252"),
        ("Op;Operation name;Cycle time [s];Previous op", "s", "cp1252"),
        ("ID;Name;Std time (h);Tasks that must precede", "h", "cp1252"),
        ("i;Element;ti;IP", "s", "cp1252"),
        ("序号;工序名称;标准工时（秒）;紧前工序", "s", "gbk"),
        ("工序号;作业内容;时间/min;前置任务", "min", "gbk"),
        ("編號;作業名稱;時間(分);先行作業", "min", "cp950"),
        ("Nr.;Arbeitsgang;Bearbeitungszeit in Minuten;Direkte Vorgänger", "min", "cp1252"),
        ("AVO;Tätigkeit;te [min];Vorgaenger", "min", "cp1252"),
        ("N°;Désignation;Durée (mn);Tâches antérieures", "min", "cp1252"),
        ("Tâche;Libellé;Temps opératoire en secondes;Antécédents", "s", "cp1252"),
        ("Nº;Descripción de la tarea;Tiempo estándar (seg);Tareas precedentes", "s", "cp1252"),
        ("Actividad;Nombre;Duración (horas);Predecesoras", "h", "cp1252"),
        ("Operação;Descrição;Tempo padrão (min);Precedência", "min", "cp1252"),
        ("İş Öğesi No;İşlem Adı;Standart Süre (sn);Öncül İşler", "s", "cp1254"),
        ("GÖREV;AÇIKLAMA;SÜRE (DK);ÖNCELİK İLİŞKİLERİ", "min", "cp1254"),
        ("No;Elemen Kerja;Waktu Baku (detik);Elemen Pendahulu", "s", "cp1252"),
        ("Operasi;Uraian;Waktu Siklus (menit);Operasi Sebelumnya", "min", "cp1252"),
        ("공정번호;공정명;소요 시간(초);직전 선행 공정", "s", "cp949"),
        ("과업;내용;시간;선행과업", "s", "cp949"),
    ],
)
def test_headers_in_nine_languages_and_their_encodings(header, unit, code_page):
    for encoding in (code_page, "utf-8", "utf-8-sig", "utf-16", "utf-16-be"):
        reading = read(f"{header} / 1;Fit base;5; / 2;Mount;3,5;1 / 3;Pack;2;1,2", encoding)
        assert (shown(reading), reading.product.time_unit) == (NUMBERS, unit)
        assert reading.product.tasks[0].name == "Fit base"
        assert list(reading.columns.values()) == [header.split(";")[index] for index in (0, 2, 1, 3)]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Gehäuse prüfen", "cp1252"),
        ("Inspeção", "cp1252"),
        ("Bağlantı", "cp1254"),
        ("安装底座测试", "gbk"),
        ("流柏皆即", "gbk"),
        ("나사 체결 검사", "cp949"),
        ("받침대 조립", "cp949"),
    ],
)
def test_a_code_page_with_plain_headers_is_guessed_aloud(name, encoding):
    reading = read(f"id,name,time,predecessors / A,{name},5,", encoding)
    assert reading.product.tasks[0].name == name
    assert "encoding" in reading.warnings[0]


def test_the_encoding_can_be_given():
    assert read("id,name,time,pred / A,Сборка,5,", "cp1251", encoding="cp1251").product.tasks[0].name == "Сборка"


@pytest.mark.parametrize(
    "cell",
    [
        "A,B",
        "A, B,",
        "A B",
        "A/B",
        "A+B",
        "A & B",
        "A and B",
        "a und b",
        "A、B",
        "A和B",
        "A-B",
        "['A', 'B']",
        "(A,B)",
        "A\nB",
        "A|B",
        "Ａ，Ｂ",
        "Task A, Task B",
    ],
)
def test_list_separators(cell):
    assert shown(read(f'task;time;pred / A;5; / B;3.5;A / C;2;"{cell}"')) == LETTERS


@pytest.mark.parametrize(
    "cell", ["", "-", "—", "0", "0.0", "None", "N/A", "无", "keine", "Tidak ada", "없음", "[]", "/"]
)
def test_ways_to_write_none(cell):
    assert shown(read(f"task;time;pred / 1;5;{cell} / 2;3.5;1.0 / 3;2;1,2")) == NUMBERS


def test_a_task_called_zero_or_none_is_a_task():
    assert shown(read("task,time,pred / 0,1, / none,2,0 / 5,3,none")) == "0=1 none=2<0 5=3<none"


@pytest.mark.parametrize(
    "text",
    [
        "sep=; / task;time;pred / A;5; / B;3,5;A / C;2;A,B",
        "task,time,pred / A,5 / B,3.5,A / C,2,A,B",
        'task, time, pred / A, 5, / B, 3.5, A / C, 2, "A, B"',
        "task,time,Pred 1,Pred 2 / A,5,, / B,3.5,A, / C,2,A,B",
        "task,time,pred,successors / A,5,,B C / B,3.5,A,C / C,2,A B,",
        ",task,time,pred / 0,A,5, / 1,B,3.5,A / 2,C,2,A B",
        "| Task | Time | Pred | / |---|---|---| / | A | 5 | - | / | B | 3.5 | A | / | C | 2 | A, B |",
        "Task,A,B,C / Time,5,3.5,2 / Predecessors,-,A,A B",
        "Task,Time,Predecessors / ,(s), / A,5, / B,3.5,A / C,2,A B",
        "Line balancing task times,, / Operation:,Lamp,Time:,08:00 / ,, / Task,Time,Pred / A,5, / B,3.5,A / C,2,A B",
        "Task,Time,Pred / Sub-assembly,, / A,5, / B,3.5,A / Subtotal,8.5, / Task,Time,Pred / C,2,A B / Total,10.5,",
        "Task,Time,Pred / A,5, / B,3.5,A / C,2,A B / ,10.5, / ,, / Prepared by,J. Doe, / Stations needed,3,",
        "Task,Time,Pred / A,5, / B,3.5,A / C,2,A B / Total work content,10.5, / Source: our own study,,",
        "Task,Time,Pred,Cost,Number of followers,Start time / A,5,,7,2,0 / B,3.5,A,8,1,5 / C,2,A B,9,0,8.5",
        "Task,Time,Pred / ,-, / A,5, / B,3.5,A / C,2,A B",
        "C,B,A,Time,Task / 1,1,0,5,A / 1,0,0,3.5,B / 0,0,0,2,C",
        "Task,Unit time,Time unit,Prec. / A,5,s, / B,3.5,s,A / C,2,s,A B / ,Σ = 10.5,,",
        "Task,Time / A,5 / B,3.5 / C,2 / , / From,To / A,B / A,C / B,C",
        "Task,Time,,From,To / A,5,,A,B / B,3.5,,A,C / C,2,, / ,,,B,C",
        "Task,Time,Pred / A,5, / B,3.5,A / C,2,A B / ,, / Station,Tasks,Load / 1,A B,8.5 / 2,C,2",
        "Task,Time,A,B,C / A,5,,x,x / B,3.5,,,x / C,2,,,",
        "Task,A,B,C,Time / A,0,1,1,5 / B,-1,0,1,3.5 / C,-1,-1,0,2 / Total,,,,10.5",
        "Task,Time,Pred / A,5 s, / B,3.5sec,A / C,0:00:02,A B",
        "Task,Time,Unit,Pred / A,5,s, / B,3500,ms,A / C,2,s,A B",
    ],
)
def test_shapes_of_table(text):
    assert shown(read(text)) == LETTERS


def test_names_can_be_the_ids():
    text = "No,Operation,Time,After / 1,Fit base,5, / 2,Total check,3,fit base / 3,Pack,2,Fit base and Total check"
    assert shown(read(text)) == "Fit base=5 Total check=3<Fit base Pack=2<Fit base+Total check"


@pytest.mark.parametrize("last", ["D", "Pack all", "总装"])
def test_a_last_task_without_links_is_kept(last):
    assert shown(read(f"Task,Time,Pred / A,5, / B,3,A / {last},8,")) == f"A=5 B=3<A {last}=8"


def test_a_task_may_be_named_like_a_figure():
    assert shown(read("Operation,Time / Cut,5 / Output,4", order="free")) == "Cut=5 Output=4"


def test_a_doubtful_row_with_a_number_is_warned_about():
    reading = read("Task,Time,Pred / A,5, / B,3,A / ,, / Spare parts,4,")
    assert shown(reading) == "A=5 B=3<A"
    assert reading.warnings[0].startswith('row 5: "Spare parts"')
    assert "differs" in read("Task,Time,Pred / A,5, / B,3,A / Total,9,").warnings[0]


@pytest.mark.parametrize(
    ("text", "row", "column"),
    [
        ("Task,Time,Pred / A,5, / B,3,A / C,,", 4, "B"),
        ("Task,Time,Pred / A,5, / B,3,A / ,, / C,?,", 5, "B"),
        ("Task,Time,Pred / A,5, / B,3,A / Total,8, / C,,B", 5, "B"),
        ("Task,Time,Pred / A,5, / B,3,A / Pack,tbd,B", 4, "B"),
        ("Task,Time,Pred / A,5, / ,3,A / C,2,A", 3, "A"),
        ("Task,Time,Pred / Cut,5, / Sew,, / Pack,2,Cut", 3, "B"),
        ("Task,Time,Pred / A,-5, / B,3,A", 2, "B"),
        ("Task,Time,Pred / A,5-6, / B,3,A", 2, "B"),
        ("Task,Time,Pred / A,NaN, / B,3,A", 2, "B"),
        ("Task,Time,Pred / A,1e30, / B,3,A", 2, "B"),
        ("Task,Time,Pred / A,0.00000001, / B,3,A", 2, "B"),
        ("Task,Time,Pred / 1,5, / 2,3,1 / 3,2,1.2", 4, "C"),
        ("Task,Time,Pred / 1,5, / 2,3,1 / 3,2,02-Jan", 4, "C"),
        ("Task,Pred,Time / A,,5 / B,A,3,5", 3, "D"),
        ("Task,Time,A,B / A,5,0,7 / B,3,0,0", 2, "D"),
        ('Task,Time,Pred / A,5, / "B,3,A / C,2,B', 3, None),
        ("Task,Time,Pred / A\0,5,", 2, None),
    ],
)
def test_a_faulty_row_is_named_and_never_dropped(text, row, column):
    assert [(fault.row, fault.column) for fault in faults(text)] == [(row, column)]


def test_all_faults_come_at_once():
    found = faults("id,time,pred / A,x,C / B,2,Z / C,3,A / B,1,")
    assert [(fault.row, fault.column) for fault in found] == [(2, "B"), (2, "C"), (3, "C"), (5, "A")]
    assert "A -> C -> A" in found[1].detail
    assert {fault.parameter for fault in faults("Task,Old time,New time / A,1,2")} == {"time_column", "order"}


@pytest.mark.parametrize(
    ("text", "parameter", "answers"),
    [
        ("Task;Time;Pred / A;1,250;", "decimal_mark", {"point": "A=1250", "comma": "A=1.25"}),
        ("Task;Time;Pred / A;1.250;", "decimal_mark", {"point": "A=1.25", "comma": "A=1250"}),
        ("Task,Time / A,1 / B,2", "order", {"chain": "A=1 B=2<A", "free": "A=1 B=2"}),
        ("Task,Time,Pred / A,2 min, / B,3,A", "time_unit", {"s": "A=120 B=3<A", "min": "A=2 B=3<A", "h": None}),
        ("Task,Time,A,B / A,1,0,0 / B,2,1,0", "matrix", {"row_first": "A=1<B B=2", "column_first": "A=1 B=2<A"}),
        (
            "Task,Time,Pred / 1,1, / 2,1, / 3,1, / 4,1,1-3",
            "dash",
            {"list": "1=1 2=1 3=1 4=1<1+3", "range": "1=1 2=1 3=1 4=1<1+2+3"},
        ),
        (
            "Task,Seq,Time,Pred / 2,1,5, / 1,3,3, / 3,2,2,1",
            "id_column",
            {"Task": "2=5 1=3 3=2<1", "Seq": "1=5 3=3 2=2<1"},
        ),
        (
            "Task,Time,Pred,Next / A,1,,C / B,1,A, / C,1,,",
            "predecessors_column",
            {"Pred": "A=1 B=1<A C=1", "Next": "A=1 B=1 C=1<A"},
        ),
    ],
)
def test_each_ambiguity_has_a_parameter_that_settles_it(text, parameter, answers):
    (fault,) = faults(text)
    assert (fault.parameter, fault.choices) == (parameter, tuple(answers))
    for choice, expected in answers.items():
        assert expected is None or shown(read(text, **{parameter: choice})) == expected


def test_columns_without_a_known_header_are_given_by_name_or_letter():
    assert {fault.parameter for fault in faults("1,5, / 2,3.5,1 / 3,2,1 2")} == {"id_column", "time_column"}
    assert shown(read("1,5, / 2,3.5,1 / 3,2,1 2", id_column="A", time_column="B", predecessors_column="c")) == NUMBERS
    assert shown(read("Krok,Czas,Przed / A,5, / B,3.5,A / C,2,A B", predecessors_column="Przed")) == LETTERS
    assert faults("Task,Time / A,1", time_column="Zeit")[0].choices == ("Time",)


@pytest.mark.parametrize(
    ("header", "cell", "time", "unit"),
    [
        ("Time", ".19", "0.19", "s"),
        ("Time", "1.5 min", "1.5", "min"),
        ("Time", "1 min 30 s", "90", "s"),
        ("Time", "1分30秒", "90", "s"),
        ("Time", "1:40", "100", "s"),
        ("Time (h:mm:ss)", "0:01:05", "65", "s"),
        ("Time (min:sec)", "1:05", "65", "s"),
        ("Time (hh:mm)", "1:40", "6000", "s"),
        ("Time (min)", "0:01:30", "1.5", "min"),
        ("Time (min)", "30 s", "0.5", "min"),
        ("Time (TMU)", "100", "3.6", "s"),
        ("Temps (1/100 min)", "50", "30", "s"),
        ("Time", "1.234,5", "1234.5", "s"),
        ("Time", "1,234.5", "1234.5", "s"),
        ("Time", "1\u202f234,5", "1234.5", "s"),
        ("Time", "１２", "12", "s"),
        ("Time", "1.2E+1", "12", "s"),
    ],
)
def test_times(header, cell, time, unit):
    reading = read(f"Task;{header};Pred / A;{cell};")
    assert (shown(reading), reading.product.time_unit) == (f"A={time}", unit)


def test_the_unit_option_names_bare_numbers_and_converts_others():
    assert shown(read("Task,Time,Pred / A,2,", time_unit="min")) == "A=2"
    assert shown(read("Task,Time (min),Pred / A,2,", time_unit="s")) == "A=120"
    assert read("All times in minutes / Task,Time,Pred / A,2,").product.time_unit == "min"
    assert faults("Task,Time,Pred / A,2,", time_unit="days")[0].parameter == "time_unit"


@pytest.mark.parametrize(
    "text",
    [
        "Cycle time,30 / Task,Time,Pred / A,5, / B,3,A",
        "Takt time (min): 0.5 / Task,Time,Pred / A,5, / B,3,A",
        "Task,Time,Pred / A,5, / B,3,A / Cycle time,30,",
        "Task,Time,Pred,Takt / A,5,,30 / B,3,A,30",
    ],
)
def test_a_sheet_can_state_the_cycle_time(text):
    reading = read(text)
    assert (shown(reading), reading.cycle_time, reading.product.time_unit) == ("A=5 B=3<A", 30, "s")


@pytest.mark.parametrize(
    "header",
    [
        "Current station",
        "Workstation No.",
        "Station ID",
        "工位号",
        "Arbeitsstation",
        "Poste actuel",
        "Estación",
        "Posto de trabalho",
        "İş İstasyonu",
        "Stasiun Kerja",
        "현재 작업장",
    ],
)
def test_a_station_column_is_neither_the_id_nor_the_time(header):
    reading = read(f"{header},Krok,Czas,Pred / 1,1,5, / 2,2,3.5,1 / 4,3,2,1 2")
    assert shown(reading) == NUMBERS
    assert [task.station for task in reading.product.tasks] == [1, 2, 4]
    assert shown(read(f"{header},Operation,Time / 1,Cut,5 / 2,Sew,3", order="free")) == "Cut=5 Sew=3"
    assert faults(f"Task,{header},Pred / A,1, / B,2,A")[0].parameter == "time_column"


@pytest.mark.parametrize(
    ("cells", "stations", "warned"),
    [
        (["WS-02", "", "ws 3"], [2, None, 3], False),
        (["Press", "Weld", "Press"], [1, 2, 1], True),
        (["1", "2/3", "4"], [1, None, 4], True),
    ],
)
def test_station_labels(cells, stations, warned):
    reading = read("Task,Time,Pred,Station / A,1,,{} / B,1,A,{} / C,1,B,{}".format(*cells))
    assert ([task.station for task in reading.product.tasks], bool(reading.warnings)) == (stations, warned)


@pytest.mark.parametrize(
    ("limits", "words"),
    [(ReadLimits(tasks=2), "2 tasks"), (ReadLimits(arcs=2), "2 arcs"), (ReadLimits(largest_time=4), "limit of 4")],
)
def test_limits_are_named(limits, words):
    with pytest.raises(InvalidFile, match=words):
        read_product(b"Task,Time,Pred\nA,5,\nB,3,A\nC,2,A B", limits=limits)
