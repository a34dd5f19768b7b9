import html
import re

import pytest

from tests.support.requests import car_job, chain, job
from tests.web.visitor import text_of


def listed(response):
    return re.findall(r'name="job" value="(.*?)"', response.text)


def test_the_history_filters_and_pages(api, visitor):
    ids = [api.submit(job(layout=layout)) for layout in ("u", "straight", "u", "u")]
    api.post(f"/jobs/{ids[1]}/cancel")
    first = api.get(f"/jobs/{ids[0]}")
    assert listed(visitor.get("/?status=cancelled&layout=&from=")) == [ids[1]]
    day, product = first["created_at"][:10], first["lines"][0]["product_id"]
    assert listed(visitor.get(f"/?product_id={product}&from={day}&to={day}")) == [ids[0]]
    assert "No job matches" in visitor.get("/?to=2001-01-01").text
    page = visitor.get("/?layout=u&limit=2")
    older = html.unescape(re.search(r'href="(.*?)" rel="next"', page.text)[1])
    assert (listed(page), listed(visitor.get(older))) == ([ids[3], ids[2]], [ids[0]])
    assert "Tick from 2" in visitor.post("/", {"job": ids[0]}, 422).text


def test_a_comparison_is_stopped_and_cancelled_as_a_whole(api, visitor, run_jobs):
    stopped, cancelled = (visitor.post("/example").location for _ in range(2))
    assert "No worker is running" in visitor.get(stopped).text
    assert all(product["name"].count("(made up)") == 1 for product in api.get("/products")["items"])
    visitor.post(f"{cancelled}/cancel")
    visitor.post(f"{stopped}/stop")
    run_jobs()
    visitor.get(f"{stopped}/progress", 204)
    assert "Best here" in visitor.get(stopped).text
    assert "Double U was cancelled" in text_of(visitor.get(cancelled))


def test_a_job_shows_operators_warnings_and_a_sought_cycle_time(api, visitor, run_jobs):
    two_paces = car_job(method="weighted", long_tasks="replicate")
    two_paces["lines"][1]["cycle_time"] = 5
    shared, sought = api.submit(two_paces), api.submit(job(cycle_time=None, station_count=1, method="weighted"))
    run_jobs()
    result, page = api.get(f"/jobs/{shared}/result"), text_of(visitor.get(f"/jobs/{shared}"))
    assert f"Operators {result['metrics']['stations']} In {len(result['stations'])} stations" in page
    assert f"need a buffer: {result['stations'][1]['label']}." in page and "10 s and 5 s" in page
    assert "no cycle time is shorter than 15 s" in text_of(visitor.get(f"/jobs/{sought}"))
    assert re.findall(r"(\d+) operators", text_of(visitor.get("/"))) == [str(result["metrics"]["stations"])]


@pytest.mark.parametrize(
    ("times", "long_tasks", "words"), [((25, 9), "replicate", "4 operators"), ((9, 9), "reject", "2 stations")]
)
def test_lists_tell_operators_from_stations(api, visitor, run_jobs, times, long_tasks, words):
    api.post("/comparisons", job(chain(*times), layouts=["straight"], long_tasks=long_tasks), 202)
    run_jobs()
    assert f"Straight · {words[0]} people" in text_of(visitor.get("/comparisons"))
    job_id = api.get("/jobs")["items"][0]["id"]
    assert f"Straight · {words} ·" in text_of(visitor.get(f"/jobs/{job_id}/again"))


def test_a_comparison_gives_the_change_of_a_sought_cycle_time(api, visitor, run_jobs):
    request = job(chain(4, 8, 4), cycle_time=None, station_count=2, layouts=["straight", "u"], method="weighted")
    comparison = api.post("/comparisons", request, 202)
    run_jobs()
    assert "Cycle time 12 s 8 s −33.3 %" in text_of(visitor.get(f"/comparisons/{comparison['id']}"))


def test_a_failed_job_says_why(api, visitor, run_jobs):
    tasks = [{"id": id, "time": 1} for id in "ABCDE"]
    ring = {"apart": [list(pair) for pair in ("AB", "BC", "CD", "DE", "EA")]}
    job_id = api.submit(job({"tasks": tasks}, cycle_time=None, station_count=2, rules=ring, method="weighted"))
    run_jobs()
    assert api.get(f"/jobs/{job_id}")["error"][:18] in text_of(visitor.get(f"/jobs/{job_id}"))


def test_a_large_job_has_small_pages_that_reach_every_row(api, visitor, run_jobs):
    job_id = api.submit(job(chain(*[6] * 1200), layout="straight", method="weighted"))
    run_jobs()
    path, product = f"/jobs/{job_id}", api.get("/products")["items"][0]["id"]
    assert len(visitor.get(path).text) < 100_000
    for address in (f"{path}/stations", f"{path}/weights", f"{path}/steps", f"/products/{product}"):
        last = visitor.get(f"{address}?page=5").text
        assert ">T1200<" in last and len(last) < 150_000
    runs = [visitor.get(f"{path}/sheets?page={number}").text for number in range(1, 9)]
    assert re.findall(r"<h2>Station (\d+)", "".join(runs)) == [str(number) for number in range(1, 1201)]
    visitor.get(f"{path}/sheets?page=9", 404)


def test_jobs_and_products_are_deleted(api, visitor):
    job_id = api.submit(job())
    product_id = api.get("/products")["items"][0]["id"]
    assert "Stop or cancel it first" in visitor.post(f"/jobs/{job_id}/delete", status=409).text
    visitor.post(f"/products/{product_id}/delete")
    assert "A deleted product" in visitor.get(f"/jobs/{job_id}/again").text
    visitor.post(f"/jobs/{job_id}/cancel")
    visitor.post(f"/jobs/{job_id}/delete")
    assert api.get("/jobs")["items"] == api.get("/products")["items"] == []


@pytest.mark.parametrize(
    ("path", "status"),
    [("/nowhere", 404), (f"/jobs/{'0' * 36}", 404), ("/?from=soon", 422), ("/?product_id=%00", 422), ("/example", 405)],
)
def test_a_browser_gets_its_errors_as_pages(api, visitor, path, status):
    assert f"Error {status}" in visitor.get(path, status).text
    assert api.call("GET", path).json["status"] == status


def test_the_api_reference_that_the_pages_link_to_opens(visitor):
    assert "swagger-ui" in visitor.get("/docs").text


def test_a_query_that_is_not_text_is_refused(visitor):
    response = visitor.client.get("/", headers={"Accept": "text/html"}, environ_overrides={"QUERY_STRING": "to=\xff"})
    assert (response.status_code, response.mimetype) == (400, "text/html")
