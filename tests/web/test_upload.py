"""The upload page, as a browser without scripts uses it."""

import html
import io
import re
from pathlib import Path

import pytest

from tests.support.requests import chain
from tests.web.visitor import Visitor, error_at, form_fields, text_of, workbook

UPLOAD = "/products/upload"
INPUTS = Path(__file__).parents[1] / "balancing" / "formats" / "inputs"


def send(visitor, content, status=200, path=UPLOAD):
    return visitor.post(path, {"file": (io.BytesIO(content), "Lamp.csv")}, status)


def change(visitor, page, status=200, path=UPLOAD, **changes):
    """`role_B` stands for the field `role-B`."""
    changes = {re.sub("^role_", "role-", name): value for name, value in changes.items()}
    return visitor.post(path, form_fields(page) | changes, status)


def answer(visitor, page, label):
    """Picks the answer with this label, in a question or in a warning."""
    found = re.search(rf'name="answer[-\d]*" value="([^"]*)"[^>]*>\s*(?:<span><strong>)?{label}<', page.text)
    return change(visitor, page, answer=html.unescape(found[1]))


def saved(api, visitor, page, **changes):
    return api.get(change(visitor, page, 303, action="save", **changes).location.partition("?")[0])


def tasks(product):
    return " ".join(f"{task['id']}={task['time']}<{'+'.join(task['predecessors'])}" for task in product["tasks"])


def test_one_question_after_another_is_settled_without_the_file(api, visitor):
    page = send(visitor, workbook(["Task", "Time\nsmall", "Time\nlarge"], ["A", 1, 7], ["B", 2, 8]))
    assert "Column of times" in text_of(page) and "time_column" not in text_of(page)
    page = answer(visitor, answer(visitor, page, "Time large"), "Each task follows the one above")
    assert api.get("/products")["items"] == []
    product = saved(api, visitor, page, name="Large lamp")
    assert (product["name"], tasks(product)) == ("Large lamp", "A=7< B=8<A")


@pytest.mark.parametrize(("label", "expected"), [("These are models", "A=4< B=4<A"), ("Add them up", "A=8< B=8<A")])
def test_several_times_can_be_models_or_parts(api, visitor, label, expected):
    page = send(visitor, b"Task,Small (s),Large (s),Pred\nA,1,7,\nB,,8,A\n")
    assert tasks(saved(api, visitor, answer(visitor, page, label))) == expected


def test_a_warning_offers_its_remedy(api, visitor):
    page = answer(visitor, send(visitor, b"id,time,predecessors\nA,1,\nB,2,\n"), "Each task follows the one above")
    assert tasks(saved(api, visitor, page)) == "A=1< B=2<A"


def test_roles_and_rows_are_corrected_and_the_corrections_add_up(api, visitor):
    page = send(visitor, b"Task,Time,Pred,Walk,Old\nA,1,,3,9\nB,2,A,4,9\nC,5,,1,9\nTotal,8,,,\n")
    assert (form_fields(page)["role-D"], form_fields(page)["row"]) == (["attribute"], ["2", "3", "4"])
    page = change(visitor, page, role_D="added_time")
    page = change(visitor, page, row=["2", "3", "5"])
    page = change(visitor, page, role_E="unused")
    product = saved(api, visitor, page)
    assert (tasks(product), "attributes" in product["tasks"][0]) == ("A=4< B=6<A Total=8<", False)
    assert "3 tasks, 8 s in all" in text_of(change(visitor, page, action="reset"))


def test_another_range_forgets_the_roles_of_the_last(api, visitor):
    page = send(visitor, b"Task,Time,Pred,,Task,Time,Pred\nA,1,,,A,5,\nB,2,A,,B,6,A\n")
    page = change(visitor, change(visitor, page, range="A1:C3"), role_C="unused")
    assert tasks(saved(api, visitor, change(visitor, page, range="E1:G3"))) == "A=5< B=6<A"


def test_a_matrix_can_be_made_the_stations(api, visitor):
    page = send(visitor, b"Task,Time,1,2,3\n1,5,,x,\n2,3,,,x\n3,2,,,\n")
    page = change(visitor, page, role_D="station", role_E="added_station")
    product = saved(api, visitor, answer(visitor, page, "Any order will do"))
    assert (tasks(product), [task.get("station") for task in product["tasks"]]) == ("1=5< 2=3< 3=2<", [2, 3, None])


