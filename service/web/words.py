"""How the pages write numbers, names and messages."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from service.store.paging import Document
from service.web import names
from service.web.language import Names
from service.web.messages import listed, sentence, worded

NAMES: dict[str, Any] = {name: value for name, value in vars(names).items() if isinstance(value, Names)}


def plain(value: float) -> str:
    """All of a number, as it would be typed: no exponent and no separators."""
    return f"{Decimal(str(value)).normalize():f}"


def number(value: float) -> str:
    """All of a number. Narrow spaces group the digits, as a comma is a decimal mark to many readers."""
    return f"{Decimal(str(value)).normalize():,f}".replace(",", "\u202f")


def rounded(value: float, digits: int = 4) -> str:
    """Two decimals, or as many as these significant digits take. The drawings use four."""
    return number(round(value, min(6, max(2, digits - 1 - Decimal(value).adjusted()))))


def timed(value: float, unit: str) -> str:
    return f"{number(value)}\u00a0{unit}"


def percent(rate: float) -> str:
    return f"{rate * 100:.1f}\u00a0%"


def signed(change: float, decimals: int = 1) -> str:
    return f"{change:+.{decimals}f}".replace("-", "−") if round(change, decimals) else "0"


def counted(count: int, noun: str) -> str:
    return f"{number(count)} {noun}" + ("" if count == 1 else "s")


def station_count(count: int, job: Document) -> str:
    """A job's station count, which counts operators where a station may have several."""
    return counted(count, "operator" if job["long_tasks"] == "replicate" else "station")


def product_name(product: Document) -> str:
    """Of a product, or of a job's line."""
    return str(product["name"]).strip() or f"Product {(product.get('product_id') or product['id'])[:8]}"


def job_name(job: Document) -> str:
    return str(job["name"]).strip() or " + ".join(map(product_name, job["lines"]))


def comparison_name(comparison: Document) -> str:
    layouts = dict.fromkeys(NAMES["LAYOUTS"][entry["layout"]] for entry in comparison["entries"])
    return str(comparison["name"]).strip() or f"{counted(len(comparison['entries']), 'plan')}: {', '.join(layouts)}"


def cycle_time(job: Document) -> str:
    """Each line's, where they differ; or the best found, where it is sought."""
    if job["station_count"]:
        times = [job["progress"]["best"]]
    else:
        times = list(dict.fromkeys(line["cycle_time"] or job["cycle_time"] for line in job["lines"]))
    return " and ".join(timed(time, job["time_unit"]) for time in times if time) or "–"


FILTERS: dict[str, Callable[..., str]] = {
    each.__name__: each
    for each in (
        *(plain, number, rounded, timed, percent, signed, counted, station_count, sentence, worded, listed),
        *(product_name, job_name, comparison_name, cycle_time),
    )
}
