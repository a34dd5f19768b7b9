"""What the work sheets need besides the plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from markupsafe import Markup

from balancing.drawing import combination_chart
from balancing.plan import Plan, Station
from balancing.problem import TaskRef
from service.web.language import translations

_SHEETS, _SHEET_TASKS = 150, 1500  # The most in one print run.


@dataclass(frozen=True)
class Sheets:
    plan: Plan

    @cached_property
    def runs(self) -> list[list[Station]]:
        """The stations in the order of flow, in as many print runs as a browser needs."""
        runs: list[list[Station]] = []
        tasks = 0
        for station in self.plan.in_flow_order:
            tasks += len(station.tasks)
            if not runs or len(runs[-1]) == _SHEETS or tasks > _SHEET_TASKS:
                runs.append([])
                tasks = len(station.tasks)
            runs[-1].append(station)
        return runs

    @cached_property
    def came_from(self) -> dict[TaskRef, str]:
        """For each moved task, the label of its station in the baseline."""
        labels = self.plan.problem.baseline_labels
        return {move.task: labels.get(move.from_station, str(move.from_station)) for move in self.plan.moves}

    def times_by_model(self, ref: TaskRef) -> Sequence[tuple[str, object]]:
        """Of the models that the line builds and that have this task. Empty where it is the same on all."""
        times, shares = self.plan.problem.tasks[ref].times, self.plan.problem.shares[ref.line - 1]
        built = {model: times.get(model, 0) for model, share in shares.items() if share} if times else {}
        return [(model, time) for model, time in built.items() if time] if len(set(built.values())) > 1 else []

    def models_without(self, ref: TaskRef) -> list[str]:
        """The models that the line builds and that skip this task."""
        having = dict(self.times_by_model(ref))
        shares = self.plan.problem.shares[ref.line - 1]
        return [model for model, share in shares.items() if share and model not in having] if having else []

    def chart(self, station: Station) -> Markup | None:
        if not any(self.plan.problem.tasks[task.ref].machine_time for task in station.tasks):
            return None
        return Markup(combination_chart(self.plan, station, translations=translations()))  # Its text is escaped.
