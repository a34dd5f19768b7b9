"""What generated .NET and Java clients send: null for each field left out, 10.0 for 10, and UUIDs in capitals."""

import hashlib
import json

import pytest

from service.store.tables import jobs
from tests.support.requests import chain, job, manual, mixed_product, stored_job


def filled(value, schema, components):
    """The value, with null for every member that the OpenAPI document knows and that it lacks."""
    if "$ref" in schema:
        return filled(value, components[schema["$ref"].rpartition("/")[2]], components)
    for form in schema.get("anyOf", ()):
        value = filled(value, form, components)
    if isinstance(value, list) and "items" in schema:
        return [filled(item, schema["items"], components) for item in value]
    if isinstance(value, dict) and "properties" in schema:
        for name in schema["properties"].keys() - value.keys():
            member = schema["properties"][name]
            assert "null" in member.get("type", ()) or {"type": "null"} in member["anyOf"], name
            assert None in member.get("enum", [None]), name
        return {name: filled(value.get(name), member, components) for name, member in schema["properties"].items()}
    return value


def test_null_means_left_out(make_api):
    api = make_api()
    components = api.call("GET", "/openapi.json").json["components"]["schemas"]
    stations = [{"tasks": [{"id": "T1"}, {"id": "T2"}]}, {"tasks": [{"id": "T3"}]}]
    request = job(rules={"windows": [{"task": {"id": "T1"}}]}, baseline={"stations": stations}, crew=[{"name": "A"}])
    for path, name, plain in [
        ("/products", "ProductInput", mixed_product()),
        ("/crews", "CrewInput", {"operators": [{"name": "A"}]}),
        ("/jobs", "JobRequest", request),
        ("/jobs", "JobRequest", manual(job(), *stations)),
        ("/evaluations", "EvaluationRequest", request | {"plan": {"stations": stations}}),
        ("/comparisons", "LayoutsComparisonRequest", job()),
    ]:
        with_nulls = filled(plain, components[name], components)
        assert "null" in json.dumps(with_nulls)
        replies = [api.call("POST", f"/api/v1{path}", body) for body in (plain, with_nulls)]
        assert [reply.status < 300 for reply in replies] == [True, True], replies[1].body
        own = ("id", "created_at", "updated_at", "started_at", "finished_at", "lines", "entries")
        first, second = ({name: value for name, value in each.json.items() if name not in own} for each in replies)
        assert first == second
    assert api.faults("/jobs", job() | {"lines": None}) == {"/lines": "must not be null"}


def test_a_flag_that_is_false_is_left_out(make_api):
    baseline = {"stations": [["T1"]], "current": False, "standard": False}
    assert list(make_api().post("/jobs", job(baseline=baseline), 202)["baseline"]) == ["stations"]


def test_one_class_for_both_forms_of_a_comparison(make_api):
    api = make_api()
    entries = api.post("/comparisons", job() | {"job_ids": None}, 202)["entries"]
    api.post("/comparisons", {"job_ids": [each["job_id"].upper() for each in entries], "lines": None}, 202)


def test_ids_in_capitals(make_api):
    api = make_api()
    product_id = api.post("/products", chain(1), 201)["id"].upper()
    job_id = api.submit(manual(stored_job(product_id), ["T1"]))
    api.submit(stored_job(product_id, baseline={"job_id": job_id.upper()}))
    assert len(api.get(f"/jobs?product_id={product_id}")["items"]) == 2


@pytest.mark.parametrize(("schema", "name"), [("JobRequest", "seed"), ("Job", "seed"), ("Demand", "units")])
def test_large_whole_numbers_are_int64(make_api, schema, name):
    schemas = make_api().call("GET", "/openapi.json").json["components"]["schemas"]
    assert schemas[schema]["properties"][name]["format"] == "int64"


@pytest.mark.parametrize("path", ["/jobs", "/comparisons"])
def test_a_repeat_may_write_its_numbers_and_nulls_differently(make_api, path):
    api, headers = make_api(), {"Idempotency-Key": "a"}
    first = api.post(path, job(chain(4, 6.5), cycle_time=10), 202, headers=headers)
    assert api.post(path, job(chain(4.0, 6.5), cycle_time=10.0) | {"seed": None}, 202, headers=headers) == first
    api.post(path, job(chain(4, 6.5), cycle_time=10.5), 422, headers=headers)


def test_a_key_whose_hash_is_of_the_literal_request_still_works(api, backend):
    request, headers = job(cycle_time=10.0) | {"rules": None}, {"Idempotency-Key": "a"}
    first = api.post("/jobs", request, 202, headers=headers)
    with backend.database.write() as connection:
        literal = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
        connection.execute(jobs.update().values(request_hash=literal))
    assert api.post("/jobs", request, 202, headers=headers) == first
