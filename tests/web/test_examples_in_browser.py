"""The made-up examples, from their files to their work sheets, in Chromium against a real service."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import PATIENCE
from tests.web.visitor import fits_a_phone, follow, press, sheets_of_paper, watched_page

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"

expect.set_options(timeout=PATIENCE)


def choose(page, served, name):
    page.goto(served.url)
    page.get_by_label("Task table").set_input_files(str(EXAMPLES / name))


def open_form(page, fold=None):
    press(page, "Save the product")
    expect(page.get_by_role("status")).to_contain_text("Saved.")
    follow(page, "Balance this product")
    expect(page.locator("[value=double_u]")).to_be_disabled()  # The script has run.
    page.get_by_role("checkbox", name="U-line").uncheck()
    if fold:
        page.get_by_role("heading", name=fold).click()


def balance(page):
    press(page, "Balance")
    expect(page.locator("#verdict")).to_be_visible()
    page.wait_for_load_state("load")
    assert fits_a_phone(page)


def work_sheets(page):
    follow(page, "Work sheets")
    expect(page.get_by_role("heading", level=1)).to_have_text("Work sheets")
    return [" ".join(text.split()) for text in page.locator(".sheet").all_inner_texts()]


def test_the_t_shirt_has_one_machine_type_to_an_operator(page, served):
    choose(page, served, "t-shirt.csv")
    open_form(page, "Rules")
    page.get_by_label("Cycle time (min)", exact=True).fill("60 s")
    page.get_by_label("Most kinds: Machine").fill("1")
    balance(page)
    expect(page.locator("#equipment")).to_contain_text("1 × Bartack")
    machines = [set(re.findall(r"Machine (\w+)", sheet)) for sheet in work_sheets(page)]
    assert max(map(len, machines)) == 1 and len(set.union(*machines)) == 5


def test_the_washer_has_at_most_two_sides_to_a_station(page, served):
    choose(page, served, "washer.csv")
    open_form(page, "Rules")
    page.get_by_label("Cycle time (s)", exact=True).fill("６０")
    page.get_by_label("Most kinds: Side").fill("2")
    for task in ("30 · Fit 4 levelling feet", "40 · Mount drain pump"):
        page.get_by_label("Apart: add a task").first.fill(task)
    expect(page.locator("#apart .rule")).to_have_text([re.compile("levelling feet.*drain pump", re.DOTALL), ""])
    balance(page)
    chart = page.get_by_role("img", name="Load chart")
    expect(chart).to_have_attribute("src", re.compile("colour_by=Side"))
    page.get_by_label("Colour by").select_option(label="Line")
    expect(chart).not_to_have_attribute("src", re.compile("colour_by"))
    sheets = work_sheets(page)
    assert max(len(set(re.findall(r"Side (\w+)", sheet))) for sheet in sheets) == 2
    assert sum("levelling feet" in sheet or "Mount drain pump" in sheet for sheet in sheets) == 2


def test_the_washers_three_models_stay_under_a_peak_limit(page, served):
    choose(page, served, "washer-models.csv")
    page.get_by_role("radio", name=re.compile("models", re.IGNORECASE)).check()
    press(page, "Continue")
    open_form(page, "Models")
    page.get_by_label("Cycle time (s)", exact=True).fill("60")
    page.get_by_label("Peak limit").fill("110")
    balance(page)
    sheets = work_sheets(page)
    peaks = [float(re.search(r"([\d.]+) s on the worst model", sheet)[1]) for sheet in sheets]
    assert max(peaks) <= 66
    assert "Models Basic 14.2 s · Plus 14.9 s · Steam 14.9 s" in sheets[0]
    assert any("Fit pressure switch Not on Basic Models Plus 9 s · Steam 9 s" in sheet for sheet in sheets)


def test_the_cell_is_no_faster_than_its_mill(page, served):
    choose(page, served, "shaft-cell.csv")
    open_form(page)
    page.get_by_label("Goal").select_option("station_count")
    page.get_by_label("Most stations").fill("2")
    balance(page)
    expect(page.locator(".figures .value").nth(1)).to_have_text("62 s")
    assert "Load mill Machine time 52 s" in work_sheets(page)[0]
    expect(page.locator(".sheet").first.locator(".combination svg")).to_contain_text("Load mill")


def test_the_t_shirt_is_balanced_again_for_those_who_are_present(page, served):
    choose(page, served, "t-shirt.csv")
    press(page, "Save the product")
    expect(page.get_by_role("status")).to_contain_text("Saved.")
    page.goto(f"{served.url}/crews")
    page.get_by_label("Skill matrix").set_input_files(str(EXAMPLES / "t-shirt-crew.csv"))
    press(page, "Save the crew")
    follow(page, "Balance with this crew")
    expect(page.locator("[value=double_u]")).to_be_disabled()
    page.get_by_role("checkbox", name="U-line").uncheck()
    balance(page)
    for name in ("Bo", "Fay"):
        page.get_by_role("checkbox", name=name).uncheck()
    press(page, "Balance again")
    expect(page.locator("#change")).to_be_visible()
    operators = {re.match(r"Station \S+ · (\w+)", sheet)[1] for sheet in work_sheets(page)}
    assert operators == {"Ana", "Chen", "Dara", "Eli", "Gus"}


@pytest.mark.parametrize("fixture", ["served", "served_with_key"])
def test_two_clicks_lead_from_an_empty_service_to_chinese_work_sheets(browser, request, fixture):
    service = request.getfixturevalue(fixture)
    with watched_page(browser, locale="zh-CN") as page:
        page.add_init_script("window.print = () => { window.printed = true }")
        page.goto(service.url)
        if service.key:
            page.get_by_label("密钥").fill(service.key)
            press(page, "登录")
        expect(page.get_by_role("heading", name="平衡装配线")).to_be_visible()
        page.wait_for_load_state("load")
        page.get_by_label("工序表").set_input_files(str(EXAMPLES / "washer.csv"))
        expect(page.get_by_label("节拍（s）")).to_be_focused()
        page.keyboard.type("60\n")
        follow(page, "打印作业指导书")
        page.wait_for_function("() => window.printed")

        sheets = page.locator(".sheet")
        expect(sheets.locator("h2")).to_have_text([f"工位 {number}" for number in range(1, 10)])
        block = sheets.first.locator(".title-block")
        expect(block.locator("dt")).to_have_text(
            ["产品", "版本", "日期", "节拍", "负荷", "作业员人数", "位置", "编制", "批准"]
        )
        expect(block).to_contain_text(re.compile(r"washer\s*版本1\s*日期\d+年\d+月\d+日\s*节拍60\ss"))
        assert sheets_of_paper(page) == 9 and fits_a_phone(page)
        follow(page, "English")
        expect(sheets.first.locator("h2")).to_have_text("Station 1")


def test_the_form_offers_the_tasks_of_whichever_product_is_chosen(page, served):
    tasks = [{"id": "A", "name": "Fit base", "time": 1, "attributes": {"Side": "Front"}}]
    plain, with_standard = (served.post("/products", {"tasks": tasks}, 201)["id"] for _ in range(2))
    request = {
        "lines": [{"product_id": with_standard}],
        "cycle_time": 7,
        "method": "manual",
        "plan": {"stations": [["A"]]},
    }
    served.expect(200, "PUT", f"/products/{with_standard}/standard", {"job_id": served.submit(request)})
    page.goto(f"{served.url}/new")
    page.get_by_label("Product", exact=True).select_option(plain)
    expect(page.locator("#tasks option")).to_have_attribute("value", "A · Fit base")
    expect(page.get_by_label("Most kinds: Side")).to_be_attached()
    page.get_by_label("Product", exact=True).select_option(with_standard)
    expect(page.get_by_label("Cycle time (s)", exact=True)).to_have_value("7")
