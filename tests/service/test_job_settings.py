"""Each setting of a request reaches the problem that a worker loads, and comes back as it was sent."""

from decimal import Decimal

import pytest

from balancing.problem import TaskRef
from service.operations.jobs import submit_job
from service.operations.resubmitting import job_request
from service.operations.results import job_problem
from tests.support.requests import chain, job, mixed_product, stored_job

FULL = {
    "lines": [{"product": mixed_product(), "mix": {"Basic": 1, "Steam": 1}}],
    "layout": "u",
    "cycle_time": 20,
    "station_count": 3,
    "prefer": "listed_order",
    "walk_time": 0.5,
    "max_utilisation": 0.95,
    "peak_limit": 1.2,
    "rules": {"apart": [["A", "C"]], "kinds": {"Side": 1}, "sums": {"Strain": 3.25}, "pinned": ["A"]},
    "baseline": {"stations": [{"label": "In", "tasks": ["A"]}, ["B", "C"]], "match": "station"},
}


def test_a_product_with_every_field_comes_back_as_it_was_sent(api):
    product = mixed_product()
    product["tasks"][2]["attributes"] |= {"Part": 4006381333931, "Area": 0.00000025, "Offset": -2}
    stored = api.get(f"/products/{api.post('/products', product, 201)['id']}")
    assert {name: stored[name] for name in product} == product
    assert api.expect(200, "PUT", f"/products/{stored['id']}", stored)["tasks"] == product["tasks"]


def test_times_count_before_the_time(make_api):
    product = mixed_product()
    product["tasks"][0] |= {"time": 99, "times": {"Basic": 1, "Steam": 2}}
    del product["tasks"][1]["time"]
    assert [task["time"] for task in make_api().post("/products", product, 201)["tasks"]] == [1.3, 3, 2]


@pytest.mark.parametrize(
    ("change", "pointer", "code"),
    [
        ({"time": None}, "/time", "required"),
        ({"times": {"Deluxe": 1}}, "/times/Deluxe", "time_of_unknown_model"),
        ({"times": {"Steam": "1"}}, "/times/Steam", "must_be_number"),
        ({"attributes": {"a/b": True}}, "/attributes/a~1b", "must_be_text_or_number"),
        ({"attributes": {"Tool": "x" * 1001}}, "/attributes/Tool", "must_be_shorter"),
        ({"attributes": {"Tool\0": "x"}}, "/attributes/Tool\0", "must_be_storable"),
        ({"attributes": dict.fromkeys(map(str, range(21)), 1)}, "/attributes", "too_many_items"),
        ({"attributes": ["Side"]}, "/attributes", "not_an_object"),
        ({"attributes": {"Area": 1e300}}, "/attributes/Area", "number_out_of_range"),
        ({"machine_time": -1}, "/machine_time", "negative_time"),
        ({"station": 0}, "/station", "must_be_between"),
        ({"colour": None}, "/colour", "unknown_field"),
    ],
)
def test_a_bad_task_is_pointed_at_with_a_code(make_api, change, pointer, code):
    product = mixed_product()
    product["tasks"][0] |= change
    errors = make_api().post("/products", product, 422)["errors"]
    assert [(error["pointer"], error["code"]) for error in errors] == [(f"/tasks/0{pointer}", code)]


def test_every_setting_is_stored(api, backend):
    accepted = api.post("/jobs", FULL, 202)
    assert accepted == api.get(f"/jobs/{accepted['id']}")
    shown = ("station_count", "prefer", "walk_time", "max_utilisation", "peak_limit")
    assert {name: accepted[name] for name in shown} == {name: FULL[name] for name in shown}
    problem = job_problem(backend, accepted["id"])
    assert (problem.goal, problem.prefer, problem.match) == ("moves", "listed_order", "station")
    assert (problem.walk_time, problem.max_utilisation, problem.peak_limit) == tuple(map(Decimal, (".5", ".95", "1.2")))
    assert (problem.rules.kinds, problem.rules.sums) == ({"Side": 1}, {"Strain": Decimal("3.25")})
    assert (problem.rules.pinned, problem.baseline_labels[1]) == ((TaskRef(1, "A"),), "In")
    assert problem.time_of(TaskRef(1, "B")) == 5


def test_a_job_gives_a_request_for_the_same_problem(api, backend):
    crew = [{"name": "A", "speed": 0.9, "times": [{"task": "T1", "time": None}]}, {"name": "B"}, {"name": "C"}]
    demand = job(cycle_time=None, demand={"units": 3, "available_time": 31}, crew=crew, absent=["B"])
    for request in (FULL, demand):
        first = api.post("/jobs", request, 202)
        again = submit_job(backend, job_request(backend, first["id"]))
        api.expect(204, "DELETE", f"/products/{first['lines'][0]['product_id']}")
        inline = submit_job(backend, job_request(backend, first["id"], latest=True))
        assert (
            job_problem(backend, first["id"]) == job_problem(backend, again["id"]) == job_problem(backend, inline["id"])
        )


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"prefer": "tidy"}, "/prefer"),
        ({"max_utilisation": 95}, "/max_utilisation"),
        ({"peak_limit": 0.9}, "/peak_limit"),
        ({"baseline": None, "rules": None}, "/station_count"),
        ({"baseline": {"match": "station"}}, "/baseline"),
        ({"baseline": {"standard": True}}, "/baseline/standard"),
        ({"rules": {"kinds": {"Colour": 1}}}, "/rules/kinds/Colour"),
        ({"rules": {"sums": {"Side": 1}}}, "/rules/sums/Side"),
        ({"rules": {"pinned": ["A", "Z"]}}, "/rules/pinned/1"),
        ({"lines": [{"product": mixed_product(), "mix": {"Deluxe": 1}}]}, "/lines/0/mix/Deluxe"),
        ({"demand": {"units": 1, "available_time": 20}}, "/demand"),
        ({"plan": {"current": True}}, "/plan"),
    ],
)
def test_a_bad_setting_is_pointed_at_and_nothing_is_stored(make_api, change, pointer):
    api = make_api()
    errors = api.post("/jobs", FULL | change, 422)["errors"]
    assert [error["pointer"] for error in errors] == [pointer]
    assert errors[0]["code"] != "invalid"
    assert api.get("/products")["items"] == []


def test_a_baseline_from_another_product_is_warned_of(api, solved):
    shirt, cap = (api.post("/products", chain(*times), 201)["id"] for times in ((4, 6, 5), (3, 3, 3)))
    baseline = {"job_id": solved(stored_job(shirt))["job_id"]}
    api.expect(200, "PUT", f"/products/{shirt}", chain(1, 1, 1))
    for same in (stored_job(shirt), job(chain(4, 6, 7))):
        assert solved(same | {"baseline": baseline})["warnings"] == []
    other = stored_job(cap, baseline=baseline)
    result = solved(other)
    evaluation = api.post("/evaluations", other | {"plan": baseline})
    for answer in (result, api.get(f"/jobs/{result['job_id']}"), evaluation):
        assert [each["code"] for each in answer["warning_details"]] == ["baseline_of_other_product"]
        assert "another product" in answer["warnings"][0]


def test_a_baseline_follows_its_products_to_other_lines(api, solved):
    first, second = ({"product_id": api.post("/products", chain(*times), 201)["id"]} for times in ((9, 9), (2, 2, 9)))
    baseline = {"job_id": solved(job(lines=[first, second], layout="straight"))["job_id"]}
    for lines in ([first], [second], [second, first]):
        result = solved(job(lines=lines, layout="straight", baseline=baseline))
        assert (result["moved_tasks"], result["warnings"]) == ([], [])
