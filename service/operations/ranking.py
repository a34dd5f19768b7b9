"""What a comparison says of its jobs: their figures side by side, whether they are comparable, and the best."""

from collections.abc import Callable, Hashable
from fractions import Fraction

from balancing.plans.compare import change
from balancing.times import to_number
from service.operations.units import SECONDS
from service.store.paging import Document
from service.store.tables import ENDED

_PROVED_IMPOSSIBLE = ("impossible", "impossible_because")
_OF_THE_PLAN = ("plan_job_id", "cycle_time", "metrics", "moves", "valid", "best")
_INTERNAL = ("best", "lower_bound", "work")


def judged(comparison: Document) -> Document:
    """From a comparison as the store gives it."""
    entries = [entry | {"impossible": is_impossible(entry)} for entry in comparison["entries"]]
    by_headcount = comparison["kind"] == "station_counts"
    if by_headcount:
        entries = [_at_least_as_good(entry, entries) for entry in entries]
    entries = [
        entry | _output(entry, comparison["available_time"]) | {"change": _change(entries[0], entry)}
        for entry in entries
    ]
    # That a headcount is impossible is an answer, and no failure.
    status = _status({"succeeded" if by_headcount and each["impossible"] else each["status"] for each in entries})
    differences, goals = _differences(entries), set(map(_goal, entries))
    return comparison | {
        "status": status,
        "best_job_id": _best(entries) if status in ENDED else None,
        "goal": goals.pop() if len(goals) == 1 else None,
        "comparable": not differences,
        "differences": differences,
        "least_station_count": _least_headcount(entries, comparison["required_units"]),
        "entries": [{name: value for name, value in each.items() if name not in _INTERNAL} for each in entries],
    }


def recommended(comparison: Document) -> Document | None:
    return next(iter(equally_good(comparison)), None)


def equally_good(comparison: Document) -> list[Document]:
    """The entries with the fewest people, or the shortest cycle, and of those with the fewest shared stations.

    `best_job_id` takes the smoothest of them instead, which may be a U that saves nobody.
    """
    if not (comparison["comparable"] and comparison["best_job_id"]) or comparison["kind"] == "station_counts":
        return []

    def rank(entry: Document) -> tuple[float, ...]:
        metrics = entry["metrics"]
        first = {"cycle_time": cycle_seconds(entry), "moves": entry["moves"]}.get(comparison["goal"]) or 0
        return first, metrics["stations"], metrics["shared_stations"]

    usable = [entry for entry in comparison["entries"] if entry["status"] == "succeeded" and entry["valid"]]
    best = min(map(rank, usable), default=None)
    return [entry for entry in usable if rank(entry) == best]


def cycle_seconds(entry: Document) -> float:
    return float(entry["cycle_time"]) * SECONDS[entry["time_unit"]]


def is_impossible(job: Document) -> bool:
    return job["error_detail"] is not None and job["error_detail"]["code"] in _PROVED_IMPOSSIBLE


def _at_least_as_good(entry: Document, entries: list[Document]) -> Document:
    """A plan for fewer people is also one for more, and a search that its time limit cut short may have missed it."""
    if entry["status"] in ("queued", "cancelled"):
        return entry
    fewer = [each for each in entries if each["station_count"] < entry["station_count"] and each["metrics"]]
    better = min(fewer, key=lambda each: each["best"], default=None)
    if better is None or (entry["metrics"] and entry["best"] <= better["best"]):
        return entry
    optimal = entry["lower_bound"] is not None and better["best"] <= entry["lower_bound"]
    shown = entry | {name: better[name] for name in _OF_THE_PLAN} | {"optimal": optimal}
    return shown | ({"status": "succeeded", "error": None, "error_detail": None} if entry["status"] == "failed" else {})


