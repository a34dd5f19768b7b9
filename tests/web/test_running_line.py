"""Today's line, the standard, staffing, blame and crews, as a browser without scripts uses them."""

import io
import re

import pytest

from tests.support.requests import chain, job
from tests.web.visitor import error_at, form_fields, text_of

MATRIX = b"Name,Overlock,SNLS\nAna,100%,\nBo,,100%\nCy,50%,50%\n"


def product(*times):
    """Two tasks to a station today."""
    tasks = chain(*times)["tasks"]
    return {"name": "Lamp", "tasks": [task | {"station": index // 2 + 1} for index, task in enumerate(tasks)]}


@pytest.fixture
def lamp(api):
    """At 10 s its first station is overloaded, and one move clears that."""
    return api.post("/products", product(6, 5, 2, 2, 2, 2), 201)["id"]


@pytest.fixture
def today(visitor, lamp):
    fields = form_fields(visitor.get(f"/products/{lamp}"), "/new")
    return visitor.post("/new", fields | {"cycle_time": "10", "action": "keep"}).location


@pytest.fixture
def run(visitor, run_jobs):
    def run(address, fields=None):
        location = visitor.post(address, fields).location
        run_jobs()
        return visitor.get(location)

    return run


def link(page, words):
    return re.search(f'href="([^"]*)">{words}', page.text)[1].replace("&amp;", "&")


def test_todays_line_is_kept_with_its_faults_and_rebalanced_at_its_headcount(visitor, today, run):
    page = visitor.get(today)
    assert "does not work as it stands: 1 fault" in text_of(page)
    assert "this plan has faults" in text_of(visitor.get(f"{today}/sheets"))
    mended = run("/new", form_fields(visitor.get(link(page, "Rebalance<")), "/new"))
    text = text_of(mended)
    for words in ("With at most 3 stations, no plan needs fewer than 1 move", "People 3 3 Largest load 11 s 9 s"):
        assert words in text
    assert "Faults 1 0" in text and "Moved from station 1" in text
    assert text.index("Load chart") < text.index("Before and after")
    assert visitor.get(f"{mended.request.path}/before.svg").mimetype == "image/svg+xml"
    visitor.get(f"{today}/before.svg", 404)
    assert f'action="{today}/mend"' in page.text and "/mend" not in mended.text
    assert "People 3 3 Largest load 11 s 9 s" in text_of(run(f"{today}/mend"))


def test_a_change_names_the_station_that_closes_and_is_weighed_against_todays_line(visitor, lamp, run):
    fields = {"product_1": lamp, "layouts": "straight", "cycle_time": "11", "baseline": "current", "held_count": "2"}
    today = visitor.post("/new", fields | {"action": "keep"}).location
    fewer = run("/new", fields)
    assert re.search("Station [23] closes. 2 tasks change", text_of(fewer))
    compared = run("/", {"job": [address.rpartition("/")[2] for address in (fewer.request.path, today)]})
    assert re.search("Against “By hand”, “at most 2 stations” has 1 person fewer.*cost of 2 moved", text_of(compared))


def test_a_range_of_headcounts_shows_people_against_moves(visitor, lamp, run):
    fields = {"product_1": lamp, "layouts": "straight", "cycle_time": "10", "baseline": "current", "held_count": "1-4"}
    page = run("/new", fields)
    assert re.search("1 person Impossible .*2 people Impossible .*3 people 1 .*4 people .*1 ", text_of(page))
    assert form_fields(visitor.get(link(page, "Change the settings")), "/new")["held_count"] == ["1, 2, 3, 4"]
    assert text_of(visitor.get("/")).count("Failed proved impossible") == 2


def test_a_staffing_table_marks_the_least_headcount_for_a_demand(api, visitor, run):
    product_id = api.post("/products", chain(*[30] * 6), 201)["id"]
    fields = {"goal": "staffing", "units": "400", "shift": "7.5 h", "breaks": "30", "product_1": product_id}
    page = run("/new", fields | {"layouts": ["straight", "u"]})
    text = text_of(page)
    assert "3 people can build 400 units in 7 h of work" in text
    assert "2 people 90 s 280" in text and "3 people The least for the demand 60 s 420" in text
    assert "4 people 3 are enough 60 s 420" in text
    assert visitor.get(re.search(r'<img src="(/api[^"]*)"', page.text)[1]).mimetype == "image/svg+xml"
    again = run("/new", form_fields(visitor.get(link(page, "Change the settings")), "/new"))
    assert text_of(again).partition("UTC")[2] == text.partition("UTC")[2]


def test_the_standard_starts_new_jobs_is_outdated_by_a_change_and_is_mended(api, visitor, lamp, run):
    fields = {"product_1": lamp, "layouts": "straight", "cycle_time": "12", "max_utilisation": "95"}
    address = visitor.post("/new", fields | {"action": "keep"}).location
    assert "This plan is the standard" in text_of(run(f"{address}/standard"))
    assert "Lamp The standard" in text_of(visitor.get("/"))
    assert "standard" in text_of(visitor.post(f"{address}/delete", status=409))
    started = form_fields(visitor.get(f"/new?product_1={lamp}"), "/new")
    assert {name: started[name][0] for name in (*fields, "baseline")} == fields | {"baseline": "standard"}
    assert form_fields(visitor.get(f"/new?product_1={lamp}&afresh=1"), "/new")["cycle_time"] == [""]

    api.expect(200, "PUT", f"/products/{lamp}", product(8, 5, 2, 2, 2, 2))
    assert "Outdated" in text_of(visitor.get(f"/products/{lamp}"))
    assert "This standard is outdated" in text_of(visitor.get(address))
    assert "slow the cycle to 13 s" in text_of(visitor.get(f"/products/{lamp}/standard"))
    assert "1 task changes its station" in text_of(run(f"{address}/mend"))

    api.expect(200, "PUT", f"/products/{lamp}", product(*[9] * 6))
    impossible = run(f"{address}/mend")
    assert form_fields(visitor.get(link(impossible, "Allow more people")), "/new")["held_count"] == [""]
    api.expect(200, "PUT", f"/products/{lamp}", product(13, 5))
    assert "T1 takes 13 s" in error_at(visitor.post(f"{address}/mend", status=422), "cycle_time")
    visitor.post(f"/products/{lamp}/standard/delete")
    visitor.get(f"/products/{lamp}/standard", 404)


@pytest.mark.parametrize("page", ["", "/sheets"])
def test_a_plan_and_its_work_sheets_say_when_their_tasks_have_changed(api, visitor, lamp, today, page):
    assert "have changed" not in visitor.get(today + page).text
    api.expect(200, "PUT", f"/products/{lamp}", product(8, 5, 2, 2, 2, 2))
    changed = visitor.get(today + page)
    assert "The tasks have changed since this plan was made" in changed.text
    assert "judged here by their latest revision" in visitor.get(link(changed, "Judge it by the new times")).text
    api.expect(204, "DELETE", f"/products/{lamp}")
    assert "have changed" not in visitor.get(today + page).text


def test_only_baselines_of_the_same_product_are_offered_and_no_two_read_alike(api, visitor, lamp, run_jobs):
    own = [api.submit({"lines": [{"product_id": lamp}], "cycle_time": 10, "method": "weighted"}) for _ in range(2)]
    api.submit(job(method="weighted"))
    run_jobs()
    choices = re.search('id="baseline".*?</select>', visitor.get(f"/new?product_1={lamp}").text, re.DOTALL)[0]
    offered = dict(re.findall('value="([-0-9a-f]{36})">(.*?)<', choices))
    assert set(offered) == set(own) and len(set(offered.values())) == 2


def test_the_rules_that_cost_a_station_are_found(api, visitor, run, run_jobs):
    rules = {"together": [["T3", "T4"]], "apart": [["T1", "T2"]]}
    job_id = api.submit(job(chain(5, 5, 5, 5), layout="straight", rules=rules))
    run_jobs()
    visitor.post(f"/jobs/{job_id}/blame")
    assert "Working out which rules" in text_of(visitor.get(f"/jobs/{job_id}"))
    blame = re.search('id="blame".*?</section>', run(f"/jobs/{job_id}/blame").text, re.DOTALL)[0]
    assert "2 stations in place of 3 stations" in blame and "T1 and T2" in blame and "T3" not in blame
    further = api.get("/jobs")["items"][0]["id"]
    assert visitor.get(f"/jobs/{further}", 303).location == f"/jobs/{job_id}#blame"
    visitor.get("/")


def test_a_skill_matrix_becomes_a_crew_and_the_absent_are_left_out(api, visitor, run):
    shirt = chain(4, 4, 4, 4)
    for task, machine in zip(shirt["tasks"], ("Overlock", "Overlock", "SNLS", "SNLS"), strict=True):
        task["attributes"] = {"Machine": machine}
    api.post("/products", shirt, 201)
    review = visitor.post("/crews/upload", {"file": (io.BytesIO(MATRIX), "Morning.csv")}, 200)
    assert "Cy 50 % 50 %" in text_of(review) and api.get("/crews")["items"] == []
    crew = visitor.get(visitor.post("/crews/upload", form_fields(review) | {"action": "save"}).location)
    assert "Morning" in text_of(visitor.get("/crews"))

    fields = form_fields(visitor.get(link(crew, "Balance with this crew")), "/new")
    everyone = run("/new", fields | {"layouts": "straight"})
    assert "no cycle time is shorter than 8 s" in text_of(everyone)
    address = f"{everyone.request.path}/crew"
    without_bo = run(address, form_fields(everyone, "/crew") | {"present": ["Ana", "Cy"]})
    assert re.findall("<h2>Station . · (.*?)</h2>", without_bo.text) == ["Ana", "Cy"]
    assert "shorter than 16 s" in text_of(without_bo)
    for page, action in ((without_bo, "/crew"), (visitor.get(f"{without_bo.request.path}/again"), "/new")):
        ticks = form_fields(page, action)
        assert (sorted(ticks["listed"]), ticks["present"]) == (["Ana", "Bo", "Cy"], ["Ana", "Cy"])
    alone = {"listed": ["Ana", "Bo", "Cy"], "present": "Ana"}
    refused = visitor.post(address, alone, 422)
    assert "T3" in text_of(refused) and form_fields(refused, "/new")["present"] == ["Ana"]

    trained = (io.BytesIO(b"Name,Overlock,SNLS\nAna,100%,50%\nBo,,100%\n"), "Trained.csv")
    review = visitor.post(f"{crew.request.path}/upload", {"file": trained}, 200)
    visitor.post(f"{crew.request.path}/upload", form_fields(review) | {"action": "save"})
    assert "shorter than 24 s" in text_of(run(address, alone))


def test_a_cycle_time_that_is_a_quotient_is_rounded_and_marked_so(api, visitor, run_jobs):
    job_id = api.submit({"lines": [{"product": chain(10)}], "crew": [{"name": "Ana", "speed": 0.9}]})
    run_jobs()
    for address in ("/", f"/jobs/{job_id}", f"/jobs/{job_id}/sheets"):
        text = text_of(visitor.get(address))
        assert "≈ 11.11 s" in text and "11.111112 s" not in text


def test_a_file_that_is_no_skill_matrix_is_refused_and_nothing_is_stored(api, visitor):
    page = visitor.post("/crews/upload", {"file": (io.BytesIO(b""), "Empty.csv"), "action": "save"}, 422)
    assert "cannot be read yet" in page.text and api.get("/crews")["items"] == []


def test_a_fault_in_a_skill_matrix_names_its_cell_in_the_pages_language(visitor):
    file = (io.BytesIO(MATRIX + b"Ana,50%,\n"), "Twice.csv")
    page = visitor.post("/crews/upload", {"file": file}, 422, Accept_Language="zh")
    assert "单元格 A5 姓名 Ana 重复。" in text_of(page)
