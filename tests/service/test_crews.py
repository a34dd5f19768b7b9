"""Stored crews, and crews in requests."""

import pytest

from balancing.problem import TaskRef
from service.operations.results import job_problem
from tests.support.requests import chain, job

OPERATORS = [
    {"name": "Ana", "speed": 0.5, "skills": {}, "times": [{"task": "T1", "time": 0.05}, {"task": "Z", "time": 1}]},
    {"name": "Bo", "speed": 1, "skills": {"Iron": 2}, "times": [{"task": {"line": 1, "id": "T2"}, "time": None}]},
    {"name": "Cy", "speed": 1, "skills": {}, "times": []},
]
CREW = {"name": "Early", "skills_by": None, "time_unit": "min", "operators": OPERATORS}


def test_a_crew_is_stored_listed_and_deleted(api):
    crew = api.post("/crews", CREW, 201)
    assert crew == api.get(f"/crews/{crew['id']}") == crew | CREW | {"revision": 1, "operator_count": 3}
    changed = api.expect(200, "PUT", f"/crews/{crew['id']}", crew | {"operators": OPERATORS[:1]})
    assert (changed.pop("operators"), changed["revision"], changed["operator_count"]) == (OPERATORS[:1], 2, 1)
    assert api.get("/crews") == {"items": [changed], "next": None}
    api.expect(204, "DELETE", f"/crews/{crew['id']}")
    api.get(f"/crews/{crew['id']}", 404)


def test_a_skill_matrix_is_matched_with_a_product_and_a_dry_run_stores_nothing(api):
    tasks = [{"id": kind, "time": 8, "attributes": {"Machine": kind + "er"}} for kind in ("Press", "Weld")]
    path = f"/crews/import?name=Late&product_id={api.post('/products', {'tasks': tasks}, 201)['id']}"
    matrix = b"Name,Presser,Welder\nAna,80%,\nBo,100%,125%\n"
    tried = api.post(f"{path}&dry_run=true", matrix)
    assert (tried["id"], api.get("/crews")["items"]) == (None, [])
    crew = api.post(path, matrix, 201)
    assert crew == tried | api.get(f"/crews/{crew['id']}")
    assert (crew["name"], crew["skills_by"]) == ("Late", "Machine")
    assert [each["skills"] for each in crew["operators"]] == [{"Presser": 0.8}, {"Presser": 1, "Welder": 1.25}]
    assert list(api.faults("/crews/import?product_id=x", matrix)) == ["/product_id"]
    (fault,) = api.post(path, matrix + b"Ana,90%,\n", 422)["errors"]
    assert (fault["code"], fault["row"]) == ("repeated_operator", 4)


def test_a_job_keeps_its_crew_less_the_absent(api, backend):
    crew_id = api.post("/crews", CREW, 201)["id"]
    accepted = api.post("/jobs", job(cycle_time=None, crew_id=crew_id, absent=["Cy"]), 202)
    api.expect(204, "DELETE", f"/crews/{crew_id}")
    assert api.get(f"/jobs/{accepted['id']}") == accepted
    assert (accepted["crew_id"], len(accepted["crew"]), accepted["absent"]) == (crew_id, 3, ["Cy"])
    problem = job_problem(backend, accepted["id"])
    times = {name: [problem.time_of(TaskRef(1, id), name) for id in ("T1", "T2")] for name in problem.operators}
    assert times == {"Ana": [3, 12], "Bo": [4, None]}


def test_a_stored_crew_brings_its_skills_by(make_api):
    api = make_api()
    crew_id = api.post("/crews", CREW | {"skills_by": "Machine"}, 201)["id"]
    product = {"tasks": [{"id": "A", "time": 8, "attributes": {"Machine": "iron"}}]}
    plan = {"stations": [{"operator": "Bo", "tasks": ["A"]}]}
    assert api.post("/evaluations", job(product, crew_id=crew_id, plan=plan))["stations"][0]["load"] == 4


@pytest.mark.parametrize(
    ("settings", "pointer"),
    [
        ({"crew_id": "x"}, "/crew_id"),
        ({"crew_id": "x", "crew": [{"name": "A"}]}, "/crew_id"),
        ({"crew": [{"name": "A"}], "method": "weighted"}, "/method"),
        ({"absent": ["A"]}, "/absent"),
        ({"crew": [{"name": "A"}], "absent": ["A"]}, "/absent"),
        ({"crew": [{"name": "A"}, {"name": "B"}], "absent": ["A", "Z"]}, "/absent/1"),
        ({"crew": [{"name": "A"}, {"name": "B"}, {"name": "B"}], "absent": ["A"]}, "/crew/2/name"),
        ({"crew": [{"name": "A", "speed": 0}]}, "/crew/0/speed"),
        ({"crew": OPERATORS}, "/crew/0/times/1/task"),
        ({"crew": [{"name": "A", "times": [{"task": "T1"}]}]}, "/crew/0/times/0/time"),
        ({"crew": [{"name": "A", "times": [{"task": "T1", "time": time} for time in (1, 2)]}]}, "/crew/0/times/1"),
    ],
)
def test_a_fault_of_the_crew_is_pointed_at(make_api, settings, pointer):
    assert list(make_api().faults("/jobs", job(**settings))) == [pointer]


def test_faults_of_a_stored_crew(make_api):
    api = make_api(max_arcs=3)
    assert list(api.faults("/crews", {"operators": [{"name": "A"}, {"name": "A"}]})) == ["/operators/1/name"]
    assert "TAKTLINE_MAX_ARCS" in api.faults("/crews", {"operators": OPERATORS * 2})["/operators"]
    crew_id = api.post("/crews", CREW, 201)["id"]
    assert "both lines" in api.faults("/jobs", job(chain(1), chain(1), crew_id=crew_id))["/crew_id"]
