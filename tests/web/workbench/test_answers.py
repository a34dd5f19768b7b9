"""What the workbench's scripts are answered, without a browser."""

import json
import re

import pytest

from tests.support.requests import chain
from tests.web.workbench.hands import by_hand


class Script:
    """Stands in for a page's script."""

    def __init__(self, visitor, path):
        self.start = json.loads(re.search('id="start">(.*?)</script>', visitor.get(path).text)[1])
        self.plan = self.start.get("plan")
        self._client = visitor.client

    def ask(self, action, **body):
        answer = self._client.post(self.start["addresses"][action], json=body, headers={"Origin": "http://localhost"})
        assert answer.status_code == 200, answer.text
        return answer.json


@pytest.fixture
def edit(api, visitor):
    def edit(product, stations, **settings):
        product_id = api.post("/products", product, 201)["id"]
        job_id = by_hand(api, product_id, **{"cycle_time": 10, "plan": {"stations": stations}} | settings)
        script = Script(visitor, f"/jobs/{job_id}/edit")
        script.product_id, script.job_id = product_id, job_id
        return script

    return edit


@pytest.fixture
def mend(run_jobs):
    def mend(script):
        answer = script.ask("mend", plan=script.plan)
        while "waiting" in answer:
            run_jobs()
            answer = script.ask("mend", plan=script.plan, job_id=answer["job_id"])
        return answer

    return mend


def tasks_in(plan):
    return [[task for task, _ in station["tasks"]] for station in plan["stations"]]


def test_a_station_shows_its_kinds_sums_and_peak(edit):
    tasks = [
        {"id": "A", "times": {"Basic": 2, "Steam": 6}, "attributes": {"Side": "Rear", "Strain": 3}},
        {"id": "B", "time": 5, "attributes": {"Side": "Top", "Strain": 2.5}},
    ]
    models = [{"name": "Basic", "share": 1}, {"name": "Steam", "share": 1}]
    script = edit({"tasks": tasks, "models": models}, [["A", "B"]], rules={"kinds": {"Side": 1}, "sums": {"Strain": 9}})
    verdict = script.start["verdict"]
    [station] = verdict["stations"]
    assert station["notes"] == ["1 idle", "Peak 11", "Side: Rear, Top", "Strain: 5.5"]
    assert (station["height"], station["peak"], station["faulty"], verdict["faulty"]) == (0.9, 1.1, True, [0, 1])


def test_under_headroom_a_station_is_over_by_what_it_may_not_carry(edit):
    verdict = edit(chain(9.5, 4), [["T1"], ["T2"]], max_utilisation=0.9).start["verdict"]
    assert [station["notes"] for station in verdict["stations"]] == [["0.5 over"], ["6 idle"]]


def test_each_open_place_tells_its_load_and_what_it_would_break(edit):
    tasks = [{"id": name, "time": time} for name, time in zip("ABCDEX", (3, 8, 2, 2, 2, 4), strict=True)]
    crew = [{"name": name} for name in "abc"] + [{"name": "d", "speed": 2}, {"name": "free"}]
    crew.append({"name": "e", "times": [{"task": "X", "time": None}]})
    held = zip("abcde", (["A", "X"], ["B"], ["C"], ["D"], ["E"]), strict=True)
    stations = [{"operator": name, "tasks": own} for name, own in held]
    script = edit({"tasks": tasks}, stations, crew=crew, rules={"apart": [["X", "C"]]})
    assert script.start["verdict"]["remarks"] == ["At no station: free"]
    places = script.ask("places", plan=script.plan, tasks=[5])["places"]
    assert [(place["load"], place["fault"]) for place in places] == [
        ("7", None),
        ("12", "Station 2 has a load of 12 s, 2 s more than its 10 s."),
        ("6", "X and C must be apart, but share station 3."),
        ("3", None),
        ("6", "e, at station 5, cannot do X."),
    ]


