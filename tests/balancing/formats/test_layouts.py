"""Wherever a table stands, its mapping reads it exactly, and a guess is never silently different."""

from collections import Counter

import pytest

from balancing.formats import InvalidFile, ReadOptions, read_product
from tests.balancing.formats.layouts import layout
from tests.support.tables import read_twice


def work(product):
    return product.time_unit, [(task.id, task.time, set(task.predecessors)) for task in product.tasks]


def outcome(data, product):
    try:
        reading = read_twice(data)
    except InvalidFile as error:
        return "asks" if any(fault.parameter for fault in error.faults) else "dead end"
    return "exact" if work(reading.product) == work(product) else "warns" if reading.warnings else "silently different"


@pytest.mark.slow
@pytest.mark.parametrize(("form", "seeds"), [("csv", range(200)), ("xlsx", range(200, 220))])
def test_a_product_anywhere_on_a_sheet(form, seeds):
    outcomes = Counter()
    for seed in seeds:
        laid = layout(seed)
        data = getattr(laid, form)()
        assert read_product(data, ReadOptions(**laid.mapping)).product == laid.product, seed
        outcomes[outcome(data, laid.product)] += 1
        assert outcomes.keys() <= {"exact", "warns", "asks"}, seed
    assert outcomes["exact"] > len(seeds) / 2  # Many have headers that no list of words holds.
