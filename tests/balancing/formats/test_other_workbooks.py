"""xls and ods. The samples were saved by LibreOffice."""

import random
from pathlib import Path

import pytest

from balancing.formats import InvalidFile, ReadLimits, read_product
from balancing.formats.grids import other_workbooks, worksheet
from benchmarks.imports import ods, ods_row
from tests.support.tables import TIMES, read_twice, shown, warned, workbook_of

INPUTS = Path(__file__).parent / "inputs" / "shop-floor"


@pytest.mark.parametrize("name", ["formula-error.xls", "formula-error.ods"])
def test_an_error_that_reads_as_a_blank_is_warned_of(name):
    assert warned(read_product((INPUTS / name).read_bytes()), "formulas that give an error")
    assert not read_product((INPUTS / name).with_stem("lamp").read_bytes()).warnings


def test_times_without_seconds_are_asked_about():
    data = (INPUTS / "hours-and-minutes.xls").read_bytes()
    with pytest.raises(InvalidFile, match="Set clock"):
        read_product(data)
    assert shown(read_twice(data, clock="mm:ss")) == "A=40 B=45<A"


@pytest.mark.slow
@pytest.mark.parametrize(("down", "across"), [(1_000_000, 16_000), (10_000, 1000)])
def test_a_cell_that_is_repeated_without_end_is_refused(down, across):
    with pytest.raises(InvalidFile, match="more cells than the limit"):
        read_product(ods([ods_row(["x"], down, across)]))


@pytest.mark.parametrize(("limits", "words"), [({"tasks": 2}, "2 tasks"), ({"unpacked_bytes": 100}, "unpacks")])
def test_the_limits_hold(limits, words):
    with pytest.raises(InvalidFile, match=words):
        read_product((INPUTS / "lamp.ods").read_bytes(), limits=ReadLimits(**limits))


@pytest.mark.parametrize("name", ["lamp.xls", "lamp.ods"])
@pytest.mark.parametrize("limit", ["_MOST_SECONDS", "_MOST_CELLS"])
def test_the_reader_is_stopped_at_its_limits(monkeypatch, name, limit):
    monkeypatch.setattr(other_workbooks, limit, 0)
    with pytest.raises(InvalidFile, match="more cells than the limit"):
        read_product((INPUTS / name).read_bytes())


@pytest.mark.parametrize("name", ["lamp.xls", "lamp.ods"])
def test_a_file_that_is_cut_off_is_called_damaged(name):
    data = (INPUTS / name).read_bytes()
    for end in random.Random(0).sample(range(10, len(data) // 2), 3):
        with pytest.raises(InvalidFile, match="damaged"):
            read_product(data[:end])


def test_a_fault_of_ours_is_not_blamed_on_the_workbook(monkeypatch):
    monkeypatch.setattr(worksheet, "_clean", lambda text: {}[text])
    with pytest.raises(KeyError):
        read_product(workbook_of(Tasks=TIMES))