def test_a_kept_plan_has_the_labels_that_were_shown_and_lists_its_moves(edit, api):
    def kept(script):
        return api.get(script.ask("keep", plan=script.plan, name="", standard=False)["address"] + "/result")

    script = edit(chain(1, 1, 1, 1, 1), [["T1", "T2"], ["T3", "T4", "T5"]])
    first, second = script.plan["stations"]
    second["tasks"].insert(0, first["tasks"].pop())
    assert len(kept(script)["moved_tasks"]) == 1
    first["tasks"] += second["tasks"]
    script.plan["stations"] = [first]
    assert [station["label"] for station in kept(script)["stations"]] == ["1"]


def test_the_cycle_time_can_be_changed_or_left_to_the_loads(edit, api):
    script = edit(chain(4, 6, 5), [["T1", "T2"], ["T3"]], cycle_time=None, demand={"units": 3, "available_time": 32})

    def judged(cycle_time):
        verdict = script.ask("judge", plan=script.plan | {"cycle_time": cycle_time})
        return verdict.get("refused") or (verdict["cycle_time"], verdict["figures"]["verdict"])

    assert judged("９,5") == ("9.5", "1 fault")
    assert judged("") == ("10", "Valid")
    assert judged("soon") == ["Cycle time: enter a number, in digits only."]
    address = script.ask("keep", plan=script.plan, name="Kept", standard=False)["address"]
    assert api.get(address)["demand"] == {"units": 3, "available_time": 32}


def test_a_plan_with_no_task_placed_is_still_judged(edit):
    script = edit(chain(4, 6), [["T1", "T2"]])
    script.plan["stations"][0]["tasks"] = []
    verdict = script.ask("judge", plan=script.plan)
    assert (verdict["faulty"], verdict["stations"][0]["label"]) == ([0, 1], "1")


@pytest.mark.slow
def test_mending_adds_a_station_only_where_it_must(edit, mend):
    roomy = mend(edit(chain(6, 6, 2, 2), [["T1", "T2"], ["T3"], ["T4"]]))
    assert (tasks_in(roomy["plan"]), roomy["said"][0]) == ([[0], [1, 2], [3]], "The search moved 1 task: T2 → 2.")
    tight = mend(edit(chain(6, 6, 6), [["T1", "T2"], ["T3"]]))
    assert tasks_in(tight["plan"]) == [[0], [1], [2]]
    assert "It needed 1 more station." in tight["said"]


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["straight", "u", "parallel", "double_u"])
def test_a_closed_station_is_mended_away_around_a_pin_in_every_layout(api, visitor, mend, layout):
    ids = [api.post("/products", each, 201)["id"] for each in (chain(4, 4, 4, 4), chain(3, 6, prefix="B"))]
    stations = [["T1"], ["T2"], ["T3", "T4"], ["B1"], ["B2"]]
    job_id = by_hand(api, *ids, layout=layout, cycle_time=10, plan={"stations": stations})
    script = Script(visitor, f"/jobs/{job_id}/edit")
    del script.plan["stations"][0]
    script.plan["pinned"] = [1]
    mended = mend(script)
    assert mended["said"] == ["The search placed 1 task.", "No task had to move."]
    assert [station["label"] for station in mended["plan"]["stations"]] == ["L1-2", "L1-3", "L2-1", "L2-2"]
    assert script.ask("judge", plan=script.plan | mended["plan"])["figures"]["verdict"] == "Valid"


@pytest.mark.slow
def test_mending_keeps_people_at_their_stations_and_staffs_a_new_one(edit, mend):
    stations = [{"tasks": ["T1", "T2"], "operator": "Bo"}, {"tasks": ["T3"], "operator": "Ana"}]
    script = edit(chain(6, 6, 6), stations, crew=[{"name": name} for name in ("Ana", "Bo", "Cy")])
    mended = mend(script)["plan"]["stations"]
    assert {each["label"]: each["operator"] for each in mended}.items() > {("1", "Bo"), ("2", "Ana")}
    assert len(mended) == 3


