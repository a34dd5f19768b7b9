"""Results as the JSON documents of the API, and a plan read back from one."""

from collections.abc import Mapping
from typing import Any

from balancing.plan import Metrics, Placement, Plan, Station
from balancing.plans.build import cycle_time_of, lay_out
from balancing.plans.evaluate import Evaluation
from balancing.plans.moves import moved_tasks
from balancing.problem import Problem, TaskRef
from balancing.result import Result
from balancing.times import to_number, to_time
from balancing.weights import weights

Document = dict[str, Any]


def result_document(result: Result, *, final: bool) -> Document:
    plan = result.plan
    return {
        "final": final,
        "layout": plan.problem.layout,
        "method": result.method,
        "cycle_time": to_number(plan.cycle_time),
        "optimal": result.optimal,
        "lower_bound": to_number(result.lower_bound),
        "solve_seconds": round(result.solve_seconds, 6),
        "warnings": list(result.warnings),
        "metrics": metrics_document(plan.metrics),
        "stations": [_station(plan, station) for station in plan.stations],
        **_moves(plan),
    }


def metrics_document(metrics: Metrics) -> Document:
    return {
        "stations": metrics.stations,
        "total_time": to_number(metrics.total_time),
        "idle_time": to_number(metrics.idle_time),
        "max_load": to_number(metrics.max_load),
        "balance_rate": to_number(metrics.balance_rate),
        "time_loss": to_number(metrics.time_loss),
        "smoothness_index": to_number(metrics.smoothness_index),
    }


def evaluation_document(evaluation: Evaluation) -> Document:
    plan = evaluation.plan
    return {
        "valid": evaluation.valid,
        "violations": [
            {"kind": each.kind, "detail": each.detail, "tasks": list(map(_task, each.tasks)), "station": each.station}
            for each in evaluation.violations
        ],
        "cycle_time": to_number(plan.cycle_time) if plan else None,
        "metrics": metrics_document(plan.metrics) if plan else None,
        "stations": [_station(plan, station) for station in plan.stations] if plan else [],
        **(_moves(plan) if plan else {}),
    }


def weight_rows(problem: Problem) -> list[Document]:
    return [
        {
            "line": number,
            "id": weight.id,
            "positional_time": to_number(weight.positional_time),
            "time_rank": weight.time_rank,
            "successor_count": weight.successor_count,
            "successor_rank": weight.successor_rank,
            "weight": weight.weight,
        }
        for number, line in enumerate(problem.lines, 1)
        for weight in weights(line.product)
    ]


def step_rows(result: Result) -> list[Document]:
    return [
        {
            "step": number,
            "station": step.station,
            "row": step.row,
            "candidates": list(map(_task, step.candidates)),
            "candidate_count": step.candidate_count,
            "chosen": _task(step.chosen),
            "time_left": to_number(step.time_left),
        }
        for number, step in enumerate(result.steps, 1)
    ]


def plan_from_document(problem: Problem, document: Mapping[str, Any]) -> Plan:
    """The plan of a result document for this problem. Loads are worked out afresh, as JSON rounds them."""
    stations = [
        [Placement(task["line"], task["id"], task["leg"]) for task in station["tasks"]]
        for station in document["stations"]
    ]
    cycle_time = cycle_time_of(problem, stations)
    if to_number(cycle_time) != document["cycle_time"]:
        cycle_time = to_time(document["cycle_time"])
    return lay_out(problem, cycle_time, stations, [station["column"] for station in document["stations"]])


def _station(plan: Plan, station: Station) -> Document:
    tasks = [(placed, plan.problem.tasks[placed.ref]) for placed in station.tasks]
    return {
        "number": station.number,
        "column": station.column,
        "rows": list(station.rows),
        "kind": station.kind,
        "operators": station.operators,
        "load": to_number(station.load),
        "idle": to_number(plan.idle(station)),
        "tasks": [
            {"line": placed.line, "id": placed.id, "name": task.name, "leg": placed.leg, "time": to_number(task.time)}
            for placed, task in tasks
        ],
    }


def _moves(plan: Plan) -> Document:
    if plan.problem.baseline is None:
        return {}
    moves = [{**_task(move.task), "from": move.from_station, "to": move.to_station} for move in moved_tasks(plan)]
    return {"moved_tasks": moves}


def _task(ref: TaskRef) -> Document:
    return {"line": ref.line, "id": ref.id}
