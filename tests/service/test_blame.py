"""The further job that finds which rules are to blame."""

from tests.support.requests import chain, job, manual


def ruled(*times, **rules):
    return job(chain(*times), layout="straight", rules=rules)


def blamed(api, run_jobs, request):
    job_id = api.submit(request)
    run_jobs()
    further = api.post(f"/jobs/{job_id}/blame", status=202)
    assert api.post(f"/jobs/{job_id}/blame", status=202) == further
    assert api.get(f"/jobs/{job_id}/blame")["status"] == "queued"
    run_jobs()
    found = api.get(f"/jobs/{job_id}/blame")
    assert found == api.get(f"/jobs/{further['id']}/blame")
    assert (found["status"], found["blame_of"], found["proved"]) == ("succeeded", job_id, True)
    api.get(f"/jobs/{further['id']}/result", 409)
    return found["value"], found["value_without"], [rule["pointer"] for rule in found["rules"]]


def test_the_rule_that_costs_a_station(api, run_jobs):
    request = ruled(4, 6, 5, 5, apart=[["T2", "T3"], ["T1", "T2"]])
    assert blamed(api, run_jobs, request) == (3, 2, ["/rules/apart/1"])


def test_a_manual_plan_that_breaks_the_rule_is_no_proof_that_it_is_free(api, run_jobs):
    request = manual(ruled(4, 6, apart=[["T1", "T2"]]), ["T1", "T2"])
    assert blamed(api, run_jobs, request) == (2, 1, ["/rules/apart/0"])


def test_the_rule_that_leaves_no_plan(api, run_jobs):
    request = ruled(1, 1, 1, apart=[["T1", "T2"], ["T2", "T3"]]) | {"cycle_time": None, "station_count": 2}
    value, without, rules = blamed(api, run_jobs, request)
    assert (value, without, len(rules)) == (None, 2, 1)


def test_only_an_ended_job_with_rules_is_examined(make_api):
    api = make_api()
    waiting, plain = api.submit(ruled(4, 6, apart=[["T1", "T2"]])), api.submit(manual(job(chain(1)), ["T1"]))
    assert api.post(f"/jobs/{waiting}/blame", status=409)["code"] == "blame_too_early"
    assert api.post(f"/jobs/{plain}/blame", status=409)["code"] == "nothing_to_blame"
    api.get(f"/jobs/{plain}/blame", 404)
