"""Results, drawings, comparisons and products as files."""

import csv
import io
import re
from urllib.parse import unquote
from xml.etree import ElementTree

import openpyxl
import pytest

from service.operations import exports
from service.operations.errors import NotFound
from tests.balancing.drawing.samples import groups, texts
from tests.balancing.formats.write.files import records
from tests.support.requests import car_job, chain, job

FILES = ("result.csv", "result.xlsx", "layout.svg", "loads.svg", "precedence.svg")


def fetch(api, path):
    reply = api.call("GET", f"/api/v1{path}")
    assert reply.status == 200, reply.body
    return reply


def sheets(api, path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(fetch(api, path).body))}


def test_the_spreadsheets_show_operators_and_moves(api, solved):
    request = job(chain(25.5, 4, 9), layout="straight", long_tasks="replicate", name="=Week 12")
    path = f"/jobs/{solved(request | {'baseline': {'stations': [['T1'], ['T2', 'T3']]}})['job_id']}"
    rows = list(csv.DictReader(io.StringIO(fetch(api, f"{path}/result.csv").body.decode("utf-8-sig"))))
    assert [(row["id"], row["operators"]) for row in rows] == [("T1", "3"), ("T2", "3"), ("T3", "1")]
    assert b";25,5;" in fetch(api, f"{path}/result.csv?decimal_mark=comma").body
    book = sheets(api, f"{path}/result.xlsx")
    summary = dict(row[:2] for row in book["Summary"])
    assert (summary["Line balance"], summary["Stations (N, counting operators)"]) == ("=Week 12", 4)
    assert [row[4] for row in book["Stations"]] == ["Operators", 3, 1]
    assert (book["Moves"][1:], len(book["Weights"])) == ([(1, "T2", None, "1", 2, 1)], 4)
    assert [row[-1] for row in book["Product"]] == ["current station", 1, 1, 2]
    assert b"3 operators" in fetch(api, f"{path}/layout.svg").body


def test_drawings_keep_markup_as_text_and_forbid_scripts(api, solved):
    job_id = solved(job({"tasks": [{"id": "<script>", "time": 1}]}))["job_id"]
    for name in FILES[2:]:
        reply = fetch(api, f"/jobs/{job_id}/{name}")
        assert reply.headers["Content-Type"].startswith("image/svg+xml")
        assert reply.headers["Content-Security-Policy"] == "default-src 'none'; sandbox"
        assert reply.headers["Content-Disposition"].startswith("inline;")
        drawing = ElementTree.fromstring(reply.body)
        assert "<script>" in "".join(drawing.itertext())
        assert not [element for element in drawing.iter() if "script" in element.tag]


def test_there_is_no_file_without_a_plan(make_api):
    api = make_api()
    comparison = api.post("/comparisons", job(), 202)
    assert "has a plan" in api.get(f"/comparisons/{comparison['id']}/result.xlsx", 409)["detail"]
    for name in FILES:
        assert "queued" in api.get(f"/jobs/{comparison['entries'][0]['job_id']}/{name}", 409)["detail"]
        api.get(f"/jobs/{comparison['id']}/{name}", 404)


def test_a_comparison_as_a_workbook(api, run_jobs):
    comparison = api.post("/comparisons", car_job(layout=None, layouts=["straight", "double_u"]), 202)
    run_jobs()
    rows = {row[0]: row[1:] for row in sheets(api, f"/comparisons/{comparison['id']}/result.xlsx")["Comparison"]}
    assert rows["Layout"] == ("straight", "double_u")
    assert (rows["Cycle time (s)"], rows["Change in stations"], rows["Best"]) == ((10, 10), (0, -1), ("no", "yes"))


def test_a_comparison_of_jobs_is_headed_by_their_settings(api, solved):
    job_ids = [solved(job(chain(4, 5), method=method))["job_id"] for method in ("weighted", "search")]
    comparison = api.post("/comparisons", {"job_ids": job_ids}, 202)
    assert sheets(api, f"/comparisons/{comparison['id']}/result.xlsx")["Comparison"][0][1:] == ("weighted", "search")


