"""The plan editor's ways of moving tasks, and what it shows."""

import pytest
from playwright.sync_api import expect

from tests.support.requests import chain
from tests.web.visitor import fits_a_phone, press, watched_page
from tests.web.workbench import hands
from tests.web.workbench.hands import HTML, MORE_HTML, drag, figure, held, keys, station, task, visit


def edit(page, site, products, stations, **settings):
    ids = [site.post("/products", product, 201)["id"] for product in products]
    job_id = hands.by_hand(site, *ids, **{"cycle_time": 10, "plan": {"stations": stations}} | settings)
    visit(page, site, f"/jobs/{job_id}/edit")


def lit(page):
    page.locator(".place.open").first.wait_for()
    places = "places => places.map(place => [place.closest('.station').dataset.label, place.dataset.leg])"
    return [tuple(place) for place in page.locator(".place.open").evaluate_all(places)]


def test_places_light_up_a_violation_points_at_its_tasks_and_work_survives_a_reload(page, site):
    visit(page, site, f"/jobs/{hands.by_hand(site, hands.washer(site))}/edit")
    hands.lift(page, "130")
    assert lit(page) == [(label, "front") for label in "234567"]
    expect(page.locator(".place.tight b")).to_have_text(["92.1", "65", "63.2", "60.4", "77.4", "76.5"])
    page.mouse.move(*hands.middle(station(page, "5")))
    expect(page.locator("#carried")).to_contain_text("0.4 s more than its 60 s")
    hands.put_down(page, station(page, "11").locator(".place"))
    page.get_by_role("button", name="comes before its predecessor").click()
    assert page.locator(".task.chosen b").all_text_contents() == ["230", "130"]

    page.reload()
    assert "130" in held(page, "11")
    press(page, "Discard it")
    assert "130" in held(page, "4")
    press(page, "Undo")
    assert "130" in held(page, "11")
    press(page, "Redo")
    page.reload()
    assert "130" in held(page, "4")
    expect(page.locator("#restored")).to_be_hidden()
    assert fits_a_phone(page)


def test_stations_open_and_close_and_several_tasks_move_at_once(page, site):
    edit(page, site, [chain(4, 3, 3, 5, 2)], [["T1", "T2", "T3"], ["T4"], ["T5"]])
    press(page, "Open a station after 1")
    task(page, "T3").click()
    task(page, "T2").click(modifiers=["Shift"])
    drag(page, "T3", "1a")
    press(page, "Close station 3")
    assert figure(page, "verdict") == "1 fault"
    expect(page.locator("#tray .task b")).to_have_text(["T5"])
    drag(page, "T5", "2")
    assert (figure(page, "verdict"), figure(page, "moves")) == ("Valid", "3")
    assert hands.stations_of(site, hands.kept(page)) == {"1": ["T1"], "1a": ["T2", "T3"], "2": ["T4", "T5"]}


def test_the_working_order_changes_only_as_precedence_allows(page, site):
    tasks = [{"id": "A", "time": 3}, {"id": "B", "time": 3, "predecessors": ["A"]}, {"id": "C", "time": 3}]
    edit(page, site, [{"tasks": tasks}], [["A", "B", "C"]])
    task(page, "C").focus()
    keys(page, "Shift+ArrowDown")
    assert held(page, "1") == ["A", "C", "B"]
    task(page, "B").focus()
    keys(page, "Shift+ArrowDown", "Shift+ArrowDown")
    assert held(page, "1") == ["A", "B", "C"]
    assert figure(page, "verdict") == "Valid"


def test_on_a_u_a_task_takes_the_leg_that_precedence_allows_or_the_one_that_is_named(page, site):
    edit(page, site, [chain(4, 6, 5)], [["T1"], ["T2"], ["T3"]], layout="u", walk_time=1)
    drag(page, "T3", "1")
    expect(station(page, "1").locator(".notes li")).to_have_text(["0 idle", "Crossover", "Walk 1"])
    assert figure(page, "verdict") == "Valid"
    task(page, "T3").click()
    assert lit(page) == [("1", "back"), ("2", "front"), ("2", "back"), ("3", "front"), ("3", "back")]
    press(page, "Move to the front leg of station 1")
    expect(page.locator("#violations")).to_contain_text("comes before its predecessor")


