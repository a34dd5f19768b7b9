"""Which job of a comparison a factory would build."""

from service.operations.units import converted
from service.store.paging import Document


def recommended(comparison: Document) -> Document | None:
    """The entry with the fewest people, or the shortest cycle; of several, the first with the fewest shared stations.

    `best_job_id` takes the smoothest of them instead, which may be a U that saves nobody.
    """
    if not (comparison["comparable"] and comparison["best_job_id"]) or comparison["kind"] == "station_counts":
        return None

    def rank(entry: Document) -> tuple[float, ...]:
        metrics = entry["metrics"]
        first = {"cycle_time": cycle_seconds(entry), "moves": entry["moves"]}.get(comparison["goal"]) or 0
        return first, metrics["stations"], metrics["shared_stations"]

    usable = [entry for entry in comparison["entries"] if entry["status"] == "succeeded" and entry["valid"]]
    return min(usable, key=rank, default=None)


def cycle_seconds(entry: Document) -> float:
    return float(converted(entry["cycle_time"], entry["time_unit"], "s"))
