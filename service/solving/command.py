"""The command and its options."""

import json
import math
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any, get_args

import click

from balancing.errors import NoPlan
from balancing.formats import OPTION_CHOICES, OPTION_HELP, ReadOptions
from balancing.layout import LAYOUTS
from balancing.plans.documents import result_document
from balancing.problem import MAX_STATIONS, LongTasks
from balancing.result import Method
from balancing.times import to_time
from service.settings import MIB, Settings, SetupError
from service.solving.inputs import problem_of, read_all
from service.solving.messages import BadInput, flag, tell, with_flags
from service.solving.outputs import check_folder, plan_lines, write_files

_EPILOG = """With two files, give --cycle-time or any option from --name on once for both, or twice: once for each.

Ctrl-C ends the search and keeps its best plan.

Exit status: 0 with a plan, 1 without one or when it cannot be written, 2 for a bad file or option."""


class _Time(click.ParamType):  # type: ignore[type-arg]
    name = "time"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Decimal:
        try:
            return to_time(value) or self.fail("must be at least 0.000001", param, ctx)
        except ValueError as error:
            self.fail(str(error), param, ctx)


def _reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, words in reversed(OPTION_HELP.items()):
        kind = click.Choice(OPTION_CHOICES[name]) if name in OPTION_CHOICES else None
        command = click.option(flag(name), type=kind, multiple=True, help=words)(command)
    return command


@click.command(epilog=_EPILOG)
@click.argument(
    "files", metavar="FILE [FILE]", nargs=-1, required=True, type=click.Path(dir_okay=False, allow_dash=True)
)
@click.option("--cycle-time", type=_Time(), multiple=True, help="Find the fewest stations.  [default: the file's own]")
@click.option(
    "--station-count",
    type=click.IntRange(1, MAX_STATIONS),
    metavar="N",
    help="Find the shortest cycle time with at most this many stations.",
)
@click.option("--layout", type=click.Choice(list(LAYOUTS)), help="[default: u for one file, double_u for two]")
@click.option("--method", type=click.Choice(get_args(Method)), default="search", show_default=True)
@click.option("--time-limit", type=float, default=10, show_default=True, metavar="SECONDS")
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), default=0, metavar="N", help="Of the search's choices.")
@click.option(
    "--long-tasks",
    type=click.Choice(get_args(LongTasks)),
    default="reject",
    show_default=True,
    help="replicate gives more operators to a station whose task exceeds the cycle time.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the result as the API gives it.")
@click.option(
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="Also write result.xlsx, layout.svg, loads.svg and precedence.svg into this folder.",
)
@_reading_options
def solve(
    files: tuple[str, ...],
    cycle_time: tuple[Decimal, ...],
    station_count: int | None,
    layout: str | None,
    method: Method,
    time_limit: float,
    seed: int,
    long_tasks: LongTasks,
    as_json: bool,
    output: Path | None,
    **reading: tuple[str, ...],
) -> None:
    """Balance one line, or two, with no service.

    A FILE holds one product: CSV, TSV, xlsx, JSON, .alb or .IN2. A dash is standard input.
    """
    if len(files) > 2:
        raise click.UsageError(f"Give one file for each line, and at most two, not {len(files)}.")
    if cycle_time and station_count:
        raise click.UsageError("Give either --cycle-time or --station-count, not both.")
    if not 0 < time_limit < math.inf:
        raise click.BadParameter("must be a number above 0", param_hint="'--time-limit'")
    try:
        settings = Settings.from_environment()
    except SetupError as error:
        raise BadInput([str(error)]) from None
    given = {name: _for_each(files, name, values) for name, values in reading.items()}
    options = [ReadOptions(**{name: values[index] for name, values in given.items()}) for index in range(len(files))]
    cycle_times = _for_each(files, "cycle_time", cycle_time)
    problem = problem_of(files, read_all(settings, files, options), cycle_times, station_count, layout, long_tasks)
    if output:
        check_folder(output, files)

    from service.solving.run import run  # Only now, so that a mistake is answered without waiting for numba.

    try:
        result = run(problem, method, time_limit, seed, settings.job_memory_mib * MIB)
    except NoPlan as error:
        raise click.ClickException(with_flags(str(error))) from None
    document = result_document(result, final=True)
    try:
        click.echo(json.dumps(document, indent=2) if as_json else "\n".join(plan_lines(problem, document)))
    finally:  # A reader such as `head` may close the pipe.
        for warning in result.warnings:
            tell(f"Warning: {warning}")
        if output:
            tell(f"Wrote {', '.join(write_files(output, result.plan, document))} in {output}.")


def _for_each(files: tuple[str, ...], name: str, values: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(values) > len(files):
        raise click.UsageError(f"Give {flag(name)} at most once for each file.")
    return values if len(values) == len(files) else (values or (None,)) * len(files)
