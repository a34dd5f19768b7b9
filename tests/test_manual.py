"""The README's and the docs' examples run as they are printed, and their links lead somewhere."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.processes import Serve
from tests.support.servers import program

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def run(*command):
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout


def test_the_curl_examples(tmp_path):
    program("curl")
    with Serve(tmp_path) as service:
        address = service.find(r"ready at (\S+) ").rstrip("/")
        answers = [
            run("sh", "-ec", block.replace("http://127.0.0.1:8000", address))
            for page in ("README.md", "docs/api.md")
            for block in blocks(page, "sh")
            if "curl" in block
        ]
    readme, job, imports = ([json.loads(line) for line in answer.splitlines()] for answer in answers)
    assert [readme[0]["status"], readme[1]["metrics"]["stations"], readme[1]["optimal"]] == ["succeeded", 9, True]
    assert job[0]["layout"] == "u"
    assert [product["id"] is None for product in imports] == [False, True]


def test_the_library_example():
    assert run(sys.executable, "-c", *blocks("docs/architecture.md", "python")) == "2 True\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], anchor
