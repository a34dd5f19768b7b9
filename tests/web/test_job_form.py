import re

import pytest

from tests.support.requests import chain
from tests.web.visitor import error_at, form_fields, text_of

SETTINGS = ("name", "lines", "layout", "cycle_time", "station_count", "demand", "method", "time_limit", "seed")
SETTINGS += ("long_tasks", "rules", "baseline", "prefer", "walk_time", "max_utilisation", "peak_limit")


@pytest.fixture
def form(api):
    """Both products have T1 to T3, and the first stands in one station today."""
    first = chain(4, 6, 5)
    first["tasks"] = [task | {"station": 1} for task in [*first["tasks"], {"id": 'a, "b"', "time": 1}]]
    first["tasks"][0] |= {"name": "Fit base", "attributes": {"Side": "Front", "Strain": 3}}
    second = chain(2, 3, 4, models=[{"name": "Basic", "share": 7}, {"name": "Steam", "share": 3}])
    ids = [api.post("/products", product, 201)["id"] for product in (first, second)]
    return {"product_1": ids[0], "product_2": ids[1], "layouts": "double_u", "cycle_time": "10"}


@pytest.mark.parametrize(
    ("fields", "settings"),
    [
        ({"cycle_time": "12,5", "station_count": "left over"}, {"cycle_time": 12.5, "station_count": None}),
        ({"goal": "demand", "units": "360", "available_time": "25 200"}, {"cycle_time": 70}),
        (
            {"goal": "demand", "units": "４００", "shift": "7.5 h", "breaks": "30", "efficiency": "90 %"},
            {"demand": {"units": 400, "available_time": 22680}},
        ),
        ({}, {"prefer": "simple_floor", "walk_time": 0, "max_utilisation": 1}),
        (
            {"prefer": "listed_order", "walk_time": "1,5", "max_utilisation": "92.5", "peak_limit": "110"},
            {"prefer": "listed_order", "walk_time": 1.5, "max_utilisation": 0.925, "peak_limit": 1.1},
        ),
        ({"baseline": "current", "held_count": "4"}, {"cycle_time": 10, "station_count": 4}),
        ({"goal": "station_count", "station_count": "3"}, {"cycle_time": None, "station_count": 3}),
        ({"goal": "line_cycle_times", "cycle_time_1": "10", "cycle_time_2": "5"}, {"cycle_time": None}),
        (
            {"method": "weighted", "time_limit": "2.5", "seed": "7"},
            {"method": "weighted", "time_limit": 2.5, "seed": 7},
        ),
        ({"cycle_time": "5", "long_tasks": "replicate"}, {"long_tasks": "replicate"}),
        (
            {"baseline": "current", "name": "Week 12"},
            {"baseline": {"current": True, "match": "station"}, "name": "Week 12"},
        ),
        ({"product_2": "", "layouts": ["u", "double_u"]}, {"layout": "u"}),
        (
            {"together": '\r\n"a, ""b""", T1 (line 2)\r\n', "windows": "T3 (line 1), 2, 3"},
            {
                "rules": {
                    "together": [[{"line": 1, "id": 'a, "b"'}, {"line": 2, "id": "T1"}]],
                    "apart": [],
                    "windows": [{"task": {"line": 1, "id": "T3"}, "first": 2, "last": 3}],
                }
            },
        ),
    ],
)
def test_the_fields_become_a_job_and_the_job_fills_the_form_again(api, visitor, form, fields, settings):
    job = api.get(visitor.post("/new", form | fields).location)
    assert {name: job[name] for name in settings} == settings
    visitor.get(f"/jobs/{job['id']}")
    assert_the_form_repeats(api, visitor, job)


def assert_the_form_repeats(api, visitor, job):
    repeat = api.get(visitor.post("/new", form_fields(visitor.get(f"/jobs/{job['id']}/again"), "/new")).location)
    assert [repeat[name] for name in SETTINGS] == [job[name] for name in SETTINGS]


def test_limits_pins_and_a_mix_are_set_by_name(api, visitor, form):
    form |= {"kinds.Side": "1", "sums.Strain": "４,5", "mix_2.Steam": "300", "baseline": "current"}
    job = api.get(visitor.post("/new", form | {"pinned.0": "fit base", "apart.0": "Fit base、T2 (L2)"}).location)
    first = {"line": 1, "id": "T1"}
    rules = {
        "kinds": {"Side": 1},
        "sums": {"Strain": 4.5},
        "pinned": [first],
        "apart": [[first, {"line": 2, "id": "T2"}]],
    }
    assert {kind: job["rules"][kind] for kind in rules} == rules
    assert job["lines"][1]["mix"] == {"Basic": 0, "Steam": 300}
    assert_the_form_repeats(api, visitor, job)


