"""A product: tasks with times, and an acyclic precedence graph."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import networkx as nx

from balancing.errors import Fault, InvalidInput, escaped
from balancing.messages import Message
from balancing.times import MICROS, TIME_UNITS, from_micros, to_decimal, to_micros, to_time

MAX_MODELS = 50
MAX_ATTRIBUTES, MAX_ATTRIBUTE_NAMES = 20, 50  # Of one task, and of a whole product.
MAX_NAME_LENGTH, MAX_TEXT_LENGTH = 100, 1000  # Of an attribute's or a model's name, and of an attribute's text.


class TaskRef(NamedTuple):
    """A task of a problem: the number of its `line`, from 1, and its `id`."""

    line: int
    id: str


@dataclass(frozen=True)
class Model:
    """A variant of a product, known by its `name`. `share` is its part of the output, on any scale."""

    name: str
    share: Decimal

    def __post_init__(self) -> None:
        object.__setattr__(self, "share", to_decimal(self.share))


@dataclass(frozen=True)
class Task:
    """A piece of work that one station does whole. Times may be given as any number, and are kept to six decimals.

    id: unique in its product.
    time: the operator's time. Where there are `times`, the product sets it to their mean.
    predecessors: the ids of the tasks that must be done first. A lone text is one id.
    name: free text.
    station: the station that does the task on today's floor.
    attributes: named texts and numbers, such as the machine type or the strain.
    times: the time on each model of the product. A model that is left out takes 0.
    machine_time: how long a machine runs by itself once the operator has started it.
    """

    id: str
    time: Decimal = Decimal(0)
    predecessors: tuple[str, ...] = ()
    name: str = ""
    station: int | None = None
    attributes: Mapping[str, str | Decimal] = field(default_factory=dict, hash=False)
    times: Mapping[str, Decimal] | None = field(default=None, hash=False)
    machine_time: Decimal | None = None

    def __post_init__(self) -> None:
        given: tuple[str, ...] | str = self.predecessors
        before = filter(None, [given]) if isinstance(given, str) else given
        attributes = {
            name: each if isinstance(each, str) else to_decimal(each) for name, each in self.attributes.items()
        }
        object.__setattr__(self, "time", to_time(self.time))
        object.__setattr__(self, "predecessors", tuple(dict.fromkeys(before)))
        object.__setattr__(self, "attributes", attributes)
        if self.times is not None:
            object.__setattr__(self, "times", {model: to_time(time) for model, time in self.times.items()})
        if self.machine_time is not None:
            object.__setattr__(self, "machine_time", to_time(self.machine_time))

    def time_on(self, model: str) -> Decimal:
        return self.time if self.times is None else self.times.get(model, Decimal(0))

    def kind(self, attribute: str | None) -> str:
        """The attribute's value as `rules.kinds` and skills compare it. Blank where the task has none."""
        value = self.attributes.get(attribute, "") if attribute is not None else ""
        return value.strip().casefold() if isinstance(value, str) else f"{value.normalize():f}"

    def amount(self, attribute: str) -> Decimal:
        """What the task adds to the attribute's sum, kept to six decimals."""
        value = self.attributes.get(attribute)
        return from_micros(round(value * MICROS)) if isinstance(value, Decimal) and value > 0 else Decimal(0)


