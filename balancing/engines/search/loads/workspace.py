"""The arrays on which loads are put together, and what is asked of them."""

from typing import NamedTuple

import numpy as np

from balancing.engines.search.loads.candidates import Candidates, new_candidates
from balancing.engines.search.loads.cursor import MEASURES, Cursor, new_cursor
from balancing.engines.search.model.arrays import Model
from balancing.jit.bitsets import words_for
from balancing.jit.decorators import Floats, Ints

_URGENT = 3  # So many deadlines have their work tried first.


class Workspace(NamedTuple):
    cursor: Cursor
    found: Candidates
    picks: Ints  # (n, 5) for each task in the load: its place, and what to restore when it is taken out
    bonuses: Floats  # (n,) the load's bonus before each pick
    bonus: Floats  # (n,) the candidates' bonuses, with the pull of the windows
    slack: Ints  # (d,) of each deadline at the last state expanded
    heed: Floats  # (d,) what each deadline's pressure is multiplied by
    rest: Ints  # (words,) the tasks left without the load
    rest_weight: Ints  # (MEASURES,)
    begun: Ints  # how many of the load's tasks each `together` group has
    taken: Ints  # and each `apart` rule
    barred: Ints  # 1 for each group of which the next station cannot get all tasks
    watched: Ints  # the tasks that the next load can be obliged to take
    # The work done so far, in steps of a few nanoseconds. Every budget is counted in it, never in seconds, so
    # that a run can be repeated exactly.
    work: Ints  # (1,)
    halt: Ints  # (1,) set by another thread


class Ask(NamedTuple):
    """Which loads are wanted for the next station, and how to rank the states that they lead to.

    A state's rank is `base`, less `rate` times the load, less its tasks' bonuses, plus the prices below.
    """

    depth: int  # the station's number, from 0
    stations: int  # how many may follow it
    low: int
    high: int
    maximal: bool  # only loads that no other load dominates
    steps: int
    base: float
    rate: float
    to_beat: float  # a rank
    least_bonus: float
    evenness: float  # the price of a squared tick of idle time
    idle: int  # the idle time of this station and all that follow
    peak: int  # the load from which idle time is measured
    urgency: float  # the price of being close to missing a window


def new_workspace(model: Model, halt: Ints) -> Workspace:
    count = len(model.time)
    return Workspace(
        cursor=new_cursor(model),
        found=new_candidates(count, 1 + min(len(model.rules.due_station), _URGENT)),
        picks=np.zeros((count, 5), np.int64),
        bonuses=np.zeros(count),
        bonus=np.zeros(count),
        slack=np.full(len(model.rules.due_station), model.capacity),
        heed=np.ones(len(model.rules.due_station)),
        rest=np.zeros(words_for(count), np.int64),
        rest_weight=np.zeros(MEASURES, np.int64),
        begun=np.zeros(model.rules.group.max() + 1, np.int64),
        taken=np.zeros(model.rules.apart.items.max(initial=-1) + 1, np.int64),
        barred=np.zeros(model.rules.group.max() + 1, np.int64),
        watched=model.rules.watched.copy(),
        work=np.zeros(1, np.int64),
        halt=halt,
    )
