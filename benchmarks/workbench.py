"""How soon the plan editor and the task grid answer, in Chromium against `taktline serve` on SQLite.

Each time is taken in the page: from the user's input to the first frame that is drawn with the answer.
For a drop and for a check, that is the server's answer. A check first waits 200 ms for more typing.
"""

import argparse
import random
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import Page

from benchmarks.generate import CYCLE_TIME, generated
from service.schemas.products import product_document
from tests.browser import chromium
from tests.support.client import HttpClient
from tests.support.processes import Serve

# Starts at an event, and ends after the next frame; or, with `judged`, after the one that follows the server's answer.
_STOPWATCH = """([kind, judged]) => {
  window.lap = new Promise((resolve) => addEventListener(kind, ({ timeStamp }) => {
    const stop = () => requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
    if (!judged) return stop();
    const bench = document.getElementById("bench");
    const watcher = new MutationObserver(() => bench.ariaBusy === "false" && (watcher.disconnect(), stop()));
    watcher.observe(bench, { attributeFilter: ["aria-busy"] });
  }, { once: true, capture: true }));
}"""


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.workbench", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--tasks", type=int, nargs="*", default=[100, 1000], help="in the editor (default 100 1000)")
    parser.add_argument("--rows", type=int, default=2000, help="in the grid (default 2000; 0 leaves it out)")
    parser.add_argument("--repeats", type=int, default=15, help="of each action (default 15)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Serve(Path(folder)) as serve, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        jobs = {
            (layout, count): _job(serve.api, layout, count)
            for count in options.tasks
            for layout in ("straight", "double_u")
        }
        print("| Action | Median (ms) | Slowest (ms) |\n| --- | --- | --- |")
        for (layout, count), job_id in jobs.items():
            _open(page, f"{serve.api.url}/jobs/{job_id}/edit")
            drops = [_drop(page, random.Random(seed)) for seed in range(options.repeats)]
            _report(f"A drop, {count:,} tasks, `{layout}`", drops)
        if options.rows:
            _grid(page, serve.api, options.rows, options.repeats)


def _products(layout: str, count: int) -> list[dict[str, Any]]:
    problem = generated(random.Random(count), layout, count, "bimodal", "medium")
    return [product_document(line.product) for line in problem.lines]


def _job(api: HttpClient, layout: str, count: int) -> str:
    lines = [{"product": product} for product in _products(layout, count)]
    job_id = api.submit({"lines": lines, "layout": layout, "cycle_time": CYCLE_TIME, "method": "weighted"})
    api.ended(job_id)
    return job_id


def _open(page: Page, address: str) -> float:
    page.goto(address)
    page.wait_for_selector("#bench[aria-busy=false]")
    return float(page.evaluate("performance.now()"))


def _timed(page: Page, event: str, action: Callable[[], object], *, judged: bool = False) -> float:
    page.evaluate(_STOPWATCH, [event, judged])
    action()
    return float(page.evaluate("lap"))


def _drop(page: Page, rng: random.Random) -> float:
    """A random task goes to the next station, whatever that breaks."""
    tasks = page.locator(".station:not(:last-child) .task")
    task = tasks.nth(rng.randrange(tasks.count()))
    task.evaluate("task => task.scrollIntoView({ inline: 'center', block: 'nearest' })")
    task.hover()
    page.mouse.down()
    task.locator("xpath=ancestor::div[@data-label]/following-sibling::div[1]").locator(".plot").hover()
    page.wait_for_timeout(300)  # A hand takes at least so long to carry it.
    return _timed(page, "pointerup", page.mouse.up, judged=True)


def _grid(page: Page, api: HttpClient, rows: int, repeats: int) -> None:
    [product] = _products("straight", rows)
    for task in product["tasks"]:
        task |= {"name": f"Fit part {task['id']}", "attributes": {"Side": "Front", "Strain": 2}}
    address = f"{api.url}/products/{api.post('/products', product, 201)['id']}/edit"
    size = f"{rows:,} tasks"
    _report(f"Opening the grid, {size}", [_open(page, address) for _ in range(3)])

    def key(name: str, *, judged: bool = False) -> float:
        return _timed(page, "keydown", partial(page.keyboard.press, name), judged=judged)

    def entered(number: int, *, judged: bool) -> float:
        page.wait_for_selector("#bench[aria-busy=false]")
        page.keyboard.type(f"{number}.5")
        return key("Enter", judged=judged)

    page.keyboard.press("ArrowRight")
    _report("A page down", [key("PageDown") for _ in range(repeats)])
    _report("Entering a time", [entered(number, judged=False) for number in range(repeats)])
    _report("Entering a time, until all tasks are checked", [entered(number, judged=True) for number in range(repeats)])
    for keys in ("Control+a", "Control+c"):
        page.keyboard.press(keys)
    _open(page, f"{api.url}/products/new")
    _report(f"Pasting {size}", [_timed(page, "paste", partial(page.keyboard.press, "Control+v"))])
    page.wait_for_selector("#bench[aria-busy=false]")


def _report(action: str, times: list[float]) -> None:
    print(f"| {action} | {statistics.median(times):.0f} | {max(times):.0f} |", flush=True)


if __name__ == "__main__":
    main()
