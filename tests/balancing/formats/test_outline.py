"""Project plans, whose summary rows stand for the tasks under them."""

import pytest

from balancing.formats import InvalidFile, ReadLimits, ReadOptions, product_csv, read_product
from balancing.product import Product, Task

PLAN = "ID,Outline Level,Duration,Predecessors"


def read(text, **options):
    """` / ` starts a new row."""
    return read_product(text.replace(" / ", "\n").encode(), ReadOptions(**options))


def shown(reading):
    return " ".join(
        f"{task.id}={task.time}" + ("<" + "+".join(sorted(task.predecessors)) if task.predecessors else "")
        for task in reading.product.tasks
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{PLAN} / 1,1,8, / 2,2,5, / 3,2,3,2 / 4,1,2,3", "2=5 3=3<2 4=2<3"),
        (f"{PLAN} / 1,1,, / 2,2,5, / 3,2,3,2 / 4,1,2,3", "2=5 3=3<2 4=2<3"),
        (f"{PLAN} / 1,1,1 min, / 2,2,40 s, / 3,2,20 s,2", "2=40 3=20<2"),
        (f"{PLAN} / 1,1,1, / 2,1,5,1 / 3,2,5, / 4,2,3, / 5,1,2,2", "1=1 3=5<1 4=3<1 5=2<3+4"),
        (f"{PLAN} / 0,0,11, / 1,1,8, / 2,2,5, / 3,2,3,2 / 4,1,3,1 / 5,2,2, / 6,2,1,5", "2=5 3=3<2 5=2<3 6=1<5"),
        ("Nr.,Gliederungsebene,Dauer,Vorgänger / 1,1,5, / 2,2,5, / 3,2,3, / 4,1,1,3", "2=5 3=3 4=1<3"),
        ("ID,WBS,Time,Pred / 1,1,5, / 2,1.1,5, / 3,1.2,3, / 4,2,2,1", "2=5 3=3 4=2<2+3"),
        ("ID,Summary,Time,Pred / 1,Yes,8, / 2,No,5, / 3,No,3,2", "2=5 3=3<2"),
        ("Task,Time,Pred / 1,8, / 1.1,5, / 1.2,3,1.1 / 2,1,1 / Total,9,", "1.1=5 1.2=3<1.1 2=1<1.2"),
        ("Task,Time,Pred / 1.0,8, / 1.1,5, / 1.2,3,1.1", "1.1=5 1.2=3<1.1"),
    ],
)
def test_summary_rows_hand_their_precedences_down(text, expected):
    reading = read(text)
    (warning,) = reading.warnings
    assert shown(reading) == expected
    assert "summary rows were not read as tasks" in warning
    assert any("a summary row" in line for line in reading.skipped)


def test_a_chain_runs_through_the_tasks_alone():
    assert shown(read("Task,Time / 1,1 / 2,8 / 2.1,5 / 2.2,3", order="chain")) == "1=1 2.1=5<1 2.2=3<2.1"


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("Task,Time,Pred / 1,8, / 1.1,5,1 / 1.2,3,1.1", True),
        ("Task,Time,Pred / 1,6, / 1.1,5, / 1.2,3,1.1", True),
        ("Task,Time,Pred / 1,5, / 1.1,5, / 2,3,1.1", True),
        ("Task,Time,Pred / 1,2, / 1.1,5,1 / 2,3,1.1", False),
        (f"{PLAN} / 1,1,2, / 2,2,5, / 3,2,3,2", True),
        (f"{PLAN} / 1,1,9,2 3 / 2,2,5, / 3,2,3,2", True),
        ("Task,Level,Time,Pred / A,1,8, / B,2,5, / C,2,3,B", True),
        ("Task,Level,Time,Pred / A,1,2, / B,2,5,A / C,2,3,A", False),
    ],
)
def test_a_row_that_may_be_work_is_kept(text, warned):
    reading = read(text)
    assert len(reading.product.tasks) == 3
    assert any("may only sum up" in warning and "(A2)" in warning for warning in reading.warnings) == warned


def test_a_loop_through_a_summary_is_refused():
    with pytest.raises(InvalidFile, match="loop"):
        read(f"{PLAN} / 1,1,8,4 / 2,2,5, / 3,2,3,2 / 4,1,2,3")


def test_handed_down_arcs_count_towards_the_limit():
    text = f"{PLAN}\n1,1,2,\n2,2,1,\n3,2,1,\n4,1,2,1\n5,2,1,\n6,2,1,"
    with pytest.raises(InvalidFile, match="3 arcs"):
        read_product(text.encode(), limits=ReadLimits(arcs=3))


def test_a_task_that_looks_like_a_summary_survives_export():
    product = Product((Task("1", 8), Task("1.1", 5), Task("1.2", 3), Task("2", 1, ("1",))))
    assert read_product(product_csv(product)).product == product
