"""The arrays on which loads are put together, what is asked of them, and where the best are kept."""

from typing import NamedTuple

import numpy as np

from balancing.engines.heap import Heap, new_heap
from balancing.engines.limits import Tally, new_tally
from balancing.engines.search.loads.candidates import Candidates, new_candidates
from balancing.engines.search.loads.cursor import MEASURES, Cursor, new_cursor
from balancing.engines.search.model.arrays import SearchModel
from balancing.jit.bitsets import words_for
from balancing.jit.decorators import Floats, Ints

_URGENT = 3  # So many deadlines have their work tried first.


class Workspace(NamedTuple):
    cursor: Cursor
    found: Candidates
    memo: Ints
    picks: Ints  # (n, 4) for each task in the load: its place, and what to restore when it is taken out
    bonuses: Floats  # (n,) the load's bonus before each pick
    bonus: Floats  # (n,) the candidates' bonuses, with the pull of the windows
    slack: Ints  # (d,) of each deadline at the last state expanded
    emphasis: Floats  # (d,) what each deadline's pressure is multiplied by
    rest: Ints  # (words,) the tasks left without the load
    rest_weight: Ints  # (MEASURES,)
    kind_time: Ints  # (counters,) the time of each kind among the cursor's tasks
    backs: Ints  # (words,) the load's tasks on a back leg, where legs matter; else (0,)
    tally: Tally  # of the load's tasks that are not free
    begun: Ints  # how many of the load's tasks each `together` group has
    barred: Ints  # 1 for each group of which the next station cannot get all tasks
    watched: Ints  # the tasks that the next load can be obliged to take
    # The work done so far, in steps of a few nanoseconds. Every budget is counted in it, never in seconds, so
    # that a run can be repeated exactly.
    work: Ints  # (1,)
    halt: Ints  # (1,) set by another thread


class LoadPrices(NamedTuple):
    """A state's rank is `base`, less `rate` times the load, less its tasks' bonuses, plus the prices below."""

    base: float
    rate: float
    evenness: float  # the price of a squared tick of idle time
    urgency: float  # the price of being close to missing a window
    scarcity: float  # the price of each station that the limits need beyond those that the time needs


class Wanted(NamedTuple):
    """Which loads are wanted for the next station, and how to rank the states that they lead to."""

    depth: int  # the station's number, from 0
    stations: int  # how many may follow it
    low: int
    high: int  # with the walking; `low` is without
    peak: int  # the load from which idle time is measured
    idle: int  # the idle time of this station and all that follow
    maximal: bool  # only loads that no other load dominates
    steps: int
    to_beat: float  # a rank
    least_bonus: float
    prices: LoadPrices


class BestLoads(NamedTuple):
    """The best loads found for one state, each in a slot of the heap."""

    heap: Heap
    rest: Ints  # (slots, words) the tasks left after the load
    backs: Ints  # (slots, words or 0) as in the workspace
    reach: Ints  # (slots,)
    time: Ints  # (slots,)
    bonus: Floats  # (slots,)


def new_best_loads(space: Workspace, slots: int) -> BestLoads:
    rest, backs = (np.empty((slots, len(tasks)), np.int64) for tasks in (space.rest, space.backs))
    reach, time = np.empty((2, slots), np.int64)
    return BestLoads(new_heap(slots), rest, backs, reach, time, np.empty(slots))


def new_workspace(model: SearchModel, halt: Ints) -> Workspace:
    count, rules, tally = len(model.time), model.rules, new_tally(model.rules.limits)
    return Workspace(
        cursor=new_cursor(model),
        found=new_candidates(count, 1 + min(len(rules.due_station), _URGENT)),
        memo=np.zeros((4, words_for(count) + 1), np.int64),
        picks=np.zeros((count, 4), np.int64),
        bonuses=np.zeros(count),
        bonus=np.zeros(count),
        slack=np.full(len(rules.due_station), model.capacity),
        emphasis=np.ones(len(rules.due_station)),
        rest=np.zeros(words_for(count), np.int64),
        rest_weight=np.zeros(MEASURES, np.int64),
        kind_time=np.zeros_like(tally.held),
        backs=np.zeros(words_for(count) * rules.legs_matter, np.int64),
        tally=tally,
        begun=np.zeros(rules.group.max() + 1, np.int64),
        barred=np.zeros(rules.group.max() + 1, np.int64),
        watched=rules.watched.copy(),
        work=np.zeros(1, np.int64),
        halt=halt,
    )
