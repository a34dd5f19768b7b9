"""A product as a grid of texts, and back. Whatever is wrong with it is traced to a cell."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from balancing.errors import Fault, InvalidInput
from balancing.product import Product
from balancing.times import to_number
from service.backend import Backend
from service.operations import products
from service.store.paging import Document
from service.web.form import typed
from service.web.language import N_, Names, _
from service.web.words import plain

FIXED_ROLES = ("id", "name", "time", "predecessors", "station", "machine_time")  # Each is a field of a task.
NAMED_ROLES = ("model", "attribute")
ROLES = Names(
    id=N_("Task"),
    name=N_("Name"),
    time=N_("Time"),
    predecessors=N_("Predecessors"),
    station=N_("Station"),
    machine_time=N_("Machine time"),
    model=N_("Model"),
    attribute=N_("Attribute"),
)

_ID, _NAME, _TIME, _PREDECESSORS, _STATION, _MACHINE_TIME = range(len(FIXED_ROLES))
_FIELDS = {"times": "model", "attributes": "attribute"}
_LISTED = re.compile(r'"((?:[^"]|"")*)"|([^\s,;，；、]+)')
_NEEDS_QUOTES = re.compile(r'[\s,;，；、"]')
_NO_TASK = {"-", "–", "—", "/"}
_AMOUNT = re.compile(r"-?(0|[1-9][0-9]{0,8})(\.[0-9]{1,6})?")  # Not 007, or a long part number.


class CellFault(NamedTuple):
    row: int | str | None  # An index, or a field of the column's heading: `name` or `share`.
    column: int | None  # None, with the row, for a fault of the whole product.
    detail: str


def grid_of(product: Document) -> Document:
    """From a product's document, valid or not."""
    tasks = product["tasks"]
    shares = {model["name"]: plain(model["share"]) for model in product.get("models", ())}
    models, attributes = _names(product)

    def row(task: Document) -> list[str]:
        times, own = task.get("times"), task.get("attributes", {})
        return [
            task["id"],
            task["name"],
            "" if times else text_of(task.get("time", 0)),
            text_of(task["predecessors"]),
            text_of(task.get("station")),
            text_of(task.get("machine_time")),
            *(text_of((times or {}).get(name)) for name in models),
            *(text_of(own.get(name)) for name in attributes),
        ]

    return {
        "name": product["name"],
        "time_unit": product["time_unit"],
        "revision": product.get("revision"),
        "columns": [
            *({"role": role, "name": "", "share": ""} for role in FIXED_ROLES),
            *({"role": "model", "name": name, "share": shares.get(name, "")} for name in models),
            *({"role": "attribute", "name": name, "share": ""} for name in attributes),
        ],
        "rows": list(map(row, tasks)),
    }


def _names(product: Document) -> tuple[list[str], list[str]]:
    """Of its models, and of its attributes."""
    models = [model["name"] for model in product.get("models", ())]
    models += [name for task in product["tasks"] for name in task.get("times", ())]
    attributes = [name for task in product["tasks"] for name in task.get("attributes", ())]
    return list(dict.fromkeys(models)), list(dict.fromkeys(attributes))


def text_of(value: str | float | list[str] | None) -> str:
    """A field of a task, as its cell shows it."""
    if isinstance(value, list):
        return ", ".join('"{}"'.format(id.replace('"', '""')) if _NEEDS_QUOTES.search(id) else id for id in value)
    if value is None or isinstance(value, str):
        return value or ""
    return plain(value)


