"""What every engine behind the seam owes, judged by the brute force."""

from dataclasses import replace
from decimal import Decimal

import pytest

from balancing import InvalidInput, NoPlan, Operator, solve
from balancing.solver import engines
from tests.balancing.brute_force import best_value
from tests.balancing.generate import LAYOUTS, random_problem

ENGINES = {type(engine).__name__: (method, engine) for method, own in engines().items() for engine in own}


def with_ample_crew(problem):
    """It changes no value: there are enough of standard speed, and one slower member keeps them from being alike."""
    crew = [Operator(str(number)) for number in range(problem.station_count or len(problem.tasks))]
    return replace(problem, crew=(*crew, Operator("slow", speed=Decimal("0.5"))))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", ENGINES)
def test_no_plan_beats_the_brute_force_and_no_bound_passes_it(name, layout):
    (method, engine), solved = ENGINES[name], 0
    for seed in range(16):
        switches = {"station_count": seed % 2 == 0, "together": seed % 3 == 0, "apart": seed % 5 < 2}
        plain = random_problem(seed, layout=layout, tasks=4 + seed % 4, **switches)
        problem = next(each for each in (plain, with_ample_crew(plain)) if not list(engine.refusals(each)))
        best = best_value(plain)
        try:
            result = solve(problem, method=method, time_limit=600)
        except (InvalidInput, NoPlan) as error:
            assert best is None or (method == "weighted" and not error.proved), seed
            continue
        assert result.lower_bound <= best <= result.plan.value, seed
        assert result.optimal or method == "weighted", seed
        solved += 1
    assert solved > 8
