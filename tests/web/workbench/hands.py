"""What a user does at the workbench, in Chromium."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser import PATIENCE
from tests.web.visitor import press

HTML = "<img src=x onerror=alert(1)>"
MORE_HTML = "\"'></textarea></select></template></script><script>alert(2)</script>"

expect.set_options(timeout=PATIENCE)


def washer(service):
    """Its id. Today's 11 stations have two overloads at 60 s."""
    table = (Path(__file__).parents[3] / "docs/examples/washer.csv").read_bytes()
    return service.post("/products/import?name=Washer", table, 201, headers={"Content-Type": "text/csv"})["id"]


def by_hand(service, *product_ids, **settings):
    """The id of a job that keeps a plan: by default today's stations, on a straight line at 60 s."""
    request = {"lines": [{"product_id": each} for each in product_ids], "layout": "straight", "cycle_time": 60}
    request |= {"method": "manual", "plan": {"current": True}} | settings
    return service.submit({name: value for name, value in request.items() if value is not None})


def stations_of(service, job_id):
    result = service.get(f"/jobs/{job_id}/result")
    return {station["label"]: [task["id"] for task in station["tasks"]] for station in result["stations"]}


def settled(page):
    expect(page.locator("#bench")).to_have_attribute("aria-busy", "false")


def visit(page, service, path):
    page.goto(service.url + path)
    settled(page)


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)


def write(page, text):
    """With Tab for a tab, and Enter for a line's end."""
    for index, part in enumerate(text.split("\t")):
        if index:
            keys(page, "Tab")
        page.keyboard.type(part)


def task(page, name):
    return page.locator(".task").filter(has=page.locator("b").get_by_text(name, exact=True))


def station(page, label):
    return page.locator(f'.station[data-label="{label}"]')


def held(page, label):
    settled(page)
    return station(page, label).locator(".task b").all_text_contents()


def figure(page, name):
    settled(page)
    return page.locator(f"#figure-{name}").text_content()


def middle(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def lift(page, name):
    x, y = middle(task(page, name))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 10, y)


def put_down(page, target):
    page.mouse.move(*middle(target))
    page.mouse.up()


def drag(page, name, label):
    lift(page, name)
    put_down(page, station(page, label).locator(".total"))
    expect(station(page, label).locator(".task b").get_by_text(name, exact=True)).to_be_attached()
    settled(page)


def kept(page, button="Keep"):
    """The id of the job that the plan is kept as."""
    press(page, button)
    page.wait_for_url(lambda address: "/edit" not in address)
    return page.url.rpartition("/")[2]


def cell(page, row, column):
    """Both count from 0."""
    return page.locator(f'#rows [data-row="{row}"] [role=gridcell]').nth(column)


def type_in(page, row, column, text):
    page.mouse.click(*middle(cell(page, row, column)))
    page.keyboard.insert_text(text)
    keys(page, "Enter")


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    keys(page, "Control+v")


def saved(page, button="Save"):
    press(page, button)
    page.wait_for_url(lambda address: not address.endswith(("/edit", "/products/new")))
