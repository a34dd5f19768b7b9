"""One problem's beams and annealing, with each plan that they find offered to the incumbent."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from balancing.baseline import homes
from balancing.engines.arrays import NO_LIMIT, build_network
from balancing.engines.budget import Budget
from balancing.engines.crew.anneal import Heat, anneal
from balancing.engines.crew.beam.guides import Bonuses, CrewGuide
from balancing.engines.crew.beam.sweep import Question, Sweep
from balancing.engines.crew.beam.turns import Turn, Turns
from balancing.engines.crew.model.arrays import build_model, courses_for, reaches_of
from balancing.engines.crew.model.charges import COLUMNS, SHARED, Charges, build_charges
from balancing.engines.crew.model.staffing import Staffing, plan_of
from balancing.engines.crew.model.times import CrewTimes, CrewTrial
from balancing.engines.incumbent import Incumbent
from balancing.times import to_micros


class Outcome(NamedTuple):
    """What one beam came to."""

    found: bool
    complete: bool  # There is no cheaper plan than what it found, or had to beat.
    work: int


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
        return Turns(courses_for(self.network, single_rows, numbered), self.times.ticks.size * self.most_stations)

    def held_trial(self) -> CrewTrial:
        """The trial whose plans have a value as good as the best plan's, or any value where that is the moves."""
        plan = self.best.plan
        assert plan
        stations = len(plan.stations) if self.problem.goal == "stations" else self.most_stations
        return self.times.trial(to_micros(plan.cycle_time), stations)

    def sweep(self, question: Question, guide: CrewGuide, width: int) -> Sweep:
        """One that has yet to be run. A beam and a proof may be held at once, so each has half the memory."""
        return Sweep(question, guide, self._bonuses, width, self.budget.shared_by(2))

    def beam(self, turns: Turns, turn: Turn, trial: CrewTrial, charges: Charges, cost_to_beat: float) -> Outcome:
        question = Question(self.model, charges, trial, turn.course, cost_to_beat)
        sweep = self.sweep(question, turn.guide, turn.width)
        for _ in sweep.batches():
            pass
        turns.report(turn, sweep.work, sweep.staffing is not None)
        if sweep.staffing:
            self.offer(sweep.staffing)
        return Outcome(sweep.staffing is not None, sweep.complete, sweep.work)

    def anneal(self, charges: Charges, heat: Heat, tries: int) -> bool:
        """Returns whether it found a better plan."""
        if self.best.plan is None or self.budget.halted:
            return False
        reaches, trial = reaches_of(self.network), self.held_trial()
        return self.offer(anneal(self.model, charges, trial, reaches, self.best.plan, heat, tries, self.budget))

    def offer(self, staffing: Staffing) -> bool:
        return self.best.offer(plan_of(self.problem, self.network, staffing))
