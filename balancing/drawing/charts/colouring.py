"""Which colour a task has in the load chart: its line's, or that of its value of an attribute."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from balancing.drawing.common import captions
from balancing.drawing.common.language import _
from balancing.drawing.common.theme import NO_VALUE_COLOURS, OTHER_VALUE_COLOURS, VALUE_COLOURS
from balancing.errors import Fault, InvalidInput
from balancing.messages import Message
from balancing.plan import Plan
from balancing.problem import TaskRef


class Colouring(NamedTuple):
    keys: list[captions.Key]  # The legend.
    key_of: Mapping[TaskRef, int]  # Each task's place in it.


def by_line(plan: Plan) -> Colouring:
    return Colouring(captions.line_keys(plan), {ref: ref.line - 1 for ref in plan.problem.tasks})


def by_attribute(plan: Plan, attribute: str) -> Colouring:
    """Each value is named with its share of the work. Values that differ only in case or outer spaces are one."""
    tasks = plan.problem.tasks
    if not any(attribute in task.attributes for task in tasks.values()):
        detail = Message("colour_by_unknown", "no task has the attribute {attribute} to colour by", attribute=attribute)
        raise InvalidInput([Fault("/colour_by", detail)])
    kinds = {ref: task.kind(attribute) for ref, task in tasks.items()}
    names = {kinds[ref]: str(task.attributes.get(attribute, "")).strip() for ref, task in reversed(tasks.items())}
    work: dict[str, Fraction] = defaultdict(Fraction)
    for station in plan.stations:
        for task in station.tasks:
            work[kinds[task.ref]] += captions.work(plan, station, task.ref)

    # Colours follow the product, not the plan, so that a value keeps its colour from one plan to the next.
    values = [value for value, count in Counter(kinds.values()).most_common() if value]
    own = sorted(values[: len(VALUE_COLOURS)])
    groups = [([value], names[value], colours) for value, colours in zip(own, VALUE_COLOURS, strict=False)]
    if others := values[len(own) :]:
        groups.append((others, _("Other values"), OTHER_VALUE_COLOURS))
    if "" in names:
        groups.append(([""], _("Not given"), NO_VALUE_COLOURS))

    total = sum(work.values()) or 1
    keys: list[captions.Key] = []
    place: dict[str, int] = {}
    for index, (members, name, colours) in enumerate(groups):
        share = captions.percent(Fraction(sum(work[value] for value in members)) / total, 1)
        keys.append((_("{value}: {share}", value=name, share=share), colours))
        place |= dict.fromkeys(members, index)
    return Colouring(keys, {ref: place[kind] for ref, kind in kinds.items()})
