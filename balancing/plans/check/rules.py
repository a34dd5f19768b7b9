"""The checker's part for the rules, and for who works where."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from balancing.messages import Message
from balancing.naming import named, placed
from balancing.plan import Plan, Station
from balancing.plans.check.violation import Violation
from balancing.problem import Problem, TaskRef


def rule_violations(plan: Plan, station_of: Mapping[TaskRef, Station]) -> Iterator[Violation]:
    problem = plan.problem
    yield from _groups(problem, station_of)
    yield from _windows(problem, station_of)
    for station in plan.stations if problem.rules.kinds or problem.rules.sums else ():
        yield from _attributes(problem, station)
    if pinned := set(problem.rules.pinned):
        for move in plan.moves:
            if move.task in pinned:
                detail = Message(
                    "pinned_task_moved",
                    "task {task} is pinned, but has moved to station {station}",
                    task=named(problem, [move.task]),
                    station=placed(station_of[move.task]),
                )
                yield Violation("rule", detail, (move.task,), move.to_station)
    yield from _staffing(plan)


def _groups(problem: Problem, station_of: Mapping[TaskRef, Station]) -> Iterator[Violation]:
    def by_station(refs: tuple[TaskRef, ...]) -> list[list[TaskRef]]:
        parts = defaultdict(list)
        for ref in refs:
            if ref in station_of:
                parts[station_of[ref].number].append(ref)
        return [parts[number] for number in sorted(parts)]

    for refs in problem.rules.together:
        if len(parts := by_station(refs)) > 1:
            detail = Message(
                "not_together",
                "{tasks} must be together, but are in stations {stations}",
                tasks=named(problem, refs),
                stations=[placed(station_of[part[0]]) for part in parts],
            )
            yield Violation("rule", detail, refs)
    for refs in problem.rules.apart:
        for part in by_station(refs):
            if len(part) > 1:
                station = station_of[part[0]]
                detail = Message(
                    "not_apart",
                    "{tasks} must be apart, but share station {station}",
                    tasks=named(problem, part),
                    station=placed(station),
                )
                yield Violation("rule", detail, tuple(part), station.number)


def _windows(problem: Problem, station_of: Mapping[TaskRef, Station]) -> Iterator[Violation]:
    for window in problem.rules.windows:
        if window.task in station_of and not window.first <= (number := station_of[window.task].number) <= window.last:
            detail = Message(
                "outside_window",
                "task {task} is in station {number}, outside its window of stations {first} to {last}",
                task=named(problem, [window.task]),
                number=number,
                first=window.first,
                last=window.last,
            )
            yield Violation("rule", detail, (window.task,), number)


def _attributes(problem: Problem, station: Station) -> Iterator[Violation]:
    tasks = {task.ref: problem.tasks[task.ref] for task in station.tasks if task.ref in problem.tasks}
    for name, most in problem.rules.kinds.items():
        marked = {ref: task for ref, task in tasks.items() if task.kind(name)}
        kinds = {task.kind(name): str(task.attributes[name]).strip() for task in marked.values()}
        if len(kinds) > most:
            detail = Message(
                "too_many_kinds",
                "station {station} has {count} kinds of {attribute} ({kinds}), but may have {most}",
                station=placed(station),
                count=len(kinds),
                attribute=name,
                kinds=list(kinds.values()),
                most=most,
            )
            yield Violation("rule", detail, tuple(marked), station.number)
    for name, limit in problem.rules.sums.items():
        amounts = {ref: task.amount(name) for ref, task in tasks.items() if task.amount(name)}
        if (total := sum(amounts.values(), Decimal(0))) > limit:
            detail = Message(
                "sum_too_large",
                "the {attribute} of station {station} adds up to {total}, but may be {most}",
                station=placed(station),
                attribute=name,
                total=total,
                most=limit,
            )
            yield Violation("rule", detail, tuple(amounts), station.number)


def _staffing(plan: Plan) -> Iterator[Violation]:
    problem = plan.problem
    first_of: dict[str, Station] = {}
    for station in plan.stations if problem.crew else ():
        name, number, where = station.operator, station.number, placed(station)
        if name is None:
            yield Violation(
                "crew", Message("no_operator", "station {station} has no operator", station=where), (), number
            )
        elif name not in problem.operators:
            detail = Message(
                "operator_not_in_crew",
                "{operator}, at station {station}, is not in the crew",
                operator=name,
                station=where,
            )
            yield Violation("crew", detail, (), number)
        else:
            if (first := first_of.setdefault(name, station)) is not station:
                detail = Message(
                    "operator_twice",
                    "{operator} is at stations {stations}",
                    operator=name,
                    stations=[placed(first), where],
                )
                yield Violation("crew", detail, (), number)
            known = [task.ref for task in station.tasks if task.ref in problem.tasks]
            if unable := tuple(ref for ref in known if problem.time_of(ref, name) is None):
                detail = Message(
                    "operator_unable",
                    "{operator}, at station {station}, cannot do {tasks}",
                    operator=name,
                    station=where,
                    tasks=named(problem, unable),
                )
                yield Violation("crew", detail, unable, number)
