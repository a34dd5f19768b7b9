"""A product in the JSON form of the API."""

import json
import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from typing import Any

from balancing.errors import InvalidInput
from balancing.formats.faults import FileFault, Findings, InvalidFile, Place, over_limit, refusal, short, time_too_large
from balancing.formats.options import MAX_ID_LENGTH, MAX_NAME_LENGTH, ReadLimits, ReadOptions, is_storable
from balancing.formats.reading import Reading
from balancing.formats.tables.times import converted
from balancing.formats.words.durations import Duration
from balancing.messages import Message
from balancing.problem import MAX_STATIONS
from balancing.product import Model, Product, Task
from balancing.times import TIME_UNITS

# What the API's answers add to a product. They are ignored, so that a saved answer can be read.
ANSWER_FIELDS = frozenset(
    {"id", "revision", "created_at", "updated_at", "task_count", "total_time", "warnings", "warning_details", "read"}
)


def is_json(text: str) -> bool:
    """Also after comments or a code fence, so that those are reported as faults of JSON, not of a table."""
    return bool(re.match(r'\s*+(?:(?://|/\*|```).*+\s*+)*+(?:\{|\[\s*+[\[{\]"\d])', text))


def read_json(text: str, options: ReadOptions, limits: ReadLimits, findings: Findings) -> Reading:
    try:
        document = json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except InvalidFile:
        raise
    except json.JSONDecodeError as error:
        cause = Message(
            "file_json",
            "the JSON is not valid at character {position}: {reason}",
            position=error.colno,
            reason=error.msg,
        )
        raise refusal(cause, Place(row=error.lineno)) from None
    except RecursionError:
        raise refusal(Message("file_json_deep", "the JSON is nested too deeply")) from None
    except (ValueError, ArithmeticError):
        raise refusal(Message("file_json_number", "the JSON holds a number that is too long")) from None
    if not isinstance(document, dict):
        raise refusal(Message("file_json_product", 'a product is a JSON object with a list of "tasks"'))
    if "lines" in document and "tasks" not in document:
        raise refusal(
            Message("file_json_job", "the file is a job request; save each line's product as a file of its own")
        )

    reader = _Reader(limits, findings)
    given = {key: value for key, value in document.items() if key not in ANSWER_FIELDS}
    reader.only(given, "", ("name", "time_unit", "models", "tasks"))
    name = reader.text(document.get("name", ""), "/name")
    stated = document.get("time_unit")
    if "time_unit" in document and stated not in TIME_UNITS:
        reader.fail("/time_unit", Message("file_json_unit", "must be one of s, min, h"))
        stated = None
    unit = options.time_unit or stated or "s"
    if stated and stated != unit:
        findings.warn(converted(stated, unit))
    entries = reader.items(document.get("tasks"), "/tasks")
    if len(entries) > limits.tasks:
        raise over_limit("tasks", limits.tasks)
    tasks = [reader.task(entry, f"/tasks/{index}", stated or unit, unit) for index, entry in enumerate(entries)]
    listed = enumerate(reader.items(document.get("models", []), "/models"))
    models = [model for index, entry in listed if (model := reader.model(entry, f"/models/{index}"))]
    try:
        product = Product(tuple(tasks), options.name or name, unit, tuple(models))
    except InvalidInput as error:
        reported = {found.pointer for found in findings.faults}
        for found in error.faults:
            if found.pointer not in reported and "\0" not in found.detail:
                reader.fail(found.pointer, found.detail)
    findings.raise_faults()
    unit_from = "option" if options.time_unit else "file" if stated else "default"
    return Reading(product, "json", precedences="predecessors", time_unit_from=unit_from)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise refusal(Message("file_json_twice", 'the field "{name}" is given twice', name=short(repeated)))
    return found


