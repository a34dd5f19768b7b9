"""How few tasks move when three times change and the headcount is held, against CP-SAT. Needs the `benchmarks` extra.

The cases are those of `benchmarks.rules`. The baseline is the search's plan from before the change, so it has
little idle time, and some cases have no plan at that headcount.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, get_args

from balancing.errors import NoPlan
from balancing.plan import Plan
from balancing.plans.build import lay_out
from balancing.plans.check import violations
from balancing.problem import Match, Problem
from balancing.solver import solve
from benchmarks import harness
from benchmarks.cp_sat import Model, ortools
from benchmarks.planted import retimed
from benchmarks.rules import CHANGED_TIMES, Case, cases


class Answer(NamedTuple):
    moves: int | None  # None where no plan was found.
    proved: bool
    seconds: float

    def __str__(self) -> str:
        if self.moves is None:
            return "impossible" if self.proved else "no plan"
        return f"{self.moves}, proved" if self.proved else str(self.moves)

    def beats(self, other: "Answer") -> bool:
        return self.moves is not None and (other.moves is None or self.moves < other.moves)


def changed(case: Case, known: Plan, match: Match, spare: int) -> Plan:
    """The known plan under the changed times, with `spare` empty stations behind it."""
    problem = retimed(case.rng("times"), case.problem(), known, CHANGED_TIMES)
    problem = replace(problem, match=match, station_count=len(known.stations) + spare)
    return lay_out(problem, known.cycle_time, [*(station.tasks for station in known.stations), *[()] * spare])


def search(problem: Problem, time_limit: float) -> Answer:
    began = time.perf_counter()
    try:
        result = solve(problem, time_limit=time_limit)
    except NoPlan as error:
        return Answer(None, error.proved, time.perf_counter() - began)
    return Answer(len(result.plan.moves), result.optimal, time.perf_counter() - began)


def cp_sat(today: Plan, time_limit: float) -> Answer:
    """Its stations keep their numbers, which is the smaller model. Its plan is credited with the better matching."""
    model, library, baseline = Model(today), ortools(), today.problem.baseline or {}
    stays = [
        flag
        for number, choices in enumerate(model.choices, 1)
        for task, flag in choices.items()
        if baseline[task.ref] == number
    ]
    model.model.minimize(len(baseline) - sum(stays))
    solver = library.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = 1
    status = solver.solve(model.model)
    by_number = today.problem.match == "number"  # Otherwise its proofs do not cover all plans.
    if status not in (library.OPTIMAL, library.FEASIBLE):
        return Answer(None, status == library.INFEASIBLE, solver.wall_time)
    if wrong := violations(plan := model.plan(solver)):
        raise RuntimeError(f"the CP-SAT model gave a wrong plan: {wrong[0].detail}")
    moves = min(round(solver.objective_value), len(plan.moves))
    return Answer(moves, by_number and status == library.OPTIMAL, solver.wall_time)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = harness.command_line("rebalance", __doc__)
    harness.add_selection(parser)
    parser.add_argument("--known-limit", type=harness.seconds, default=2.0, metavar="S", help="for the baseline")
    parser.add_argument("--seeds", type=harness.positive, default=1, metavar="N")
    parser.add_argument("--tasks", type=harness.positive, default=100, metavar="N")
    parser.add_argument("--spare", type=int, nargs="+", default=[0], metavar="N", help="stations beyond today's")
    parser.add_argument("--matching", choices=get_args(Match), default="station")
    parser.add_argument("--alone", action="store_true", help="without CP-SAT")
    options = parser.parse_args(arguments)
    chosen = [case for case in cases(options.seeds, options.tasks) if harness.matches(case.name, options.match)]
    if not chosen:
        parser.error(f"no case matches; a name looks like {cases(1)[0].name}")
    harness.load_kernels()
    rows, fewer, more = [], 0, 0
    for case in chosen[:: options.every]:
        known = case.known_plan(options.known_limit)
        for spare in options.spare:
            today = changed(case, known, options.matching, spare)
            own = search(today.problem, options.time_limit)
            peer = None if options.alone else cp_sat(today, options.time_limit)
            if peer:
                fewer, more = fewer + own.beats(peer), more + peer.beats(own)
            rows.append((case.name, len(known.stations), spare, own, own.seconds, peer, peer and peer.seconds))
            harness.note(f"{case.name} with {spare} more: {own}" + (f", CP-SAT {peer}" if peer else ""))
    print(harness.table(("Case", "Stations", "Spare", "Moves", "Time (s)", "CP-SAT", "Its time (s)"), rows))
    if not options.alone:
        print(f"Of {len(rows)} runs, {fewer} move fewer tasks than CP-SAT and {more} move more.")


if __name__ == "__main__":
    main()
