"""A problem as the floor's kernels see it. Tasks are numbered as in the network, and rows and stations from 0."""

from typing import NamedTuple

import numpy as np

from balancing.baseline import former_numbers, homes, keeps_empty_stations
from balancing.engines.arrays import NO_LIMIT, Lists, Network, Sizes
from balancing.engines.limits import MODELS, Limits, Tally, keeps_peak, limits_for, new_tally, peak
from balancing.jit.decorators import Floats, Ints, inline
from balancing.plan import Plan
from balancing.problem import Problem

# The goals that follow the value, in their order. A plan's score is an array of them, with 0 for those it has not.
MOVES, SHARED, BREAKS, COLUMNS, PEAK, SQUARED_SI = range(6)
GOALS = 6
ROWS = 4


class FloorModel(NamedTuple):
    """A set of rows is the bits of a number. A replicated station holds one long task, and counts as one station."""

    time: Ints  # (n,) less the full cycles of the task's extra operators
    extra: Ints  # (n,) operators beyond one
    capacity: int
    walk: int
    line: Ints  # (n,)
    row: Ints  # (legs, n) the task's row on each leg
    legs: int  # 2 where the lines turn, otherwise 1
    reachable: Ints  # (16,) whether one station can work on this set of rows
    separate: int  # 1 where two lines share no station, so that line 1's stations are numbered first
    before: Lists
    after: Lists
    simple: int  # 1 where shared stations and columns count
    linked: Ints  # (n + 1,) 1 where order breaks count, and the task is listed right after the one before it
    mate: Ints  # (n,) the next task of its `together` group, in a ring; the task itself where it has none
    first: Ints  # (n,)
    last: Ints  # (n,)
    kept_empty: int  # an empty station below this number stays on the floor
    numbered: int  # 1 where windows or a baseline make the stations' numbers matter
    home: Ints  # (n,) the station's place in the baseline, or -1
    pinned: Ints  # (n,)
    by_station: int  # 1 where the baseline is matched by station
    limited: int  # 1 where there are quotas or models
    limits: Limits
    tally: Tally  # empty between uses


def build_model(problem: Problem, network: Network, sizes: Sizes) -> FloorModel:
    tasks, extra, layout = np.arange(len(network.line)), sizes.operators - 1, problem.floor
    legs = {leg: [row for row, (_, own) in enumerate(layout.rows) if own == leg] for _, leg in layout.rows}
    rows = [sorted(own, key=layout.rows.__getitem__) for own in legs.values()]
    reaches = [sum(1 << row - 1 for row in reach) for reach in layout.reaches]
    mate = tasks.copy()
    for group in range(network.group.max() + 1):
        members = np.flatnonzero(network.group == group)
        mate[members] = np.roll(members, 1)
    places, pinned, limits = homes(problem), set(problem.rules.pinned), limits_for(network, sizes, tasks, peaks=True)
    home = np.array([places.get(ref, 0) - 1 for ref in problem.tasks])
    places_kept = (home.max() + 1) * len(problem.lines) if keeps_empty_stations(problem) else 0
    return FloorModel(
        time=np.maximum(0, sizes.time - extra * sizes.capacity),
        extra=extra,
        capacity=sizes.capacity,
        walk=sizes.walk,
        line=network.line,
        row=np.take(rows, network.line, axis=1),
        legs=len(rows),
        reachable=np.array([any(used & reach == used for reach in reaches) for used in range(1 << ROWS)], np.int64),
        separate=int(problem.separate_lines),
        before=network.before,
        after=network.after,
        simple=int(problem.prefer != "even_loads"),
        linked=np.pad(np.diff(network.line) == 0, 1) * np.int64(problem.prefer == "listed_order"),
        mate=mate,
        first=network.first,
        last=network.last,
        kept_empty=int(max(network.first.max(), places_kept)),
        numbered=int(bool(places or problem.rules.windows)),
        home=home,
        pinned=np.array([ref in pinned for ref in problem.tasks], np.int64),
        by_station=int(problem.match == "station"),
        limited=int(len(network.quotas.most) > 0 or problem.mixed),
        limits=limits,
        tally=new_tally(limits),
    )


def anchored(model: FloorModel, plan: Plan) -> FloorModel:
    """The model in which the plan's stations stay the baseline's stations that they are, and keep their numbers.

    A task's home is then a station of the plan, and pins and lines are windows.
    """
    problem, baseline = plan.problem, plan.problem.baseline or {}
    if (model.home < 0).all():
        return model
    count = len(plan.stations)
    held = [[task.ref for task in station.tasks] for station in plan.stations]
    end = max(number for number, refs in enumerate(held, 1) if any(ref.line == 1 for ref in refs))
    now = {
        (model.separate and number >= end, was): number
        for number, was in enumerate(former_numbers(problem, held, [None] * count))
    }
    home = np.array(
        [
            now.get((model.separate and ref.line == 2, baseline[ref]), NO_LIMIT) if ref in baseline else -1
            for ref in problem.tasks
        ]
    )
    first, last = (
        (model.line * end, np.where(model.line, count, end) - 1) if model.separate else (model.first, model.last)
    )
    pinned = (model.pinned > 0) & (home >= 0)
    return model._replace(
        home=home,
        first=np.where(pinned, home, first),
        last=np.where(pinned, home, last),
        kept_empty=count if problem.station_count or keeps_empty_stations(problem) else model.kept_empty,
    )


@inline
def is_shared(rows: int) -> bool:
    return rows & rows - 1 != 0


@inline
def is_better(score: Floats, other: Floats, goals: int) -> bool:
    """By so many of the first goals."""
    for goal in range(goals):
        if score[goal] != other[goal]:
            return bool(score[goal] < other[goal])
    return False


@inline
def tallied_peak(model: FloorModel, operators: int) -> float:
    """The peak of one operator of the station in the tally, in stations. Infinite above the limit, 0 with no models."""
    if model.limits.task.shape[1] == MODELS:
        return 0.0
    within = keeps_peak(model.limits, model.tally)
    return peak(model.limits, model.tally) / operators / model.capacity if within else np.inf
