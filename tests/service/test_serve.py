"""`taktline serve` and `taktline demo`."""

import signal

import psutil

from tests.support.processes import Command, Serve, is_alive
from tests.support.requests import car_job, hard_job
from tests.support.waiting import until


def test_dead_parts_are_restarted_a_second_serve_is_refused_and_ctrl_c_leaves_nothing(tmp_path):
    folder = tmp_path / ("a path that is too long for a socket." * 3)
    folder.mkdir()
    with Serve(folder) as serve:
        with Command(folder, "serve", "--port", "0", "--data-dir", "data") as second:
            assert second.wait() == 1
        assert "in use by another `taktline serve`" in second.errors

        parts = [part for part in psutil.Process(serve.process.pid).children() if "reaper" not in part.cmdline()[-1]]
        assert len(parts) == 3
        doomed = [process for part in parts for process in (part, *part.children())]
        for part in parts:
            part.kill()
        until(lambda: not any(map(is_alive, doomed)), "the parts' children to be ended too")
        assert serve.api.ended(serve.api.submit(car_job()))["status"] == "succeeded"

        family = serve.family()
        assert serve.stop(signal.SIGINT) == 0
        assert not any(map(is_alive, family))
        assert sum("started again" in entry["message"] for entry in serve.log) == 3


def test_serve_starts_again_after_kill_9_with_its_history(tmp_path_factory):
    folder = tmp_path_factory.mktemp("k")  # Short, so that the dead broker's socket stays in the data folder.
    with Serve(folder, lease_seconds=2) as serve:
        search = serve.api.running(serve.api.submit(hard_job()))
        job_id = serve.api.submit(car_job())
        family = serve.family()
        serve.stop(signal.SIGKILL)
        until(lambda: not any(map(is_alive, family)), "the orphans to be ended")
    with Serve(folder, lease_seconds=2) as serve:
        assert serve.api.ended(job_id)["metrics"]["stations"] == 9
        serve.api.post(f"/jobs/{search['id']}/stop")
        assert serve.api.ended(search["id"])["metrics"]["stations"] <= search["metrics"]["stations"]
        assert serve.api.violations(hard_job(), search["id"]) == []
        family = serve.family()
        assert serve.stop() == 0
        assert not any(map(is_alive, family))


def test_the_demo_needs_no_other_program_ignores_the_users_settings_and_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with Command(tmp_path, "demo", database_url=f"sqlite:///{tmp_path}/mine", api_keys="key") as demo:
        assert demo.wait() == 0
    assert "made up" in demo.output
    assert "-1 station, +9.4 points, +11.1 %" in demo.output
    assert demo.errors == ""
    assert {path.suffix for path in tmp_path.iterdir()} == {".out", ".log"}
