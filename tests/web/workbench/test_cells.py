"""What the grid's cells mean, and how two people's changes are put together."""

import pytest

from service.schemas.products import product_document
from service.web.workbench.cells import GridReading, grid_of
from service.web.workbench.merging import Clash, merged
from tests.support.requests import chain
from tests.web.visitor import text_of

ODD = {
    "name": " Odd ",
    "time_unit": "min",
    "models": [{"name": "A/1 ", "share": 0.5}, {"name": "B", "share": 0}],
    "tasks": [
        {
            "id": " a, b",
            "name": " two\nlines ",
            "time": 0.000001,
            "attributes": {"Part": "10", "Strain": 2.5, "Note": ""},
        },
        {"id": 'say "x"', "times": {"B": 0}, "predecessors": [" a, b"], "station": 3, "machine_time": 0},
        {"id": "１", "time": 999999999.999999, "attributes": {"Part": " 007", " Side": "Rear"}},
        {"id": "-", "times": {"A/1 ": 1, "B": 2}, "predecessors": ["１", 'say "x"']},
        {"id": "1", "time": 0, "predecessors": ["-", "１"]},
    ],
}


@pytest.fixture
def read(api, backend):
    def read(*rows, named=()):
        grid = grid_of({"name": "", "time_unit": "s", "tasks": []})
        grid["columns"] += [{"role": role, "name": name, "share": share} for role, name, share in named]
        grid["rows"] = [[*row, *[""] * (len(grid["columns"]) - len(row))] for row in rows]
        with api.app.test_request_context():
            return GridReading(backend, grid, None)

    return read


def test_a_product_comes_back_from_its_grid_unchanged(api, backend):
    stored = api.post("/products", ODD, 201)
    reading = GridReading(backend, grid_of(stored), stored)
    assert reading.faults == []
    assert product_document(reading.product).items() <= stored.items()


def test_a_time_typed_over_the_models_mean_is_not_dropped_unsaid(api, backend):
    stored = api.post("/products", ODD, 201)
    grid = grid_of(stored)
    grid["rows"][3][2] = "5"
    with api.app.test_request_context():
        assert [fault[:2] for fault in GridReading(backend, grid, stored).faults] == [(3, 2)]


def test_times_are_read_as_people_type_them(read):
    rows = [[str(row), "", text] for row, text in enumerate([" 1,5 ", "１２．５", "1 250", "1.5 min"])]
    assert [task.time for task in read(*rows).product.tasks] == [1.5, 12.5, 1250, 90]
    assert "write 1250 or 1.250" in read(["A", "", "1,250"]).faults[0].detail


def test_predecessors_are_parted_as_people_part_them(read):
    rows = [[id, "", "1"] for id in ("1", "2", "3", "Fit base")]
    reading = read(*rows, ["5", "", "1", '１，2、3; "Fit base"'], ["6", "", "1", "Fit base"], ["7", "", "1", "-"])
    assert [task.predecessors for task in reading.product.tasks[4:]] == [("1", "2", "3", "Fit base"), ("Fit base",), ()]


def test_only_a_plain_number_is_a_numeric_attribute(read):
    rows = [[str(row), "", "1", "", "", "", text] for row, text in enumerate(["3", "２.5", "007", "12345678901", "M8"])]
    tasks = read(*rows, named=[("attribute", "Part", "")]).product.tasks
    assert [task.attributes["Part"] for task in tasks] == [3, 2.5, "007", "12345678901", "M8"]


def test_every_fault_is_traced_to_its_cell_past_blank_rows(read):
    named = [("model", "Basic", "many"), ("model", "Basic", "1"), ("attribute", "", ""), ("attribute", "", "")]
    reading = read(
        [], ["A", "", "", "X"], [], ["A", "", "1", "", "", "", "?", "", "Rear"], ["", "Lid", "1"], named=named
    )
    assert reading.product is None
    expected = {
        ("share", 6): "enter a number",
        ("name", 7): "another column is called Basic",
        ("name", 8): "needs a name",
        (1, 2): "needs a time",
        (1, 3): "unknown predecessor X",
        (3, 0): "repeated",
        (3, 6): "enter a number",
        (4, 0): "blank",
    }
    assert [fault[:2] for fault in reading.faults] == list(expected)
    assert all(expected[row, column] in detail for row, column, detail in reading.faults)


def test_the_limits_of_the_api_stand_at_their_cells(read):
    named = [("model", "A/~", "1"), ("attribute", "Note", "")]
    rows = ["A", "\0", "-1", "", "1.5"], ["B", "", "", "", "", "", "-2"], ["C", "", "1", "", "", "", "", "x" * 1001]
    faults = [fault[:2] for row in rows for fault in read(row, named=named).faults]
    assert faults == [(0, 1), (0, 2), (0, 4), (0, 6), (0, 7)]


def product(*tasks, **fields):
    tasks = [
        {"name": "", "predecessors": [], "time": 1} | ({"id": each} if isinstance(each, str) else each)
        for each in tasks
    ]
    return {"name": "", "time_unit": "s", "tasks": tasks} | fields


def test_changes_to_different_things_are_both_kept():
    base = product("A", "B", "C", "D")
    mine = product({"id": "A", "attributes": {"Side": "Rear"}}, "M", "B", "C")
    theirs = product("T", {"id": "A", "time": 5, "attributes": {"Tool": "Saw"}}, "C", "D", name="Theirs")
    both, clashes = merged(base, mine, theirs)
    assert (both["name"], [task["id"] for task in both["tasks"]], clashes) == ("Theirs", ["T", "A", "M", "C"], [])
    assert (both["tasks"][1]["time"], both["tasks"][1]["attributes"]) == (5, {"Side": "Rear", "Tool": "Saw"})


def test_a_clash_is_reported_and_keeps_mine():
    base = product("A", "B", "C")
    mine = product({"id": "C", "time": 3}, {"id": "A", "time": 2})
    theirs = product({"id": "A", "time": 9}, {"id": "B", "time": 9})
    both, clashes = merged(base, mine, theirs)
    assert [(task["id"], task["time"]) for task in both["tasks"]] == [("C", 3), ("A", 2)]
    assert [clash.path for clash in clashes] == [("tasks", "C"), ("tasks", "A", "time"), ("tasks", "B")]
    assert clashes[1] == Clash(("tasks", "A", "time"), 2, 9)


def test_any_two_revisions_show_their_differences(api, visitor):
    product_id = api.post("/products", chain(4, 6, 5), 201)["id"]
    for later in (chain(4, 7, 5, name="Desk"), chain(4, 7, name="Desk")):
        api.expect(200, "PUT", f"/products/{product_id}", later)
    address = f"/products/{product_id}/differences"
    assert "Revision 2 Revision 3 T3 Removed, with the time 5 –" in text_of(visitor.get(address))
    assert "The product Name – Desk T2 Time 6 7 T3 Removed" in text_of(visitor.get(f"{address}?old=1"))
    assert "T2 Time 7 6 T3 Added, with the time – 5" in text_of(visitor.get(f"{address}?old=3&new=1"))
    assert "do not differ" in text_of(visitor.get(f"{address}?old=2&new=2"))
    visitor.get(f"{address}?old=4", 404)
    visitor.get(f"{address}?old=x", 422)
