"""The columns that a result has only under some settings. Its CSV and its workbook both take them from here."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from balancing.formats.write.book import Value
from balancing.formats.write.figures import Document, timed


class ResultColumn(NamedTuple):
    field: str  # Its header in a CSV.
    heading: str  # Its header in a workbook.
    cell: Callable[[Document], Value]


def station_columns(stations: Sequence[Document], unit: str) -> Iterator[ResultColumn]:
    if any("operator" in station for station in stations):
        yield _field("operator", "operator", "Operator")
    if any("was" in station for station in stations):
        yield _field("was", "station_was", "Was station")
    if any(station.get("walk") for station in stations):
        yield _field("walk", "station_walk", timed("Walking", unit))
    if any("peak" in station for station in stations):
        yield _field("peak", "station_peak", timed("Peak", unit))
    models = dict.fromkeys((each["line"], each["model"]) for own in stations for each in own.get("model_loads", ()))
    for line, model in sorted(models, key=lambda pair: pair[0]):
        name = f"{model} (line {line})" if any(other == 2 for other, _ in models) else model
        yield ResultColumn(f"station_load: {name}", timed(f"Load on {name}", unit), _model_load(line, model))
    for name in _names(stations, "kinds"):
        yield ResultColumn(f"station_kinds: {name}", f"Kinds of {name}", _entry("kinds", name))
    for name in _names(stations, "sums"):
        yield ResultColumn(f"station_sum: {name}", f"Sum of {name}", _entry("sums", name))


def task_columns(stations: Sequence[Document], unit: str) -> Iterator[ResultColumn]:
    tasks = [task for station in stations for task in station["tasks"]]
    if any("machine_time" in task for task in tasks):
        yield _field("machine_time", "machine_time", timed("Machine time", unit))
        yield _field("machines", "machines", "Machines")
    for name in _names(tasks, "attributes"):
        yield ResultColumn(f"attribute: {name}", name, _entry("attributes", name))


def _names(documents: Sequence[Document], field: str) -> list[str]:
    return list(dict.fromkeys(name for document in documents for name in document.get(field) or ()))


def _field(name: str, field: str, heading: str) -> ResultColumn:
    return ResultColumn(field, heading, lambda document: document.get(name))


def _entry(field: str, name: str) -> Callable[[Document], Value]:
    def cell(document: Document) -> Value:
        value: Value | list[str] = (document.get(field) or {}).get(name)
        return ", ".join(value) if isinstance(value, list) else value

    return cell


def _model_load(line: int, model: str) -> Callable[[Document], Value]:
    return lambda station: next(
        (each["load"] for each in station["model_loads"] if (each["line"], each["model"]) == (line, model)), None
    )
