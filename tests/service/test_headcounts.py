"""Comparisons of `station_counts`."""

from dataclasses import replace

import pytest

from balancing.errors import NoPlan
from balancing.solver import solve
from tests.support.requests import chain, job
from worker.attempt import work

SOUGHT = job(chain(4, 4, 4, 1), cycle_time=None, layout="straight")


@pytest.fixture
def compared(api, run_jobs):
    def compare(request):
        accepted = api.post("/comparisons", request, 202)
        run_jobs()
        return api.get(f"/comparisons/{accepted['id']}")

    return compare


def column(comparison, name):
    return [entry[name] for entry in comparison["entries"]]


def test_people_against_units(compared):
    comparison = compared(SOUGHT | {"station_counts": [1, 2, 3], "available_time": 100, "required_units": 12})
    assert (column(comparison, "cycle_time"), column(comparison, "units")) == ([13, 8, 5], [7, 12, 20])
    assert column(comparison, "units_per_person_hour") == [276.923077, 225, 240]
    assert (comparison["kind"], comparison["goal"], comparison["least_station_count"]) == (
        "station_counts",
        "cycle_time",
        2,
    )
    assert (comparison["comparable"], comparison["differences"]) == (False, ["station_count"])


def test_an_impossible_headcount_is_a_row(compared):
    """One is refused at a glance, and one needs the search."""
    request = job(chain(4, 4, 4, 4), layout="straight", cycle_time=None, rules={"apart": [["T1", "T2"], ["T2", "T3"]]})
    request["rules"]["windows"] = [{"task": "T2", "first": 2}]
    comparison = compared(request | {"station_counts": [1, 2, 3]})
    assert (comparison["status"], column(comparison, "impossible")) == ("succeeded", [True, True, False])
    assert [error and error.startswith("Proved impossible") for error in column(comparison, "error")] == [
        True,
        True,
        None,
    ]
    assert comparison["best_job_id"] == comparison["entries"][2]["job_id"]


@pytest.mark.parametrize("outcome", ["worse", "none"])
def test_more_people_never_show_a_worse_figure(api, worker_context, outcome):
    def cut_short(problem, **options):
        if problem.station_count != 3:
            return solve(problem, **options)
        if outcome == "none":
            raise NoPlan(proved=False)
        return replace(solve(replace(problem, station_count=1), **options), lower_bound=5, optimal=False)

    accepted = api.post("/comparisons", SOUGHT | {"station_counts": [3, 2]}, 202)
    for _ in accepted["entries"]:
        work(replace(worker_context, solve=cut_short))
    comparison = api.get(f"/comparisons/{accepted['id']}")
    assert (comparison["status"], column(comparison, "cycle_time")) == ("succeeded", [8, 8])
    assert column(comparison, "optimal") == [False, True]
    assert column(comparison, "plan_job_id") == [column(comparison, "job_id")[1]] * 2


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"station_counts": [1]}, "/station_counts"),
        ({"station_counts": [1, 1]}, "/station_counts/1"),
        ({"station_counts": None, "cycle_time": 10}, "/layout"),
        ({"station_count": 2}, "/station_count"),
        ({"layouts": ["u"]}, "/layouts"),
        ({"layout": "double_u"}, "/layout"),
        ({"cycle_time": 10}, "/station_counts"),
        ({"cycle_time": 3, "baseline": {"stations": [["T1"]]}}, "/cycle_time"),
        ({"required_units": 5}, "/required_units"),
    ],
)
def test_a_fault_of_the_request_is_no_row(make_api, change, pointer):
    api = make_api()
    assert list(api.faults("/comparisons", SOUGHT | {"station_counts": [4, 5]} | change)) == [pointer]
    assert api.get("/jobs")["items"] == []
