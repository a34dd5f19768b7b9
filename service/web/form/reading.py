"""From the job form's fields to the API's request, and from the request's faults back to the fields."""

import math
import re
from collections.abc import Callable, Iterable
from decimal import ROUND_DOWN, Decimal
from functools import partial
from typing import Any

from balancing.errors import Fault
from balancing.layout import layouts_for
from service.schemas.requests import MAX_COMPARED
from service.store.paging import Document
from service.web.form import typed
from service.web.form.job_form import LABELS, JobForm
from service.web.form.offer import OF_JOB
from service.web.language import _
from service.web.messages import worded

# The first that a pointer starts with. Any other pointer starts with a field's own name.
_FIELDS = {
    "/lines/0/cycle_time": "cycle_time_1",
    "/lines/1/cycle_time": "cycle_time_2",
    "/lines/0/mix": "mix",
    "/lines/1/mix": "mix",
    "/lines/1": "product_2",
    "/lines": "product_1",
    "/plan": "product_1",
    "/layout": "layouts",
    "/demand/available_time": "shift",
    "/available_time": "shift",
    "/demand": "units",
    "/required_units": "units",
    "/crew": "crew",
    "/absent": "crew",
    "/rules/kinds": "kinds",
    "/rules/sums": "sums",
    "/rules/pinned": "pinned",
    "/rules": "together",
}
_RULE = re.compile(r"/rules/(together|apart|windows)(?:/(\d+))?")
_MICRO = Decimal("0.000001")


def request_of(form: JobForm) -> Document:
    """All but the layouts. What cannot be read is added to the form's errors; the operations check the rest."""
    return _Reader(form).request()


def layouts_of(form: JobForm) -> list[str]:
    """The ticked ones. With one line, those for two are passed over, unless that leaves none."""
    if not form.layouts:
        form.fail("layouts", _("tick at least one layout"))
    fitting = layouts_for(2 if form.values["product_2"] else 1)
    return [layout for layout in form.layouts if layout in fitting] or form.layouts


def refuse(form: JobForm, faults: Iterable[Fault]) -> None:
    for fault in faults:
        detail = worded(fault.detail)
        if rule := _RULE.match(fault.pointer):
            form.fail(
                rule[1],
                _about(form.labelled(rule[1], form.rules[rule[1]][int(rule[2])]), detail) if rule[2] else detail,
            )
            continue
        name = next((name for start, name in _FIELDS.items() if fault.pointer.startswith(start)), None)
        name = name or fault.pointer[1:].partition("/")[0]
        if name.startswith("station_count") and form.values["goal"] not in ("station_count", "staffing"):
            name = "held_count"
        form.fail(name if name in LABELS else "goal", detail)


