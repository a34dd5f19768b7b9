"""The options of `taktline solve` that state the problem, and those that say how its files are read."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, get_args

import click

from balancing.formats import CREW_OPTION_CHOICES, CREW_OPTION_HELP, OPTION_CHOICES, OPTION_HELP
from balancing.layout import LAYOUTS
from balancing.problem import MAX_STATIONS, LongTasks, Match, Prefer
from balancing.times import to_time
from service.solving.messages import flag

Command = Callable[..., None]

FILE = click.Path(dir_okay=False, allow_dash=True)

_PAIR = re.compile(r"(.+?)=([^,=]*)(?:,\s*|$)")


class _Number(click.ParamType):  # type: ignore[type-arg]
    """Kept to six decimals."""

    def __init__(self, name: str, *, positive: bool = True) -> None:
        self.name, self._positive = name, positive

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Decimal:
        try:
            number = to_time(value)
        except ValueError as error:
            self.fail(str(error) if self.name == "time" else "must be a number from 0 up", param, ctx)
        if self._positive and not number:
            self.fail("must be at least 0.000001", param, ctx)
        return number


class _Pairs(click.ParamType):  # type: ignore[type-arg]
    name = "name=n,..."

    def __init__(self, of: click.ParamType) -> None:  # type: ignore[type-arg]
        self._of = of

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> dict[str, Any]:
        if not value or _PAIR.sub("", value):
            self.fail("give NAME=NUMBER, or several with commas between them", param, ctx)
        return {name: self._of.convert(number, param, ctx) for name, number in _PAIR.findall(value)}


_AMOUNTS = _Pairs(_Number("number", positive=False))
_PROBLEM = (
    click.option(
        "--cycle-time", type=_Number("time"), multiple=True, help="Find the fewest stations.  [default: the file's own]"
    ),
    click.option(
        "--station-count",
        type=click.IntRange(1, MAX_STATIONS),
        metavar="N",
        help="Find the shortest cycle with at most this many; with --cycle-time and --baseline, the fewest moves.",
    ),
    click.option("--layout", type=click.Choice(list(LAYOUTS)), help="[default: u for one file, double_u for two]"),
    click.option(
        "--long-tasks",
        type=click.Choice(get_args(LongTasks)),
        default="reject",
        show_default=True,
        help="replicate gives more operators to a station whose task exceeds the cycle time.",
    ),
    click.option(
        "--prefer",
        type=click.Choice(get_args(Prefer)),
        default="even_loads",
        show_default=True,
        help="The later goals. simple_floor is recommended.",
    ),
    click.option("--walk-time", type=_Number("time", positive=False), default=0, help="Added to each shared station."),
    click.option(
        "--max-utilisation", type=_Number("factor"), default=1, help="The part of the cycle that may be filled."
    ),
    click.option(
        "--peak-limit", type=_Number("factor"), help="On mixed lines, the worst cycle allowed, in cycle times."
    ),
    click.option("--mix", type=_AMOUNTS, multiple=True, help="The models' shares, such as Basic=300,Steam=100."),
    click.option(
        "--kinds",
        type=_Pairs(click.IntRange(1, MAX_STATIONS)),
        multiple=True,
        help="The most values of an attribute at one station, such as Side=2.",
    ),
    click.option("--sums", type=_AMOUNTS, multiple=True, help="The largest sum of an attribute, such as Strain=10."),
    click.option(
        "--baseline",
        type=FILE,
        metavar="current|FILE",
        help="The plan now on the floor: the tasks' own stations, or a result that --json printed.",
    ),
    click.option(
        "--match",
        type=click.Choice(get_args(Match)),
        help="With station, renumbering a station moves none of its tasks.  [default: number]",
    ),
    click.option("--pinned", multiple=True, metavar="[LINE:]ID", help="A task that stays where the baseline has it."),
    click.option("--crew", type=FILE, help="A skill matrix: people down the side, and skills or tasks across."),
    click.option(
        "--skills-by",
        metavar="ATTRIBUTE",
        help="The attribute whose values the crew's skills name.  [default: the one that fits]",
    ),
    click.option("--absent", multiple=True, metavar="NAME", help="Someone of the crew who is left out."),
)


def problem_options(command: Command) -> Command:
    return _with(_PROBLEM, command)


def reading_options(command: Command) -> Command:
    kinds = {name: click.Choice(choices) for name, choices in OPTION_CHOICES.items()}
    options = [
        click.option(flag(name), type=kinds.get(name), multiple=True, help=words) for name, words in OPTION_HELP.items()
    ]
    options.append(click.option("--precedences", type=FILE, multiple=True, help="A second file, with the precedences."))
    kinds = {name: click.Choice(choices) for name, choices in CREW_OPTION_CHOICES.items()}
    options += [
        click.option(flag(f"crew_{name}"), type=kinds.get(name), help=f"For --crew. {words}")
        for name, words in CREW_OPTION_HELP.items()
    ]
    return _with(options, command)


def _with(options: Sequence[Callable[[Command], Command]], command: Command) -> Command:
    for option in reversed(options):
        command = option(command)
    return command


def for_each(files: Sequence[str], name: str, values: tuple[Any, ...]) -> tuple[Any, ...]:
    """An option's value for each file, from one for all or one for each."""
    if len(values) > len(files):
        raise click.UsageError(f"Give {flag(name)} at most once for each file.")
    return values if len(values) == len(files) else (values or (None,)) * len(files)