@dataclass(frozen=True)
class Product:
    """What a line builds. Valid by construction: anything else raises `InvalidInput`.

    tasks: in the order in which the engineer lists them.
    name: free text.
    time_unit: `s`, `min` or `h`.
    models: the variants that are built mixed, if there are any. They share the tasks and their precedences.
    """

    tasks: tuple[Task, ...]
    name: str = ""
    time_unit: str = "s"
    models: tuple[Model, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "tasks", tuple(self.tasks))
        object.__setattr__(self, "models", tuple(self.models))
        if faults := [*self._field_faults(), *self._model_faults(), *self._attribute_faults(), *self._loops()]:
            raise InvalidInput(faults)
        if self.models:
            parts = whole_shares({model.name: model.share for model in self.models})
            object.__setattr__(self, "tasks", tuple(_with_mean(task, parts) for task in self.tasks))

    def graph(self) -> "nx.DiGraph[int]":
        """The precedence graph, whose nodes are positions in `tasks`."""
        position = self._positions()
        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_nodes_from(range(len(self.tasks)))
        graph.add_edges_from(
            (position[before], index)
            for index, task in enumerate(self.tasks)
            for before in task.predecessors
            if before in position
        )
        return graph

    def _positions(self) -> dict[str, int]:
        return {task.id: index for index, task in reversed(list(enumerate(self.tasks)))}

    def _field_faults(self) -> Iterator[Fault]:
        if not self.tasks:
            yield Fault("/tasks", Message("no_tasks", "a product needs at least one task"))
        if self.time_unit not in TIME_UNITS:
            units = ", ".join(TIME_UNITS)
            yield Fault("/time_unit", Message("unknown_time_unit", "the time unit must be one of {units}", units=units))
        position = self._positions()
        for index, task in enumerate(self.tasks):
            if not task.id.strip():
                yield Fault(f"/tasks/{index}/id", Message("blank_task_id", "a task's id cannot be blank"))
            elif position[task.id] != index:
                yield Fault(f"/tasks/{index}/id", Message("repeated_task_id", "the id {id} is repeated", id=task.id))
            for place, before in enumerate(task.predecessors):
                if before not in position:
                    detail = Message(
                        "unknown_predecessor",
                        "task {task} has the unknown predecessor {name}",
                        task=task.id,
                        name=before,
                    )
                    yield Fault(f"/tasks/{index}/predecessors/{place}", detail)

    def _model_faults(self) -> Iterator[Fault]:
        if len(self.models) > MAX_MODELS:
            yield Fault("/models", Message("too_many_models", "a product has at most {most} models", most=MAX_MODELS))
        names: set[str] = set()
        for index, model in enumerate(self.models):
            yield from _name_faults(f"/models/{index}/name", model.name)
            if model.name in names:
                detail = Message("repeated_model", "the model {model} is repeated", model=model.name)
                yield Fault(f"/models/{index}/name", detail)
            names.add(model.name)
            if model.share < 0:
                yield Fault(f"/models/{index}/share", negative_share(model.name))
        if self.models and not any(model.share for model in self.models):
            yield Fault("/models", no_share())
        for index, task in enumerate(self.tasks):
            for name in task.times or ():
                if name not in names:
                    detail = Message(
                        "time_of_unknown_model",
                        "task {task} has a time for {model}, which is not one of the product's models",
                        task=task.id,
                        model=name,
                    )
                    yield Fault(f"/tasks/{index}/times/{escaped(name)}", detail)
            if task.times is not None and not task.times and not names:
                detail = Message("times_without_models", "task {task} has times, but there are no models", task=task.id)
                yield Fault(f"/tasks/{index}/times", detail)

    def _attribute_faults(self) -> Iterator[Fault]:
        names: set[str] = set()
        for index, task in enumerate(self.tasks):
            pointer = f"/tasks/{index}/attributes"
            if len(task.attributes) > MAX_ATTRIBUTES:
                detail = Message(
                    "too_many_attributes",
                    "task {task} has more than {most} attributes",
                    task=task.id,
                    most=MAX_ATTRIBUTES,
                )
                yield Fault(pointer, detail)
            for name, value in task.attributes.items():
                if name not in names:
                    names.add(name)
                    yield from _name_faults(pointer, name)
                if isinstance(value, str) and len(value) > MAX_TEXT_LENGTH:
                    detail = Message(
                        "attribute_too_long",
                        "the {attribute} of task {task} is longer than {most} characters",
                        attribute=name,
                        task=task.id,
                        most=MAX_TEXT_LENGTH,
                    )
                    yield Fault(f"{pointer}/{escaped(name)}", detail)
        if len(names) > MAX_ATTRIBUTE_NAMES:
            detail = Message(
                "too_many_attribute_names",
                "a product has at most {most} different attributes",
                most=MAX_ATTRIBUTE_NAMES,
            )
            yield Fault("/tasks", detail)

    def _loops(self) -> Iterator[Fault]:
        """One loop from each knot of tasks that wait for each other."""
        graph = self.graph()
        if nx.is_directed_acyclic_graph(graph):
            return
        for knot in sorted(nx.strongly_connected_components(graph), key=min):
            first = min(knot)
            if closing := [before for before in graph.predecessors(first) if before in knot]:
                loop = [*nx.shortest_path(graph.subgraph(knot), first, closing[0]), first]
                spelled = " -> ".join(self.tasks[index].id for index in loop)
                detail = Message("precedence_loop", "the precedences form a loop: {loop}", loop=spelled)
                yield Fault(f"/tasks/{first}/predecessors", detail)


def whole_shares(shares: Mapping[str, Decimal]) -> dict[str, int]:
    """The shares above 0, as the smallest whole numbers in the same proportions."""
    exact = {name: Fraction(share) for name, share in shares.items() if share}
    scale = math.lcm(*(share.denominator for share in exact.values()))
    common = math.gcd(*(int(share * scale) for share in exact.values()))
    return {name: int(share * scale) // common for name, share in exact.items()}


def negative_share(model: str) -> Message:
    return Message("negative_share", "the share of {model} cannot be negative", model=model)


def no_share() -> Message:
    return Message("no_share", "at least one model needs a share above 0")


def _with_mean(task: Task, parts: Mapping[str, int]) -> Task:
    if task.times is None:
        return task
    total = sum(part * to_micros(task.time_on(model)) for model, part in parts.items())
    mean = from_micros(round(Fraction(total, sum(parts.values()))))
    return task if mean == task.time else replace(task, time=mean)


def _name_faults(pointer: str, name: str) -> Iterator[Fault]:
    if not name.strip() or len(name) > MAX_NAME_LENGTH:
        yield Fault(pointer, Message("bad_name", "a name has 1 to {most} characters", most=MAX_NAME_LENGTH))
