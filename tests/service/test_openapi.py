"""The OpenAPI document against the service."""

import itertools
import re

import hypothesis
import pytest
import schemathesis
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.support.requests import car_job, chain, job, manual, mixed_product, stored_job

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
]


def operations(api):
    schema = schemathesis.openapi.from_wsgi("/openapi.json", api.app)
    schema.config.generation.update(modes=list(schemathesis.GenerationMode))
    return [result.ok() for result in schema.get_all_operations()]


def check(case):
    # No broker or worker runs here, so 503 is the right answer of /readyz.
    case.call_and_validate(checks=CHECKS[1:] if case.path == "/readyz" else CHECKS)


def test_the_document_is_valid_and_has_every_route(make_api):
    api = make_api()
    schema = schemathesis.openapi.from_wsgi("/openapi.json", api.app)
    schema.validate()
    routes = {
        (method, re.sub("<(?:id:|int:)?(.*?)>", r"{\1}", rule.rule))
        for rule in api.app.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if rule.rule.startswith("/api/")
    }
    assert routes <= {(operation.method.upper(), operation.path) for operation in operations(api)}


def test_the_docs_page_needs_no_internet(make_api):
    api = make_api()
    links = re.findall(r'(?:src|href)="(.*?)"', api.call("GET", "/docs").body.decode())
    assert links
    assert all(link.startswith("/docs/") and api.call("GET", link).status == 200 for link in links)


def test_real_answers_are_as_described(api, run_jobs):
    full = job(chain(4, 6, 5), rules={"apart": [["T1", "T2"]]}, baseline={"stations": [["T1", "T2", "T3"]]})
    demand = job(cycle_time=None, demand={"units": 2, "available_time": 21})
    crew_id = api.post("/crews", {"operators": [{"name": "A", "times": [{"task": "A", "time": None}]}]}, 201)["id"]
    product_id = api.post("/products", chain(1), 201)["id"]
    api.expect(200, "PUT", f"/products/{product_id}", mixed_product())
    stations = [{"operator": "A", "tasks": ["A", "B"]}]
    own = stored_job(product_id, crew_id=crew_id, rules={"kinds": {"Side": 1}, "sums": {"Strain": 3}})
    own = manual(own | {"baseline": {"stations": stations, "match": "station"}}, ["C"], *stations)
    job_ids = [api.submit(request) for request in (car_job(method="weighted"), full, demand, own)]
    headcounts = job(cycle_time=None, rules=full["rules"], station_counts=[1, 2], available_time=60, required_units=1)
    comparison_ids = [api.post("/comparisons", headcounts, 202)["id"]]
    run_jobs()
    job_ids.append(api.submit(job()))
    comparison_ids.append(api.post("/comparisons", {"job_ids": job_ids}, 202)["id"])
    job_ids.append(api.post(f"/jobs/{job_ids[1]}/blame", status=202)["id"])
    api.expect(200, "PUT", f"/products/{product_id}/standard", {"job_id": job_ids[3]})
    ids = {
        "job_id": job_ids,
        "comparison_id": comparison_ids,
        "product_id": [product_id],
        "crew_id": [crew_id],
        "number": [1],
    }
    for operation in operations(api):
        if operation.method == "get":
            names = re.findall("{(.*?)}", operation.path)
            for values in itertools.product(*(ids[name] for name in names)):
                check(operation.Case(path_parameters=dict(zip(names, values, strict=True))))
        elif operation.path == "/api/v1/evaluations":
            for body in (own, *(full | {"plan": {"stations": stations}} for stations in ([["T2", "T1"]], [["X"]]))):
                check(operation.Case(body=body, media_type="application/json"))


@pytest.mark.slow
@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode))
def test_generated_requests_find_no_500_and_no_undescribed_answer(api, mode):
    for operation in operations(api):

        @hypothesis.seed(0)
        @hypothesis.settings(
            max_examples=15, deadline=None, database=None, suppress_health_check=list(hypothesis.HealthCheck)
        )
        @hypothesis.given(case=operation.as_strategy(generation_mode=mode))
        def run(case):
            check(case)

        if mode.is_positive or operation.body or operation.query:
            run()
