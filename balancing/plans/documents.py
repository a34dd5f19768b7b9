"""Results as the JSON documents of the API, and a plan read back from one."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from balancing.messages import message_document
from balancing.plan import Metrics, Placement, Plan, Station
from balancing.plans.build import cycle_time_of, lay_out
from balancing.plans.evaluate import Evaluation
from balancing.plans.lower_bound import simple_bound
from balancing.plans.warnings import plan_warnings
from balancing.problem import Problem, TaskRef
from balancing.product import Task
from balancing.result import Result
from balancing.times import to_number, to_time
from balancing.weights import weights

Document = dict[str, Any]


def result_document(result: Result, *, final: bool) -> Document:
    return {
        "final": final,
        "layout": result.plan.problem.layout,
        "method": result.method,
        "cycle_time": to_number(result.plan.cycle_time),
        "optimal": result.optimal,
        "lower_bound": to_number(result.lower_bound),
        "solve_seconds": round(result.solve_seconds, 6),
        **_warnings(result.warnings),
        **_plan(result.plan),
    }


def manual_document(evaluation: Evaluation) -> Document:
    """The result of a job that keeps a user's own plan, which must hold at least one known task."""
    if evaluation.plan is None:
        raise ValueError("the plan holds no task")
    problem = evaluation.plan.problem
    return {
        "final": True,
        "layout": problem.layout,
        "method": "manual",
        "optimal": False,
        "lower_bound": to_number(simple_bound(problem)),
        "solve_seconds": 0,
        **evaluation_document(evaluation),
    }


def evaluation_document(evaluation: Evaluation) -> Document:
    plan = evaluation.plan
    return {
        "valid": evaluation.valid,
        "violations": [
            {
                "kind": each.kind,
                **message_document(each.detail),
                "tasks": list(map(_ref, each.tasks)),
                "station": each.station,
            }
            for each in evaluation.violations
        ],
        "cycle_time": to_number(plan.cycle_time) if plan else None,
        **_warnings(evaluation.warnings),
        **(_plan(plan) if plan else {"metrics": None, "stations": []}),
    }


def completed(problem: Problem, document: Mapping[str, Any]) -> Document:
    """A stored result, with the fields that it was stored without. Every value that it has is kept."""
    if "warning_details" in document:
        return dict(document)
    plan = plan_from_document(problem, document)
    fresh, known = _plan(plan), {str(warning): warning for warning in plan_warnings(plan)}
    return {
        **document,
        **_warnings([known.get(warning, warning) for warning in document["warnings"]]),
        "metrics": fresh["metrics"] | document["metrics"],
        "stations": [new | old for new, old in zip(fresh["stations"], document["stations"], strict=True)],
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
        "shared_stations": metrics.shared_stations,
        "columns": metrics.columns,
        "order_breaks": metrics.order_breaks,
        "walk_time": to_number(metrics.walk_time),
        **({} if metrics.max_peak is None else {"max_peak": to_number(metrics.max_peak)}),
    }


def attributes_document(task: Task) -> Document:
    return {name: value if isinstance(value, str) else _amount(value) for name, value in task.attributes.items()}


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
        for weight in weights(line.as_built)
    ]


def step_rows(result: Result) -> list[Document]:
    return [
        {
            "step": number,
            "station": step.station,
            "row": step.row,
            "candidates": list(map(_ref, step.candidates)),
            "candidate_count": step.candidate_count,
            "chosen": _ref(step.chosen),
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
    columns, operators, labels = (
        [station.get(name) for station in document["stations"]] for name in ("column", "operator", "label")
    )
    cycle_time = cycle_time_of(problem, stations, operators)
    if to_number(cycle_time) != document["cycle_time"]:
        cycle_time = to_time(document["cycle_time"])
    return lay_out(problem, cycle_time, stations, columns, operators, labels)


def _plan(plan: Plan) -> Document:
    """The fields of a setting appear only where the problem has that setting."""
    document = {"metrics": metrics_document(plan.metrics), "stations": [_station(plan, each) for each in plan.stations]}
    if plan.equipment:
        document["equipment"] = plan.equipment
    if plan.problem.baseline is not None:
        document["moved_tasks"] = [
            {**_ref(move.task), "from": move.from_station, "to": move.to_station} for move in plan.moves
        ]
    if plan.problem.baseline_operators:
        document["moved_operators"] = [
            {"operator": move.operator, "from": move.from_station, "to": move.to_station}
            for move in plan.operator_moves
        ]
    return document


def _station(plan: Plan, station: Station) -> Document:
    problem = plan.problem
    document: Document = {
        "number": station.number,
        "label": station.label,
        "column": station.column,
        "rows": list(station.rows),
        "kind": station.kind,
        "operators": station.operators,
        "load": to_number(station.load),
        "walk": to_number(station.walk),
        "idle": to_number(plan.idle(station)),
    }
    if station.peak is not None:
        document["peak"] = to_number(station.peak)
        document["model_loads"] = [each._asdict() | {"load": to_number(each.load)} for each in station.model_loads]
    if problem.baseline is not None and problem.match == "station":
        document["was"] = station.was
    if problem.crew:
        document["operator"] = station.operator
    if plan.equipment:
        document["kinds"] = plan.kinds(station)
    if problem.rules.sums:
        document["sums"] = {name: _amount(total) for name, total in plan.sums(station).items()}
    return document | {"tasks": [_task(plan, station, placed) for placed in station.tasks]}


def _task(plan: Plan, station: Station, placed: Placement) -> Document:
    task = plan.problem.tasks[ref := placed.ref]
    time = task.time if task.times is None and station.operator is None else plan.time_of(station, ref)
    document = {"line": placed.line, "id": placed.id, "name": task.name, "leg": placed.leg, "time": to_number(time)}
    if task.attributes:
        document["attributes"] = attributes_document(task)
    if task.machine_time:
        document |= {"machine_time": to_number(task.machine_time), "machines": plan.machines(station, ref)}
    return document


def _warnings(warnings: Sequence[str]) -> Document:
    return {"warnings": list(map(str, warnings)), "warning_details": list(map(message_document, warnings))}


def _amount(value: Decimal) -> int | float:
    return int(value) if value == value.to_integral_value() else float(value)


def _ref(ref: TaskRef) -> Document:
    return {"line": ref.line, "id": ref.id}
