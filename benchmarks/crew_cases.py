"""Problems with a crew: read from the files of Chaves et al. (2007), or made up from a seed."""

import random
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from balancing.crew import Operator
from balancing.problem import Line, Problem, TaskRef
from balancing.product import Product, Task
from benchmarks.generate import generated, with_tasks

CREWS = ("speeds", "skills", "times")
_MACHINES = tuple(f"machine {number}" for number in range(1, 7))


def read_crew_problem(path: Path) -> Problem:
    """The number of tasks, a row for each with every operator's time or Inf, and then the arcs up to `-1 -1`."""
    try:
        (count,), *rows = (line.split() for line in path.read_text().splitlines() if line.strip())
        table = [[None if time == "Inf" else Decimal(int(time)) for time in row] for row in rows[: int(count)]]
        before: dict[str, list[str]] = {str(task): [] for task in range(1, len(table) + 1)}
        for earlier, later in rows[len(table) :]:
            if later != "-1":
                before[later].append(earlier)
        fastest = [min(time for time in row if time is not None) for row in table]
        columns = list(zip(*table, strict=True))
    except (ValueError, KeyError) as error:
        raise ValueError(f"{path.name} is no table of operators' times with arcs ({error})") from error
    tasks = tuple(Task(name, time, tuple(before[name])) for name, time in zip(before, fastest, strict=True))
    crew = tuple(
        Operator(str(number), times={TaskRef(1, name): time for name, time in zip(before, column, strict=True)})
        for number, column in enumerate(columns, 1)
    )
    return Problem((Line(Product(tasks)),), "straight", crew=crew)


def made_up_problem(rng: random.Random, layout: str, tasks: int, operators: int, crew: str) -> Problem:
    """The shortest cycle, for people who differ in speed, in their skills on six machines, or from task to task."""

    def on_machines(_: int, own: tuple[Task, ...]) -> list[Task]:
        return [replace(task, attributes={"machine": rng.choice(_MACHINES)}) for task in own]

    def level() -> Decimal:
        return Decimal(rng.randint(60, 130)) / 100

    problem = with_tasks(generated(rng, layout, tasks, "short", "medium"), on_machines)
    people = []
    for number in range(operators):
        person = Operator(str(number + 1), level())
        if crew == "skills":
            known = {_MACHINES[number % len(_MACHINES)], *rng.sample(_MACHINES, rng.randint(1, 4))}
            person = replace(person, skills={machine: level() for machine in sorted(known)})
        elif crew == "times":
            able = {ref: number == 0 or rng.random() < 0.9 for ref in problem.tasks}
            times = {ref: round(task.time / level(), 0) if able[ref] else None for ref, task in problem.tasks.items()}
            person = replace(person, times=times)
        people.append(person)
    return replace(problem, cycle_time=None, crew=tuple(people), skills_by="machine" if crew == "skills" else None)


def with_equal_crew(problem: Problem, size: int) -> Problem:
    return replace(problem, crew=tuple(Operator(str(number + 1)) for number in range(size)))
