"""Products as they are: public graphs with made-up machine types, strain and models, solved beside CP-SAT.

Each graph gets one of kinds, sums or a peak limit, or all three, by turns. The limits are drawn so that they bind.
"""

import math
import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import cycle, product
from pathlib import Path
from typing import NamedTuple

from balancing import Line, Model, Problem, Product, Rules, Task, solve
from benchmarks import harness
from benchmarks.cp_sat import cp_sat
from benchmarks.generate import generated
from benchmarks.instances import instances
from benchmarks.standings import Outcome

VARIANTS = ("kinds", "sums", "models", "all")
_LARGE_TASKS, _LARGE_MODELS = 1000, 20


class Comparison(NamedTuple):
    variant: str
    search: Outcome
    peer: Outcome


def with_real_limits(problem: Problem, variant: str, rng: random.Random, models: int | None = None) -> Problem:
    """Of a problem with one line and a cycle time."""
    (line,), cycle_time = problem.lines, Decimal(problem.cycle_time or 0)
    kinds, sums, mixed = (variant in (name, "all") for name in VARIANTS[:3])
    names = [f"M{number + 1}" for number in range(models or rng.randint(3, 10))] * mixed
    machines, peak_limit = rng.randint(3, 6), Decimal(rng.choice(("1.05", "1.1", "1.2")))

    def changed(task: Task) -> Task:
        attributes: dict[str, str | Decimal] = {"Strain": Decimal(rng.randint(1, 5))}
        if rng.random() < 0.8:
            attributes["Machine"] = f"Type {rng.randint(1, machines)}"
        times = _times(rng, task.time, names, cycle_time) if mixed and rng.random() < 0.6 else None
        return replace(task, attributes=attributes, times=times)

    tasks = tuple(map(changed, line.product.tasks))
    built = Product(tasks, models=tuple(Model(name, Decimal(rng.randint(1, 10))) for name in names))
    stations = sum(task.time for task in built.tasks) / cycle_time
    strain = float(sum(task.amount("Strain") for task in tasks) / stations)
    rules = Rules(
        kinds={"Machine": rng.choice((1, 2))} if kinds else {},
        sums={"Strain": Decimal(max(5, math.ceil(strain * rng.uniform(0.95, 1.2))))} if sums else {},
    )
    return replace(problem, lines=(Line(built),), rules=rules, peak_limit=peak_limit if mixed else None)


def _times(rng: random.Random, mean: Decimal, models: list[str], most: Decimal) -> dict[str, Decimal]:
    """A model in six goes without the task. The others take from 20 % less to 60 % more."""
    factors = {model: rng.uniform(0.8, 1.6) for model in models if rng.random() > 1 / 6} or {models[0]: 1.0}
    return {model: min(most, Decimal(round(float(mean) * factor))) for model, factor in factors.items()}


def search(problem: Problem, time_limit: float) -> Outcome:
    """It is stopped at its proof, as CP-SAT too seeks only the stations."""
    proofs: list[bool] = []
    result = solve(
        problem,
        time_limit=time_limit,
        on_progress=lambda result: proofs.append(result.optimal),
        stop=lambda: any(proofs[-1:]),
    )
    return Outcome(result.plan.metrics.stations, result.optimal, result.solve_seconds)


def cases(folder: Path, patterns: Sequence[str], every: int) -> Iterator[tuple[str, str, Problem]]:
    turns = cycle(product(("straight", "u"), VARIANTS))
    for instance, (layout, variant) in zip(instances(folder, 1, patterns, every), turns, strict=False):
        problem = with_real_limits(instance.problem(layout), variant, random.Random(instance.name))
        yield f"{instance.name} {layout}", variant, problem


def summary(name: str, runs: Sequence[Comparison]) -> tuple[object, ...]:
    ours, peers = [run.search for run in runs], [run.peer for run in runs]
    leads = [(run.peer.stations or 0) - (run.search.stations or 0) for run in runs]
    stations = (sum(outcome.stations or 0 for outcome in side) for side in (ours, peers))
    proved = (sum(outcome.proved for outcome in side) for side in (ours, peers))
    seconds = (sum(outcome.seconds for outcome in side) for side in (ours, peers))
    fewer, more = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
    return (
        name,
        len(runs),
        "{:,} / {:,}".format(*stations),
        fewer,
        more,
        "{} / {}".format(*proved),
        harness.ratio(*seconds),
    )


def first_plans() -> Iterator[tuple[object, ...]]:
    for layout, times in product(("straight", "u"), ("short", "long")):
        rng = random.Random(f"{layout} {times}")
        problem = with_real_limits(generated(rng, layout, _LARGE_TASKS, times, "medium"), "all", rng, _LARGE_MODELS)
        yield f"`{layout}`", times, _seconds_to_first_plan(problem)


def _seconds_to_first_plan(problem: Problem) -> float:
    moments: list[float] = []
    began = time.perf_counter()
    solve(problem, on_progress=lambda _: moments.append(time.perf_counter()), stop=lambda: bool(moments))
    return moments[0] - began


def main(arguments: Sequence[str] | None = None) -> None:
    parser = harness.command_line("products", __doc__)
    parser.add_argument("folder", type=Path, help="of .alb files")
    harness.add_selection(parser)
    options = parser.parse_args(arguments)
    harness.load_kernels()
    runs = []
    for name, variant, problem in cases(options.folder, options.match, options.every):
        runs.append(Comparison(variant, search(problem, options.time_limit), cp_sat(problem, options.time_limit)))
        harness.note(f"{name}: {runs[-1]}")
    rows = [summary(variant, [run for run in runs if run.variant == variant]) for variant in VARIANTS]
    header = ("Limits", "Cases", "Stations (`search` / CP-SAT)", "Fewer", "More", "Proved", "Time / CP-SAT's")
    print(harness.table(header, [*rows, summary("Every case", runs)]))
    large = f"First plan of {_LARGE_TASKS:,} tasks with {_LARGE_MODELS} models (s)"
    print(harness.table(("Layout", "Task times", large), first_plans()))


if __name__ == "__main__":
    main()
