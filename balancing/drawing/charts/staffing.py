"""The staffing chart: what each headcount gives, as a cycle time and units, or what it costs in moved tasks."""

from collections.abc import Mapping, Sequence
from gettext import NullTranslations
from typing import Any, NamedTuple

from balancing.drawing.common import captions
from balancing.drawing.common.canvas import Canvas
from balancing.drawing.common.language import _, ngettext, translated
from balancing.drawing.common.text import BODY, SMALL, SMALL_STRONG, STRONG, number
from balancing.drawing.common.theme import ALARM, FAINT, INK, LINE_COLOURS, MARGIN, MUTED, NATURAL_WIDTH, OUTLINE

Entry = Mapping[str, Any]

_ROW = 28
_GUTTER = 24


class _Measure(NamedTuple):
    """A column of bars."""

    field: str
    heading: str
    left: float
    room: float  # For the longest bar.
    largest: float

    def x(self, value: float) -> float:
        return self.left + self.room * value / self.largest


def staffing_chart(
    entries: Sequence[Entry], *, demand: int | None = None, translations: NullTranslations | None = None
) -> str:
    """A row of bars for each entry of a comparison of station counts. `demand` is the units that must be made."""
    with translated(translations):
        entries = sorted(entries, key=lambda entry: entry["station_count"])
        by_moves = any(entry.get("given_cycle_time") for entry in entries)
        enough = next((entry for entry in entries if demand and (entry.get("units") or 0) >= demand), None)
        canvas = Canvas(NATURAL_WIDTH)
        title = _("People against moved tasks") if by_moves else _("People against cycle time")
        verdict = _verdict(entries, demand, enough)
        top = captions.draw_heading(canvas, title, verdict) + (8 if verdict else -14)

        people = _("People")
        left = MARGIN + max(48, STRONG.width(people)) + 24
        measures = _measures(entries, by_moves, demand, left, canvas.width - MARGIN)
        canvas.text(left - 16, top + 10, people, STRONG, anchor="end")
        for measure in measures:
            canvas.text(measure.left, top + 10, measure.heading, STRONG)
        top += 24
        canvas.line((MARGIN, top), (canvas.width - MARGIN, top), stroke=OUTLINE)
        for entry in entries:
            _draw_row(canvas, entry, measures, top, demand, chosen=entry is enough)
            top += _ROW
        for measure in measures:
            if demand and measure.field == "units":
                x, text = measure.x(demand), _("Demand {units}", units=f"{demand:,}")
                with canvas.group("demand"):
                    start = (x, top - _ROW * len(entries))
                    canvas.line(start, (x, top + 4), stroke=ALARM, stroke_width=2, stroke_dasharray="6 3")
                    canvas.text(x, top + 14, text, SMALL_STRONG, fill=ALARM, anchor="middle")
                top += 20
        notes = []
        if any(_is_unproved(entry) for entry in entries):
            notes.append(_("* The best that was found in the time given, and not proved to be the best."))
        return canvas.finish(captions.draw_notes(canvas, top + 6, notes), title, verdict or title)


def _verdict(entries: Sequence[Entry], demand: int | None, enough: Entry | None) -> str:
    if not demand or all(entry.get("units") is None for entry in entries):
        return ""
    if enough is None:
        return _("None of these headcounts makes {units} units.", units=f"{demand:,}")
    return ngettext(
        "Of these headcounts, {count} person is the least that makes {units} units.",
        "Of these headcounts, {count} people are the least that make {units} units.",
        enough["station_count"],
        units=f"{demand:,}",
    )


def _measures(
    entries: Sequence[Entry], by_moves: bool, demand: int | None, left: float, right: float
) -> list[_Measure]:
    headings = {} if by_moves else {"cycle_time": _("Cycle time, {unit}", unit=entries[0]["time_unit"])}
    if any(entry.get("units") is not None for entry in entries) and (demand or not by_moves):
        headings["units"] = _("Units in the time available")
    if by_moves or any(entry.get("moves") is not None for entry in entries):
        headings["moves"] = _("Moved tasks")
    pitch = (right - left + _GUTTER) / len(headings)
    measures = []
    for index, (field, heading) in enumerate(headings.items()):
        values = [entry.get(field) or 0 for entry in entries]
        figures = max(44, SMALL.widest(f"{number(value)} *" for value in values)) + 8
        largest = max(*values, demand or 0 if field == "units" else 0) or 1
        measures.append(_Measure(field, heading, left + pitch * index, pitch - _GUTTER - figures, largest))
    return measures


def _draw_row(
    canvas: Canvas, entry: Entry, measures: Sequence[_Measure], top: float, demand: int | None, *, chosen: bool
) -> None:
    y, left = top + _ROW / 2, measures[0].left
    with canvas.group("least" if chosen else "headcount", count=entry["station_count"]):
        if chosen:
            colours = LINE_COLOURS[2]
            canvas.rect(MARGIN, top, canvas.width - 2 * MARGIN, _ROW, fill=colours.tint, stroke=colours.edge)
        else:
            canvas.line((MARGIN, top + _ROW), (canvas.width - MARGIN, top + _ROW), stroke=FAINT)
        canvas.text(left - 16, y, str(entry["station_count"]), STRONG if chosen else BODY, anchor="end")
        if entry.get("metrics") is None:
            canvas.text(left, y, _without_plan(entry), SMALL_STRONG, fill=ALARM if entry.get("impossible") else MUTED)
            return
        for measure in measures:
            if (value := entry.get(measure.field)) is not None:
                short = measure.field == "units" and value < (demand or 0)
                fill = OUTLINE if short else LINE_COLOURS[1].solid
                canvas.rect(measure.left, y - 8, measure.x(value) - measure.left, 16, fill=fill)
                text = number(value) + " *" * _is_unproved(entry)
                canvas.text(measure.left + measure.room + 8, y, text, SMALL_STRONG if chosen else SMALL, fill=INK)


def _is_unproved(entry: Entry) -> bool:
    return entry.get("metrics") is not None and not entry.get("optimal")


def _without_plan(entry: Entry) -> str:
    if entry.get("impossible"):
        return _("Impossible")
    return _("Not yet known") if entry["status"] in ("queued", "running") else _("No plan was found")
