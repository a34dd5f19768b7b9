"""The task grid, used as a spreadsheet is."""

import re

from playwright.sync_api import expect

from tests.support.requests import chain
from tests.web.visitor import fits_a_phone, press
from tests.web.workbench import hands
from tests.web.workbench.hands import HTML, MORE_HTML, cell, keys, paste, saved, settled, type_in, visit


def only_product(site):
    [product] = site.get("/products")["items"]
    return site.get(f"/products/{product['id']}")


def edit(page, site, product):
    product_id = site.post("/products", product, 201)["id"]
    visit(page, site, f"/products/{product_id}/edit")
    return product_id


def test_a_product_is_typed_from_nothing_with_an_attribute_and_models(page, site):
    visit(page, site, "/products/new")
    hands.write(page, "Base\t12\nMotor\t8,5\nLid\t4\n")
    keys(page, "Control+a")
    press(page, "Chain rows")
    press(page, "Add an attribute")
    hands.write(page, "Side\n")
    type_in(page, 0, 6, "Rear")
    keys(page, "ArrowUp", "Shift+ArrowDown", "Control+d")
    for name, share in (("Basic", "70"), ("Steam", "30")):
        press(page, "Add a model")
        hands.write(page, f"{name}\t\t{share}\n")
    type_in(page, 2, 7, "14")
    type_in(page, 0, 0, "A 1")

    page.reload()
    expect(page.locator("#summary")).to_have_text("3 tasks, 27.5 s in all")
    assert fits_a_phone(page)
    saved(page)
    product = only_product(site)
    assert product["models"] == [{"name": "Basic", "share": 70}, {"name": "Steam", "share": 30}]
    assert product["tasks"] == [
        {"id": "A 1", "name": "Base", "time": 12, "predecessors": [], "attributes": {"Side": "Rear"}},
        {"id": "2", "name": "Motor", "time": 8.5, "predecessors": ["A 1"], "attributes": {"Side": "Rear"}},
        {"id": "3", "name": "Lid", "time": 7, "predecessors": ["2"], "times": {"Basic": 4, "Steam": 14}},
    ]
    visit(page, site, "/products/new")
    expect(page.locator("#summary")).to_have_text("0 tasks")


def test_a_pasted_table_is_read_by_its_headers_and_cells_go_back_to_the_clipboard(page, site):
    visit(page, site, "/products/new")
    paste(page, 'Time (min)\tTask\tTool\n2\tA\tSaw\n3\tB\t"Drill\nand ""bit"""\n')
    expect(page.locator("#summary")).to_have_text("2 tasks, 5 min in all")
    keys(page, "Control+a", "Control+c", "Control+End", "Home", "ArrowDown", "Control+v")
    expect(cell(page, 3, 6)).to_have_text('Drill\nand "bit"')
    expect(page.locator("#faults li")).to_have_text(
        ["Row 3, Task: The id A is repeated.", "Row 4, Task: The id B is repeated."]
    )
    press(page, "Delete rows")
    expect(page.locator("#summary")).to_have_text("2 tasks, 5 min in all")
    keys(page, "Control+z")
    expect(page.locator("#summary")).to_have_text("2 things to correct")


def test_rows_move_and_a_table_replaces_all_and_saving_leads_back_to_the_plan(page, site):
    product_id = site.post("/products", chain(4, 6, 5), 201)["id"]
    job_id = hands.by_hand(site, product_id, cycle_time=10, plan={"stations": [["T1", "T2"], ["T3"]]})
    visit(page, site, f"/jobs/{job_id}/edit")
    page.get_by_role("link", name="Edit the tasks").click()
    expect(page.locator("#summary")).to_have_text("3 tasks, 15 s in all")
    keys(page, "Control+a")
    paste(page, "Task\tTime\tPredecessors\nT1\t5.5\t\nT2\t6\tT1\n")
    expect(page.locator("#summary")).to_have_text("2 tasks, 11.5 s in all")
    keys(page, "ArrowRight", "ArrowRight", "Shift+ArrowDown")
    expect(page.locator("#selection")).to_have_text("Sum: 11.5")
    keys(page, "ArrowDown", "Alt+ArrowUp")
    expect(cell(page, 0, 0)).to_have_text("T2")
    expect(page.locator("#selection")).to_have_text("Follows: T1")
    press(page, "Save and return to the plan")
    expect(page.locator("#violations")).to_contain_text("Station 1 has a load of 11.5 s")


def test_errors_stand_at_their_cells_even_far_down_and_nothing_is_saved(page, site):
    edit(page, site, chain(*[1] * 300))
    assert page.locator("#rows [role=row]").count() < 40
    type_in(page, 0, 3, "T3")
    page.get_by_label("Find").press_sequentially("t300\n")
    expect(cell(page, 299, 0)).to_have_attribute("aria-selected", "true")
    page.mouse.click(*hands.middle(cell(page, 299, 2)))
    hands.write(page, "soon\n")
    expect(cell(page, 299, 2)).to_have_attribute("aria-invalid", "true")
    expect(cell(page, 299, 2)).to_have_attribute("title", re.compile("Enter a number"))
    press(page, "Save")
    expect(page.locator("#outcome")).to_contain_text("Not saved")
    expect(page.get_by_label("Predecessors, row 1")).to_be_focused()
    expect(page.locator("#cell-fault")).to_contain_text("T1 -> T2 -> T3 -> T1")
    assert only_product(site)["revision"] == 1


def test_two_people_do_not_overwrite_each_other(page, site):
    product_id = edit(page, site, chain(4, 6, 5))
    site.expect(200, "PUT", f"/products/{product_id}", chain(7, 9, 5, 1))
    type_in(page, 1, 2, "2")
    type_in(page, 2, 2, "3")
    press(page, "Save")
    expect(page.locator("#outcome li")).to_have_text(["Task T2, Time: they saved “9”. The grid has your “2”."])
    assert only_product(site)["revision"] == 2
    saved(page)
    assert [task["time"] for task in only_product(site)["tasks"]] == [7, 2, 3, 1]


def test_names_made_of_html_stay_text(page, site):
    tasks = [{"id": HTML, "name": MORE_HTML, "times": {HTML: 3}, "attributes": {MORE_HTML: HTML}}]
    product_id = edit(page, site, {"name": MORE_HTML, "models": [{"name": HTML, "share": 1}], "tasks": tasks})
    expect(cell(page, 0, 1)).to_have_text(MORE_HTML)
    type_in(page, 0, 6, HTML)
    expect(page.locator("#faults li")).to_contain_text([f"Row 1, {HTML}: Enter a number"])
    keys(page, "Control+z")
    type_in(page, 0, 1, HTML)
    settled(page)
    assert page.locator("main img, main script:not(#start)").count() == 0
    saved(page)
    page.goto(f"{site.url}/products/{product_id}/differences")
    expect(page.locator("del")).to_have_text([MORE_HTML])
    expect(page.locator("ins")).to_have_text([HTML])
    assert fits_a_phone(page)
