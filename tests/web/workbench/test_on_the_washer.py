"""An engineer's day with the washer, in Chromium against a real service, with and without keys."""

import pytest
from playwright.sync_api import expect

from tests.support.processes import Serve
from tests.web.visitor import press, watched_page
from tests.web.workbench import hands
from tests.web.workbench.hands import drag, figure, held, keys, settled, station, task, visit

EIGHT_TASKS = (
    "1\tFit base\t12\t\r\n2\tFit motor\t18\t1\r\n3\tFit pump\t10\t1\r\n4\tLay harness\t20\t2、3\r\n"
    "5\tFit panel\t14,5\t4\r\n6\tHang door\t１５．５\t5\r\n7\tTest\t21\t6\r\n8\tPack\t9\t7\r\n"
)


@pytest.fixture(scope="module", params=[None, "a-key-for-this-test"], ids=["open", "with_key"])
def service(request, tmp_path_factory):
    with Serve(tmp_path_factory.mktemp("serve"), **({"api_keys": request.param} if request.param else {})) as serve:
        serve.api.key = request.param
        yield serve.api


@pytest.fixture
def page(browser, service):
    with watched_page(browser, viewport={"width": 1280, "height": 900}) as page:
        if service.key:
            page.goto(f"{service.url}/products/new")
            page.get_by_label("Key").fill(service.key)
            press(page, "Sign in")
            settled(page)
        yield page


def mend(page):
    press(page, "Mend the rest")
    expect(page.locator("#outcome")).to_contain_text("The search moved")
    settled(page)


def test_three_drags_make_the_standard_and_a_longer_time_outdates_it_until_it_is_mended(page, service):
    product = hands.washer(service)
    visit(page, service, f"/jobs/{hands.by_hand(service, product)}/edit")
    assert figure(page, "verdict") == "2 faults"
    drag(page, "80", "3")
    expect(page.locator("#violations")).to_contain_text("60.3")
    drag(page, "110", "5")
    drag(page, "150", "5")
    assert [figure(page, name) for name in ("verdict", "moves", "stations")] == ["Valid", "3", "11"]
    standard = hands.kept(page, "Keep as the standard")
    assert service.get(f"/products/{product}/standard")["job_id"] == standard
    assert service.get(f"/jobs/{standard}/result")["valid"]
    assert hands.stations_of(service, standard)["3"] == ["80", "90", "100"]

    visit(page, service, f"/products/{product}/edit")
    keys(page, "Control+ArrowDown", *["ArrowUp"] * 5, "ArrowRight")
    page.keyboard.type("50\n")
    hands.saved(page)
    assert service.get(f"/products/{product}/standard")["outdated"]
    expect(page.get_by_text("outdated").first).to_be_visible()
    page.locator(f'a[href="/jobs/{standard}/edit?latest=1"]').first.click()
    assert figure(page, "verdict") == "1 fault"
    expect(station(page, "9").locator(".total")).to_have_text("66")
    mend(page)
    assert [figure(page, name) for name in ("verdict", "moves", "stations")] == ["Valid", "1", "11"]
    mended = hands.kept(page, "Keep as the standard")
    standard = service.get(f"/products/{product}/standard")
    assert (standard["job_id"], standard["revision"], standard["outdated"]) == (mended, 2, False)


def test_a_pinned_task_stays_while_the_rest_is_mended(page, service):
    visit(page, service, f"/jobs/{hands.by_hand(service, hands.washer(service))}/edit")
    drag(page, "20", "9")
    drag(page, "280", "9")
    drag(page, "150", "9")
    task(page, "150").click()
    task(page, "20").click(modifiers=["Control"])
    press(page, "Pin")
    mend(page)
    assert [figure(page, name) for name in ("verdict", "stations")] == ["Valid", "11"]
    assert {"20", "150"} <= set(held(page, "9"))
    expect(page.locator(".task.pinned")).to_have_count(2)
    press(page, "Undo")
    assert figure(page, "verdict") == "2 faults"


def test_a_move_by_the_keyboard_alone(page, service):
    page.goto(f"{service.url}/jobs/{hands.by_hand(service, hands.washer(service))}/edit")
    settled(page)
    for _ in range(30):
        if page.locator(".task:focus").count():
            break
        keys(page, "Tab")
    keys(page, *["ArrowRight"] * 3, *["ArrowUp"] * 3)
    expect(task(page, "150")).to_be_focused()
    keys(page, "Enter", "ArrowRight", "Enter")
    expect(station(page, "5").locator(".total")).to_have_text("47.4")
    expect(task(page, "150")).to_be_focused()
    assert figure(page, "verdict") == "1 fault"
    keys(page, "Control+z")
    assert "150" in held(page, "4")


def test_eight_pasted_tasks_are_balanced(page, service):
    visit(page, service, "/products/new")
    hands.paste(page, EIGHT_TASKS)
    expect(page.locator("#summary")).to_have_text("8 tasks, 120 s in all")
    hands.saved(page, "Save and balance")
    page.locator("#cycle_time").fill("30")
    keys(page, "Enter")
    page.wait_for_url("**/comparisons/*")
    entries = service.get(f"/comparisons/{page.url.rpartition('/')[2]}")["entries"]
    metrics = service.ended(entries[0]["job_id"])["metrics"]
    assert (metrics["stations"], metrics["total_time"]) == (4, 120)
