from dataclasses import replace
from decimal import Decimal

import pytest

from balancing import InvalidInput, Line, Problem, Product, Rules, Task, Window
from balancing.blame import Blame, blame, blame_document
from tests.balancing.brute_force import best_value
from tests.balancing.generate import problem_of, random_problem, refs

LONG_ENOUGH = 600


def pointers(found):
    return [rule.pointer for rule in found.rules]


def without(problem, dropped):
    kept = {
        name: tuple(
            rule for index, rule in enumerate(getattr(problem.rules, name)) if f"/rules/{name}/{index}" not in dropped
        )
        for name in ("together", "apart", "windows")
    }
    return replace(problem, rules=Rules(**kept))


def test_the_rule_that_costs_a_station_is_named_and_the_harmless_ones_are_not():
    rules = Rules(together=(refs("C D"),), apart=(refs("A C"), refs("A B"), refs("B D")))
    found = blame(problem_of("straight", 10, "A=7 B=3 C=5 D=5", rules=rules), time_limit=LONG_ENOUGH)
    rule = {"pointer": "/rules/apart/1", "code": "rule_apart", "values": {"tasks": ["A", "B"]}}
    assert blame_document(found) == {
        "value": 3,
        "value_without": 2,
        "proved": True,
        "rules": [rule | {"detail": "A and B must be apart"}],
    }


def test_one_rule_that_does_as_much_as_several_is_preferred():
    rules = Rules(apart=(refs("A B"), refs("A C")), windows=tuple(Window(ref, 1, 1) for ref in refs("A B C")))
    found = blame(problem_of("straight", 10, "A=1 B=1 C=1", rules=rules), time_limit=LONG_ENOUGH)
    assert (found.value, found.value_without, pointers(found)) == (None, 2, ["/rules/windows/0"])


def test_a_pin_can_cost_moves_or_all_plans():
    problem = problem_of("straight", 10, "A=6 B=3 C=3 D=4", station_count=2, match="station")
    problem = replace(problem, baseline=dict(zip(problem.tasks, (1, 1, 1, 2), strict=True)))
    found = blame(replace(problem, rules=Rules(pinned=refs("D A B C"))), time_limit=LONG_ENOUGH)
    assert (found.value, found.value_without, pointers(found)) == (None, 1, ["/rules/pinned/3"])
    found = blame(replace(problem, rules=Rules(pinned=refs("D"))), time_limit=LONG_ENOUGH)
    assert found == Blame(1, 1, proved=True)


def test_limits_on_attributes_are_pointed_at_by_name():
    tasks = [Task(name, Decimal(1), attributes={"in/out": name, "kg": Decimal(2)}) for name in "AB"]
    rules = Rules(kinds={"in/out": 1}, sums={"kg": 3})
    problem = Problem((Line(Product(tuple(tasks))),), "u", 10, 1, rules=rules, baseline=dict.fromkeys(refs("A B"), 1))
    assert pointers(blame(problem, time_limit=LONG_ENOUGH)) == ["/rules/kinds/in~1out", "/rules/sums/kg"]


def test_rules_are_not_blamed_for_what_is_impossible_without_them():
    problem = problem_of("u", 10, "A=6 B=6 C=6", station_count=2, rules=Rules(apart=(refs("A B"),)))
    problem = replace(problem, baseline=dict.fromkeys(problem.tasks, 1))
    assert blame(problem, time_limit=LONG_ENOUGH) == Blame(None, None, proved=True)


def test_a_stopped_run_proves_nothing():
    problem = problem_of("straight", 10, "A=7 B=3", rules=Rules(apart=(refs("A B"),)))
    assert not blame(problem, stop=lambda: True).proved


def test_a_problem_with_no_meaning_is_refused():
    with pytest.raises(InvalidInput):
        blame(problem_of("straight", 10, "A=7 B=3", rules=Rules(apart=(refs("A Z"),))))


@pytest.mark.parametrize("station_count", [False, True])
def test_dropping_the_blamed_rules_is_enough_and_each_is_needed(station_count):
    blamed = 0
    for seed in range(14):
        problem = random_problem(seed, tasks=6, station_count=station_count, together=True, apart=True, windows=True)
        found = blame(problem, time_limit=LONG_ENOUGH)
        dropped, free = set(pointers(found)), best_value(replace(problem, rules=Rules()))
        assert found.proved, seed
        assert (found.value, found.value_without) == (best_value(problem), best_value(without(problem, dropped))), seed
        assert found.value_without == free or (found.value is None and found.value_without), seed
        for pointer in dropped:
            value = best_value(without(problem, dropped - {pointer}))
            assert value is None or (found.value and value > free), seed
        blamed += bool(dropped)
    assert blamed > 4
