"""The goals that follow the value, as one cost in which each outweighs all that come after it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from balancing.baseline import places_before_line_2
from balancing.jit.decorators import Floats, Ints
from balancing.plan import Plan
from balancing.problem import Problem, TaskRef

TASK_MOVES, OPERATOR_MOVES, SHARED, BREAKS, COLUMNS = range(5)

_FLOOR_GOALS = {"even_loads": (), "simple_floor": (SHARED, COLUMNS), "listed_order": (SHARED, BREAKS, COLUMNS)}
_STEER = np.array([1.0, 0.7, 0.5, 0.3, 0.3])


class Charges(NamedTuple):
    """A **site** is a station of the baseline that a station of the plan can be. A plan passes them in their order."""

    price: Floats  # (5,) of one of each goal; 0 for those that do not count
    steer: Floats  # (5,) the same in a beam's rank, where the goals must be of one order of size
    home: Ints  # (n,) the task's site; -1 with none, and the number of sites where no station can be it
    pinned: Ints  # (n,)
    number: Ints  # (sites,) in the baseline
    line_2: int  # The first site of the second of two separate lines, or the number of sites.
    by_number: bool  # Each station is the next site. Otherwise it is any later one, or new.
    stood: Ints  # (operators,) the number of their station in the baseline, or 0
    twin: Ints  # (operators,) the nearest earlier operator who is the same in every way, or -1
    gaps: int  # So many stations from the start may be empty.


def goals_after_value(problem: Problem) -> list[int]:
    moves = [TASK_MOVES] if problem.baseline else []
    stood = set(problem.baseline_operators.values()) & problem.operators.keys()
    return [*moves, *([OPERATOR_MOVES] if stood else []), *_FLOOR_GOALS[problem.prefer]]


def figures_of(plan: Plan) -> Floats:
    metrics = plan.metrics
    moves = len(plan.moves), len(plan.operator_moves)
    return np.array([*moves, metrics.shared_stations, metrics.order_breaks, metrics.columns], float)


def build_charges(problem: Problem, ticks: Ints, goals: Sequence[int]) -> Charges:
    count, crew = len(problem.tasks), len(problem.crew)
    most = {TASK_MOVES: count, OPERATOR_MOVES: crew, SHARED: crew, BREAKS: count, COLUMNS: crew}
    price = np.zeros(len(most))
    for place, goal in enumerate(goals):
        price[goal] = math.prod(most[later] + 1 for later in goals[place + 1 :])

    baseline, pinned = problem.baseline or {}, set(problem.rules.pinned)
    homes = {ref: baseline[ref] for ref in problem.tasks if ref in baseline and (TASK_MOVES in goals or ref in pinned)}
    numbers = {name: number for number, name in problem.baseline_operators.items() if OPERATOR_MOVES in goals}
    stood = [numbers.get(operator.name, 0) for operator in problem.crew]
    parts = [_sites(problem, line, homes, stood) for line in ((1, 2) if problem.separate_lines else (0,))]
    sites = {(part, number): 0 for part, own in enumerate(parts) for number in own}
    sites = {site: index for index, site in enumerate(sites)}
    home = {
        ref: sites.get((ref.line - 1 if problem.separate_lines else 0, at), len(sites)) for ref, at in homes.items()
    }

    latest: dict[tuple[bytes, int], int] = {}
    twin = []
    for operator, key in enumerate(zip((row.tobytes() for row in ticks), stood, strict=True)):
        twin.append(latest.get(key, -1))
        latest[key] = operator

    by_number = problem.match == "number" and bool(sites)
    return Charges(
        price=price,
        steer=_STEER * (price > 0),
        home=np.array([home.get(ref, -1) for ref in problem.tasks], np.int64),
        pinned=np.array([ref in pinned and ref in home for ref in problem.tasks], np.int64),
        number=np.array([number for _, number in sites], np.int64),
        line_2=len(parts[0]),
        by_number=by_number,
        stood=np.array(stood, np.int64),
        twin=np.array(twin, np.int64),
        gaps=crew if by_number else min(crew, max((window.first - 1 for window in problem.rules.windows), default=0)),
    )


def _sites(problem: Problem, line: int, homes: dict[TaskRef, int], stood: list[int]) -> list[int]:
    """The numbers of the sites of one of two separate lines, or of the whole floor (`line` 0)."""
    if not homes and not any(stood):
        return []
    before = places_before_line_2(problem) if line == 2 else 0
    if problem.match == "number":
        return list(range(before + 1, before + len(problem.crew) + 1))
    last = max((at for ref, at in (problem.baseline or {}).items() if line in (0, ref.line)), default=before)
    own = {at for ref, at in homes.items() if line in (0, ref.line)}
    return sorted(own | {at for at in stood if before < at <= last})
