from dataclasses import replace

import pytest

from balancing.plans.evaluate import GivenStation, GivenTask, evaluate, with_baseline
from tests.balancing.generate import problem_of
from tests.balancing.plans.test_check import plan_of

FOUR = problem_of("straight", 10, "A=2 B=2<A C=2<B D=2<C E=2<D")


def given(text: str) -> list[GivenStation]:
    return [GivenStation(tuple(map(GivenTask, part.split()))) for part in text.split("|")]


@pytest.mark.parametrize(
    ("text", "layout", "labels"),
    [
        ("C' | A | B | X | Y", "u", "L1-3 L1-1 L1-2 L2-1 L2-2"),
        ("C' | X Y' | A B", "double_u", "L1-2 L2-1 L1-1"),
        ("A X | Y | B C", "parallel", "L1-1 L2-1 L1-2"),
    ],
)
def test_labels_follow_the_flow_of_line_1_and_then_of_line_2(text, layout, labels):
    assert [station.label for station in plan_of(text, layout).stations] == labels.split()


@pytest.mark.parametrize(
    ("text", "was", "labels", "moved"),
    [
        ("A B | C | D E", [1, 2, 3], "1 2 3", ""),
        ("A B C | D E", [1, 3], "1 3", "C"),
        ("A | B | C | D E", [1, None, 2, 3], "1 1a 2 3", "B"),
        ("A B | C | D | E", [1, 2, 3, None], "1 2 3 4", "E"),
    ],
)
def test_matched_by_station_the_others_keep_their_identity(text, was, labels, moved):
    plan = evaluate(with_baseline(FOUR, given("A B | C | D E"), "station"), given(text)).plan
    assert [(station.was, station.label) for station in plan.stations] == list(zip(was, labels.split(), strict=True))
    assert "".join(move.task.id for move in plan.moves) == moved


def test_matched_by_number_renumbering_moves_tasks():
    problem = replace(with_baseline(FOUR, given("A B | C | D E")), match="number")
    assert "".join(move.task.id for move in evaluate(problem, given("A B C | D E")).plan.moves) == "CDE"
