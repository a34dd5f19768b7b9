"""A crew whose members are all alike leaves nobody to choose. Its problem goes to the search with no crew.

That search's bounds and dominance rules need each task to have one time, and where it has, they prove far more.
"""

from dataclasses import replace
from decimal import Decimal

from balancing.engines.engine import Engine, Run
from balancing.engines.incumbent import Incumbent
from balancing.errors import InvalidInput
from balancing.messages import Message
from balancing.plan import Plan
from balancing.plans.build import lay_out
from balancing.plans.starts import baseline_plan
from balancing.problem import Line, Problem, TaskRef
from balancing.times import from_micros
from balancing.validation.problem import validate


def without_crew(problem: Problem) -> Problem | None:
    """The same problem at the crew's times. None unless any member can stand in for any other.

    Members who have a station in the baseline are not alike. Nor has a mixed line one time for a task: its peaks are
    at the standard times.
    """
    if problem.mixed or not problem.operators.keys().isdisjoint(problem.baseline_operators.values()):
        return None
    times = {}
    for ref in problem.tasks:
        micros, *others = {problem.operator_micros(ref, name) for name in problem.operators}
        if others or micros is None:
            return None
        times[ref] = from_micros(micros)

    def retimed(number: int, line: Line) -> Line:
        tasks = tuple(replace(task, time=times[TaskRef(number, task.id)]) for task in line.product.tasks)
        return replace(line, product=replace(line.product, tasks=tasks))

    crew = len(problem.crew)
    plain = replace(
        problem,
        lines=tuple(retimed(number, line) for number, line in enumerate(problem.lines, 1)),
        station_count=None if problem.goal == "stations" else min(crew, problem.station_count or crew),
        baseline_operators={},
        crew=(),
        skills_by=None,
    )
    try:
        validate(plain)
    except InvalidInput:
        return None
    return plain


def run_without_crew(engine: Engine, plain: Problem, best: Incumbent, run: Run) -> None:
    relay = _Relay(plain, best, run.began)
    if today := baseline_plan(plain):
        relay.offer(today)
    engine.run(relay, replace(run, start=run.start and _restated(run.start, plain)))
    too_many = plain.goal == "stations" and relay.bound > len(best.problem.crew)
    best.impossible = relay.impossible or too_many


class _Relay(Incumbent):
    """Passes on what is found, and gives the stations to the crew in its listed order."""

    def __init__(self, plain: Problem, best: Incumbent, began: float) -> None:
        super().__init__(plain, "search", began, None)
        self._best = best
        best.raise_bound(self.bound)

    def offer(self, plan: Plan) -> bool:
        better = super().offer(plan)
        if better and len(plan.stations) <= len(self._best.problem.crew):
            self._best.offer(_restated(plan, self._best.problem))
        return better

    def raise_bound(self, bound: int | Decimal) -> None:
        super().raise_bound(bound)
        self._best.raise_bound(bound)

    def warn(self, warning: Message) -> None:
        self._best.warn(warning)


def _restated(plan: Plan, problem: Problem) -> Plan:
    stations, columns = [each.tasks for each in plan.stations], [each.column for each in plan.stations]
    return lay_out(problem, plan.cycle_time, stations, columns, list(problem.operators)[: len(stations)])
