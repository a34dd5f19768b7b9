"""What stands in the job form's fields."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from werkzeug.datastructures import MultiDict

from balancing.layout import LAYOUTS
from balancing.problem import MAX_STATIONS, TaskRef
from service.api.context import backend
from service.operations import crews
from service.operations.errors import NotFound
from service.store.paging import Document
from service.web import words
from service.web.form import typed
from service.web.form.offer import OF_JOB, Offer
from service.web.form.tasks import written
from service.web.language import N_, Names

LABELS = Names(
    product_1=N_("Product"),
    product_2=N_("Product on a second line"),
    goal=N_("Goal"),
    cycle_time=N_("Cycle time"),
    cycle_time_1=N_("Cycle time of line 1"),
    cycle_time_2=N_("Cycle time of line 2"),
    station_count=N_("Most stations"),
    station_counts=N_("Headcounts"),
    units=N_("Units per shift"),
    shift=N_("Shift (hours)"),
    breaks=N_("Breaks (minutes)"),
    efficiency=N_("Efficiency (%%)"),
    layouts=N_("Layouts"),
    baseline=N_("Baseline"),
    held_count=N_("Headcount to hold"),
    pinned=N_("Pinned tasks"),
    kinds=N_("Most kinds"),
    sums=N_("Largest sum"),
    together=N_("Together"),
    apart=N_("Apart"),
    windows=N_("Station windows"),
    mix=N_("Model mix"),
    peak_limit=N_("Peak limit (%%)"),
    crew=N_("Crew"),
    skills_by=N_("Skills go by"),
    prefer=N_("Among the best plans, prefer"),
    walk_time=N_("Walking time"),
    max_utilisation=N_("Highest load (%%)"),
    long_tasks=N_("Long tasks"),
    name=N_("Name"),
    method=N_("Method"),
    time_limit=N_("Time limit (s)"),
    seed=N_("Seed"),
)
RULES = ("together", "apart", "windows", "pinned")
DEFAULTS = dict.fromkeys((name for name in LABELS if name not in ("layouts", "kinds", "sums", "mix", *RULES)), "") | {
    "goal": "cycle_time",
    "prefer": "simple_floor",
    "long_tasks": "reject",
    "method": "search",
    "time_limit": "10",
    "seed": "0",
}

_BY_NAME = re.compile(r"(kinds|sums|mix_1|mix_2)\.(.+)", re.DOTALL)  # Of an attribute or a model.
_RULE_ROW = re.compile(rf"({'|'.join(RULES)})\.[0-9]+")


@dataclass
class JobForm:
    values: dict[str, str] = field(default_factory=DEFAULTS.copy)
    layouts: list[str] = field(default_factory=lambda: list(LAYOUTS))
    # Each rule is a row of texts: tasks, or for a window a task, its first station and its last.
    rules: dict[str, list[list[str]]] = field(default_factory=lambda: {kind: [] for kind in RULES})
    absent: list[str] = field(default_factory=list)
    errors: dict[str, list[str]] = field(default_factory=dict)

    @cached_property
    def offer(self) -> Offer:
        return Offer(self.values)

    def filled(self, fields: MultiDict[str, str]) -> "JobForm":
        """With these fields, of a form or a query, in place of its own."""
        values = self.values | {name: text for name, text in fields.items() if name in DEFAULTS or _BY_NAME.match(name)}
        if seconds := fields.get("available_time"):  # A link may give the shift in the products' unit.
            values["shift"] = f"{seconds} {Offer(values).unit}"
        present = set(fields.getlist("present"))
        return JobForm(
            values,
            fields.getlist("layouts") or self.layouts,
            {kind: _rows(kind, fields) or self.rules[kind] for kind in RULES},
            [name for name in fields.getlist("listed") if name not in present] or self.absent,
        )

    def fields(self) -> list[tuple[str, str]]:
        """What `filled` takes."""
        rows = ((f"{kind}.{index}", row) for kind in RULES for index, row in enumerate(self.rules[kind]))
        lists = (("layouts", self.layouts), ("listed", self.absent), *rows)
        return [*self.values.items(), *((name, text) for name, texts in lists for text in texts)]

    def by_name(self, group: str) -> dict[str, str]:
        """What is filled in for each attribute, or each model."""
        found = ((_BY_NAME.match(name), text) for name, text in self.values.items())
        return {match[2]: text for match, text in found if match and match[1] == group and text.strip()}

    def labelled(self, kind: str, row: list[str]) -> list[str]:
        """A rule's row, with its tasks as the list has them."""
        tasks = self.offer.tasks
        return [tasks.label(row[0]), *row[1:]] if kind == "windows" else list(map(tasks.label, tasks.split(row)))

    def is_set(self, *names: str) -> bool:
        """Whether one of these settings is wrong or not as by default, and so should be in sight."""
        return any(
            name in self.errors
            or self.rules.get(name)
            or self.by_name(name)
            or self.values.get(name) != DEFAULTS.get(name)
            for name in names
        )

    def fail(self, name: str, detail: str) -> None:
        details = self.errors.setdefault(name, [])
        if detail not in details and len(details) < 10:
            details.append(detail)

    @staticmethod
    def like(job: Document) -> "JobForm":
        """With the settings of an earlier job."""
        rules = job["rules"] or {}
        given = {name: job[name] for name in ("name", "long_tasks", "prefer", "time_limit", "seed", "walk_time")}
        given |= _goal(job) | {"baseline": _baseline(job), "crew": _crew(job), "skills_by": job["skills_by"]}
        given["method"] = "weighted" if job["method"] == "weighted" else None
        given["max_utilisation"] = _per_cent(job["max_utilisation"]) if job["max_utilisation"] != 1 else None
        given["peak_limit"] = job["peak_limit"] and _per_cent(job["peak_limit"])
        named = {kind: rules.get(kind) for kind in ("kinds", "sums")}
        for number, line in enumerate(job["lines"], 1):
            given[f"product_{number}"] = line["product_id"]
            named[f"mix_{number}"] = line.get("mix")
        texts = {
            name: value if isinstance(value, str) else words.plain(value) for name, value in given.items() if value
        }
        for group, amounts in named.items():
            texts |= {f"{group}.{name}": words.plain(amount) for name, amount in (amounts or {}).items()}
        return JobForm(DEFAULTS | texts, [job["layout"]], _rule_rows(rules), list(job["absent"] or ()))

    @staticmethod
    def after(standard: Document) -> "JobForm":
        """With the settings of a standard's job, and that plan as the baseline. What held for one change is left."""
        form = JobForm.like(standard)
        form.values |= {"name": "", "baseline": "standard", "held_count": ""}
        form.rules["pinned"] = []
        return form