@pytest.mark.slow
def test_pins_that_leave_no_plan_are_refused_with_the_reason(edit, mend):
    script = edit(chain(6, 6), [["T1", "T2"], []])
    script.plan["pinned"] = [0, 1]
    assert re.search("pinned|impossible", mend(script)["refused"][0])


def test_a_search_that_still_waits_is_cancelled_by_stop(edit, api):
    script = edit(chain(6, 6), [["T1", "T2"], []])
    assert "stopped" in script.ask("mend", plan=script.plan, stop=True)["refused"][0]
    assert api.get("/jobs")["items"][0]["status"] == "cancelled"


def test_a_plan_follows_its_product_to_the_latest_revision(edit, api, visitor):
    script = edit(chain(4, 6, 5), [["T1", "T2"], ["T3"]])
    tasks = [{"id": "New", "time": 1}, {"id": "T3", "time": 5}, {"id": "T1", "time": 11}]
    api.expect(200, "PUT", f"/products/{script.product_id}", {"tasks": tasks})
    assert "latest=1" in visitor.get(f"/jobs/{script.job_id}/edit").text
    assert script.ask("judge", plan=script.plan)["figures"]["verdict"] == "Valid"
    latest = Script(visitor, f"/jobs/{script.job_id}/edit?latest=1")
    assert tasks_in(latest.plan) == [[2], [1]]
    assert [violation["tasks"] for violation in latest.start["verdict"]["violations"]] == [[0], [2]]
    api.expect(200, "PUT", f"/products/{script.product_id}", chain(1))
    assert "Reload" in latest.ask("keep", plan=latest.plan, name="", standard=True)["refused"][0]


def test_the_plan_of_a_deleted_product_can_be_edited(edit, api):
    script = edit(chain(4, 6), [["T1", "T2"]])
    api.expect(204, "DELETE", f"/products/{script.product_id}")
    assert api.get(script.ask("keep", plan=script.plan, name="", standard=False)["address"])["valid"]


@pytest.mark.parametrize(
    "stations", [[], [None], [{"label": None, "operator": None, "tasks": tasks} for tasks in ([[9, "front"]], [])]]
)
def test_a_plan_that_the_page_would_not_send_is_refused(edit, stations):
    script = edit(chain(4, 6), [["T1", "T2"]])
    assert script.ask("judge", plan=script.plan | {"stations": stations})["refused"]


def test_a_pasted_table_with_faults_keeps_its_columns_and_has_them_marked_at_their_cells(visitor):
    script = Script(visitor, "/products/new")
    table = "Predecessors\tTime (min)\tTask\tTool\nC\t2\tA\tSaw\nA\tsoon\tB\t\nB\t3\tC\tSaw\nC\t1\tD\t\n"
    grid = script.ask("read", grid=script.start["grid"], text=table)["grid"]
    assert (grid["time_unit"], grid["rows"][0]) == ("min", ["A", "", "2", "C", "", "", "Saw"])
    assert [(fault["row"], fault["column"]) for fault in script.ask("check", grid=grid)["faults"]] == [(0, 3), (1, 2)]


def test_several_pasted_columns_of_times_are_models(visitor):
    script = Script(visitor, "/products/new")
    answer = script.ask("read", grid=script.start["grid"], text="Task\tBasic (s)\tSteam (s)\nA\t2\t4\nB\t3\t\n")
    assert [column["name"] for column in answer["grid"]["columns"][6:]] == ["Basic", "Steam"]
    assert answer["said"][0] == "The columns Basic (s) and Steam (s) were read as models."


def test_an_unchanged_grid_makes_no_revision_and_an_empty_one_no_product(api, visitor):
    product_id = api.post("/products", chain(4, 6), 201)["id"]
    script = Script(visitor, f"/products/{product_id}/edit")
    assert product_id in script.ask("save", grid=script.start["grid"], then="show")["address"]
    script = Script(visitor, "/products/new")
    assert script.start["findings"]["faults"] == []
    assert "at least one task" in script.ask("save", grid=script.start["grid"], then="show")["faults"][0]["detail"]
    assert [product["revision"] for product in api.get("/products")["items"]] == [1]
