from dataclasses import replace

from balancing.baseline import Move, homes
from balancing.plans.evaluate import GivenStation, GivenTask, baseline_of, evaluate
from balancing.problem import Problem, TaskRef
from tests.balancing.generate import problem_of


def stations(text: str) -> list[GivenStation]:
    parts = text.split("|")
    return [GivenStation(tuple(GivenTask(name, 2 if name in "XY" else 1) for name in part.split())) for part in parts]


def moves(problem: Problem, before: str, after: str) -> list[Move]:
    problem = replace(problem, baseline=baseline_of(problem, stations(before)))
    return list(evaluate(problem, stations(after)).plan.moves)


def test_new_and_removed_tasks_are_not_moves():
    assert moves(problem_of("u", 10, "A=1 B=1 C=1"), "A B | D", "A | B C") == [Move(TaskRef(1, "B"), 1, 2)]


def test_a_change_on_line_1_moves_nothing_on_a_separate_line_2():
    problem = problem_of("straight", 10, "A=1 B=1", "X=1 Y=1")
    assert moves(problem, "A | B | X | Y", "A B | X | Y") == [Move(TaskRef(1, "B"), 2, 1)]
    assert moves(problem, "A B | C | X | Y", "A B | X | Y") == []


def test_shared_stations_are_known_by_number():
    assert len(moves(problem_of("parallel", 10, "A=1 B=1", "X=1 Y=1"), "A | B | X | Y", "A B | X | Y")) == 3


def test_homes_are_places_in_the_own_line_however_the_baseline_counts():
    problem = problem_of("u", 10, "A=1 B=1", "X=1 Y=1")
    for numbers in ((1, 2, 3, 4), (1, 2, 1, 2)):
        baseline = dict(zip(problem.tasks, numbers, strict=True))
        assert list(homes(replace(problem, baseline=baseline)).values()) == [1, 2, 1, 2]
