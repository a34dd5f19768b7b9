"""How the pages write numbers and name things."""

from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from balancing.drawing.common.text import number as drawn_number
from balancing.times import to_number
from service.store.paging import Document
from service.web import names
from service.web.language import Names, _, ngettext
from service.web.messages import listed, place_in_file, sentence, worded

NAMES: dict[str, Any] = {name: value for name, value in vars(names).items() if isinstance(value, Names)}
SECONDS = {"s": 1, "min": 60, "h": 3600}

Number = float | Decimal | Fraction


def _decimal(value: Number) -> Decimal:
    return Decimal(str(to_number(value) if isinstance(value, Fraction) else value)).normalize()


def plain(value: Number) -> str:
    """All of a number, as it would be typed: no exponent and no separators."""
    return f"{_decimal(value):f}"


def number(value: Number) -> str:
    """All of a number. Narrow spaces group the digits, as a comma is a decimal mark to many readers."""
    return f"{_decimal(value):,f}".replace(",", "\u202f")


def rounded(value: Number, digits: int = 4) -> str:
    """Two decimals, or as many as these significant digits take."""
    return number(round(float(value), min(6, max(2, digits - 1 - _decimal(value).adjusted()))))


def part_of_cycle(value: Number, cycle_time: Decimal) -> str:
    """Rounded as the drawings round it."""
    return number(Decimal(drawn_number(value, cycle_time)))


def timed(value: Number, unit: str) -> str:
    return f"{number(value)}\u00a0{unit}"


def about(value: Number, unit: str) -> str:
    return f"{rounded(value)}\u00a0{unit}"


def found(value: Number, unit: str) -> str:
    """A time that the search has found. A mean or a quotient has six decimals, and is rounded and marked so."""
    is_short = _decimal(value) == round(_decimal(value), 4)
    return timed(value, unit) if is_short else f"≈\u00a0{about(value, unit)}"


def span(value: Number, unit: str) -> str:
    """A long time, in the largest unit that holds it in two decimals: `7.5 h`."""
    seconds = _decimal(value) * SECONDS[unit]
    fitting = (each for each in ("h", "min") if seconds >= SECONDS[each] and not seconds * 100 % SECONDS[each])
    larger = next(fitting, None)
    return f"{plain(seconds / SECONDS[larger])} {larger}" if larger else f"{plain(value)} {unit}"


def percent(rate: Number, decimals: int = 1) -> str:
    return f"{float(rate) * 100:.{decimals}f}\u00a0%"


def share(rate: Number) -> str:
    """A setting, in per cent, with all its digits."""
    return timed(_decimal(rate) * 100, "%")


def signed(change: float, decimals: int = 1) -> str:
    return f"{change:+.{decimals}f}".replace("-", "−") if round(change, decimals) else "0"


def counted(count: int, noun: str) -> str:
    num = number(count)
    match noun:
        case "task":
            return ngettext("%(num)s task", "%(num)s tasks", count, num=num)
        case "station":
            return ngettext("%(num)s station", "%(num)s stations", count, num=num)
        case "shared station":
            return ngettext("%(num)s shared station", "%(num)s shared stations", count, num=num)
        case "operator":
            return ngettext("%(num)s operator", "%(num)s operators", count, num=num)
        case "person":
            return ngettext("%(num)s person", "%(num)s people", count, num=num)
        case "column":
            return ngettext("%(num)s column", "%(num)s columns", count, num=num)
        case "move":
            return ngettext("%(num)s move", "%(num)s moves", count, num=num)
        case "unit":
            return ngettext("%(num)s unit", "%(num)s units", count, num=num)
        case "fault":
            return ngettext("%(num)s fault", "%(num)s faults", count, num=num)
        case "error":
            return ngettext("%(num)s error", "%(num)s errors", count, num=num)
        case "plan":
            return ngettext("%(num)s plan", "%(num)s plans", count, num=num)
    raise KeyError(noun)


def goal(job: Document) -> str:
    """What a job makes least: `stations`, `cycle_time` or `moves`."""
    if not job["cycle_time"] and not any(line["cycle_time"] for line in job["lines"]):
        return "cycle_time"
    return "moves" if job["station_count"] else "stations"


def station_count(count: int, job: Document) -> str:
    """A job's station count, which counts operators where a station may have several."""
    return counted(count, "operator" if job["long_tasks"] == "replicate" else "station")


def goal_value(value: float | None, job: Document) -> str:
    """A value of what the job makes least."""
    if value is None:
        return "–"
    if goal(job) == "cycle_time":
        return timed(value, job["time_unit"])
    return counted(int(value), "move") if goal(job) == "moves" else station_count(int(value), job)


def cycle_time(job: Document) -> str:
    """Each line's, where they differ; or the best found, where it is sought."""
    if goal(job) == "cycle_time":
        return found(job["progress"]["best"], job["time_unit"]) if job["progress"]["best"] else "–"
    times = dict.fromkeys(line["cycle_time"] or job["cycle_time"] for line in job["lines"])
    return listed([timed(time, job["time_unit"]) for time in times])


def product_name(product: Document) -> str:
    """Of a product, or of a job's line."""
    return str(product["name"]).strip() or _("Product %(id)s", id=(product.get("product_id") or product["id"])[-8:])


def crew_name(crew: Document) -> str:
    return str(crew["name"]).strip() or _("Crew %(id)s", id=crew["id"][-8:])


def job_name(job: Document) -> str:
    return str(job["name"]).strip() or " + ".join(map(product_name, job["lines"]))


def comparison_name(comparison: Document) -> str:
    layouts = dict.fromkeys(names.LAYOUTS[entry["layout"]] for entry in comparison["entries"])
    if comparison["kind"] == "station_counts":
        counts = [entry["station_count"] for entry in comparison["entries"]]
        plans = _("%(least)s to %(most)s people", least=min(counts), most=max(counts))
    else:
        plans = counted(len(comparison["entries"]), "plan")
    return str(comparison["name"]).strip() or _("%(plans)s: %(layouts)s", plans=plans, layouts=listed(list(layouts)))


def told_apart(jobs: Sequence[Document]) -> dict[str, str]:
    """By id, a label for each of these jobs of one product. No two are the same."""
    labels = {}
    for job in jobs:
        revisions = " + ".join(str(line["revision"]) for line in job["lines"])
        facts = [names.LAYOUTS[job["layout"]], station_count(job["metrics"]["stations"], job), cycle_time(job)]
        facts += [names.METHODS[job["method"]], _("revision %(number)s", number=revisions)]
        facts += [counted(job["moves"], "move")] if job["moves"] is not None else []
        facts += [f"{job['created_at'][:16].replace('T', ' ')} UTC"]
        labels[job["id"]] = " · ".join(filter(None, [job["name"].strip()[:40], *facts]))
    used = Counter(labels.values())
    return {id: f"{label} · {id[-6:]}" if used[label] > 1 else label for id, label in labels.items()}


FILTERS: dict[str, Callable[..., str]] = {
    each.__name__: each
    for each in (
        *(plain, number, rounded, part_of_cycle, timed, about, found, span, percent, share, signed, counted),
        *(sentence, worded, listed, place_in_file),
        *(goal, goal_value, station_count, cycle_time, product_name, crew_name, job_name, comparison_name),
    )
}