def test_only_the_settings_that_are_used_are_unfolded(visitor, form):
    def unfolded(**fields):
        page = visitor.post("/new", form | fields | {"action": "edit"}, 200)
        return re.findall(r"fold\" open>\s*<summary><h2>(.*?)</h2>", page.text)

    assert unfolded() == []
    assert unfolded(walk_time="2", **{"kinds.Side": "1"}) == ["Rules", "The floor"]


@pytest.mark.parametrize(
    ("fields", "name", "words"),
    [
        ({"product_1": ""}, "product_1", "Choose a product"),
        ({"product_2": "0" * 36}, "product_2", "There is no product"),
        ({"layouts": []}, "layouts", "at least one"),
        ({"product_2": ""}, "layouts", "needs two lines"),
        ({"cycle_time": "nan"}, "cycle_time", "Enter a number"),
        ({"cycle_time": "1,250"}, "cycle_time", "1250 or 1.250"),
        ({"cycle_time": "5"}, "cycle_time", "is 6 s; or choose “Add operators”"),
        ({"goal": "demand", "units": "100", "shift": "100 s"}, "units", "longer than the cycle time"),
        ({"goal": "line_cycle_times", "cycle_time_1": "9", "cycle_time_2": "3"}, "cycle_time_2", "T3 (line 2)"),
        ({"goal": "station_count", "station_count": "2.5"}, "station_count", "whole number"),
        ({"time_limit": "4000"}, "time_limit", "at most 3,600"),
        ({"name": "a\0b"}, "name", "NUL"),
        ({"apart": "Fit base"}, "apart", "at least two tasks"),
        ({"apart": "T1 (line 1), T2 (line 1)\n\nT9, T8"}, "apart", "“T9, T8”: there is no task “T9”"),
        ({"together": "T1, T2"}, "together", "fits several tasks"),
        ({"windows": "T1 (line 1), two, 3"}, "windows", "enter a number"),
        ({"held_count": "3"}, "baseline", "whose headcount"),
        ({"pinned.0": "Fit base"}, "pinned", "baseline"),
        ({"sums.Strain": "2"}, "sums", "Strain"),
        ({"mix_2.Basic": "0"}, "mix", "above 0"),
        ({"max_utilisation": "0.9"}, "max_utilisation", "from 1 to 100"),
        ({"goal": "demand", "units": "9", "shift": "1", "breaks": "60"}, "breaks", "whole shift"),
        ({"goal": "staffing", "station_counts": "3"}, "station_counts", "at least two"),
        ({"goal": "crew"}, "crew", "Choose a crew"),
        ({"baseline": "0" * 36}, "baseline", "There is no job"),
    ],
)
def test_an_error_stands_at_its_field_and_the_input_is_kept(api, visitor, form, fields, name, words):
    response = visitor.post("/new", form | {"seed": "4711"} | fields, 422)
    assert words in error_at(response, name)
    assert re.search(rf'href="#{name}">[^<]+</a>: \S', response.text)  # The summary gives the reason too.
    assert 'value="4711"' in response.text
    if name != "baseline":  # One that is gone cannot be chosen again.
        assert error_at(visitor.post("/new", form_fields(response, "/new"), 422), name) == error_at(response, name)
    assert api.get("/jobs")["items"] == []


def test_a_job_can_be_the_baseline_of_the_next(api, visitor, form, run_jobs):
    form |= {"method": "weighted"}
    first = visitor.post("/new", form).location
    run_jobs()
    job_id = first.rpartition("/")[2]
    assert f'value="{job_id}" selected' in visitor.get(f"{first}/again?baseline={job_id}").text
    second = visitor.post("/new", form | {"baseline": job_id}).location
    run_jobs()
    assert "No task changes its station" in text_of(visitor.get(second))


def test_the_current_stations_are_evaluated_and_nothing_is_stored(api, visitor, form):
    form |= {"product_2": "", "layouts": "straight", "action": "evaluate"}
    overloaded = text_of(visitor.post("/new", form, 200))
    for words in ("6 s more than its 10 s", "slow the cycle to 16 s", "reaches into the red band"):
        assert words in overloaded
    assert "This plan works" in text_of(visitor.post("/new", form | {"cycle_time": "16"}, 200))
    unplaced = api.post("/products", chain(1), 201)["id"]
    assert "current-station column" in error_at(visitor.post("/new", form | {"product_1": unplaced}, 422), "product_1")
    assert api.get("/jobs")["items"] == []
