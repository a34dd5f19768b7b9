"""Consecutive stations of a plan as a problem of their own, to be filled from either end. The rest stays as it is."""

from dataclasses import dataclass

import numpy as np

from balancing.engines.arrays import BACK, FRONT, NO_LIMIT, Assignment
from balancing.engines.limits import LINE
from balancing.engines.search.moves.model import NO_HOME, MoveModel, Rearrangement, grouped, residents_of, stays
from balancing.jit.decorators import Ints


@dataclass(frozen=True)
class Section:
    model: MoveModel
    moves: int  # of its tasks in the plan as it is
    exact: bool  # Whether it stands for every plan of the whole problem, so that its bounds hold for that.
    _whole: Rearrangement
    _tasks: Ints  # in the whole plan's numbers
    _stations: range
    _homes: Ints  # the whole model's number of each of its homes, and then NO_HOME
    _backwards: bool
    _numbered: bool  # Whether the stations behind it must keep their numbers.
    _ends_line: bool

    def put_back(self, found: Rearrangement) -> Rearrangement:
        """The whole plan, with `found` in place of the section."""
        whole, first, end = self._whole, self._stations.start, self._stations.stop
        count = len(self._stations) if self._numbered else len(found.homes)
        own = count - 1 - found.plan.station if self._backwards else found.plan.station
        homes = np.append(found.homes, np.full(count - len(found.homes), NO_HOME))
        homes = self._homes[np.arange(count) if self.model.by_number else homes]
        homes = (homes[::-1] if self._backwards else homes)[: own.max() + 1 if self._ends_line else count]
        station, leg = whole.plan.station.copy(), whole.plan.leg.copy()
        station[station >= end] += len(homes) - len(self._stations)
        station[self._tasks], leg[self._tasks] = first + own, found.plan.leg
        homes = np.concatenate([whole.homes[:first], homes, whole.homes[end:]])
        return Rearrangement(Assignment(station, leg), homes, whole.moves - self.moves + found.moves)


def line_stations(model: MoveModel, whole: Rearrangement, station: int) -> range:
    """The stations that a section round this one may have: on two separate lines, those of its line."""
    if not model.second_line:
        return range(len(whole.homes))
    end = int(whole.plan.station[model.limits.task[:, LINE] == 0].max()) + 1
    return range(end) if station < end else range(end, len(whole.homes))


def section_of(model: MoveModel, whole: Rearrangement, stations: range, *, backwards: bool) -> Section:
    """At least one of the `stations` has a task. Unless numbers matter, it may also use those that are to spare.

    Which leg a task may take depends on the stations before it. So backwards, each task keeps its leg.
    """
    plan, first, end = whole.plan, stations.start, stations.stop
    tasks = np.flatnonzero((plan.station >= first) & (plan.station < end))
    count, numbered = len(tasks), bool(model.by_number or model.last_opening or (model.last < NO_LIMIT).any())
    homes = _homes_between(model, whole, stations)[:: -1 if backwards else 1]
    own_home = np.full(max(model.home.max(), homes.max(initial=0)) + 2, NO_HOME)
    own_home[homes] = np.arange(len(homes))
    home = own_home[model.home[tasks]]

    own = np.full(len(model.time), -1)
    own[tasks] = np.arange(count)
    leg, waited_for = np.divmod(np.repeat(np.arange(2 * len(own)), np.diff(model.followers.start)), len(own))
    waiting, legs = model.followers.items, model.legs[tasks]
    inside = (own[waited_for] >= 0) & (own[waiting] >= 0)
    order = model.order[own[model.order % len(own)] >= 0]
    opens, closes = np.maximum(0, model.first[tasks] - first), model.last[tasks] - first
    if backwards:
        inside &= (plan.leg[waited_for] == leg) & (plan.leg[waiting] == leg)
        waited_for, waiting, legs = waiting, waited_for, 1 << plan.leg[tasks]
        order = order[::-1]
        opens, closes = np.maximum(0, len(stations) - 1 - closes), len(stations) - 1 - opens
    else:
        for side in (FRONT, BACK):
            legs[own[waiting[(plan.station[waited_for] >= end) & (own[waiting] >= 0) & (leg == side)]]] &= ~(1 << side)
    part = model._replace(
        time=model.time[tasks],
        stations=len(stations) + (0 if numbered else model.stations - len(whole.homes)),
        legs=legs,
        followers=grouped((leg * count + own[waited_for])[inside], own[waiting[inside]], 2 * count),
        order=order // len(own) * count + own[order % len(own)],
        group=model.group[tasks],
        first=opens,
        last=closes if numbered else model.last[tasks],
        last_opening=int(opens.max()),
        home=home,
        pinned=model.pinned[tasks],
        residents=residents_of(home, model.time[tasks]),
        movable=int(np.count_nonzero(home != NO_HOME)),
        second_line=0,
        limits=model.limits._replace(quotas=model.limits.quotas.select(tasks), task=model.limits.task[tasks]),
    )
    moves = part.movable - int(np.count_nonzero(stays(model, plan, whole.homes)[tasks]))
    ends_line = end == line_stations(model, whole, first).stop
    covers_all = count == len(own) and (not numbered or (model.by_number and len(stations) == model.stations))
    return Section(
        model=part,
        moves=moves,
        exact=bool(covers_all and not (model.legs >> BACK).any()),
        _whole=whole,
        _tasks=tasks,
        _stations=stations,
        _homes=np.append(homes, NO_HOME),
        _backwards=backwards,
        _numbered=numbered,
        _ends_line=ends_line,
    )


def _homes_between(model: MoveModel, whole: Rearrangement, stations: range) -> Ints:
    """Those that these stations can be, while all others stay the homes that they are."""
    if model.by_number:
        return whole.homes[stations.start : stations.stop]
    later, on_line_2 = whole.homes[stations.stop :], line_stations(model, whole, stations.start).start > 0
    after = max(int(whole.homes[: stations.start].max(initial=NO_HOME)), on_line_2 * model.second_line - 1)
    before = int(later[later != NO_HOME].min(initial=model.home.max() + 1))
    return np.arange(after + 1, before if on_line_2 else min(before, model.second_line or before))
