"""The pages in Chromium, against a real service."""

import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser import PATIENCE
from tests.support.requests import car_job, chain, hard_job, job
from tests.web.visitor import fits_a_phone, follow, press, sheets_of_paper, workbook

HTML = "<img src=x onerror=alert(1)>"
MORE_HTML = "\"'></textarea></select></title><script>alert(2)</script>"
TWO_TIMES = [["Task", "Time, small (s)", "Time, large (s)", "Predecessors"], ["A", 1, 7], ["B", 1, 7, "A"]]
PLAIN = [["Task", "Time (s)", "Predecessors"], ["C", 3], ["D", 3, "C"]]

expect.set_options(timeout=PATIENCE)


def upload(page, name, rows):
    follow(page, "Products")
    follow(page, "Upload a product")
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": workbook(*rows)}
    page.get_by_label("Task table").set_input_files(file)
    press(page, "Read the file")


def save(page):
    """Waits for the next page, as the last one has the same links, and following one would abandon the post."""
    press(page, "Save the product")
    expect(page.get_by_role("status")).to_contain_text("Saved.")


def drawn(page):
    page.wait_for_load_state("load")
    return page.locator(".drawing img").evaluate_all("images => images.filter(image => image.naturalWidth).length")


@pytest.mark.parametrize("fixture", ["served", "served_with_key"])
def test_from_two_spreadsheets_to_a_comparison_and_a_download(page, request, fixture):
    service = request.getfixturevalue(fixture)
    page.goto(service.url)
    if service.key:
        page.get_by_label("Key").fill(service.key)
        press(page, "Sign in")
    expect(page.get_by_role("button", name="Run the made-up example")).to_be_visible()
    assert page.evaluate("document.cookie") == ""

    upload(page, "Desk.xlsx", TWO_TIMES)
    page.get_by_role("radio", name="Time, large (s)").check()
    press(page, "Continue")
    expect(page.get_by_text("2 tasks, 14 s in all")).to_be_visible()
    save(page)
    upload(page, "Shelf.xlsx", PLAIN)
    save(page)

    follow(page, "Balance this product")
    expect(page.locator("[value=double_u]")).to_be_disabled()
    page.get_by_label("Product on a second line").select_option(index=2)
    page.get_by_label("Cycle time (s)", exact=True).fill("10")
    press(page, "Balance")
    expect(page.locator("#verdict")).to_contain_text("It takes 2 people")
    expect(page.locator(".sides tbody tr").first.locator("b")).to_have_text(["3", "3", "2", "2"])
    assert drawn(page) == 4

    with page.expect_download() as download:
        follow(page, "Download Excel")
    assert download.value.suggested_filename == "Shelf-Desk-comparison.xlsx"
    rows = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes())).active.values
    assert (3, 3, 2, 2) in [row[1:5] for row in rows]

    if service.key:
        press(page, "Sign out")
        expect(page.get_by_role("heading")).to_have_text(["Sign in"])
        page.goto(f"{service.url}/products")
        expect(page.get_by_role("heading")).to_have_text("Sign in")


def tab_to(page, selector):
    page.wait_for_selector(selector)
    page.wait_for_load_state("load")
    for _ in range(80):
        if page.locator(selector).first.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"the keyboard does not reach {selector}")


def test_the_keyboard_alone_runs_the_example_changes_it_and_compares(page, served):
    def enter(selector):
        tab_to(page, selector)
        page.keyboard.press("Enter")

    page.goto(served.url)
    enter("button:text('Run the made-up example')")
    expect(page.locator("#verdict")).to_contain_text("Against Straight, Double U has 1 person fewer")
    for figure in ("(made up)", "+9.4 points", "+11.1 %"):
        expect(page.locator("main")).to_contain_text(figure)

    enter(".sides a:text('Double U')")
    enter("#weights summary")
    expect(page.get_by_role("region", name="Weights")).to_be_visible()
    enter("a:text('Change the settings and run again')")
    tab_to(page, "#goal")
    page.keyboard.press("ArrowDown")
    for text in ("300", "100 min"):
        page.keyboard.press("Tab")
        page.keyboard.type(text)
    page.keyboard.press("Enter")
    expect(page.locator("#settings")).to_contain_text("300 units")
    expect(page.locator("#verdict")).to_contain_text("fewer than 5 stations")

    enter("nav a:text('History')")
    for row in (1, 2):
        tab_to(page, f"tr:nth-child({row}) [type=checkbox]")
        page.keyboard.press("Space")
    enter("button:text('Compare the ticked jobs')")
    expect(page.locator(".sides tbody tr").first).to_contain_text("−4")