def _output(entry: Document, available_time: float | None) -> Document:
    if not entry["metrics"]:
        return {"units": None, "units_per_person_hour": None}
    cycle_time = _exact(entry["cycle_time"])
    own = [_exact(time) if time else cycle_time for time in _line_cycle_times(entry)]
    per_hour = sum(Fraction(3600, SECONDS[entry["time_unit"]]) / time for time in own)
    return {
        "units": None if available_time is None else _exact(available_time) // cycle_time,
        "units_per_person_hour": to_number(per_hour / entry["metrics"]["stations"]),
    }


def _line_cycle_times(entry: Document) -> list[float | None]:
    """As they were given. None where the cycle time was sought."""
    return [line["cycle_time"] or entry["given_cycle_time"] for line in entry["lines"]]


def _exact(number: float | str) -> Fraction:
    return Fraction(str(number))


def _goal(entry: Document) -> str:
    if not any(_line_cycle_times(entry)):
        return "cycle_time"
    return "moves" if entry["station_count"] else "stations"


def _least_headcount(entries: list[Document], required: int | None) -> int | None:
    enough = (each["station_count"] for each in entries if required and (each["units"] or 0) >= required)
    return min(enough, default=None)


def _differences(entries: list[Document]) -> list[str]:
    def differ(of_line: Callable[[Document, int], Hashable]) -> bool:
        """The order of the lines does not count."""
        found = {tuple(sorted(repr(of_line(each, at)) for at in range(len(each["lines"])))) for each in entries}
        return len(found) > 1

    def seconds(entry: Document, time: float | str | None) -> Fraction | None:
        return None if time is None else _exact(time) * SECONDS[entry["time_unit"]]

    def mix(entry: Document, at: int) -> Hashable:
        shares = {model: _exact(share) for model, share in entry["work"][at]["shares"].items() if _exact(share)}
        return tuple(sorted((model, share / sum(shares.values())) for model, share in shares.items()))

    other_times = differ(lambda each, at: seconds(each, each["work"][at]["total_time"]))
    other_ids = differ(lambda each, at: each["lines"][at]["product_id"])
    # A product that is sent inline gets a new id each time, so one with the same name, size and work is the same.
    other_products = other_ids and (
        other_times or differ(lambda each, at: (each["lines"][at]["name"], each["work"][at]["task_count"]))
    )
    other_demand = differ(lambda each, at: seconds(each, _line_cycle_times(each)[at]))
    found = {
        "products": other_products,
        "times": other_times and not other_products,
        "mix": not other_products and differ(mix),
        "demand": other_demand,
        "station_count": len({each["station_count"] for each in entries if _goal(each) != "stations"}) > 1,
    }
    return [name for name, differs in found.items() if differs]


def _change(base: Document, entry: Document) -> Document | None:
    return change(_in_seconds(base), _in_seconds(entry)) if base["metrics"] and entry["metrics"] else None


def _in_seconds(entry: Document) -> Document:
    """Of the metrics that are compared, the smoothness index alone has a unit, and jobs may differ in theirs."""
    metrics: Document = entry["metrics"]
    return metrics | {"smoothness_index": metrics["smoothness_index"] * SECONDS[entry["time_unit"]]}


def _status(statuses: set[str]) -> str:
    if len(statuses) == 1:
        return statuses.pop()
    if statuses - set(ENDED):
        return "running"
    return "failed" if "failed" in statuses else "cancelled"


def _best(entries: list[Document]) -> str | None:
    """The highest balance rate, which at one cycle time means the fewest stations; or the shortest cycle, where
    all sought that. Then the smoothest, then the first."""
    succeeded = [entry for entry in entries if entry["status"] == "succeeded" and entry["valid"]]
    by_cycle = all(entry["station_count"] for entry in succeeded)

    def rank(entry: Document) -> tuple[float, ...]:
        metrics = _in_seconds(entry)
        first = entry["cycle_time"] * SECONDS[entry["time_unit"]] if by_cycle else -metrics["balance_rate"]
        return first, metrics["stations"], metrics["smoothness_index"]

    return str(min(succeeded, key=rank)["plan_job_id"]) if succeeded else None
