"""What a factory's programs send, and the client that docs/api.md has them generate."""

import gzip
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.processes import Serve
from tests.support.requests import job

PAGE = Path(__file__).parents[2] / "docs" / "api.md"


def test_an_id_may_be_in_upper_case(make_api):
    api = make_api()
    accepted = api.post("/jobs", job(), 202)
    assert api.get(f"/jobs/{accepted['id'].upper()}") == accepted
    api.get(f"/products/{accepted['lines'][0]['product_id'].upper()}")


@pytest.mark.parametrize(
    ("path", "headers"),
    [("/jobs", {"Content-Encoding": "gzip"}), ("/jobs", {}), ("/products/import", {"Content-Encoding": "GZIP"})],
)
def test_a_compressed_body_is_refused_as_one(make_api, path, headers):
    refusal = make_api().post(path, gzip.compress(json.dumps(job()).encode()), 415, headers=headers)
    assert "compressed" in refusal["detail"]


@pytest.mark.parametrize("value", ["identity", "UTF-8"])
def test_a_content_encoding_that_compresses_nothing_passes(make_api, value):
    make_api().post("/jobs", job(), 202, headers={"Content-Encoding": value})


def test_a_generated_client_runs_a_job(tmp_path):
    section = PAGE.read_text().partition("## A generated client")[2].partition("\n## ")[0]
    (_, command), (_, program) = re.findall(r"```(sh|python)\n(.*?)```", section, re.DOTALL)
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "NO_PROXY": "*",
    }
    with Serve(tmp_path, api_keys="KEY", api_processes=1) as serve:

        def output(*arguments: str) -> str:
            assert "http://127.0.0.1:8000" in arguments[-1]
            words = [each.replace("http://127.0.0.1:8000", serve.api.url) for each in arguments]
            run = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
            assert run.returncode == 0, run.stdout + run.stderr
            return run.stdout + run.stderr

        output("sh", "-ec", command)
        assert output(sys.executable, "-c", program).strip() == program.rpartition("# ")[2].strip()
