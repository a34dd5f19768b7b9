"""A problem with a baseline at one cycle time, as the searches for the fewest moves see it.

The baseline's stations are the **homes**, numbered from 0 in their order. A station of a plan is one of the homes or
a new one, and the homes keep their order. A task that is in its home **stays**; every other task of the baseline
moves. Matched by number, each station is the home next after the last one's.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from balancing.baseline import best_chain, homes
from balancing.engines.arrays import BACK, FRONT, Assignment, Lists, Network, Sizes
from balancing.engines.limits import Limits, limits_for
from balancing.jit.decorators import Ints
from balancing.problem import Problem

NO_HOME = -1


class MoveModel(NamedTuple):
    """A replicated station holds one long task and counts once. An **item** is a task on a leg: leg x n + task."""

    time: Ints  # (n,) less the full cycles of the task's extra operators
    capacity: int
    stations: int  # the most that a plan may have
    reaches: Ints  # (reaches, 2) as in the network
    legs: Ints  # (n,) the legs that the task may take, as bits
    followers: Lists  # for each item, the tasks that wait for it on its leg
    order: Ints  # (2 n,) the items, each after those that it waits for, and otherwise by home
    group: Ints  # (n,)
    first: Ints  # (n,)
    last: Ints  # (n,)
    last_opening: int  # the latest first station
    home: Ints  # (n,) NO_HOME where the task is new, or cannot stay
    pinned: Ints  # (n,)
    residents: Lists  # each home's tasks, shortest first
    movable: int  # the moves of a plan in which no task stays
    by_number: int
    second_line: int  # the first home of line 2 where the lines share no station, and otherwise 0
    limits: Limits


class Rearrangement(NamedTuple):
    """A plan, with the home that each of its stations is."""

    plan: Assignment
    homes: Ints  # (stations,) NO_HOME for a new one
    moves: int


def move_model(problem: Problem, network: Network, sizes: Sizes, stations: int) -> MoveModel:
    """For plans of at most so many stations, a replicated one counted once."""
    places, pinned, count = homes(problem), set(problem.rules.pinned), len(network.line)
    home = np.array([places.get(ref, 0) - 1 for ref in problem.tasks], np.int64)
    by_number = problem.match == "number"
    # An empty station is of use only in front of a window, or to keep a number.
    empty = max(int(network.first.max()), (int(home.max()) + 1) * len(problem.lines) * by_number)
    stations = max(0, min(stations, count + empty))
    if by_number:
        home[home >= stations] = NO_HOME
    else:
        home[home >= 0] = np.unique(home[home >= 0], return_inverse=True)[1]
    second_line = (stations if by_number else int(home.max()) + 1) + 1 if problem.separate_lines else 0
    home[home >= 0] += second_line * network.line[home >= 0]

    time = np.maximum(0, sizes.time - (sizes.operators - 1) * sizes.capacity)
    followers = Lists(
        np.append(network.after.start, network.before.start[1:] + len(network.after.items)),
        np.append(network.after.items, network.before.items),
    )
    return MoveModel(
        time=time,
        capacity=sizes.capacity,
        stations=stations,
        reaches=network.reaches,
        legs=np.bitwise_or.reduce(network.reaches)[network.line],
        followers=followers,
        order=_item_order(network, home),
        group=network.group,
        first=network.first,
        last=network.last,
        last_opening=int(network.first.max()),
        home=home,
        pinned=np.array([ref in pinned for ref in problem.tasks], np.int64),
        residents=residents_of(home, time),
        movable=len(places),
        by_number=int(by_number),
        second_line=second_line,
        limits=limits_for(network, sizes, np.arange(count)),
    )


def residents_of(home: Ints, time: Ints) -> Lists:
    tasks = np.flatnonzero(home >= 0)
    tasks = tasks[np.argsort(time[tasks], kind="stable")]
    return grouped(home[tasks], tasks, int(home.max()) + 1)


def grouped(owners: Ints, items: Ints, count: int) -> Lists:
    """For each of `count` owners, its items in the order given."""
    start = np.append(0, np.cumsum(np.bincount(owners, minlength=count)))
    return Lists(start, items[np.argsort(owners, kind="stable")])


def _item_order(network: Network, home: Ints) -> Ints:
    """An item counts as far down the line as the last home of all that it waits for."""
    count, keys = len(home), []
    for leg, tasks, waited_for in ((FRONT, network.order, network.before), (BACK, network.order[::-1], network.after)):
        start, others, latest = waited_for.start.tolist(), waited_for.items.tolist(), home.tolist()
        for rank, task in enumerate(tasks.tolist()):
            latest[task] = max([latest[task], *(latest[other] for other in others[start[task] : start[task + 1]])])
            keys.append((latest[task], leg, rank, leg * count + task))
    return np.array([item for *_, item in sorted(keys)], np.int64)


def matched(model: MoveModel, plan: Assignment) -> Rearrangement:
    """The plan with the homes that let the most tasks stay, pinned ones first."""
    stations = np.arange(plan.station.max() + 1)
    if model.by_number:
        end = (
            int(plan.station[model.limits.task[:, 0] == 0].max(initial=-1)) + 1 if model.second_line else len(stations)
        )
        own = np.where(stations < end, stations, stations - end + model.second_line)
    else:
        worth: Counter[tuple[int, int]] = Counter()
        for station, home, pinned in zip(
            plan.station.tolist(), model.home.tolist(), model.pinned.tolist(), strict=True
        ):
            if home != NO_HOME:
                worth[station + 1, home + 1] += 1 + pinned * model.movable
        own = np.full(len(stations), NO_HOME)
        for station, home in best_chain(worth):
            own[station - 1] = home - 1
    return Rearrangement(plan, own, model.movable - int(np.count_nonzero(stays(model, plan, own))))


def stays(model: MoveModel, plan: Assignment, station_homes: Ints) -> Ints:
    """For each task, whether it stays."""
    staying: Ints = (model.home == station_homes[plan.station]) & (model.home != NO_HOME)
    return staying


def keeps_pins(model: MoveModel, found: Rearrangement) -> bool:
    return bool(stays(model, found.plan, found.homes)[model.pinned > 0].all())