class GridReading:
    """The `product` of a grid, or else its `faults`. `rows` holds each task's row, as blank rows are no tasks.

    `base` is the document of the revision that the grid began as. What is still as it was there is not read afresh,
    so a text that only looks like a number stays a text.
    """

    def __init__(self, backend: Backend, grid: Document, base: Document | None) -> None:
        self.faults: list[CellFault] = []
        self.product: Product | None = None
        self.rows = [row for row, cells in enumerate(grid["rows"]) if any(map(str.strip, cells))]
        self._grid = grid
        self._base = {task["id"]: task for task in base["tasks"]} if base else {}
        self._base_names = {name for role in _names(base or {"tasks": []}) for name in role}
        self._ids = {self._id(grid["rows"][row]) for row in self.rows} - {""}
        self._columns = {role: self._named_columns(role) for role in NAMED_ROLES}
        self.document = {
            "name": grid["name"],
            "time_unit": grid["time_unit"],
            "tasks": list(map(self._task, self.rows)),
        }
        if models := self._columns["model"]:
            self.document["models"] = [{"name": name, "share": self._share(at)} for name, at in models.items()]
        if not self.rows:
            self.faults.append(CellFault(None, None, _("a product needs at least one task")))
            return
        try:
            product = products.read_product(backend, self.document)
        except InvalidInput as error:
            self.faults += dict.fromkeys(map(self._traced, error.faults))
        else:
            self.product = None if self.faults else product
        self.faults.sort(key=lambda fault: (fault.row if isinstance(fault.row, int) else -1, fault.column or 0))

    def _named_columns(self, role: str) -> dict[str, int]:
        """A column with neither a name nor a value is none."""
        found: dict[str, int] = {}
        for at, column in enumerate(self._grid["columns"]):
            name = column["name"] if column["name"] in self._base_names else column["name"].strip()
            if column["role"] != role or not (name or any(cells[at].strip() for cells in self._grid["rows"])):
                continue
            if not name:
                self.faults.append(CellFault("name", at, _("this column needs a name")))
            elif found.setdefault(name, at) != at:
                detail = _("another column is called %(name)s", name=name)
                self.faults.append(CellFault("name", at, detail))
        return found

    def _id(self, cells: list[str]) -> str:
        return cells[_ID] if cells[_ID] in self._base else cells[_ID].strip()

    def _task(self, row: int) -> Document:
        cells = self._grid["rows"][row]
        task: Document = {"id": self._id(cells), "name": cells[_NAME]}
        task["predecessors"] = list(self._predecessors(cells[_PREDECESSORS]))
        for at in (_TIME, _STATION, _MACHINE_TIME):
            if (number := self._number(cells[at], row, at)) is not None:
                task[FIXED_ROLES[at]] = number
        times = {name: self._number(cells[at], row, at) for name, at in self._columns["model"].items()}
        if any(time is not None for time in times.values()):
            usual = task.pop("time", None)
            typed_over_mean = usual is not None and "times" in self._base.get(task["id"], ())
            if typed_over_mean and None not in times.values():
                detail = _("every model has its own time here, so change those and leave this cell blank")
                self.faults.append(CellFault(row, _TIME, detail))
            times = {name: usual if time is None else time for name, time in times.items()}
            task["times"] = {name: time for name, time in times.items() if time is not None}
        elif "time" not in task:
            self.faults.append(CellFault(row, _TIME, _("this task needs a time")))
            task["time"] = 0
        if attributes := dict(self._attributes(cells, self._base.get(task["id"], {}).get("attributes", {}))):
            task["attributes"] = attributes
        return task

    def _predecessors(self, cell: str) -> Iterator[str]:
        for quoted, bare in _LISTED.findall('"{}"'.format(cell.replace('"', '""')) if cell in self._ids else cell):
            if quoted or bare in self._ids:
                yield bare or quoted.replace('""', '"')
            elif bare and bare not in _NO_TASK:
                yield typed.half_width(bare)

    def _attributes(self, cells: list[str], were: Document) -> Iterator[tuple[str, Any]]:
        for name, at in self._columns["attribute"].items():
            narrow = typed.half_width(cells[at]).strip()
            if name in were and text_of(were[name]) == cells[at]:
                yield name, were[name]
            elif narrow:
                yield name, to_number(typed.number(narrow)) if _AMOUNT.fullmatch(narrow) else cells[at].strip()

    def _share(self, at: int) -> float:
        share = self._number(self._grid["columns"][at]["share"], "share", at)
        if share is None:
            self.faults.append(CellFault("share", at, _("this model needs a share")))
        return 1 if share is None else share

    def _number(self, text: str, row: int | str, column: int) -> float | None:
        """1 stands in for what is no number, so that the rest can still be checked."""
        if not text.strip():
            return None
        is_time = isinstance(row, int) and column != _STATION
        try:
            return to_number(typed.time(text, self._grid["time_unit"]) if is_time else typed.number(text.rstrip(" %")))
        except typed.Unreadable as error:
            self.faults.append(CellFault(row, column, str(error)))
            return 1

    def _traced(self, fault: Fault) -> CellFault:
        match [step.replace("~1", "/").replace("~0", "~") for step in fault.pointer.split("/")[1:]]:
            case ["tasks", index, field, name] if field in _FIELDS:
                return CellFault(self.rows[int(index)], self._columns[_FIELDS[field]].get(name, _ID), fault.detail)
            case ["tasks", index, *rest]:
                column = FIXED_ROLES.index(rest[0]) if rest and rest[0] in FIXED_ROLES else _ID
                return CellFault(self.rows[int(index)], column, fault.detail)
            case ["models", index, field]:
                return CellFault(field, list(self._columns["model"].values())[int(index)], fault.detail)
            case ["models"]:
                return CellFault("share", min(self._columns["model"].values()), fault.detail)
        return CellFault(None, None, fault.detail)
