"""What the spreadsheets call the figures of a result document."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from balancing.formats.write.book import LabelledRow

Document = Mapping[str, Any]

PERCENT = "0.0%"
BALANCE_RATE = "Balance rate (BP)"
_METRICS = {  # The label, whether it is a time, and the number format.
    "stations": ("Stations (N, counting operators)", False, None),
    "balance_rate": (BALANCE_RATE, False, PERCENT),
    "time_loss": ("Time loss (ε)", False, PERCENT),
    "smoothness_index": ("Smoothness index (SI)", False, "0.000"),
    "total_time": ("Total task time", True, None),
    "idle_time": ("Idle time", True, None),
    "max_load": ("Largest load", True, None),
    "max_peak": ("Largest peak", True, None),
    "walk_time": ("Walking of all stations", True, None),
    "shared_stations": ("Shared stations", False, None),
    "columns": ("Floor length (columns)", False, None),
    "order_breaks": ("Order breaks", False, None),
}


def metric_rows(metrics: Sequence[Document], unit: str) -> Iterator[LabelledRow]:
    for field, (label, is_time, code) in _METRICS.items():
        yield LabelledRow(timed(label, unit if is_time else ""), [each.get(field) for each in metrics], code)


def timed(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def yes_or_no(flag: bool | None) -> str | None:
    return None if flag is None else "yes" if flag else "no"


def label_of(station: Document) -> str:
    """A document that a caller has kept may be older than labels."""
    return str(station.get("label") or station["number"])
