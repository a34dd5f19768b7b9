"""Numbers, times and tasks as people type them."""

from decimal import Decimal

import pytest

from balancing import Product, Task
from service.web.form import typed
from service.web.form.tasks import Tasks


@pytest.fixture(autouse=True)
def _in_a_request(api):
    with api.app.test_request_context():
        yield


@pytest.mark.parametrize(
    ("text", "unit", "bare", "time"),
    [
        ("１２，５", "s", None, "12.5"),
        ("１２。５", "s", None, "12.5"),
        ("25 200", "s", None, "25200"),
        ("7.5 h", "s", None, "27000"),
        ("７．５小时", "min", None, "450"),
        ("1 min 30 s", "min", None, "1.5"),
        ("7,5", "s", "h", "27000"),
        ("7:30", "min", "h", "450"),
        ("30", "h", "min", "0.5"),
    ],
)
def test_a_time_is_read_in_the_unit_of_the_product(text, unit, bare, time):
    assert typed.time(text, unit, bare) == Decimal(time)


@pytest.mark.parametrize("text", ["", "h", "1:30", "7 days", "1e3", "1.2.3 s", "1,250", "1 h 30", "9" * 99, "-5 s"])
def test_what_is_no_time_or_could_be_two_is_refused(text):
    with pytest.raises(typed.Unreadable):
        typed.time(text, "s")


@pytest.mark.parametrize("text", ["7-9", "9 – 7", "７、８，９", "7 to 8; 9", "7～9"])
def test_headcounts_are_a_range_or_a_list(text):
    assert typed.counts(text, 50) == [7, 8, 9]


@pytest.mark.parametrize("text", ["", "7 8", "1-51", "1-999999999", "7.5", ","])
def test_headcounts_that_are_unclear_or_too_many_are_refused(text):
    with pytest.raises(typed.Unreadable):
        typed.counts(text, 50)


def test_a_task_is_found_by_its_label_its_id_or_its_name():
    first = Product((Task("10", 1, name="Scan, then\nattach"), Task("a", 1, name="A"), Task("A", 1, name="10")))
    tasks = Tasks([first, Product((Task("10", 1, name="装电机"),))])
    assert [tasks.find(label) for label in tasks.labels.values()] == list(tasks.labels)
    typed_rows = ["scan, then attach", "装电机、A，１０ （line 2）"]
    assert [tuple(tasks.find(text)) for text in tasks.split(typed_rows)] == [(1, "10"), (2, "10"), (1, "A"), (2, "10")]
    with pytest.raises(typed.Unreadable, match="fits several"):
        tasks.find("10")
