"""Too large for the brute force, a problem must still give the same answer in every form.

A false proof in one form shows as a plan of another form below its bound.
"""

import random
from dataclasses import replace

import pytest

from balancing import InvalidInput, Problem, solve
from tests.balancing.generate import LAYOUTS, LIMITS, random_problem, with_limits


def changed(problem: Problem, change) -> Problem:
    lines = (replace(line, product=replace(line.product, tasks=change(line.product.tasks))) for line in problem.lines)
    return replace(problem, lines=tuple(lines))


def shuffled(problem: Problem) -> Problem:
    return changed(problem, lambda tasks: tuple(random.Random(0).sample(tasks, len(tasks))))


def reversed_arcs(problem: Problem) -> Problem:
    def turned(tasks):
        successors = {task.id: tuple(other.id for other in tasks if task.id in other.predecessors) for task in tasks}
        return tuple(replace(task, predecessors=successors[task.id]) for task in tasks)

    return changed(problem, turned)


def scaled(problem: Problem, factor: int = 7) -> Problem:
    def longer(task):
        times = task.times and {model: time * factor for model, time in task.times.items()}
        machine_time = task.machine_time and task.machine_time * factor
        return replace(task, time=task.time * factor, times=times, machine_time=machine_time)

    problem = changed(problem, lambda tasks: tuple(map(longer, tasks)))
    return replace(problem, cycle_time=problem.cycle_time * factor, walk_time=problem.walk_time * factor)


def proved_value(problem: Problem) -> int:
    """The stages after the proof are cut short."""
    proofs = []
    result = solve(
        problem, time_limit=600, on_progress=lambda result: proofs.append(result.optimal), stop=lambda: any(proofs)
    )
    assert result.lower_bound == result.plan.value
    return result.plan.value


def cases(layout: str, seeds: range):
    for seed in seeds:
        rng = random.Random(seed)
        tasks = rng.randint(25, 50 if layout in ("straight", "u") else 30)
        switches = {name: rng.random() < 0.3 for name in ("replicate", "apart")}
        yield (
            seed,
            with_limits(random_problem(seed, layout=layout, tasks=tasks, **switches), seed, *rng.sample(LIMITS[:5], 2)),
        )


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_shuffled_reversed_and_scaled_problems_agree(layout):
    compared = 0
    for seed, problem in cases(layout, range(10)):
        try:
            value = proved_value(problem)
        except InvalidInput:
            continue
        assert [proved_value(form(problem)) for form in (shuffled, reversed_arcs, scaled)] == [value] * 3, seed
        compared += 1
    assert compared >= 5