def test_html_in_names_is_text_on_every_page_and_drawing(page, served):
    def shows_text(*texts):
        page.wait_for_load_state("load")
        for text in texts:
            assert text in page.locator("main").text_content(), page.url
        assert page.locator("[onerror], script:not([src])").count() == 0, page.url
        assert fits_a_phone(page), page.url

    page.goto(served.url)
    header = ["Task", "Name", "Time (s)", "Predecessors", "Station", HTML]
    upload(page, f"{HTML}.xlsx", [header, ["A", MORE_HTML, 6, None, 1, "x"], [HTML, "Long" * 60, 6, "A", 1, "y"]])
    expect(page.get_by_role("heading", name="Check and save")).to_be_visible()
    shows_text(HTML, MORE_HTML)
    save(page)
    expect(page.get_by_role("heading", level=1)).to_have_text(HTML)
    shows_text(MORE_HTML)
    follow(page, "Balance this product")
    page.get_by_label("Cycle time (s)", exact=True).fill("10")  # The script adds the unit, so the page is ready.
    for fold in ("Name and method", "Rules", "Today's line"):
        page.get_by_role("heading", name=fold).click()
    page.get_by_label("Name", exact=True).fill(MORE_HTML)
    page.get_by_role("radio", name="Weighted").check()
    for task in ("A", HTML):
        page.get_by_label("Apart: add a task").first.fill(task)
        page.keyboard.press("Enter")
    shows_text(HTML)
    press(page, "Evaluate the current stations")
    expect(page.locator("#verdict")).to_contain_text(HTML)
    shows_text(MORE_HTML)  # It stands only in the drawing.
    press(page, "Rebalance from here")
    expect(page.get_by_label("Name", exact=True)).to_have_value(MORE_HTML)
    shows_text(HTML)
    press(page, "Balance")
    expect(page.locator("#verdict")).to_contain_text("2 people")
    shows_text(HTML, MORE_HTML)
    follow(page, "Straight")
    expect(page.locator("#moves")).to_contain_text("1 task changes its station")
    assert drawn(page) == 4
    shows_text(HTML, MORE_HTML)

    address = page.url.removeprefix(served.url)
    tables = [f"{address}/{name}" for name in ("sheets", "stations", "moves", "weights", "steps", "again")]
    for path, text in [
        *((path, HTML) for path in [*tables, "/products"]),
        ("/", MORE_HTML),
        ("/comparisons", MORE_HTML),
    ]:
        page.goto(served.url + path)
        shows_text(text)
    for drawing in ("layout", "loads", "precedence"):
        svg = served.call("GET", f"/api/v1{address}/{drawing}.svg").body.decode()
        text, intruders = page.evaluate(
            """svg => { const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
                        return [root.textContent, root.querySelectorAll("img, script, parsererror").length] }""",
            svg,
        )
        assert MORE_HTML in text and not intruders


@pytest.mark.parametrize(
    ("button", "outcome"), [("Stop and keep the best plan", "Not proved best"), ("Cancel", "was cancelled")]
)
def test_a_search_shows_its_progress_until_it_is_ended(page, served, button, outcome):
    page.goto(f"{served.url}/jobs/{served.submit(hard_job())}")
    expect(page.locator("#best")).to_have_text(re.compile(r"\d+ stations"))
    page.get_by_role("button", name=button).focus()
    before = page.locator("progress").get_attribute("value")
    expect(page.locator("progress")).not_to_have_attribute("value", before)
    page.keyboard.press("Enter")  # The update has left the focus where it was.
    expect(page.locator("main")).to_contain_text(outcome)


def test_a_page_notices_that_its_job_has_ended(page, served):
    job_id = served.submit(hard_job())
    page.goto(f"{served.url}/jobs/{job_id}")
    served.post(f"/jobs/{job_id}/cancel")
    expect(page.locator("main")).to_contain_text("was cancelled")


def open_job(page, served, request, path=""):
    page.goto(f"{served.url}/jobs/{served.ended(served.submit(request))['id']}{path}")


def test_each_station_prints_on_its_own_sheet(page, served):
    open_job(page, served, car_job(method="weighted"))
    expect(page.get_by_role("button", name="Print this page")).to_be_visible()
    assert sheets_of_paper(page) - 9 in (1, 2)  # The figures and the drawings come first.
    follow(page, "Work sheets")
    expect(page.locator(".sheet:visible")).to_have_count(9)
    page.wait_for_load_state("load")
    assert sheets_of_paper(page) == 9


