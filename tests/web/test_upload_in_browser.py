"""Correcting a mapping on the sheet, in Chromium against a real service."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser import PATIENCE
from tests.web.visitor import fits_a_phone, press, watched_page

pytestmark = pytest.mark.slow

expect.set_options(timeout=PATIENCE)


def upload(page, service):
    book, content = openpyxl.Workbook(), io.BytesIO()
    old, new = book.active, book.create_sheet("New")
    for row in (["Task", "Time", "Predecessors"], ["A", 1], ["B", 2, "A"]):
        old.append(row)
    for row in (["Lamp"], [], ["Ding", "Wert", "Extra"], ["<b>A</b>", 5, 1], ["B", 6, 1], ["C", 7, 1], ["D", 8, 1]):
        new.append(row)
    book.save(content)
    page.goto(f"{service.url}/products/upload")
    page.get_by_label("Task table").set_input_files(
        {"name": "Lamp.xlsx", "mimeType": "a/b", "buffer": content.getvalue()}
    )
    press(page, "Read the file")
    shows(page, "2 tasks, 3 s in all")
    page.wait_for_load_state("load")


def shows(page, words):
    expect(page.locator("#review:not([data-reading]) #product")).to_contain_text(words)


def cell(page, address):
    return page.locator(f"[data-cell={address}]")


def test_the_product_follows_the_sheet_the_range_the_roles_and_the_rows(page, running_service):
    upload(page, running_service)
    page.get_by_label("Sheet", exact=True).select_option("New")
    page.get_by_role("radio", name="Wert").check()
    page.get_by_role("radio", name="Each task follows the one above").check()
    press(page, "Continue")
    shows(page, "4 tasks, 26 s in all")
    page.wait_for_load_state("load")
    page.get_by_label("Product name").fill("New lamp")

    cell(page, "C6").drag_to(cell(page, "A3"))
    expect(page.get_by_label("Range", exact=True)).to_have_value("A3:C6")
    shows(page, "3 tasks, 18 s in all")
    page.get_by_label("Column C holds").select_option("Time, added")
    shows(page, "3 tasks, 21 s in all")
    page.get_by_label("Row 5 is a task").press("Space")
    shows(page, "2 tasks, 14 s in all")
    expect(page.get_by_label("Row 5 is a task")).to_be_focused()
    assert fits_a_phone(page)

    press(page, "Save the product")
    expect(page.get_by_role("heading", level=1)).to_have_text("New lamp")
    product = running_service.get("/products/" + page.url.partition("?")[0].rpartition("/")[2])
    assert [(task["id"], task["predecessors"]) for task in product["tasks"]] == [("<b>A</b>", []), ("C", ["<b>A</b>"])]


def test_a_finger_taps_two_corners(browser, running_service):
    with watched_page(browser, has_touch=True, viewport={"width": 400, "height": 700}) as page:
        upload(page, running_service)
        cell(page, "A1").tap()
        cell(page, "C2").tap()
        shows(page, "1 task, 1 s in all")