class _Reader:
    def __init__(self, form: JobForm) -> None:
        self._form, self._values, self._offer = form, form.values, form.offer

    def request(self) -> Document:
        if not self._values["product_1"]:
            self._form.fail("product_1", _("choose a product"))
        lines = [self._line(number, id) for number, id in enumerate(self._offer.product_ids, 1)]
        document: Document = {name: self._values[name].strip() for name in ("name", "method", "long_tasks", "prefer")}
        if document["method"] == "weighted":
            del document["prefer"]  # The paper's method has no such choice.
        document |= self._optional(
            time_limit=partial(typed.time, unit="s"),
            seed=typed.whole,
            walk_time=self._time,
            max_utilisation=partial(typed.share, least=1, most=100),
            peak_limit=partial(typed.share, least=100, most=10_000),
        )
        return document | {"lines": lines} | self._goal() | self._baseline() | self._crew() | self._rules()

    def _line(self, number: int, product_id: str) -> Document:
        line: Document = {"product_id": product_id}
        if self._values["goal"] == "line_cycle_times":
            line["cycle_time"] = self._field(f"cycle_time_{number}", self._time)
        if mix := self._by_name(f"mix_{number}", "mix", typed.number):
            models = self._offer.products[number - 1].models if self._offer.products else ()
            line["mix"] = {model.name: 0 for model in models} | mix
        return line

    def _goal(self) -> Document:
        match self._values["goal"]:
            case "cycle_time":
                return {"cycle_time": self._field("cycle_time", self._time)} | self._held()
            case "line_cycle_times":
                return self._held()
            case "demand":
                demand = {"units": self._field("units", typed.whole), "available_time": self._available_time()}
                return {"demand": demand} | self._held()
            case "station_count":
                return {"station_count": self._field("station_count", typed.whole)}
            case "staffing":
                return self._staffing()
            case "crew":
                if not self._values["crew"]:
                    self._form.fail("crew", _("choose a crew"))
            case _:
                self._form.fail("goal", _("choose a goal"))
        return {}

    def _held(self) -> Document:
        if not self._values["held_count"].strip():
            return {}
        if not self._values["baseline"]:
            self._form.fail("baseline", _("choose the plan whose headcount is to be held"))
        counts = self._field("held_count", partial(typed.counts, most=MAX_COMPARED)) or [None]
        return {"station_counts": counts} if counts[1:] else {"station_count": counts[0]}

    def _staffing(self) -> Document:
        units = self._optional(units=typed.whole).get("units")
        available = self._available_time() if units or self._values["shift"].strip() else None
        if units and available and self._offer.products and not self._values["station_counts"].strip():
            work = sum(task.time for product in self._offer.products for task in product.tasks)
            least = math.ceil(float(work) * units / available)
            counts = list(range(max(least - 1, len(self._offer.products)), least + 5))
        else:
            counts = self._field("station_counts", partial(typed.counts, most=MAX_COMPARED))
        if counts and not counts[1:]:
            self._form.fail("station_counts", _("give at least two headcounts, as in 7-10"))
        return {"station_counts": counts, "available_time": available, "required_units": units}

    def _available_time(self) -> float | None:
        """What is left of the shift after its breaks, at its efficiency."""
        shift = self._field("shift", partial(self._time, bare="h"))
        given = self._optional(
            breaks=partial(self._time, bare="min"), efficiency=partial(typed.share, least=1, most=200)
        )
        if shift is None:
            return None
        breaks, efficiency = Decimal(str(given.get("breaks") or 0)), Decimal(str(given.get("efficiency") or 1))
        if breaks and not 0 < breaks < shift:
            self._form.fail("breaks", _("the breaks must lie between nothing and the whole shift"))
        return float(((Decimal(str(shift)) - breaks) * efficiency).quantize(_MICRO, ROUND_DOWN))

    def _baseline(self) -> Document:
        if not (baseline := self._values["baseline"]):
            return {}
        source = {baseline: True} if baseline in ("current", "standard") else {"job_id": baseline}
        return {"baseline": source | {"match": "station"}}

    def _crew(self) -> Document:
        chosen, crew = self._values["crew"], self._offer.crew
        if not chosen:
            return {}
        operators = crew["operators"] if crew else []
        source = {"crew": operators} if chosen.startswith(OF_JOB) else {"crew_id": chosen}
        absent = [each["name"] for each in operators if each["name"] in self._form.absent]
        return source | {"absent": absent, "skills_by": self._values["skills_by"] or self._offer.likely_skills_by}

    def _rules(self) -> Document:
        rules: Document = {"kinds": self._by_name("kinds", "kinds", typed.whole)}
        rules["sums"] = self._by_name("sums", "sums", typed.number)
        if self._offer.products:  # Otherwise the fault is the product's.
            readers = {"together": self._group, "apart": self._group, "windows": self._window, "pinned": self._tasks}
            for kind, read in readers.items():
                rules[kind] = [self._rule(kind, row, read) for row in self._form.rules[kind]]
            rules["pinned"] = [task for row in rules["pinned"] for task in row or ()]
        rules = {kind: found for kind, found in rules.items() if found}
        return {"rules": rules} if rules else {}

    def _rule(self, kind: str, row: list[str], read: Callable[[list[str]], Any]) -> Any:
        try:
            return read(row)
        except typed.Unreadable as error:
            self._form.fail(kind, _about(self._form.labelled(kind, row), str(error)))

    def _tasks(self, row: list[str]) -> list[Document]:
        tasks = self._offer.tasks
        return [ref._asdict() for ref in dict.fromkeys(map(tasks.find, tasks.split(row)))]

    def _group(self, row: list[str]) -> list[Document]:
        if len(tasks := self._tasks(row)) < 2:
            raise typed.Unreadable(_("name at least two tasks"))
        return tasks

    def _window(self, row: list[str]) -> Document:
        if len(row) != 3 or not row[0] or not any(row[1:]):
            raise typed.Unreadable(_("give a task, and its first station or its last"))
        ends = {end: typed.whole(text) for end, text in zip(("first", "last"), row[1:], strict=True) if text}
        return {"task": self._offer.tasks.find(row[0])._asdict(), **ends}

    def _time(self, text: str, bare: str | None = None) -> Decimal:
        return typed.time(text, self._offer.unit, bare)

    def _optional(self, **readers: Callable[[str], Any]) -> Document:
        return {name: self._field(name, read) for name, read in readers.items() if self._values[name].strip()}

    def _field(self, name: str, read: Callable[[str], Any]) -> Any:
        try:
            return _as_json(read(self._values[name]))
        except typed.Unreadable as error:
            self._form.fail(name, str(error))

    def _by_name(self, group: str, field: str, read: Callable[[str], Any]) -> Document:
        amounts = {}
        for name, text in self._form.by_name(group).items():
            try:
                amounts[name] = _as_json(read(text))
            except typed.Unreadable as error:
                self._form.fail(field, _about([name], str(error)))
        return amounts


def _as_json(value: Any) -> Any:
    if not isinstance(value, Decimal):
        return value
    return round(float(value), 6) if value % 1 else int(value)


def _about(row: list[str], detail: str) -> str:
    text = ", ".join(filter(None, row))
    return _("in “%(rule)s”: %(detail)s", rule=text[:80] + ("…" if text[80:] else ""), detail=detail)
