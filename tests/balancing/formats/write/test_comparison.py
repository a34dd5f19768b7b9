import pytest

from balancing.formats import comparison_xlsx
from tests.balancing.drawing.samples import ENTRIES
from tests.balancing.formats.write.files import sheets

METRICS = {"stations": 4, "balance_rate": 0.675, "shared_stations": 2}


def rows_of(comparison):
    return {row[0]: row[1:] for row in sheets(comparison_xlsx(comparison))["Comparison"]}


def test_comparison_workbook_with_an_unfinished_entry():
    entries = [
        {"job_id": "a", "layout": "straight", "status": "succeeded", "metrics": METRICS | {"stations": 5}},
        {"job_id": "b", "layout": "u", "status": "succeeded", "metrics": METRICS, "change": {"stations": -1}},
        {"job_id": "c", "layout": "parallel", "status": "queued", "optimal": None, "metrics": None, "change": None},
    ]
    rows = {row[0]: row[1:] for row in sheets(comparison_xlsx({"best_job_id": "b", "entries": entries}))["Comparison"]}
    assert rows["Stations (N, counting operators)"] == (5, 4, None)
    assert (rows["Best"], rows["Change in stations"]) == (("no", "yes", "no"), (None, -1, None))


def washer(revision):
    return {"lines": [{"name": "Washer", "revision": revision}]}


@pytest.mark.parametrize(
    ("jobs", "headings"),
    [
        ([{"layout": "straight"}, {}], ("straight", "u")),
        ([{"given_cycle_time": 50}, {"given_cycle_time": 60}], ("cycle 50 s", "cycle 60 s")),
        ([{"station_count": 7}, {"station_count": 8}], ("7 stations", "8 stations")),
        ([washer(1), {"lines": [{"name": "Dryer", "revision": 1}]}], ("Washer", "Dryer")),
        ([washer(1), washer(2)], ("revision 1", "revision 2")),
        ([{"walk_time": 0}, {"walk_time": 3}, {"layout": "straight"}], ("u", "u, walking 3 s", "straight")),
        ([{"absent": []}, {"absent": ["Ana", "Bo"]}], ("u", "without Ana, Bo")),
        ([{}, {}], ("u (1)", "u (2)")),
    ],
)
def test_jobs_are_headed_with_what_differs(jobs, headings):
    entries = [{"layout": "u", "method": "search", "time_unit": "s", "metrics": METRICS} | job for job in jobs]

    assert rows_of({"entries": entries})["Compared"] == headings


def test_no_best_is_crowned_among_jobs_that_made_different_things():
    entries = [{"job_id": name, "layout": "u", "metrics": METRICS} for name in "ab"]

    assert "Best" not in rows_of({"best_job_id": "a", "comparable": False, "entries": entries})


def test_station_counts_get_a_row_each():
    entries = [entry | {"layout": "u"} for entry in ENTRIES[:3]]
    comparison = {"kind": "station_counts", "required_units": 400, "least_station_count": 8, "entries": entries}

    assert sheets(comparison_xlsx(comparison))["Headcounts"] == [
        ("People", "Status", "Cycle time (s)", "Units", "People used", "Proved optimal", "Least for 400 units"),
        (6, "impossible", None, None, None, "no", None),
        (7, "succeeded", 75.2, 359, 7, "yes", None),
        (8, "succeeded", 66.1, 408, 8, "yes", "yes"),
    ]
