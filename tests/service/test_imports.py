"""POST /products/import."""

import json
import random
from dataclasses import fields
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import pytest

from balancing.formats import ReadOptions

INPUTS = Path(__file__).parents[1] / "balancing" / "formats" / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))
PLAIN = (INPUTS / "plain.csv").read_bytes()
WORKBOOK = (INPUTS / "turkish.xlsx").read_bytes()
ALB = b"<number of tasks>\n2\n<cycle time>\n9\n<task times>\n1 4\n2 5\n<precedence relations>\n1,2\n<end>\n"
AS_CURL_SENDS = "application/x-www-form-urlencoded"


def send(api, data, status=201, media_type=AS_CURL_SENDS, **query):
    return api.post(
        f"/products/import?{urlencode(query, doseq=True)}", data, status, headers={"Content-Type": media_type}
    )


def send_form(api, parts, status=201, end=b"--cut--\r\n", **query):
    body = b"".join(
        f"--cut\r\nContent-Disposition: form-data; {naming}\r\n\r\n".encode() + data + b"\r\n" for naming, data in parts
    )
    return send(api, body + end, status, "multipart/form-data; boundary=cut", **query)


def test_every_expected_case(api):
    stored = 0
    for name, case in ((name, case) for name, cases in EXPECTED.items() for case in cases):
        data, query = (INPUTS / name).read_bytes(), dict(parse_qsl(case.get("query", "")))
        if "product" in case:
            product = api.get(f"/products/{send(api, data, **query)['id']}")
            tasks = {t["id"]: {"time": t["time"], "predecessors": sorted(t["predecessors"])} for t in product["tasks"]}
            assert {"time_unit": product["time_unit"], "tasks": tasks} == case["product"], name
            stored += 1
        else:
            said = " ".join(error["detail"] for error in send(api, data, 422, **query)["errors"])
            assert all(words in said for words in case["error_mentions"]), name
    assert len(api.get("/products")["items"]) == stored


def test_a_dry_run_says_the_same_and_stores_nothing(make_api):
    api = make_api()
    dry = send(api, ALB, 200, dry_run="true", name="Two")
    assert (dry["name"], dry["read"]["format"], dry["read"]["cycle_time"]) == ("Two", "alb", 9)
    assert api.get("/products")["items"] == []
    reply = api.call("POST", "/api/v1/products/import?name=Two", ALB)
    assert reply.headers["Location"] == f"/api/v1/products/{reply.json['id']}"
    assert reply.json | dict.fromkeys(("id", "revision", "created_at", "updated_at")) == dry


def test_a_form_names_the_product_after_its_file(make_api):
    api = make_api()
    part = ('name="file"; filename="plans/台灯 v2.xlsx"', WORKBOOK)
    assert send_form(api, [part])["name"] == "台灯 v2"
    assert send_form(api, [part], name="Lamp")["name"] == "Lamp"
    assert send_form(api, [('name="file"', WORKBOOK)])["tasks"] == send(api, WORKBOOK)["tasks"]


def test_the_precedences_can_be_a_second_file(api):
    tasks, arcs = ((INPUTS / "shop-floor" / name).read_bytes() for name in ("tasks-only.csv", "arcs.dot"))
    product = send_form(api, [('name="precedences"; filename="b.dot"', arcs), ('name="file"', tasks)])
    assert sorted(product["tasks"][3]["predecessors"]) == ["B", "C"]
    (error,) = send_form(api, [('name="file"', tasks), ('name="precedences"', b"A,B\nB,Z\nB,C")], 422)["errors"]
    assert (error["file"], error["row"], error["code"]) == ("precedences", 2, "file_unknown_task")


def test_repeated_parameters_and_the_mapping_sent_back(api):
    data = (INPUTS / "shop-floor" / "models.csv").read_bytes()
    first = send(api, data, model_column=["B", "C"])
    assert [model["name"] for model in first["models"]] == ["Desk", "Floor"]
    again = send(api, data, **first["read"]["mapping"])
    assert (again["tasks"], again["read"]["mapping"]) == (first["tasks"], first["read"]["mapping"])
    assert "only once" in send(api, data, 422, sheet=["a", "b"])["detail"]


def test_a_wrong_form_is_told_what_is_wrong(make_api):
    api, file = make_api(), ('name="file"; filename="a.csv"', PLAIN)
    assert "query string" in send_form(api, [file, ('name="sheet"', b"x")], 422)["detail"]
    assert "once" in send_form(api, [file, file], 422)["detail"]
    assert "no field" in send_form(api, [], 422)["detail"]
    assert "cut off" in send_form(api, [file], 422, end=b"")["detail"]
    assert "boundary" in send(api, PLAIN, 422, "multipart/form-data")["detail"]
    assert api.get("/products")["items"] == []


