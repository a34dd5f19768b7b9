"""The worked examples in docs/, sent to the service as they are printed.

In a request, a first line `# NAME` makes NAME stand for the id in its answer, and a body `< PATH` is that file.
"""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from balancing.solver import solve

ROOT = Path(__file__).parents[2]
PAGES = sorted(page for page in (ROOT / "docs").glob("*.md") if "```http" in page.read_text(encoding="utf-8"))
EXAMPLE = re.compile(
    r"```http\n(?:# (?P<name>\w+)\n)?(?P<method>[A-Z]+) /api/v1(?P<path>\S+)\n(?:\n(?P<body>.*?))?```"
    r"\s+```json\n(?P<shown>.*?)```",
    re.DOTALL,
)


@pytest.fixture
def database_url(tmp_path):
    return f"sqlite:///{tmp_path}/test.sqlite3"


@pytest.fixture
def worker_context(worker_context):
    """Each example's search ends by itself. On a slow machine, the time limit must not end it first."""
    return replace(worker_context, solve=lambda problem, **options: solve(problem, **options | {"time_limit": 600}))


def cut_like(answer, shown):
    """As much of the answer as the page shows. "..." stands for the rest of a list."""
    if isinstance(shown, dict) and isinstance(answer, dict):
        return {name: cut_like(answer[name], part) for name, part in shown.items() if name in answer}
    if isinstance(shown, list) and isinstance(answer, list):
        items = [*answer[: len(shown) - 1], "..."] if shown[-1:] == ["..."] else answer
        return [cut_like(item, part) for item, part in zip(items, shown, strict=False)] + items[len(shown) :]
    return answer


def outcome(api, path, accepted):
    """What the pages show in place of a 202."""
    if path == "/comparisons":
        return api.get(f"/comparisons/{accepted['id']}")
    job = api.get(f"/jobs/{accepted['id']}")
    if job["status"] != "succeeded":
        return job
    if job["blame_of"]:
        return api.get(f"/jobs/{job['id']}/blame")
    assert api.call("GET", f"/jobs/{job['id']}/sheets").status == 200
    return api.get(f"/jobs/{job['id']}/result")


def answers(api, run_jobs, examples):
    ids = {}

    def with_ids(text):
        return re.sub(r"\b[A-Z_]{3,}\b", lambda word: ids.get(word[0], word[0]), text)

    for example in examples:
        body = example["body"] and with_ids(example["body"]).encode()
        if body and body.startswith(b"< "):
            body = (ROOT / body[2:].decode().strip()).read_bytes()
        reply = api.call(example["method"], f"/api/v1{with_ids(example['path'])}", body)
        if example["name"]:
            assert reply.status < 300, reply.body
            ids[example["name"]] = reply.json["id"]
        run_jobs()
        yield outcome(api, example["path"], reply.json) if reply.status == 202 else reply.json


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_example_gives_the_figures_shown(api, run_jobs, page):
    text = page.read_text(encoding="utf-8")
    examples = list(EXAMPLE.finditer(text))
    assert len(examples) == text.count("```http")
    for example, answer in zip(examples, answers(api, run_jobs, examples), strict=True):
        shown = json.loads(example["shown"])
        assert cut_like(answer, shown) == shown, example[0]
