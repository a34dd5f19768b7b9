import json
from dataclasses import replace

from balancing.plans.compare import change
from balancing.plans.documents import evaluation_document, plan_from_document, result_document, step_rows, weight_rows
from balancing.plans.evaluate import GivenStation, GivenTask, evaluate
from balancing.problem import TaskRef
from balancing.solver import solve
from tests.balancing.generate import mixed_problem, problem_of

PROBLEM = problem_of("u", 10, "A=4.5 B=10<A C=5<B")


def test_the_result_document():
    result = solve(replace(PROBLEM, baseline={TaskRef(1, "A"): 1, TaskRef(1, "B"): 3}), method="weighted")
    document = result_document(replace(result, solve_seconds=0.25), final=True)
    first, second = document.pop("stations")
    assert document == {
        "final": True,
        "layout": "u",
        "method": "weighted",
        "cycle_time": 10,
        "optimal": True,
        "lower_bound": 2,
        "solve_seconds": 0.25,
        "warnings": [],
        "warning_details": [],
        "metrics": {
            "stations": 2,
            "total_time": 19.5,
            "idle_time": 0.5,
            "max_load": 10,
            "balance_rate": 0.975,
            "time_loss": 0.025,
            "smoothness_index": 0.5,
            "shared_stations": 1,
            "columns": 2,
            "order_breaks": 2,
            "walk_time": 0,
        },
        "moved_tasks": [{"line": 1, "id": "B", "from": 3, "to": 2}],
    }
    assert second["kind"] == "regular"
    assert first == {
        "number": 1,
        "label": "1",
        "walk": 0,
        "column": 1,
        "rows": [1, 2],
        "kind": "crossover",
        "operators": 1,
        "load": 9.5,
        "idle": 0.5,
        "tasks": [
            {"line": 1, "id": "A", "name": "", "leg": "front", "time": 4.5},
            {"line": 1, "id": "C", "name": "", "leg": "back", "time": 5},
        ],
    }


def test_a_plan_comes_back_from_its_json():
    for seed in range(60):
        problem = mixed_problem(seed, tasks=12, together=False, apart=False, windows=False)
        result = solve(problem, method="weighted")
        document = json.loads(json.dumps(result_document(result, final=False)))
        assert "moved_tasks" not in document
        assert plan_from_document(problem, document) == result.plan


def test_weight_and_step_rows():
    names = ("line", "id", "positional_time", "time_rank", "successor_count", "successor_rank", "weight")
    assert weight_rows(PROBLEM)[0] == dict(zip(names, (1, "A", 19.5, 3, 2, 3, 9), strict=True))
    last = {"line": 1, "id": "C"}
    assert step_rows(solve(PROBLEM, method="weighted"))[1] == {
        "step": 2,
        "station": 1,
        "row": 2,
        "candidates": [last],
        "candidate_count": 1,
        "chosen": last,
        "time_left": 0.5,
    }


def test_the_evaluation_document():
    document = evaluation_document(evaluate(PROBLEM, [GivenStation((GivenTask("A"), GivenTask("C")))]))
    missing = {
        "kind": "missing",
        "code": "task_in_no_station",
        "values": {"task": ["B"]},
        "detail": "task B is in no station",
        "tasks": [{"line": 1, "id": "B"}],
        "station": None,
    }
    assert (document["valid"], document["violations"], document["metrics"]["total_time"]) == (False, [missing], 9.5)
    assert evaluation_document(evaluate(PROBLEM, []))["metrics"] is None


def test_a_percentage_of_nothing_is_null():
    perfect = {"stations": 2, "balance_rate": 1, "time_loss": 0, "smoothness_index": 0}
    worse = {"stations": 4, "balance_rate": 0.5, "time_loss": 0.5, "smoothness_index": 2}
    assert list(change(perfect, worse).values()) == [2, -50, -50, None, None]
    assert list(change(worse, perfect).values()) == [-2, 50, 100, -100, -100]
