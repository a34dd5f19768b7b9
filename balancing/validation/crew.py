"""Faults in the form of a crew."""

from collections import Counter
from collections.abc import Iterator

from balancing.crew import MAX_OPERATORS, Operator
from balancing.errors import Fault, escaped
from balancing.messages import Message
from balancing.naming import named
from balancing.problem import Problem
from balancing.validation.rules import missing_attribute


def crew_faults(problem: Problem) -> Iterator[Fault]:
    yield from member_faults(problem.crew, "/crew")
    for index, operator in enumerate(problem.crew):
        if unknown := [ref for ref in operator.times if ref not in problem.tasks]:
            detail = Message(
                "time_of_unknown_task",
                "{operator} has a time for the unknown task {tasks}",
                operator=operator.name,
                tasks=named(problem, unknown),
            )
            yield Fault(f"/crew/{index}/times", detail)
    if problem.skills_by is not None:
        yield from missing_attribute(problem, "/skills_by", problem.skills_by)
        if not problem.crew:
            yield Fault("/skills_by", Message("skills_without_crew", "skills_by has no meaning without a crew"))
    if problem.crew and problem.long_tasks == "replicate":
        detail = Message("crew_with_replicate", "with a crew each station has one operator: long_tasks must be reject")
        yield Fault("/long_tasks", detail)


def member_faults(crew: tuple[Operator, ...], pointer: str) -> Iterator[Fault]:
    """What is wrong with the crew at `pointer`, whatever it is to build."""
    if len(crew) > MAX_OPERATORS:
        yield Fault(pointer, Message("crew_too_large", "a crew has at most {most} members", most=MAX_OPERATORS))
    names: set[str] = set()
    for index, operator in enumerate(crew):
        name, own = operator.name, f"{pointer}/{index}"
        if not name.strip():
            yield Fault(f"{own}/name", Message("blank_operator", "an operator's name cannot be blank"))
        elif name in names:
            yield Fault(f"{own}/name", Message("repeated_operator", "the name {operator} is repeated", operator=name))
        names.add(name)
        if operator.speed <= 0:
            yield Fault(f"{own}/speed", Message("bad_speed", "the speed of {operator} must be above 0", operator=name))
        spellings = Counter(kind.strip().casefold() for kind in operator.skills)
        for kind, level in operator.skills.items():
            if level < 0 or spellings[kind.strip().casefold()] > 1:
                detail = Message(
                    "bad_skill", "{operator} needs one level, from 0 up, for {skill}", operator=name, skill=kind
                )
                yield Fault(f"{own}/skills/{escaped(kind)}", detail)
