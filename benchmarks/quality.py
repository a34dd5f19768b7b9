"""The stations, proofs and time of the search with its defaults, on the public instances: one case at a time.

FOLDER holds the folders `scholl` and `otto`. --match chooses rows by a name such as "n100 u".
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from balancing.layout import LAYOUTS
from balancing.solver import solve
from benchmarks import harness
from benchmarks.instances import instances
from benchmarks.peers import one_core


class InstanceSet(NamedTuple):
    layout: str
    tasks: int | None = None  # Of each of Otto's files. Scholl's have no one size.

    @property
    def name(self) -> str:
        return f"{f'n{self.tasks}' if self.tasks else 'scholl'} {self.layout}"


SETS = (
    InstanceSet("straight"),
    InstanceSet("u"),
    InstanceSet("straight", 100),
    InstanceSet("u", 100),
    InstanceSet("parallel", 50),
    InstanceSet("double_u", 20),
    InstanceSet("double_u", 50),
    InstanceSet("double_u", 100),
    InstanceSet("straight", 1000),
    InstanceSet("u", 1000),
    InstanceSet("double_u", 1000),
)


def row(folder: Path, chosen: InstanceSet, every: int, time_limit: float) -> tuple[object, ...]:
    lines = min(LAYOUTS[chosen.layout].line_counts)
    if chosen.tasks:
        title = "Otto, " + " + ".join([f"{chosen.tasks:,}"] * lines)
        cases = instances(folder / "otto", lines, [f"n{chosen.tasks}_*"], every)
    else:
        title, cases = "Scholl", instances(folder / "scholl", lines, every=every)
    harness.note(f"{chosen.name}: {len(cases)} cases")
    results = [solve(case.problem(chosen.layout), time_limit=time_limit) for case in cases]
    stations, proved = sum(each.plan.metrics.stations for each in results), sum(each.optimal for each in results)
    return title, f"`{chosen.layout}`", len(results), stations, proved, sum(each.solve_seconds for each in results)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = harness.command_line("quality", __doc__)
    parser.add_argument("folder", type=Path)
    harness.add_selection(parser)
    options = parser.parse_args(arguments)
    chosen = [each for each in SETS if harness.matches(each.name, options.match)]
    harness.load_kernels()
    try:
        with one_core():
            rows = [row(options.folder, each, options.every, options.time_limit) for each in chosen]
    except (OSError, ValueError) as error:
        parser.error(str(error))
    print(harness.table(("Instances", "Layout", "Cases", "Stations", "Proved", "Time (s)"), rows))


if __name__ == "__main__":
    main()
