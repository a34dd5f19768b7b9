"""The search for a crew: one case at a time, on one core.

public FOLDER   the worker assignment problems of Chaves et al. (2007), summed by graph
large           made-up crews on a long line, with the time to the first plan
equal FOLDER    .alb files with a crew of equal operators, against the search with no crew
"""

import argparse
import random
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path

from balancing.errors import NoPlan
from balancing.problem import Problem
from balancing.result import Result
from balancing.solver import solve
from benchmarks import harness
from benchmarks.cp_sat import ortools
from benchmarks.crew_cases import CREWS, made_up_problem, read_crew_problem, with_equal_crew
from benchmarks.crew_cp_sat import CrewOutcome, crew_cp_sat
from benchmarks.instances import instances
from benchmarks.peers import one_core


def search(problem: Problem, time_limit: float, on_progress: Callable[[Result], None] | None = None) -> CrewOutcome:
    """The time is all of `solve`: validation, smoothing and the plan check too."""
    began = time.perf_counter()
    try:
        result = solve(problem, time_limit=time_limit, on_progress=on_progress)
    except NoPlan as error:
        return CrewOutcome(None, error.proved, time.perf_counter() - began)
    return CrewOutcome(result.plan.value, result.optimal, time.perf_counter() - began)


def public(options: argparse.Namespace) -> str:
    paths = sorted(path for path in options.folder.iterdir() if harness.matches(path.name, options.match))
    solvers: dict[str, Callable[[Problem, float], CrewOutcome]] = {"search": search}
    if options.cp_sat:
        solvers["CP-SAT"] = crew_cp_sat
    outcomes = defaultdict(list)
    for path in paths[:: options.every]:
        problem = read_crew_problem(path)
        for name, solver in solvers.items():
            outcomes[path.stem.rpartition("-")[0], name].append(one := solver(problem, options.time_limit))
            harness.note(f"{path.stem}: {name} {one.value}{' proved' * one.proved} {one.seconds:.2f} s")
    rows = [
        (
            *key,
            len(own),
            sum(one.value is not None for one in own),
            int(sum(one.value or 0 for one in own)),
            sum(one.proved for one in own),
            sum(one.seconds for one in own),
        )
        for key, own in outcomes.items()
    ]
    return harness.table(("Graph", "Solver", "Cases", "With a plan", "Sum of cycle times", "Proved", "Seconds"), rows)


def large(options: argparse.Namespace) -> str:
    rows = []
    cases = [
        case for case in product(("straight", "u", "double_u"), CREWS) if harness.matches(" ".join(case), options.match)
    ]
    for layout, crew in cases[:: options.every]:
        problem = made_up_problem(random.Random(f"{layout} {crew}"), layout, options.tasks, options.operators, crew)
        reports: list[Result] = []
        search(problem, options.time_limit, reports.append)
        row: list[object] = [layout, crew, None, None, None, None]
        if reports:
            first, last = reports[0], reports[-1]
            row[2:] = first.solve_seconds, *map(float, (first.plan.value, last.plan.value, last.lower_bound))
        if options.cp_sat:
            value = crew_cp_sat(problem, options.time_limit).value
            row.append(value and float(value))
        harness.note(" ".join(map(str, row)))
        rows.append(row)
    header = ("Layout", "Crew", "First plan (s)", "Its cycle time", "Last cycle time", "Bound")
    return harness.table((*header, *["CP-SAT"] * options.cp_sat), rows)


def equal(options: argparse.Namespace) -> str:
    rows = []
    for layout in ("straight", "u"):
        pairs = []
        for case in instances(options.folder, 1, options.match, options.every):
            problem = case.problem(layout)
            plain = search(problem, options.time_limit)
            crew = search(with_equal_crew(problem, len(problem.tasks)), options.time_limit)
            harness.note(
                f"{case.name} ({layout}): {plain.value} with no crew, {crew.value} with one, {crew.seconds:.2f} s"
            )
            pairs.append((plain, crew))
        same = sum(plain.value == crew.value for plain, crew in pairs)
        for name, own in (("no crew", [plain for plain, _ in pairs]), ("equal crew", [crew for _, crew in pairs])):
            totals = (
                sum(one.value or 0 for one in own),
                sum(one.proved for one in own),
                sum(one.seconds for one in own),
            )
            rows.append((layout, name, len(own), same, *totals))
    return harness.table(("Layout", "Search", "Cases", "Same value", "Stations", "Proved", "Seconds"), rows)


def main(arguments: Sequence[str] | None = None) -> None:
    benchmarks = {"public": public, "large": large, "equal": equal}
    parser = harness.command_line("crew", __doc__)
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("folder", type=Path, nargs="?", help="for public and equal")
    parser.add_argument("--cp-sat", action="store_true", help="for public and large; needs the benchmarks extra")
    parser.add_argument("--tasks", type=harness.positive, default=200, help="for large (default 200)")
    parser.add_argument("--operators", type=harness.positive, default=40, help="for large (default 40)")
    harness.add_selection(parser)
    options = parser.parse_args(arguments)
    if options.benchmark != "large" and options.folder is None:
        parser.error(f"{options.benchmark} needs a folder")
    try:
        if options.cp_sat:
            ortools()
        harness.load_kernels()
        with one_core():
            print(benchmarks[options.benchmark](options))
    except ImportError as error:
        parser.error(f"--cp-sat needs the benchmarks extra: pip install '.[benchmarks]' ({error})")
    except (OSError, ValueError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
