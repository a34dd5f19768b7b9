import random
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from balancing import InvalidInput, NoPlan, solve
from balancing.engines.arrays import Assignment, build_network, build_sizes
from balancing.engines.assignments import assemble, assignment_of
from balancing.engines.budget import Budget
from balancing.engines.line_groups import extra_operators
from balancing.engines.search.moves.beam import run_beam
from balancing.engines.search.moves.model import matched, move_model
from balancing.engines.search.moves.section import line_stations, section_of
from balancing.engines.search.moves.sections import SectionSearch
from balancing.plans.check import violations
from tests.balancing.engines.search.moves.changes import change, overloaded_chain
from tests.balancing.generate import problem_of


def budget():
    return Budget.seeded(np.zeros(1, np.int64), 0, 2**24)


@pytest.mark.parametrize("match", ["number", "station"])
def test_any_plan_of_a_section_leaves_the_whole_plan_valid_and_its_moves_counted(match):
    changed = 0
    for seed in range(70):
        problem, rng = change(seed, "stations", match, tasks=20), random.Random(seed)
        try:
            plain = replace(problem, baseline=None, rules=replace(problem.rules, pinned=()))
            plan = solve(plain, method="weighted").plan
        except (InvalidInput, NoPlan):
            continue
        now = {task.ref: station.number for station in plan.stations for task in station.tasks}
        baseline = {ref: max(1, at + rng.randint(-1, 1)) for ref, at in now.items() if rng.random() < 0.9}
        problem = replace(plain, baseline=baseline, station_count=plan.metrics.stations + seed % 2)
        network, sizes = build_network(problem), build_sizes(problem, plan.cycle_time)
        model = move_model(problem, network, sizes, problem.station_count - extra_operators(sizes))
        whole = matched(model, assignment_of(plan))
        for _ in range(4):
            middle = int(rng.choice(whole.plan.station))
            line = line_stations(model, whole, middle)
            stations = range(max(line.start, middle - rng.randint(0, 3)), min(line.stop, middle + rng.randint(1, 4)))
            section = section_of(model, whole, stations, backwards=rng.random() < 0.5)
            if found := run_beam(section.model, section.moves, 16, 0.3, budget()).found:
                before, whole = whole, section.put_back(found)
                built = assemble(problem, network, whole.plan, plan.cycle_time)
                assert violations(built) == [], seed
                assert len(built.moves) <= whole.moves <= before.moves, seed
                changed += whole.moves < before.moves
    assert changed > 25


@pytest.mark.parametrize("layout", ["straight", "u"])
def test_each_overload_of_a_long_line_is_mended_where_it_is(layout):
    chain = overloaded_chain()
    problem, home = problem_of(layout, 10, chain, station_count=60, match="station"), np.arange(180) // 3
    problem = replace(problem, baseline=dict(zip(problem.tasks, (home + 1).tolist(), strict=True)))
    network = build_network(problem)
    model = move_model(problem, network, build_sizes(problem, Decimal(10)), 60)
    draft = matched(model, Assignment(home, np.zeros(180, np.int64)))

    mended = SectionSearch(model, draft, budget()).mend(180, 50_000_000)

    assert mended.moves == 3 + 5
    assert violations(assemble(problem, network, mended.plan, Decimal(10))) == []
