"""The engine for problems with a crew: it chooses each station's operator together with its tasks."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from balancing.crew import Operator
from balancing.engines.budget import Budget
from balancing.engines.crew.alike import run_without_crew, without_crew
from balancing.engines.crew.bounds.tightness import Tightness
from balancing.engines.crew.later_goals import even_out, minimise_cost
from balancing.engines.crew.model.charges import TASK_MOVES, goals_after_value
from balancing.engines.crew.searcher import CrewSearcher
from balancing.engines.crew.value import ValueSearch
from balancing.engines.engine import Engine, Run
from balancing.engines.incumbent import Incumbent, moves_unproved, rounded_times
from balancing.errors import Fault
from balancing.messages import Message
from balancing.problem import Line, Problem
from balancing.product import Product, Task

MAX_PAIRS = 500_000  # Of a task and an operator. The tables of times, which no beam can do without, grow with them.

# The shares of the time limit by which the stages must end. The rest is for the evenness.
_VALUE_SHARE, _VALUE_SHARE_BEFORE_FLOOR, _VALUE_SHARE_BEFORE_MOVES = 0.96, 0.85, 0.5
_MOVES_SHARE, _FLOOR_SHARE = 0.85, 0.96


class CrewEngine:
    def __init__(self, plain_engine: Engine) -> None:
        """`plain_engine` gets the problems of crews whose members are all alike."""
        self._plain_engine = plain_engine
        self.loaders = (*plain_engine.loaders, load_crew_kernels)

    def refusals(self, problem: Problem) -> Iterator[Fault]:
        if not problem.crew:
            yield Fault("/crew", Message("crew_needed", "this search needs a crew"))
        if len(problem.crew) * len(problem.tasks) > MAX_PAIRS:
            detail = Message(
                "crew_too_large_for_tasks",
                "with {tasks} tasks, a crew has at most {most} members",
                tasks=len(problem.tasks),
                most=MAX_PAIRS // len(problem.tasks),
            )
            yield Fault("/crew", detail)

    def run(self, best: Incumbent, run: Run) -> None:
        if plain := without_crew(best.problem):
            run_without_crew(self._plain_engine, plain, best, run)
            return
        if run.start:
            best.offer(run.start)
        searcher, goals = CrewSearcher(best, run.budget), goals_after_value(best.problem)
        if not searcher.times.exact:
            best.warn(rounded_times())

        descent = ValueSearch(searcher)
        moves_count = TASK_MOVES in goals
        run.halt_at(_VALUE_SHARE_BEFORE_MOVES if moves_count else _VALUE_SHARE_BEFORE_FLOOR if goals else _VALUE_SHARE)
        descent.run()
        if best.plan is None:  # There is nothing to leave time for.
            run.halt_at(1)
            descent.run()
        if best.plan is None:
            return

        for count, goal in enumerate(goals, 1):
            run.halt_at(
                _MOVES_SHARE
                if goal == TASK_MOVES
                else _MOVES_SHARE + (_FLOOR_SHARE - _MOVES_SHARE) * count / len(goals)
            )
            if not minimise_cost(searcher, goals[:count]) and goal == TASK_MOVES:
                best.warn(moves_unproved())
        run.halt_at(1)
        even_out(searcher)


def load_crew_kernels() -> None:
    tasks = tuple(Task(name, Decimal(2)) for name in "ABC")
    problem = Problem((Line(Product(tasks)),), "straight", crew=(Operator("1"), Operator("2")))
    searcher = CrewSearcher(Incumbent(problem, "search", 0, None), Budget.seeded(np.zeros(1, np.int64), 0, 2**20))
    trial, course = (
        searcher.times.trial(searcher.times.longest, 2),
        searcher.turns(searcher.charges(())).cheapest_complete,
    )
    Tightness(trial, 2, searcher.budget.halt).price_by_loads(searcher.model, course)
    ValueSearch(searcher).run()
    even_out(searcher)
