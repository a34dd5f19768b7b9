import random
from dataclasses import replace

import pytest

from balancing.layout import LAYOUTS
from balancing.plan import Plan
from balancing.plans.check import violations
from balancing.solver import solve
from benchmarks.generate import shuffled
from benchmarks.planted import retimed
from benchmarks.rules import Case, Trial, cases, missed_table, rules_table


def weighted_plan(case: Case) -> Plan:
    return solve(shuffled(random.Random(0), case.problem()), method="weighted").plan


def test_every_case_has_a_name_and_a_problem_of_its_own_that_never_changes() -> None:
    chosen = cases(2)[::5]
    problems = [case.problem() for case in chosen]
    assert problems == [case.problem() for case in chosen]
    assert len({case.name for case in chosen}) == len({problem.lines for problem in problems}) == len(chosen)
    assert {len(problem.tasks) for problem in problems} == {100}
    assert {problem.layout for problem in problems} == set(LAYOUTS)


def test_shuffling_changes_only_the_order() -> None:
    problem = Case("parallel", "short", "wide", 1).problem()
    other = shuffled(random.Random(0), problem)
    assert other.tasks == problem.tasks
    assert list(other.tasks) != list(problem.tasks)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("times", ["short", "long"])
def test_the_known_plan_satisfies_ten_rules_of_all_kinds_and_is_not_passed_on(layout: str, times: str) -> None:
    case = Case(layout, times, "medium", 1)
    known = weighted_plan(case)
    problem = case.with_rules(known)
    rules = problem.rules
    assert (len(rules.windows), len(rules.together), len(rules.apart)) == (4, 3, 3)
    assert all(len(set(group)) > 1 for group in rules.together + rules.apart)
    assert violations(replace(known, problem=problem)) == []
    assert problem == replace(case.problem(), rules=rules)


def test_retiming_changes_a_few_times_and_makes_the_plan_the_baseline() -> None:
    case = Case("double_u", "bimodal", "narrow", 1)
    before, known = case.problem(), weighted_plan(case)
    after = retimed(random.Random(0), before, known, 3)
    assert sum(after.tasks[ref] != task for ref, task in before.tasks.items()) == 3
    assert after.baseline is not None and after.baseline.keys() == before.tasks.keys()
    assert replace(known, problem=after).moves == ()


def test_a_worse_plan_a_late_one_and_none_are_all_missed() -> None:
    trials = [
        Trial(Case("u", "long", "wide", 1), known=20, weighted=20, found=19, bound=19, seconds=2.0),
        Trial(Case("u", "long", "wide", 2), known=20, weighted=22, found=21, bound=19, seconds=None),
        Trial(Case("u", "long", "wide", 3), known=20, weighted=21, found=20, bound=19, seconds=None),
        Trial(Case("parallel", "long", "wide", 1), known=20, weighted=None, found=None, bound=None, seconds=None),
    ]
    assert rules_table(trials).splitlines()[2:] == [
        "| `u` | 3 | 1 | 1 | 33.3 % | 2.00 | 2.00 |",
        "| `parallel` | 1 | 0 | 0 | 0.0 % | - | - |",
        "| All | 4 | 1 | 1 | 25.0 % | 2.00 | 2.00 |",
    ]
    assert missed_table(trials).splitlines()[2:] == [
        "| u-long-wide-2 | 20 | 21 | 19 |",
        "| u-long-wide-3 | 20 | 20 | 19 |",
        "| parallel-long-wide-1 | 20 | no plan | - |",
    ]