def boxes(page, selector):
    return page.locator(selector).evaluate_all("all => all.map(each => each.getBoundingClientRect().toJSON())")


def test_a_tall_floor_plan_prints_in_pieces_that_each_fit_a_page(page, served):
    open_job(page, served, job(chain(*[6] * 60), layout="straight", method="weighted"))
    pieces = page.locator(".figure").last.locator(".pieces > svg")
    expect(pieces.locator(".station")).to_have_count(60)
    assert pieces.count() > 1 and not pieces.first.is_visible()

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 150})
    assert not page.get_by_role("region", name="Floor plan").is_visible()
    assert all(0 < box["height"] <= 150 for box in boxes(page, ".pieces > svg"))
    assert pieces.evaluate_all(
        """pieces => pieces.every(piece => [...piece.querySelectorAll(".station")].every(station => {
            const outer = piece.getBoundingClientRect(), inner = station.getBoundingClientRect();
            return outer.top <= inner.top && inner.bottom <= outer.bottom }))"""
    )


@pytest.mark.parametrize(("tasks", "rows"), [(4, 1), (30, 2)])
def test_floor_plans_stand_side_by_side_where_they_can_be_read(page, served, tasks, rows):
    request = job(chain(*[6] * tasks), layouts=["straight", "u"], method="weighted")
    page.set_viewport_size({"width": 1280, "height": 700})
    page.goto(f"{served.url}/comparisons/{served.post('/comparisons', request, 202)['id']}")
    expect(page.locator(".floors [style*='--width']")).to_have_count(2)
    assert len({box["top"] for box in boxes(page, ".floors .card")}) == rows
    assert fits_a_phone(page)
    follow(page, "Floor plan: U-line")
    expect(page.get_by_role("img", name="Floor plan")).to_have_attribute("src", re.compile("/layout.svg"))


def test_a_phone_shows_the_floors_whole_and_to_one_scale_until_one_is_enlarged(page, served):
    request = job(chain(*[6] * 12), layouts=["straight", "u"], method="weighted")
    page.set_viewport_size({"width": 400, "height": 700})
    page.goto(f"{served.url}/comparisons/{served.post('/comparisons', request, 202)['id']}")
    expect(page.locator(".floors [style*='--width']")).to_have_count(2)
    assert all(box["right"] <= 400 for box in boxes(page, ".floors img"))
    straight, bent = page.locator(".floors img").evaluate_all("all => all.map(img => img.width / img.naturalWidth)")
    assert straight == pytest.approx(bent, abs=0.01)
    page.get_by_label("Enlarge: Floor plan: Straight").check()
    assert [box["right"] > 400 for box in boxes(page, ".floors img")] == [True, False] and fits_a_phone(page)


def test_a_graph_a_little_wider_than_the_page_shrinks_to_fit(page, served):
    page.set_viewport_size({"width": 1280, "height": 700})
    open_job(page, served, job(chain(*[1] * 401), method="weighted"))  # Its dots fill 1280 pixels.
    expect(page.locator(".graph[style*='--width']")).to_be_attached()
    assert boxes(page, ".graph img")[0]["right"] <= boxes(page, ".graph .drawing")[0]["right"]


def test_a_work_sheet_fits_a_phone_and_keeps_its_ids_whole(page, served):
    lines = chain(4, 3, prefix="STEP.010.02"), chain(2, prefix="B")
    open_job(page, served, job(*lines, method="weighted"), "/sheets")
    page.set_viewport_size({"width": 400, "height": 700})
    assert boxes(page, ".sheet table")[0]["right"] <= boxes(page, ".sheet .scroll")[0]["right"]
    expect(page.locator(".sheet tbody tr").first).to_contain_text("front leg", use_inner_text=True)
    lines_of_id = """cell => { const range = new Range(); range.selectNodeContents(cell);
                               return range.getClientRects().length }"""
    assert page.get_by_role("rowheader", name="STEP.010.021").evaluate(lines_of_id) == 1


def test_the_button_that_compares_is_in_sight_once_a_job_is_ticked(page, served):
    for _ in range(2):
        served.submit(job(method="weighted"))
    page.set_viewport_size({"width": 1280, "height": 340})
    page.goto(served.url)
    page.get_by_role("checkbox").first.evaluate("box => box.checked = true")  # A click might scroll.
    assert boxes(page, "form.card button")[0]["bottom"] <= 340
