from service.store.tables import entries
from tests.support.requests import car_job, chain, job, manual, mixed_product, stored_job


def test_the_double_u_saves_a_station_on_the_car_models(api, run_jobs):
    accepted = api.post("/comparisons", car_job(layout=None, layouts=["straight", "double_u"]), 202)
    assert (accepted["status"], accepted["best_job_id"], accepted["entries"][1]["change"]) == ("queued", None, None)
    run_jobs()
    comparison = api.get(f"/comparisons/{accepted['id']}?wait=30")
    straight, double_u = comparison["entries"]
    assert (comparison["status"], comparison["best_job_id"]) == ("succeeded", double_u["job_id"])
    assert (straight["metrics"]["stations"], straight["metrics"]["balance_rate"]) == (10, 0.85)
    change = double_u["change"]
    assert change["stations"] == -1
    assert (round(change["balance_rate_points"], 1), round(change["balance_rate_percent"], 1)) == (9.4, 11.1)
    assert api.get("/comparisons") == {"items": [comparison], "next": None}
    assert len(api.get("/products")["items"]) == 2


def test_the_default_layouts_are_those_that_fit(make_api):
    api = make_api()

    def layouts(request):
        return [entry["layout"] for entry in api.post("/comparisons", request, 202)["entries"]]

    across = car_job(layout=None, rules={"together": [["A1", "B1"]]})
    assert layouts(job()) == ["straight", "u"]
    assert layouts(car_job(layout=None)) == ["straight", "u", "parallel", "double_u"]
    assert layouts(across) == ["parallel", "double_u"]
    assert "straight" in api.faults("/comparisons", across | {"layouts": ["parallel", "straight"]})["/rules/together/0"]
    assert list(api.faults("/comparisons", job(layouts=["u", "parallel"]))) == ["/layouts/1"]
    assert list(api.faults("/comparisons", job(layouts=["u", "u"]))) == ["/layouts/1"]
    assert list(api.faults("/comparisons", job(cycle_time=1))) == ["/cycle_time"]


def test_jobs_from_the_history(api, run_jobs):
    sought = {"cycle_time": None, "layout": "straight"}
    two, three = (api.submit(job(chain(4, 4, 4, 1), station_count=count, **sought)) for count in (2, 3))
    given_up = api.submit(job())
    api.post(f"/jobs/{given_up}/cancel")
    path = f"/comparisons/{api.post('/comparisons', {'job_ids': [two, three, given_up]}, 202)['id']}"
    assert api.get(path)["status"] == "running"
    run_jobs()
    comparison = api.get(path)
    assert (comparison["status"], comparison["best_job_id"]) == ("cancelled", three)
    assert [entry["cycle_time"] for entry in comparison["entries"]] == [8, 5, None]
    assert list(api.faults("/comparisons", {"job_ids": [two, "x"]})) == ["/job_ids/1"]

    api.expect(204, "DELETE", f"/jobs/{given_up}")
    assert api.get(path)["status"] == "succeeded"
    for job_id in (two, three):
        api.expect(204, "DELETE", f"/jobs/{job_id}")
    api.get(path, 404)


def test_the_same_plan_in_another_time_unit_is_no_change(api, solved):
    requests = [job(chain(4, 6, 5, time_unit="min")), job(chain(240, 360, 300), cycle_time=600)]
    job_ids = [solved(request)["job_id"] for request in requests]
    minutes, seconds = api.post("/comparisons", {"job_ids": job_ids}, 202)["entries"]
    assert (minutes["metrics"]["smoothness_index"], seconds["metrics"]["smoothness_index"]) == (3, 180)
    assert set(seconds["change"].values()) == {0}


def test_a_comparison_that_loses_its_last_job_while_it_is_read_is_gone(api, backend):
    comparison = api.post("/comparisons", job(layouts=["u"]), 202)
    with backend.database.write() as connection:  # As the second of the two queries would find it.
        connection.execute(entries.delete())
    api.get(f"/comparisons/{comparison['id']}", 404)
    assert api.get("/comparisons")["items"] == []


def test_a_comparison_says_what_differs(make_api):
    api = make_api()
    product_id = api.post("/products", mixed_product(), 201)["id"]
    base = api.submit(stored_job(product_id))

    def differences(request):
        comparison = api.post("/comparisons", {"job_ids": [base, api.submit(request)]}, 202)
        assert comparison["comparable"] == (not comparison["differences"])
        return comparison["differences"]

    def mixed(**mix):
        return job(lines=[{"product_id": product_id, "mix": mix}])

    assert differences(job(mixed_product(), layout="u", prefer="simple_floor")) == []
    assert differences(mixed(Basic=7, Steam=3)) == []
    assert differences(mixed(Basic=1)) == ["mix"]
    assert differences(job()) == ["products"]
    assert differences(stored_job(product_id, cycle_time=12)) == ["demand"]
    api.expect(200, "PUT", f"/products/{product_id}", mixed_product() | chain(1))
    assert differences(stored_job(product_id)) == ["times"]


def test_units_per_person_and_hour_count_both_lines(make_api):
    api = make_api()
    lines = [
        {"product": chain(1, time_unit="min")},
        {"product": chain(0.5, prefix="U", time_unit="min"), "cycle_time": 1},
    ]
    request = job(lines=lines, layout="parallel", cycle_time=2)
    job_ids = [api.submit(manual(request, *stations)) for stations in ([["T1"], ["U1"]], [["T1", "U1"]])]
    entries = api.post("/comparisons", {"job_ids": job_ids}, 202)["entries"]
    assert [(each["units_per_person_hour"], each["metrics"]["shared_stations"]) for each in entries] == [
        (45, 0),
        (90, 1),
    ]
