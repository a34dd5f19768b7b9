from dataclasses import replace

import pytest

from balancing import Line, Operator, Rules, Task, TaskRef
from balancing.product import Product
from tests.balancing.generate import refs
from tests.balancing.plans.test_limits import MIXED
from tests.balancing.validation.test_problem import faults

LINE = MIXED.lines[0]


@pytest.mark.parametrize(
    ("settings", "pointer", "words"),
    [
        ({"prefer": "pretty"}, "/prefer", "simple_floor"),
        ({"walk_time": -1}, "/walk_time", "from 0 up"),
        ({"max_utilisation": 0}, "/max_utilisation", "above 0"),
        ({"max_utilisation": 0.8}, "/cycle_time", "at 80 % utilisation"),
        ({"peak_limit": 0.9}, "/peak_limit", "from 1"),
        ({"cycle_time": 9.5}, "/cycle_time", "with the machine time, task B takes 10"),
        ({"lines": (replace(LINE, mix={"Dry": 1}),)}, "/lines/0/mix/Dry", "no model Dry"),
        ({"lines": (replace(LINE, mix={"Basic": 0}),)}, "/lines/0/mix", "share"),
        ({"rules": Rules(kinds={"Tool": 1})}, "/rules/kinds/Tool", "they have Side and Strain"),
        ({"rules": Rules(kinds={"Side": 0})}, "/rules/kinds/Side", "at least 1"),
        ({"rules": Rules(sums={"Side": 3})}, "/rules/sums/Side", "it is text"),
        ({"rules": Rules(sums={"Strain": 2})}, "/rules/sums/Strain", "of C alone"),
        ({"rules": Rules((refs("C D"),), kinds={"Side": 1})}, "/rules/together/0", "limit on Side"),
        ({"rules": Rules(pinned=refs("A"))}, "/rules/pinned", "need a baseline"),
        (
            {"rules": Rules(pinned=refs("A")), "baseline": {TaskRef(1, "B"): 1}},
            "/rules/pinned/0",
            "not in the baseline",
        ),
        ({"crew": (Operator("Ana", 0),)}, "/crew/0/speed", "above 0"),
        ({"crew": (Operator("Ana"), Operator("Ana"))}, "/crew/1/name", "repeated"),
        ({"crew": (Operator("Ana", skills={"front": 1}),), "skills_by": "Side"}, "/crew", "can do B and D"),
        ({"skills_by": "Side"}, "/skills_by", "without a crew"),
    ],
)
def test_a_fault_names_its_place_and_cause(settings, pointer, words):
    (fault,) = faults(replace(MIXED, **settings))
    assert fault.pointer == pointer
    assert words in fault.detail


def test_a_task_that_alone_passes_the_peak_limit_is_named():
    product = Product((Task("A", 0, times={"Steam": 13}),), models=LINE.product.models)
    assert faults(replace(MIXED, lines=(Line(product),), peak_limit=1.3)) == ()
    (fault,) = faults(replace(MIXED, lines=(Line(product),), peak_limit=1.29))
    assert (fault.pointer, "task A takes 13" in fault.detail) == ("/peak_limit", True)