def test_blocks_can_be_one_table(api, visitor):
    page = answer(visitor, send(visitor, b"Task,Time,Task,Time\nPick,1,Test,3\nFit,2,Pack,4\n"), "They are one table")
    assert saved(api, visitor, answer(visitor, page, "Any order will do"))["total_time"] == 10


def test_a_second_file_travels_with_the_form(api, visitor):
    page = change(visitor, send(visitor, b"id,time\nA,1\nB,2\n"), precedences=(io.BytesIO(b"B -> A"), "arcs.txt"))
    assert tasks(saved(api, visitor, change(visitor, page, time_unit="s"))) == "A=1<B B=2<"
    assert "No precedences were found" in text_of(change(visitor, page, action="forget"))


def test_a_changed_option_is_shown_before_it_is_saved(api, visitor):
    page = send(visitor, b"Cycle time,5\n\nid,time (s),predecessors\nA,60,\nB,120,A\n")
    page = change(visitor, page, action="save", time_unit="min")
    assert "3 min in all" in text_of(page)
    assert form_fields(page)["cycle_time"] == ["0.083333"]
    assert api.get("/products")["items"] == []


def test_a_cycle_time_starts_the_balance_at_once(api, visitor):
    page = send(visitor, b"id,time,predecessors\nA,1,\nB,2,A\n")
    change(visitor, page, 303, action="save", cycle_time="2,5")
    assert {job["cycle_time"] for job in api.get("/jobs")["items"]} == {2.5}


def test_a_file_becomes_the_next_revision_with_its_models(api, visitor):
    path = "/products/" + api.post("/products", chain(4, name="Desk"), 201)["id"]
    content = b"id,model: S (share 1),model: L (share 3),predecessors\nA,1,5,\nB,2,2,A\n"
    change(visitor, send(visitor, content, path=f"{path}/upload"), 303, f"{path}/upload", action="save")
    assert [api.get(path)[name] for name in ("name", "revision", "total_time")] == ["Desk", 2, 6]
    assert "earlier revision" in visitor.get(f"{path}?revision=1").text


def test_a_bad_file_has_all_its_errors_named_and_marked(visitor):
    page = send(visitor, b"id,time,predecessors\nA,1,\nB,soon,A\nC,3,Z\n", 422)
    assert "Cell B3" in text_of(page) and "Save the product" not in text_of(page)
    assert re.findall(r'data-cell="(\w+)" class="[^"]*fault', page.text) == ["B3", "C4"]
    assert "file is empty" in text_of(send(visitor, b"", 422))
    assert "Choose a file" in error_at(visitor.post(UPLOAD, {}, 422), "file")
    for damage in ({"file_content": "é"}, {"seen": "[1]"}, {"shown": '{"range": 1}'}, {"answer": "{"}):
        change(visitor, page, 400, **damage)


@pytest.mark.slow
def test_every_sample_is_drawn_and_reads_the_same_after_a_round_of_the_form(visitor):
    for path in sorted(path for path in INPUTS.rglob("*.*") if path.suffix != ".json"):
        data = {"file": (io.BytesIO(path.read_bytes()), path.name), "seen": "{}"}
        page = visitor.post(UPLOAD, data, 200)
        assert "data-cell" in page.text and text_of(change(visitor, page)) == text_of(page), path.name


def test_a_long_table_shows_its_ends_and_its_faults(visitor):
    rows = "".join(f"{number},{'soon' if number == 500 else 1},\n" for number in range(1, 1001))
    page = send(visitor, f"id,time,pred\n{rows}".encode(), 422)
    listed = form_fields(page)["row"]
    assert len(listed) < 200 and {"2", "501", "1001"} <= set(listed)
    assert "999 tasks" in text_of(change(visitor, page, row=[row for row in listed if row != "501"]))


def test_a_file_just_under_the_limit_can_be_saved(make_api):
    visitor = Visitor(make_api(max_body_mib=1).app)
    page = send(visitor, b'{"tasks": [{"id": "A", "time": 1}]}'.ljust(2**20))
    change(visitor, page, 303, action="save")
    assert "limit of 1 MiB" in text_of(change(visitor, page, 413, file_content="QUFB" * 2**19))
