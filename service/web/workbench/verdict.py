"""An evaluation as the editor shows it: sizes in cycles, tasks by their index, and texts in the page's language."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from balancing.plan import Plan, Station
from balancing.plans.check import Violation
from balancing.problem import Problem, TaskRef
from service.store.paging import Document
from service.web import words
from service.web.language import _, ngettext
from service.web.messages import sentence
from service.web.names import KINDS
from service.web.workbench.edited import EditedPlan
from service.web.workbench.trials import Trial, trials

_MOST_LISTED = 100
_FIGURES = ("stations", "balance", "largest", "smoothness", "moves")


def task_list(problem: Problem) -> list[Document]:
    index = {ref: task for task, ref in enumerate(problem.tasks)}

    def described(ref: TaskRef) -> Document:
        task = problem.tasks[ref]
        time = problem.time_of(ref) or Fraction(0)
        attributes = {name: each if isinstance(each, str) else _shown(each) for name, each in task.attributes.items()}
        facts = [(_("Time on %(model)s", model=model), _shown(time)) for model, time in (task.times or {}).items()]
        if task.machine_time:
            facts.append((_("Machine time"), _shown(task.machine_time)))
        return {
            "line": ref.line,
            "id": ref.id,
            "name": task.name,
            "time": float(time),
            "shown_time": _shown(time),
            "before": [index[TaskRef(ref.line, name)] for name in task.predecessors],
            "attributes": attributes,
            "facts": [*facts, *attributes.items()],
        }

    return list(map(described, problem.tasks))


def place_list(edited: EditedPlan, tasks: list[TaskRef]) -> list[Document]:
    """Where precedence lets the tasks go, each with the load that they would give it and what that would break."""
    plan = edited.evaluation.plan

    def described(trial: Trial) -> Document:
        place: Document = {"station": trial.number, "leg": trial.leg}
        if plan and trial.station:
            height = float(trial.station.load) / (float(plan.cycle_time) * trial.station.operators)
            fault = trial.violation and sentence(trial.violation.detail)
            place |= {"load": _shown(trial.station.load), "height": height, "fault": fault}
        return place

    return list(map(described, trials(edited, tasks)))


def verdict(edited: EditedPlan) -> Document:
    evaluation, index = edited.evaluation, {ref: task for task, ref in enumerate(edited.refs)}
    plan = evaluation.plan
    place = {station.number: place for place, station in enumerate(plan.in_flow_order, 1)} if plan else {}
    found = sorted(evaluation.violations, key=lambda each: place.get(each.station or 0, 0))
    remarks = list(map(sentence, evaluation.warnings))
    if more := len(found[_MOST_LISTED:]):
        remarks.append(ngettext("And %(num)s more fault.", "And %(num)s more faults.", more))
    working = {station.operator for station in edited.stations}
    if free := [operator.name for operator in edited.problem.crew if operator.name not in working]:
        remarks.append(_("At no station: %(operators)s", operators=", ".join(free)))
    stated = ngettext("%(num)s fault", "%(num)s faults", len(found)) if found else _("Valid")
    shown: Document = {
        "violations": [_violation(each, index) for each in found[:_MOST_LISTED]],
        "faulty": sorted({index[ref] for each in found if each.kind != "overload" for ref in each.tasks}),
        "remarks": remarks,
    }
    if plan is None:  # No task has a station.
        empty = {"load": "", "height": 0, "peak": None, "faulty": False, "over": False, "notes": [], "tasks": []}
        stations = [empty | {"label": each.label or str(each.number), "times": []} for each in edited.stations]
        figures = dict.fromkeys(_FIGURES, "–") | {"verdict": stated}
        return shown | {"stations": stations, "moves": [], "figures": figures, "cycle_time": "", "limit": None}

    faulty = {each.station for each in found}
    over = {each.station for each in found if each.kind == "overload"}
    now = {task.ref: station.label for station in plan.stations for task in station.tasks}
    moves = [[index[ref], home, now[ref]] for ref, home in edited.job.homes.items() if now.get(ref, home) != home]
    return shown | {
        "stations": [
            _station(plan, station, index) | {"faulty": station.number in faulty, "over": station.number in over}
            for station in plan.stations
        ],
        "moves": moves,
        "figures": _figures(plan, len(moves)) | {"verdict": stated},
        "cycle_time": words.plain(float(plan.cycle_time)),
        "limit": float(plan.problem.max_utilisation) if plan.problem.max_utilisation < 1 else None,
    }


def _violation(violation: Violation, index: dict[TaskRef, int]) -> Document:
    tasks = [index[ref] for ref in violation.tasks]
    return {"detail": sentence(violation.detail), "tasks": tasks, "station": violation.station}


def _figures(plan: Plan, moves: int) -> dict[str, str]:
    metrics, unit = plan.metrics, plan.problem.lines[0].product.time_unit
    figures = (
        words.number(metrics.stations),
        words.percent(float(metrics.balance_rate)),
        f"{_shown(metrics.max_load)}\u00a0{unit}",
        f"{words.rounded(metrics.smoothness_index, 3)}\u00a0{unit}",
        words.number(moves),
    )
    return dict(zip(_FIGURES, figures, strict=True))


def _station(plan: Plan, station: Station, index: dict[TaskRef, int]) -> Document:
    """Where operators share a station, its bar is one operator's part."""
    room = float(plan.cycle_time) * station.operators
    times = [plan.time_of(station, task.ref) for task in station.tasks]
    paces = [float(plan.problem.paces[task.line - 1]) for task in station.tasks]
    return {
        "label": station.label,
        "load": _shown(station.load),
        "height": float(station.load) / room,
        "walk": float(station.walk) / room,
        "peak": None if station.peak is None else float(station.peak) / room,
        "notes": list(_notes(plan, station)),
        "tasks": [[index[task.ref], task.leg] for task in station.tasks],
        "times": [[float(time) * pace, _shown(time)] for time, pace in zip(times, paces, strict=True)],
    }


def _notes(plan: Plan, station: Station) -> Iterator[str]:
    room = Fraction(plan.cycle_time * plan.problem.max_utilisation * station.operators)
    if station.load > room:
        yield _("%(time)s over", time=_shown(station.load - room, 3))
    else:
        yield _("%(time)s idle", time=_shown(plan.idle(station), 3))
    if station.operators > 1:
        yield ngettext("%(num)s operator", "%(num)s operators", station.operators)
    if station.shared:
        yield KINDS[station.kind]
    if station.walk:
        yield _("Walk %(time)s", time=_shown(station.walk))
    if station.peak is not None:
        yield _("Peak %(time)s", time=_shown(station.peak))
    for attribute, values in plan.kinds(station).items():
        if values:
            yield _("%(attribute)s: %(value)s", attribute=attribute, value=", ".join(values))
    for attribute, total in plan.sums(station).items():
        yield _("%(attribute)s: %(value)s", attribute=attribute, value=_shown(total))


def _shown(value: Fraction | Decimal, digits: int = 4) -> str:
    return _rounded(float(value), digits)


_rounded = lru_cache(maxsize=2**14)(words.rounded)  # Every drop shows the same times again.
