"""Refuses a problem that has no meaning or plainly no plan. Pointers lead into the API's job request."""

from balancing.errors import Fault, InvalidInput
from balancing.problem import Problem
from balancing.validation.contradictions import contradictions
from balancing.validation.crew import crew_faults
from balancing.validation.lone_tasks import lone_task_faults
from balancing.validation.rules import baseline_faults, rule_faults
from balancing.validation.settings import count_faults, goal_faults, line_faults, setting_faults


def validate(problem: Problem) -> None:
    """Raises `InvalidInput` with all the faults that can be told. A problem that has a plan is never refused."""
    rules = list(rule_faults(problem))
    if faults := _form_faults(problem):
        raise InvalidInput([*faults, *rules])
    faults = [*lone_task_faults(problem), *count_faults(problem), *rules, *baseline_faults(problem)]
    if problem.rules and not rules:
        faults += contradictions(problem)
    if faults:
        raise InvalidInput(faults)


def validate_meaning(problem: Problem) -> None:
    """As `validate`, but lets a problem through that only has no plan: a given plan can still be judged by it."""
    if faults := [*_form_faults(problem), *rule_faults(problem), *baseline_faults(problem)]:
        raise InvalidInput(faults)


def _form_faults(problem: Problem) -> list[Fault]:
    """While there is one of these, the problem's times cannot be worked out."""
    return [*line_faults(problem), *goal_faults(problem), *setting_faults(problem), *crew_faults(problem)]