def test_an_ambiguity_is_answered_with_the_parameter_that_settles_it(make_api):
    api, data = make_api(), (INPUTS / "column-per-model.xlsx").read_bytes()
    (error,) = send(api, data, 422)["errors"]
    assert (error["sheet"], error["row"], error["column"]) == ("times", 1, "B")
    totals = [send(api, data, **{error["parameter"]: choice})["total_time"] for choice in error["choices"]]
    assert totals == [65.25, 130.5]


def test_every_option_is_a_parameter_and_no_other_is(make_api):
    api = make_api()
    described = api.call("GET", "/openapi.json").json["paths"]["/api/v1/products/import"]["post"]["parameters"]
    assert {each["name"] for each in described} == {"dry_run", *(field.name for field in fields(ReadOptions))}
    errors = send(api, PLAIN, 422, order="random", dry_run="perhaps", colour="red", name="a\0")["errors"]
    assert {error["pointer"] for error in errors} == {"/order", "/dry_run", "/colour", "/name"}


def test_a_saved_answer_imports_again(api):
    first = send(api, (INPUTS / "title-and-total.csv").read_bytes(), name="Lamp")
    for saved in (first, api.get(f"/products/{first['id']}")):
        for again in (send(api, json.dumps(saved).encode()), api.post("/products", saved, 201)):
            assert (again["name"], again["time_unit"], again["tasks"]) == ("Lamp", "min", first["tasks"])


@pytest.mark.parametrize(
    ("setting", "data", "status"),
    [
        ("max_tasks", PLAIN, 422),
        ("max_arcs", PLAIN, 422),
        ("max_time", PLAIN, 422),
        ("max_time", ALB, 422),
        ("max_time", b'{"tasks": [{"id": 1, "time": 2}]}', 422),
        ("max_body_mib", PLAIN + b"\n" * 2**20, 413),
    ],
    ids=["tasks", "arcs", "csv time", "alb time", "json time", "body"],
)
def test_a_limit_is_refused_by_its_name(make_api, setting, data, status):
    assert f"TAKTLINE_{setting.upper()}" in send(make_api(**{setting: 1}), data, status)["detail"]


def test_the_unpacked_size_is_a_setting(make_api):
    api = make_api(max_unpacked_mib=1)
    tasks = [{"id": number, "time": 1, "name": f"{number:1000}x".replace(" ", "y")[-1000:]} for number in range(1100)]
    workbook = api.call("GET", f"/api/v1/products/{api.post('/products', {'tasks': tasks}, 201)['id']}/tasks.xlsx").body
    assert "TAKTLINE_MAX_UNPACKED_MIB" in send(api, workbook, 422)["detail"]
    assert send(make_api(max_unpacked_mib=2), workbook)["task_count"] == 1100


def test_text_that_the_api_would_refuse_is_not_imported(make_api):
    api = make_api()
    errors = send(api, f"id,name,time,pred\n{'A' * 201},,1,\nB,{'b' * 1001},1,\n".encode(), 422)["errors"]
    assert [(error["row"], "longer than" in error["detail"]) for error in errors] == [(2, True), (3, True)]
    document = json.dumps({"tasks": [{"id": "A" * 201, "time": 1}]}).encode()
    assert send(api, document, 422)["errors"][0]["pointer"] == "/tasks/0/id"


def test_damaged_files_are_read_or_refused(api):
    generator, stored = random.Random(0), 0
    document = json.dumps({"name": "\\ud800", "tasks": [{"id": "\\u0000", "time": 1.5}]}).encode()
    texts = [(INPUTS / name).read_bytes() for name in ("chinese-gbk.csv", "unicode-text-utf16.txt")]
    for whole in (PLAIN, WORKBOOK, ALB, b"2\n4\n5\n1,2\n-1,-1\n", document, document.replace(b"\\\\", b"\\"), *texts):
        for _ in range(15):
            at = generator.randrange(len(whole))
            for data in (whole[:at], whole[:at] + generator.randbytes(2) + whole[at + 1 :]):
                reply = api.call("POST", "/api/v1/products/import", data)
                assert reply.status in (201, 422), data
                assert reply.status == 422 or data != whole[:at] or whole not in (WORKBOOK, document)
                stored += reply.status == 201
    assert len(api.get("/products?limit=200")["items"]) == stored
