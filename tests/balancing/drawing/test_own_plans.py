"""Whatever plan an evaluation takes can be drawn and exported."""

import random
from decimal import Decimal

import pytest

from balancing.crew import Operator
from balancing.drawing import combination_chart
from balancing.formats import result_csv, result_xlsx
from balancing.layout import LAYOUTS
from balancing.plans.documents import manual_document
from balancing.plans.evaluate import GivenStation, GivenTask, evaluate
from balancing.problem import Line, Problem
from tests.balancing.drawing.samples import DRAWINGS, HTML, groups, product, texts, with_models
from tests.balancing.formats.write.files import csv_records, sheets


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_a_plan_made_at_random(seed):
    chance, layout = random.Random(seed), list(LAYOUTS.values())[seed % len(LAYOUTS)]
    products = [product(5, prefix, times=(0, 2, 13)) for prefix in "AB"[: chance.choice(layout.line_counts)]]
    crew = tuple(Operator(name) for name in ("Ana", HTML)) if seed % 3 == 0 else ()
    lines = tuple(Line(with_models(one, 2) if seed % 3 == 1 else one) for one in products)
    long_tasks = "replicate" if seed % 3 == 2 else "reject"
    problem = Problem(lines, layout.name, Decimal(10), long_tasks=long_tasks, walk_time=1, crew=crew)
    ids = [ref.id for ref in problem.tasks]
    stations = [
        GivenStation(
            tuple(GivenTask(id, leg=chance.choice([None, "front", "back"])) for id in chance.sample(ids, size)),
            column=chance.choice([None, 1, 2, 40]),
            operator=chance.choice([None, "Ana", HTML]) if crew else None,
        )
        for size in (3, 0, 1, 4, 2)
    ]

    evaluation = evaluate(problem, stations)

    plan, result = evaluation.plan, manual_document(evaluation)
    for draw in DRAWINGS.values():
        assert any("not valid" in text for text in texts(draw(plan)))
    assert len(groups(DRAWINGS["floor"](plan), "task")) == 10
    assert [len(groups(combination_chart(plan, each), "task")) for each in plan.stations] == [3, 0, 1, 4, 2]
    assert len(sheets(result_xlsx(result, [], problem=problem))["Violations"]) == 1 + len(evaluation.violations)
    noted = " ".join(row["violations"] for row in csv_records(result_csv(result)))
    assert all(violation.detail in noted for violation in evaluation.violations)
