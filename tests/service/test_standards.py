"""A product's standard."""

import pytest

from tests.support.requests import chain, job, manual, stored_job


@pytest.fixture
def product_id(api):
    return api.post("/products", chain(4, 6, 5), 201)["id"]


def adopt(api, product_id, request):
    return api.expect(200, "PUT", f"/products/{product_id}/standard", {"job_id": api.submit(request)})


def test_a_standard_is_set_replaced_and_removed(api, product_id):
    path, request = f"/products/{product_id}/standard", manual(stored_job(product_id), ["T1", "T2"], ["T3"])
    api.get(path, 404)
    first = adopt(api, product_id, request)
    assert (api.get(path), first["revision"], first["outdated"]) == (first, 1, False)
    assert api.expect(409, "DELETE", f"/jobs/{first['job_id']}")["code"] == "job_is_standard"
    second = adopt(api, product_id, request)
    api.expect(204, "DELETE", f"/jobs/{first['job_id']}")
    api.expect(204, "DELETE", path)
    api.expect(404, "DELETE", path)
    api.expect(200, "PUT", path, second)
    api.expect(204, "DELETE", f"/products/{product_id}")
    api.expect(204, "DELETE", f"/jobs/{second['job_id']}")
    api.expect(404, "PUT", path, second)


def test_only_a_plan_for_this_product_can_be_its_standard(api, product_id):
    jobs = {
        "no_such_job": "x",
        "job_not_succeeded": api.submit(stored_job(product_id)),
        "job_of_other_product": api.submit(manual(job(), ["T1"])),
    }
    for code, job_id in jobs.items():
        refusal = api.expect(422, "PUT", f"/products/{product_id}/standard", {"job_id": job_id})
        assert refusal["errors"][0]["code"] == code


def test_an_outdated_standard_is_judged_by_the_new_times_and_mended(api, product_id, solved):
    path = f"/products/{product_id}"
    standard = adopt(api, product_id, manual(stored_job(product_id), ["T1", "T2"], ["T3"]))
    assert api.get(f"{path}/standard/evaluation")["valid"]
    api.expect(200, "PUT", path, chain(5, 6, 4))
    assert api.get(f"{path}/standard") == standard | {"outdated": True}
    judged = api.get(f"{path}/standard/evaluation")
    assert [(each["kind"], each["station"]) for each in judged["violations"]] == [("overload", 1)]
    assert judged == api.post("/evaluations", stored_job(product_id, plan={"standard": True}))
    mended = solved(stored_job(product_id, baseline={"standard": True}))
    assert [move["id"] for move in mended["moved_tasks"]] == ["T2"]
    shown = api.get(f"/jobs/{mended['job_id']}")
    assert (shown["baseline"], shown["baseline_job_id"], shown["moves"]) == ({"standard": True}, standard["job_id"], 1)


def test_a_standard_is_judged_when_its_rules_name_what_is_gone_and_the_unit_is_another(api, product_id):
    settings = {"cycle_time": 60, "station_count": 2, "baseline": {"stations": [["T1", "T2", "T3"]]}}
    rules = {"apart": [["T1", "T3"]], "pinned": ["T1"]}
    adopt(api, product_id, manual(stored_job(product_id, rules=rules, **settings), ["T1", "T2"], ["T3"]))
    api.expect(200, "PUT", f"/products/{product_id}", chain(0.5, 0.25, time_unit="min"))
    judged = api.get(f"/products/{product_id}/standard/evaluation")
    assert (judged["cycle_time"], [each["kind"] for each in judged["violations"]]) == (1, ["unknown"])


def test_two_lines_with_a_standard_each(api, product_id):
    other_id = api.post("/products", chain(9, 1), 201)["id"]
    adopt(api, product_id, manual(stored_job(product_id), ["T1", "T2"], ["T3"]))
    adopt(api, other_id, manual(stored_job(other_id), ["T1"], ["T2"]))
    lines = [{"product_id": other_id}, {"product_id": product_id}]
    judged = api.post("/evaluations", job(lines=lines, layout="parallel", plan={"standard": True}))
    assert judged["valid"]
    loads = {station["label"]: station["load"] for station in judged["stations"]}
    assert loads == {"L1-1": 9, "L1-2": 1, "L2-1": 10, "L2-2": 5}


def test_a_baseline_carries_the_labels_and_operators_of_its_job(api, product_id):
    request = stored_job(product_id, crew=[{"name": "Ana"}, {"name": "Bo"}])
    first, second = {"label": "In", "operator": "Bo"}, {"label": "Out", "operator": "Ana"}
    adopt(api, product_id, manual(request, first | {"tasks": ["T1", "T2"]}, second | {"tasks": ["T3"]}))
    swapped = [{"operator": "Ana", "tasks": ["T1", "T2"]}, {"operator": "Bo", "tasks": ["T3"]}]
    job_id = api.submit(manual(request | {"baseline": {"standard": True, "match": "station"}}, *swapped))
    result = api.get(f"/jobs/{job_id}/result")
    assert [(station["label"], station["was"]) for station in result["stations"]] == [("In", 1), ("Out", 2)]
    assert {move["operator"] for move in result["moved_operators"]} == {"Ana", "Bo"}
