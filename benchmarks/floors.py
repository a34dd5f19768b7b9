"""What each `prefer` does to the floor, and how many stations a layout still saves when walking takes time.

The cases come from a folder of instance files that state their cycle time. A layout of two lines takes them in pairs.
Both tables compare with straight lines for the same products.
"""

import statistics
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from balancing.layout import LAYOUTS
from balancing.problem import Prefer, Problem
from balancing.result import Result
from balancing.solver import solve
from benchmarks import harness
from benchmarks.instances import instances

PREFERS: tuple[Prefer, ...] = ("even_loads", "simple_floor", "listed_order")
WALKING_PERCENT = (0, 2, 5, 10)


def solved(problems: Sequence[Problem], time_limit: float, label: str) -> list[Result]:
    harness.note(f"{label}: {len(problems)} cases")
    return [solve(problem, time_limit=time_limit) for problem in problems]


def prefer_table(problems: Sequence[Problem], straight: Sequence[int], time_limit: float) -> str:
    """A station is needlessly shared where straight lines take no more stations."""
    rows = []
    for prefer in PREFERS:
        results = solved([replace(problem, prefer=prefer) for problem in problems], time_limit, prefer)
        floors = [result.plan.metrics for result in results]
        figures = [(own.stations, own.shared_stations, own.columns, own.order_breaks) for own in floors]
        needless = [own.shared_stations for own, count in zip(floors, straight, strict=True) if count <= own.stations]
        median = statistics.median(result.solve_seconds for result in results)
        rows.append((f"`{prefer}`", len(floors), *map(sum, zip(*figures, strict=True)), sum(needless), median))
    header = ("`prefer`", "Cases", "Stations", "Shared", "Columns", "Order breaks", "Needlessly shared", "Median (s)")
    return harness.table(header, rows)


def walking_table(problems: Sequence[Problem], straight: Sequence[int], time_limit: float) -> str:
    rows = []
    for percent in WALKING_PERCENT:
        walking = [
            replace(problem, prefer="simple_floor", walk_time=(problem.cycle_time or 0) * Decimal(percent) / 100)
            for problem in problems
        ]
        results = solved(walking, time_limit, f"walking {percent} %")
        floors = [result.plan.metrics for result in results]
        saved = [count - own.stations for own, count in zip(floors, straight, strict=True)]
        stations, shared = sum(own.stations for own in floors), sum(own.shared_stations for own in floors)
        gaining, proved = sum(own > 0 for own in saved), sum(result.optimal for result in results)
        rows.append((f"{percent} %", len(floors), sum(straight), stations, sum(saved), gaining, shared, proved))
    header = ("Walking", "Cases", "Straight lines", "Stations", "Saved", "Cases that save", "Shared", "Proved")
    return harness.table(header, rows)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = harness.command_line("floors", __doc__)
    parser.add_argument("folder", type=Path)
    harness.add_selection(parser)
    parser.add_argument("--layout", choices=[name for name in LAYOUTS if name != "straight"], default="double_u")
    parser.add_argument("--only", choices=("prefer", "walking"))
    options = parser.parse_args(arguments)
    try:
        chosen = instances(options.folder, min(LAYOUTS[options.layout].line_counts), options.match, options.every)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    if not chosen:
        parser.error(f"no case in {options.folder} matches")
    harness.load_kernels()
    lines = solved([case.problem("straight") for case in chosen], options.time_limit, "straight")
    straight = [result.plan.metrics.stations for result in lines]
    for name, table in (("prefer", prefer_table), ("walking", walking_table)):
        if options.only in (None, name):
            print(table([case.problem(options.layout) for case in chosen], straight, options.time_limit), flush=True)


if __name__ == "__main__":
    main()