@pytest.mark.parametrize("file", ["tasks.csv", "tasks.xlsx"])
def test_a_product_imports_back_unchanged(api, file):
    product = chain(1.5, 0, 2, 3, prefix="=007; ", name="@灯", time_unit="min")
    product["tasks"][0] |= {"station": 1, "name": "-Total"}
    product["tasks"][3] |= {"station": 2}
    first = api.post("/products", product, 201)
    api.expect(200, "PUT", f"/products/{first['id']}", chain(9))
    again = api.post("/products/import", fetch(api, f"/products/{first['id']}/{file}?revision=1").body, 201)
    assert [again[field] for field in ("name", "time_unit", "tasks", "warnings")] == ["@灯", "min", first["tasks"], []]


@pytest.mark.parametrize(
    ("name", "saved_as"),
    [
        ("Week 12", "Week-12-tasks.csv"),
        ('../a"\r\nSet-Cookie: b;%0a', "a-Set-Cookie-b-0a-tasks.csv"),
        ("Gehäuse 台灯\u202e", "Gehäuse-台灯-tasks.csv"),
        ("灯" * 1000, "灯" * 60 + "-tasks.csv"),
    ],
    ids=["plain", "signs", "letters", "long"],
)
def test_a_download_is_named_safely(make_api, name, saved_as):
    api = make_api()
    product_id = api.post("/products", chain(1, name=name), 201)["id"]
    header = fetch(api, f"/products/{product_id}/tasks.csv").headers["Content-Disposition"]
    names = re.fullmatch(r"""attachment; filename="([\w.-]+)"(?:; filename\*=UTF-8''([\w.%-]+))?""", header, re.ASCII)
    assert unquote(names[2] or names[1]) == saved_as


def test_a_station_has_a_combination_chart_by_its_number(backend, solved):
    job_id = solved(job(chain(6, 7), layout="straight"))["job_id"]
    assert b"manual work 7 s" in exports.station_drawing(backend, job_id, 2).content
    for number in (0, 3):
        with pytest.raises(NotFound, match=f"no station {number}"):
            exports.station_drawing(backend, job_id, number)


def test_station_counts_as_a_chart_and_a_workbook(api, run_jobs):
    request = job(chain(4, 5, 6), layout="straight", cycle_time=None, rules={"apart": [["T1", "T2"]]})
    request |= {"station_counts": [1, 2, 3], "available_time": 600, "required_units": 60}
    path = f"/comparisons/{api.post('/comparisons', request, 202)['id']}"
    run_jobs()
    chart = fetch(api, f"{path}/chart.svg").body.decode()
    assert [texts(row) for row in groups(chart, "headcount")] == [["1", "Impossible"], ["2", "11", "54"]]
    assert [texts(row) for row in groups(chart, "least")] == [["3", "6", "100"]]
    assert texts(groups(fetch(api, f"{path}/chart.svg?demand=54").body.decode(), "least")[0])[0] == "2"
    rows = records(sheets(api, f"{path}/result.xlsx")["Headcounts"])
    assert [(row["Status"], row["Units"], row["Least for 60 units"]) for row in rows] == [
        ("impossible", None, None),
        ("succeeded", 54, None),
        ("succeeded", 100, "yes"),
    ]


def test_an_invalid_manual_job_has_every_file(api):
    request = job(chain(6, 7, 2), method="manual", plan={"stations": [["T1", "T2"]]})
    path = f"/jobs/{api.post('/jobs', request, 202)['id']}"
    for name in FILES[2:]:
        assert "In no station: T3" in texts(fetch(api, f"{path}/{name}").body.decode())
    assert [row["Kind"] for row in records(sheets(api, f"{path}/result.xlsx")["Violations"])] == ["missing", "overload"]
    assert b"task T3 is in no station" in fetch(api, f"{path}/result.csv").body


def test_the_best_of_simple_floors_is_the_one_with_the_fewest_shared_stations(api):
    line = {"product_id": api.post("/products", chain(3, 6, 3), 201)["id"]}
    plans = {"straight": [["T1", "T2"], ["T3"]], "u": [["T1", "T3"], ["T2"]]}
    for prefer, marks in (("even_loads", ("no", "yes")), ("simple_floor", ("yes", "no"))):
        request = {"lines": [line], "cycle_time": 10, "method": "manual", "prefer": prefer}
        ids = [api.submit(request | {"layout": layout, "plan": {"stations": plan}}) for layout, plan in plans.items()]
        path = f"/comparisons/{api.post('/comparisons', {'job_ids': ids}, 202)['id']}/result.xlsx"
        assert ("Best", *marks) in sheets(api, path)["Comparison"]