class _Reader:
    """Each method reports a faulty value and gives a stand-in, so that reading goes on."""

    def __init__(self, limits: ReadLimits, findings: Findings) -> None:
        self._limits, self._findings = limits, findings
        self._arcs = 0

    def fail(self, pointer: str, cause: str) -> None:
        self._findings.add(FileFault(pointer, f"{pointer}: {cause}", cause=cause))

    def only(self, entry: dict[str, Any], pointer: str, fields: tuple[str, ...]) -> None:
        for key in entry:
            if key not in fields:
                cause = Message("file_json_field", "unknown field; the fields are {fields}", fields=fields)
                self.fail(_step(pointer, key), cause)

    def members(self, value: object, pointer: str) -> dict[str, Any]:
        if isinstance(value, dict) and all(map(is_storable, value)):
            return value
        self.fail(pointer, Message("file_json_object", "must be an object"))
        return {}

    def items(self, value: object, pointer: str) -> list[Any]:
        if isinstance(value, list):
            return value
        self.fail(pointer, Message("file_json_list", "must be a list"))
        return []

    def text(self, value: object, pointer: str, longest: int = MAX_NAME_LENGTH) -> str:
        if not (isinstance(value, str) and is_storable(value)):
            self.fail(pointer, Message("file_json_text", "must be text, without NUL or a lone surrogate"))
        elif len(value) > longest:
            self.fail(pointer, Message("file_json_long", "must be at most {most} characters long", most=longest))
        else:
            return value
        return f"\0{pointer}"

    def id(self, value: object, pointer: str) -> str:
        return self.text(str(value) if type(value) is int else value, pointer, MAX_ID_LENGTH)

    def number(self, value: object, pointer: str) -> Decimal:
        # NaN and the infinities are floats.
        if isinstance(value, bool) or not isinstance(value, int | Decimal) or abs(Decimal(value).adjusted()) > 1000:
            self.fail(pointer, Message("file_json_finite", "must be a finite number"))
            return Decimal(1)
        return Decimal(value)

    def time(self, value: object, pointer: str, stated: str, unit: str) -> Decimal:
        largest, number = self._limits.largest_time, self.number(value, pointer)
        if number < 0:
            self.fail(pointer, Message("file_json_negative", "a time cannot be negative"))
        elif number > largest or (time := Duration(number, stated).to(unit, unit)) > largest:
            found = time_too_large(largest)
            self._findings.add(replace(found, pointer=pointer, detail=f"{pointer}: {found.detail}"))
        else:
            return time
        return Decimal(0)

    def model(self, entry: object, pointer: str) -> Model | None:
        if not (members := self.members(entry, pointer)) and not isinstance(entry, dict):
            return None
        self.only(members, pointer, ("name", "share"))
        name = self.text(members.get("name"), f"{pointer}/name")
        return Model(name, self.number(members.get("share", 1), f"{pointer}/share"))

    def task(self, entry: object, pointer: str, stated: str, unit: str) -> Task:
        if not isinstance(entry, dict):
            self.fail(pointer, Message("file_json_task", "a task is an object with an id and a time"))
            return Task(f"\0{pointer}", Decimal(0))
        self.only(
            entry, pointer, ("id", "name", "time", "predecessors", "station", "attributes", "times", "machine_time")
        )
        before = self.items(entry.get("predecessors", []), f"{pointer}/predecessors")
        self._arcs += len(before)
        if self._arcs > self._limits.arcs:
            raise over_limit("arcs", self._limits.arcs)
        station = entry.get("station")
        if station is not None and not (type(station) is int and 1 <= station <= MAX_STATIONS):
            cause = Message("file_json_station", "must be a whole number from 1 to {most}", most=MAX_STATIONS)
            self.fail(f"{pointer}/station", cause)
            station = None
        attributes: dict[str, str | Decimal] = {}
        for key, value in self.members(entry.get("attributes", {}), f"{pointer}/attributes").items():
            read = self.text if isinstance(value, str) else self.number
            attributes[key] = read(value, _step(f"{pointer}/attributes", key))
        times, machine_time = entry.get("times"), entry.get("machine_time")
        if times is not None:
            listed = self.members(times, f"{pointer}/times").items()
            times = {key: self.time(time, _step(f"{pointer}/times", key), stated, unit) for key, time in listed}
        return Task(
            self.id(entry.get("id"), f"{pointer}/id"),
            self.time(entry.get("time", None if times is None else 0), f"{pointer}/time", stated, unit),
            tuple(self.id(item, f"{pointer}/predecessors/{index}") for index, item in enumerate(before)),
            self.text(entry.get("name", ""), f"{pointer}/name"),
            station,
            attributes,
            times,
            None if machine_time is None else self.time(machine_time, f"{pointer}/machine_time", stated, unit),
        )


def _step(pointer: str, key: str) -> str:
    return f"{pointer}/{short(key).replace('~', '~0').replace('/', '~1')}"