@pytest.mark.parametrize(
    ("layout", "verdict"), [("straight", "1 fault"), ("u", "1 fault"), ("parallel", "Valid"), ("double_u", "Valid")]
)
def test_a_station_serves_both_lines_only_where_the_layout_allows(page, site, layout, verdict):
    edit(page, site, [chain(4), chain(5, 8, prefix="B")], [["T1"], ["B1"], ["B2"]], layout=layout)
    drag(page, "B1", "L1-1")
    assert (held(page, "L1-1"), figure(page, "verdict")) in [(["T1", "B1"], verdict), (["B1", "T1"], verdict)]


def test_a_finger_taps_or_drags(browser, site):
    with watched_page(browser, has_touch=True, is_mobile=True, viewport={"width": 400, "height": 1000}) as page:
        edit(page, site, [chain(3, 3, 3, 3)], [["T1", "T2", "T3"], ["T4"]])
        task(page, "T2").tap()
        task(page, "T3").tap()
        page.get_by_role("button", name="Move to station 2").tap()
        expect(station(page, "2").locator(".task b")).to_have_text(["T2", "T3", "T4"])
        hands.settled(page)

        screen = page.context.new_cdp_session(page)

        def touch(kind, *places):
            points = [dict(zip("xy", hands.middle(place), strict=True)) for place in places]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

        touch("touchStart", task(page, "T2"))
        expect(page.locator("#carried")).to_contain_text("T2, 3 s")
        touch("touchMove", station(page, "1").locator(".total"))
        touch("touchEnd")
        expect(station(page, "1").locator(".task b")).to_have_text(["T1", "T2"])

        page.get_by_role("link", name="Edit the tasks").tap()
        for _ in range(2):
            page.touchscreen.tap(*hands.middle(hands.cell(page, 1, 2)))
        page.keyboard.type(".5\n")
        expect(page.locator("#summary")).to_have_text("4 tasks, 12.5 s in all")


def test_operators_change_places_and_their_times_follow(page, site):
    crew = [{"name": "Ana", "speed": 2}, {"name": MORE_HTML}, {"name": "Cy", "speed": 0.5}]
    stations = [{"tasks": ["T1"], "operator": "Ana"}, {"tasks": ["T2"], "operator": MORE_HTML}]
    edit(page, site, [chain(8, 6)], stations, crew=crew)
    totals = page.locator(".total")
    expect(totals).to_have_text(["4", "6"])
    page.get_by_label("Operator of station 2").select_option("Ana")
    expect(totals).to_have_text(["8", "3"])
    expect(page.get_by_label("Operator of station 1")).to_have_value(MORE_HTML)
    page.get_by_label("Operator of station 1").select_option("Cy")
    expect(totals).to_have_text(["16", "3"])
    result = site.get(f"/jobs/{hands.kept(page)}/result")
    assert ([each["operator"] for each in result["stations"]], result["valid"]) == (["Cy", "Ana"], False)


def test_names_made_of_html_stay_text(page, site):
    tasks = [
        {"id": HTML, "name": MORE_HTML, "time": 9, "attributes": {HTML: MORE_HTML}},
        {"id": "B", "time": 9, "predecessors": [HTML]},
    ]
    stations = [{"tasks": ["B"], "label": HTML}, [HTML]]
    edit(page, site, [{"name": MORE_HTML, "tasks": tasks}], stations, rules={"kinds": {HTML: 1}}, name=MORE_HTML)
    page.get_by_label("Colour by").select_option(HTML)
    page.get_by_label("Find a task").press_sequentially("onerror")
    keys(page, "Enter")
    for part in ("#chart", "#violations", "#chosen"):
        expect(page.locator(part)).to_contain_text(HTML)
    for part in ("h1", ".station:last-child .notes", "#colours", "#chosen"):
        expect(page.locator(part)).to_contain_text(MORE_HTML)
    assert page.locator("main img, main script:not(#start)").count() == 0
