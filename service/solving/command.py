"""The command and its options."""

import json
import math
from pathlib import Path
from typing import Any, get_args

import click

from balancing.errors import NoPlan
from balancing.formats import CREW_OPTION_HELP
from balancing.plan import Plan
from balancing.plans.documents import Document, manual_document, result_document
from balancing.plans.evaluate import evaluate
from balancing.problem import Problem
from balancing.result import Method
from balancing.validation.problem import validate
from service.settings import MIB, Settings, SetupError
from service.solving.inputs import read_all, read_skills
from service.solving.messages import BadInput, flag, tell, with_flags
from service.solving.options import FILE, problem_options, reading_options
from service.solving.outputs import check_folder, plan_lines, write_files
from service.solving.problem import problem_of, refusing, stations_of

_EPILOG = """With two files, give --cycle-time, --mix or any option from --name to --precedences once for both, or
once for each. --model-column and --attribute-column count for both.

Ctrl-C ends the search and keeps its best plan.

Exit status: 0 with a plan, 1 without one or when it cannot be written, 2 for a bad file or option."""
_NEEDS = {"match": "baseline", "pinned": "baseline", "absent": "crew", "skills_by": "crew"}
_NEEDS |= {f"crew_{name}": "crew" for name in CREW_OPTION_HELP}


@click.command(epilog=_EPILOG)
@click.argument("files", metavar="FILE [FILE]", nargs=-1, required=True, type=FILE)
@problem_options
@click.option("--method", type=click.Choice([*get_args(Method), "manual"]), default="search", show_default=True)
@click.option("--plan", type=FILE, metavar="current|FILE", help="The plan that --method manual judges and writes.")
@click.option("--time-limit", type=float, default=10, show_default=True, metavar="SECONDS")
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), default=0, metavar="N", help="Of the search's choices.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as the API gives it.")
@click.option(
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="Also write result.xlsx, layout.svg, loads.svg and precedence.svg into this folder.",
)
@reading_options
def solve(files: tuple[str, ...], as_json: bool, output: Path | None, **options: Any) -> None:
    """Balance one line, or two, with no service.

    A FILE holds one product: a table, JSON, .alb or .IN2. A dash is standard input.
    """
    _check_usage(files, options)
    try:
        settings = Settings.from_environment()
    except SetupError as error:
        raise BadInput([str(error)]) from None
    readings = read_all(settings, files, options)
    crew = read_skills(settings, readings, options)
    with refusing():
        problem = problem_of(settings, files, readings, crew, options)
        if not options["plan"]:
            validate(problem)
        if output:
            check_folder(output, files)
        plan, document = (_judged if options["plan"] else _solved)(settings, problem, options)
    try:
        click.echo(json.dumps(document, indent=2) if as_json else "\n".join(plan_lines(problem, document)))
    finally:  # A reader such as `head` may close the pipe.
        for warning in document["warnings"]:
            tell(f"Warning: {with_flags(warning)}")
        if output:
            tell(f"Wrote {', '.join(write_files(output, plan, document))} in {output}.")


def _check_usage(files: tuple[str, ...], options: dict[str, Any]) -> None:
    if len(files) > 2:
        raise click.UsageError(f"Give one file for each line, and at most two, not {len(files)}.")
    if options["cycle_time"] and options["station_count"] and not options["baseline"]:
        raise click.UsageError("Give either --cycle-time or --station-count, not both, unless there is a --baseline.")
    if not 0 < options["time_limit"] < math.inf:
        raise click.BadParameter("must be a number above 0", param_hint="'--time-limit'")
    if (options["method"] == "manual") != bool(options["plan"]):
        raise click.UsageError("--method manual and --plan go together.")
    for name, needed in _NEEDS.items():
        if options[name] and not options[needed]:
            raise click.UsageError(f"{flag(name)} needs {flag(needed)}.")


def _judged(settings: Settings, problem: Problem, options: dict[str, Any]) -> tuple[Plan, Document]:
    evaluation = evaluate(problem, stations_of(settings, problem, options["plan"]))
    if evaluation.plan is None:
        raise BadInput(["The plan has none of these tasks."])
    return evaluation.plan, manual_document(evaluation)


def _solved(settings: Settings, problem: Problem, options: dict[str, Any]) -> tuple[Plan, Document]:
    from service.solving.run import run  # Only now, so that a mistake is answered without waiting for numba.

    try:
        result = run(problem, options["method"], options["time_limit"], options["seed"], settings.job_memory_mib * MIB)
    except NoPlan as error:
        raise click.ClickException(with_flags(str(error))) from None
    return result.plan, result_document(result, final=True)
