"""One problem's beams and annealing, with each plan that they find offered to the incumbent."""

from collections.abc import Sequence

import numpy as np

from balancing.baseline import homes
from balancing.engines.arrays import NO_LIMIT, build_network
from balancing.engines.budget import Budget
from balancing.engines.crew.anneal import Heat, anneal
from balancing.engines.crew.beam import Sweep, sweep, widest
from balancing.engines.crew.charges import COLUMNS, SHARED, Charges, build_charges
from balancing.engines.crew.guides import Bonuses
from balancing.engines.crew.model import build_model, courses_for, reaches_of
from balancing.engines.crew.relaxation import relax
from balancing.engines.crew.staffing import Staffing, plan_of
from balancing.engines.crew.times import CrewTimes, Trial
from balancing.engines.crew.turns import Turn, Turns
from balancing.engines.incumbent import Incumbent
from balancing.times import to_micros


class CrewSearcher:
    def __init__(self, best: Incumbent, budget: Budget) -> None:
        self.best, self.budget, self.problem = best, budget, best.problem
        self.network = build_network(self.problem)
        self.times = CrewTimes(self.problem, self.network)
        self.model = build_model(self.problem, self.network, self.times.ticks)
        self.most_stations = min(len(self.problem.crew), self.problem.station_count or NO_LIMIT)

        deadline = self.network.last.copy()
        if self.problem.match == "number" and self.problem.rules.pinned:
            home, pinned = homes(self.problem), set(self.problem.rules.pinned)
            places = [
                min(home.get(ref, NO_LIMIT), NO_LIMIT) - 1 if ref in pinned else NO_LIMIT for ref in self.problem.tasks
            ]
            deadline = np.minimum(deadline, places)
        self._bonuses = Bonuses(self.network, deadline)

    def charges(self, goals: Sequence[int]) -> Charges:
        return build_charges(self.problem, self.times.ticks, goals)

    def turns(self, charges: Charges) -> Turns:
        single_rows = bool(self.problem.walk_time or charges.price[SHARED] or charges.price[COLUMNS])
        numbered = bool(self.problem.rules.windows or len(charges.number))
        courses = courses_for(self.network, single_rows, numbered)
        return Turns(courses, widest(self.model, self.most_stations, self.budget.memory))

    def held_trial(self) -> Trial:
        """The trial whose plans have a value as good as the best plan's, or any value where that is the moves."""
        plan = self.best.plan
        assert plan
        stations = len(plan.stations) if self.problem.goal == "stations" else self.most_stations
        return self.times.trial(to_micros(plan.cycle_time), stations)

    def beam(self, turns: Turns, turn: Turn, trial: Trial, charges: Charges, cost_to_beat: float) -> Sweep:
        """The sweep is complete only if that holds for every plan, and not just for those on its course."""
        course, relaxation = turns.courses[turn.course], relax(trial, turn.guide.sharpness)
        bonus = self._bonuses.of(turn.guide, course, np.minimum(relaxation.fastest, 1), trial.stations)
        steered = charges._replace(steer=charges.steer * turn.guide.thrift)
        swept = sweep(self.model, steered, trial, relaxation, course, bonus, turn.width, cost_to_beat, self.budget)
        turns.report(turn, swept.steps, swept.staffing is not None)
        if swept.staffing:
            self._offer(swept.staffing)
        return swept._replace(complete=swept.complete and course.complete)

    def anneal(self, charges: Charges, heat: Heat, tries: int) -> bool:
        """Returns whether it found a better plan."""
        if self.best.plan is None or self.budget.halted:
            return False
        reaches, trial = reaches_of(self.network), self.held_trial()
        return self._offer(anneal(self.model, charges, trial, reaches, self.best.plan, heat, tries, self.budget))

    def _offer(self, staffing: Staffing) -> bool:
        return self.best.offer(plan_of(self.problem, self.network, staffing))
