"""How the search copes with a real floor: rules that a known plan satisfies, and rebalancing.

The known plan comes from the search without rules, under another seed and with the tasks shuffled. The run
with rules never sees it, and is stopped once it is as good. Cases are named LAYOUT-TIMES-GRAPH-SEED.
"""

import itertools
import random
import statistics
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from balancing.errors import NoPlan
from balancing.layout import LAYOUTS
from balancing.plan import Plan
from balancing.plans.check import violations
from balancing.problem import Problem
from balancing.result import Result
from balancing.solver import solve
from benchmarks import harness
from benchmarks.generate import GRAPHS, TIMES, generated, shuffled
from benchmarks.planted import planted_rules, retimed

CHANGED_TIMES = 3


class Case(NamedTuple):
    layout: str
    times: str
    graph: str
    seed: int
    tasks: int = 100
    rules: int = 10

    @property
    def name(self) -> str:
        return "-".join(map(str, self[:4]))

    def rng(self, purpose: str) -> random.Random:
        return random.Random(f"{self.name} {purpose}")

    def problem(self) -> Problem:
        return generated(self.rng("problem"), self.layout, self.tasks, self.times, self.graph)

    def known_plan(self, time_limit: float) -> Plan:
        return solve(shuffled(self.rng("order"), self.problem()), seed=self.seed, time_limit=time_limit).plan

    def with_rules(self, known: Plan) -> Problem:
        problem = replace(self.problem(), rules=planted_rules(self.rng("rules"), known, self.rules))
        if wrong := violations(replace(known, problem=problem)):
            raise RuntimeError(f"{self.name}: the known plan is wrong: {wrong[0].detail}")
        return problem


@dataclass(frozen=True)
class Trial:
    """Station counts. None stands for no plan."""

    case: Case
    known: int
    weighted: int | None
    found: int | None
    bound: int | None
    seconds: float | None  # Until the search was as good as the known plan, if that was within the limit.


def cases(seeds: int, tasks: int = 100, rules: int = 10) -> list[Case]:
    """Seeds start at 1, as the measured runs use seed 0."""
    return [
        Case(*rest, seed, tasks, rules)
        for seed in range(1, seeds + 1)
        for rest in itertools.product(LAYOUTS, TIMES, GRAPHS)
    ]


def try_rules(case: Case, known: Plan, time_limit: float) -> Trial:
    problem, goal = case.with_rules(known), known.metrics.stations
    weighted = found = bound = None
    with suppress(NoPlan):
        weighted = solve(problem, method="weighted", time_limit=time_limit).plan.metrics.stations

    reached: list[float] = []

    def watch(result: Result) -> None:
        if result.plan.metrics.stations <= goal:
            reached.append(time.perf_counter() - began)

    began = time.perf_counter()
    try:
        result = solve(problem, time_limit=time_limit, on_progress=watch, stop=lambda: bool(reached))
        watch(result)
        found, bound = result.plan.metrics.stations, int(result.lower_bound)
    except NoPlan as error:
        if error.proved:
            raise RuntimeError(f"{case.name}: called impossible, but a plan is known") from error
    if bound is not None and bound > goal:
        raise RuntimeError(f"{case.name}: a bound of {bound}, but a plan of {goal} is known")
    return Trial(case, goal, weighted, found, bound, reached[0] if reached and reached[0] <= time_limit else None)


def rules_table(trials: Sequence[Trial]) -> str:
    def row(label: str, own: Sequence[Trial]) -> tuple[object, ...]:
        times = [trial.seconds for trial in own if trial.seconds is not None]
        weighted = sum(trial.weighted is not None and trial.weighted <= trial.known for trial in own)
        share, median = harness.percent(len(times), len(own)), statistics.median(times) if times else None
        return label, len(own), weighted, len(times), share, median, max(times, default=None)

    groups = {layout: [trial for trial in trials if trial.case.layout == layout] for layout in LAYOUTS}
    rows = [row(f"`{layout}`", own) for layout, own in groups.items() if own]
    header = ("Layout", "Cases", "`weighted` as good", "`search` as good", "Share", "Median (s)", "Longest (s)")
    return harness.table(header, [*rows, row("All", trials)])


def missed_table(trials: Sequence[Trial]) -> str:
    rows = [(t.case.name, t.known, t.found or "no plan", t.bound) for t in trials if t.seconds is None]
    return harness.table(("Missed case", "Known plan", "Found", "Bound"), rows) if rows else "No case was missed.\n"


def rebalance(case: Case, known: Plan, time_limit: float) -> tuple[object, ...]:
    result = solve(retimed(case.rng("times"), case.problem(), known, CHANGED_TIMES), time_limit=time_limit)
    stations, moves = result.plan.metrics.stations, len(result.plan.moves)
    proved = not result.warnings  # Moves that were not proved the fewest are all that these problems can be warned of.
    return case.name, known.metrics.stations, stations, result.optimal, moves, proved, result.solve_seconds


def report(chosen: Sequence[Case], only: str | None, time_limit: float, known_limit: float) -> Iterator[str]:
    trials, rebalanced = [], []
    for case in chosen:
        known = case.known_plan(known_limit)
        if only != "rebalancing":
            trials.append(trial := try_rules(case, known, time_limit))
            outcome = "missed" if trial.seconds is None else f"{trial.seconds:.2f} s"
            harness.note(f"{case.name}: known {trial.known}, found {trial.found}, bound {trial.bound}, {outcome}")
        if only != "rules" and case.seed == chosen[0].seed:
            rebalanced.append(rebalance(case, known, time_limit))
            harness.note(f"{case.name}: rebalanced")
    if trials:
        yield rules_table(trials)
        yield missed_table(trials)
    if rebalanced:
        header = ("Case", "Stations before", "Stations after", "Stations proved", "Moves", "Moves proved", "Time (s)")
        yield harness.table(header, rebalanced)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = harness.command_line("rules", __doc__)
    harness.add_selection(parser)
    parser.add_argument("--known-limit", type=harness.seconds, default=10.0, metavar="S", help="for the known plan")
    parser.add_argument("--seeds", type=harness.positive, default=3, metavar="N", help="rebalancing uses the first")
    parser.add_argument("--tasks", type=harness.positive, default=100, metavar="N")
    parser.add_argument("--rules", type=harness.positive, default=10, metavar="N")
    parser.add_argument("--only", choices=("rules", "rebalancing"))
    options = parser.parse_args(arguments)
    chosen = [
        case for case in cases(options.seeds, options.tasks, options.rules) if harness.matches(case.name, options.match)
    ][:: options.every]
    if not chosen:
        parser.error(f"no case matches; a name looks like {cases(1)[0].name}")
    if options.only == "rebalancing":
        chosen = [case for case in chosen if case.seed == chosen[0].seed]
    harness.load_kernels()
    for text in report(chosen, options.only, options.time_limit, options.known_limit):
        print(text)


if __name__ == "__main__":
    main()
