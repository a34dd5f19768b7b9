"""Small problems are settled by the first beams, so the bounds that larger ones rely on are tested by themselves."""

from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from balancing import InvalidInput, Line, NoPlan, Operator, Problem, Product, Task, TaskRef, solve
from balancing.engines.budget import Budget
from balancing.engines.crew.beam.guides import PROVING
from balancing.engines.crew.beam.sweep import Question
from balancing.engines.crew.bounds import tightness
from balancing.engines.crew.gap import Gap
from balancing.engines.crew.searcher import CrewSearcher
from balancing.engines.incumbent import Incumbent
from balancing.times import to_micros
from tests.balancing.engines.crew.crews import FEATURES, LAYOUTS, crew_problem, some_features


def searcher_of(problem):
    return CrewSearcher(Incumbent(problem, "search", 0, None), Budget.seeded(np.zeros(1, np.int64), 0, 2**24))


@pytest.mark.slow
@pytest.mark.parametrize("goal", ["cycle_time", "stations"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_prices_of_loads_refute_no_plan(layout, goal, monkeypatch):
    """The best value is found by weights alone. Then a sweep by prices must reach it, on every complete course."""
    monkeypatch.setattr(tightness, "_LEAST_GAIN", -np.inf)
    checked = 0
    for seed, features in enumerate([(), *zip(FEATURES), *map(some_features, range(3))]):
        problem = crew_problem(seed, layout, goal, 10, 4 + seed % 2, features)
        with monkeypatch.context() as patch:
            patch.setattr(tightness, "_MOST_CONFLICTS", 0)
            try:
                value = solve(problem, time_limit=600).plan.value
            except (InvalidInput, NoPlan):
                continue
        searcher, checked = searcher_of(problem), checked + 1
        charges, trial = searcher.charges(()), Gap(searcher).trial(to_micros(value) if goal == "cycle_time" else value)
        for course in searcher.turns(charges).complete_courses:
            sweep = searcher.sweep(Question(searcher.model, charges, trial, course, 1.0), PROVING, 1000)
            list(sweep.batches())
            assert sweep.staffing, seed
    assert checked >= 8


def test_prices_see_that_an_operator_works_at_one_place():
    """Ana is quick at both ends of the chain, and Ben in the middle. Split tasks would fit a cycle of 2."""
    tasks = (Task("A", 9), Task("B", 9, "A"), Task("C", 9, "B"))
    ana = Operator("Ana", times={TaskRef(1, "A"): 1, TaskRef(1, "C"): 1})
    problem = Problem((Line(Product(tasks)),), "straight", crew=(ana, Operator("Ben", times={TaskRef(1, "B"): 1})))
    for layout, value in (("straight", 10), ("u", 2)):
        searcher = searcher_of(replace(problem, layout=layout))
        trial = Gap(searcher).trial(to_micros(Decimal(8)))
        gauge = tightness.Tightness(trial, 2, searcher.budget.halt)
        assert not gauge.refuted
        gauge.price_by_loads(searcher.model, searcher.turns(searcher.charges(())).cheapest_complete)
        assert gauge.refuted == (layout == "straight")
        assert solve(searcher.problem, time_limit=600).plan.value == value


def test_an_impossible_crew_is_told_from_a_lack_of_time():
    tasks = (Task("A", 1), Task("B", 1, "A"), Task("C", 1, "B"))
    ana = Operator("Ana", times={TaskRef(1, "B"): None})
    ben = Operator("Ben", times={TaskRef(1, "A"): None, TaskRef(1, "C"): None})
    problem = Problem((Line(Product(tasks)),), "straight", crew=(ana, ben))
    for time_limit, proved in ((600, True), (0, False)):
        with pytest.raises(NoPlan) as raised:
            solve(problem, time_limit=time_limit)
        assert raised.value.proved == proved