def _rows(kind: str, fields: MultiDict[str, str]) -> list[list[str]]:
    """The form numbers its rows. A link may give a kind's rules as one text, a rule to a line."""
    rows = [fields.getlist(name) for name in fields if (row := _RULE_ROW.fullmatch(name)) and row[1] == kind]
    rows += [typed.cells(line) if kind == "windows" else [line] for line in fields.get(kind, "").splitlines()]
    rows = [[text.strip() for text in row if text.strip() or kind == "windows"] for row in rows]
    return [row for row in rows if any(row)]


def _rule_rows(rules: Document) -> dict[str, list[list[str]]]:
    def task(document: Document) -> str:
        return written(TaskRef(document["line"], document["id"]))

    rows = {kind: [list(map(task, group)) for group in rules.get(kind, ())] for kind in ("together", "apart")}
    rows["pinned"] = [list(map(task, rules["pinned"]))] if rules.get("pinned") else []
    rows["windows"] = [
        [task(window["task"]), str(window["first"]), "" if window["last"] == MAX_STATIONS else str(window["last"])]
        for window in rules.get("windows", ())
    ]
    return rows


def _goal(job: Document) -> Document:
    if words.goal(job) == "cycle_time":
        return {"goal": "station_count" if job["station_count"] else "crew", "station_count": job["station_count"]}
    given = {"goal": "cycle_time", "cycle_time": job["cycle_time"], "held_count": job["station_count"]}
    if any(line["cycle_time"] for line in job["lines"]):
        own = {f"cycle_time_{at}": line["cycle_time"] or job["cycle_time"] for at, line in enumerate(job["lines"], 1)}
        return given | own | {"goal": "line_cycle_times"}
    if demand := job["demand"]:
        shift = words.span(demand["available_time"], job["time_unit"])
        return given | {"goal": "demand", "units": demand["units"], "shift": shift}
    return given


def _baseline(job: Document) -> str | None:
    baseline = job["baseline"] or {}
    return "current" if baseline.get("current") else job["baseline_job_id"]


def _crew(job: Document) -> str | None:
    try:
        if job["crew_id"]:
            return str(crews.get_crew(backend(), job["crew_id"])["id"])
    except NotFound:
        pass
    return OF_JOB + job["id"] if job["crew"] else None


def _per_cent(share: float) -> Decimal:
    return Decimal(str(share)) * 100
