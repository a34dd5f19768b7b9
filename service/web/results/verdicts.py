"""What a comparison comes to, in a manager's words."""

from collections import Counter
from collections.abc import Callable, Sequence

from service.operations.ranking import cycle_seconds
from service.store.paging import Document
from service.web import words
from service.web.language import _, ngettext
from service.web.messages import listed
from service.web.names import LAYOUTS, METHODS, PREFERENCES
from service.web.words import counted


def headings(jobs: Sequence[Document]) -> list[list[str]]:
    """For each job's column, what tells it from the others, the weightiest first."""
    facts: list[Callable[[Document], str]] = [
        lambda job: " + ".join(words.product_name(line)[:60] for line in job["lines"]),
        lambda job: _("revision %(number)s", number=" + ".join(str(line["revision"]) for line in job["lines"])),
        lambda job: words.cycle_time(job) if words.goal(job) != "cycle_time" else "",
        lambda job: (
            _("at most %(stations)s", stations=words.station_count(job["station_count"], job))
            if job["station_count"]
            else ""
        ),
        _mix,
        lambda job: LAYOUTS[job["layout"]],
        lambda job: METHODS[job["method"]],
        lambda job: _("crew of %(count)s", count=len(job["crew"]) - len(job["absent"] or ())) if job["crew"] else "",
        lambda job: _("walking %(time)s", time=words.timed(job["walk_time"], job["time_unit"])),
        lambda job: _("load up to %(share)s", share=words.share(job["max_utilisation"])),
        lambda job: _("peaks up to %(share)s", share=words.share(job["peak_limit"])) if job["peak_limit"] else "",
        lambda job: _("with rules") if job["rules"] else "",
        lambda job: PREFERENCES[job["prefer"]] if job["method"] == "search" else "",
        lambda job: str(job["name"]).strip()[:60],
    ]
    differing = [texts for fact in facts if len(set(texts := [fact(job) for job in jobs])) > 1]
    columns = [
        list(dict.fromkeys(texts[index] for texts in differing if texts[index])) or [LAYOUTS[job["layout"]]]
        for index, job in enumerate(jobs)
    ]
    used = Counter(map(tuple, columns))
    return [
        [f"{column[0]} ({number})", *column[1:]] if used[tuple(column)] > 1 else column
        for number, column in enumerate(columns, 1)
    ]


def titles(columns: Sequence[Sequence[str]]) -> list[str]:
    """The start of each heading: just enough to tell them apart in a sentence."""
    lengths = range(1, max(map(len, columns)) + 1)
    length = next((each for each in lengths if len({tuple(own[:each]) for own in columns}) == len(columns)), None)
    texts = [" · ".join(column[:length]) for column in columns]
    return [text if text in LAYOUTS.values() else _("“%(text)s”", text=text) for text in texts]


def trade_off(entry: Document, base: Document, name: str, base_name: str) -> str:
    """One sentence on what `entry` gains against `base`, and what that costs."""
    gains: list[str] = []
    costs: list[str] = []
    people, shared, columns = (
        entry["metrics"][metric] - base["metrics"][metric] for metric in ("stations", "shared_stations", "columns")
    )
    output = cycle_seconds(base) / cycle_seconds(entry) - 1
    if people:
        (gains if people < 0 else costs).append(_people(people))
    if round(output, 3) > 0:
        gains.append(_("%(share)s more output", share=words.percent(output)))
    elif round(output, 3) < 0:
        costs.append(_("%(share)s less output", share=words.percent(-output)))
    saves = bool(gains)
    if shared:
        (gains if shared < 0 else costs).append(_shared_stations(shared))
    if columns < 0:
        gains.append(_("a floor that is %(columns)s shorter", columns=counted(-columns, "column")))
    elif columns > 0:
        costs.append(_("a floor that is %(columns)s longer", columns=counted(columns, "column")))
    if entry["moves"] is not None and (moves := entry["moves"] - (base["moves"] or 0)):
        (gains if moves < 0 else costs).append(_moves(moves, is_difference=base["moves"] is not None))
    values = {"name": name, "base": base_name, "gains": listed(gains), "costs": listed(costs)}
    if saves and costs:
        return _("Against %(base)s, %(name)s has %(gains)s, at the cost of %(costs)s.", **values)
    if saves:
        return _("Against %(base)s, %(name)s has %(gains)s, at no cost in shared stations or floor.", **values)
    if gains or costs:
        return _(
            "Against %(base)s, %(name)s saves nobody; it has %(changes)s.", changes=listed(gains + costs), **values
        )
    return _("Against %(base)s, %(name)s saves nobody, and its floor is no simpler.", **values)


def _people(change: int) -> str:
    if change < 0:
        return ngettext("%(num)s person fewer", "%(num)s people fewer", -change)
    return ngettext("%(num)s more person", "%(num)s more people", change)


def _shared_stations(change: int) -> str:
    if change < 0:
        return ngettext("%(num)s shared station fewer", "%(num)s shared stations fewer", -change)
    return ngettext("%(num)s more shared station", "%(num)s more shared stations", change)


def _moves(change: int, *, is_difference: bool) -> str:
    if not is_difference:
        return ngettext("%(num)s moved task", "%(num)s moved tasks", change)
    if change < 0:
        return ngettext("%(num)s moved task fewer", "%(num)s moved tasks fewer", -change)
    return ngettext("%(num)s more moved task", "%(num)s more moved tasks", change)


def _mix(job: Document) -> str:
    shares = (share for line in job["lines"] for share in (line.get("mix") or {}).items())
    return ", ".join(f"{model} {words.number(share)}" for model, share in shares)[:80]
