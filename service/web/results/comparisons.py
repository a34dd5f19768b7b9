"""The list of comparisons, and a comparison's page."""

from contextlib import suppress

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from service.api.context import backend
from service.operations import comparisons, jobs
from service.operations.errors import Conflict
from service.operations.ranking import equally_good, recommended
from service.schemas.queries import PageQuery
from service.store.paging import Document
from service.store.tables import ENDED
from service.web import paging, words
from service.web.results import verdicts
from service.web.results.jobs import PROGRESS_SECONDS, lacks_worker

pages = Blueprint("comparison_pages", __name__)

_PAGE = PageQuery()
_MOST_DRAWN = 8


@pages.get("/comparisons")
def index() -> str:
    page = comparisons.list_comparisons(backend(), **paging.query(_PAGE))
    listed = [each | {"best": recommended(each)} for each in page.items]
    return render_template("comparison/index.html", comparisons=listed, older=paging.older(page))


@pages.get("/comparisons/<id:comparison_id>")
def show(comparison_id: str) -> str:
    comparison = comparisons.get_comparison(backend(), comparison_id)
    return _render(f"comparison/{'staffing' if comparison['kind'] == 'station_counts' else 'sides'}.html", comparison)


@pages.get("/comparisons/<id:comparison_id>/progress")
def progress(comparison_id: str) -> ResponseReturnValue:
    """As for a job."""
    comparison = comparisons.get_comparison(backend(), comparison_id, PROGRESS_SECONDS)
    return ("", 204) if comparison["status"] in ENDED else _render("comparison/progress.html", comparison)


@pages.post("/comparisons/<id:comparison_id>/<any(stop, cancel):action>")
def end(comparison_id: str, action: str) -> ResponseReturnValue:
    for entry in comparisons.get_comparison(backend(), comparison_id)["entries"]:
        with suppress(Conflict):  # It has ended by itself.
            (jobs.stop_job if action == "stop" else jobs.cancel_job)(backend(), entry["job_id"])
    comparisons.get_comparison(backend(), comparison_id, PROGRESS_SECONDS)
    return redirect(url_for(".show", comparison_id=comparison_id), 303)


def _render(template: str, comparison: Document) -> str:
    entries = [entry | {"job": jobs.get_job(backend(), entry["job_id"])} for entry in comparison["entries"]]
    headings = verdicts.headings([entry["job"] for entry in entries])
    for entry, heading, title in zip(entries, headings, verdicts.titles(headings), strict=True):
        entry |= {"heading": heading, "title": title}
    leading = equally_good(comparison | {"entries": entries})
    return render_template(
        template,
        comparison=comparison,
        entries=entries,
        ended=comparison["status"] in ENDED,
        best=next(iter(leading), None),
        tied=leading[1:],
        trade_off=verdicts.trade_off,
        settings=_form_settings(comparison),
        most_drawn=_MOST_DRAWN,
        no_worker=lacks_worker(comparison),
    )


def _form_settings(comparison: Document) -> Document:
    """What the job form needs besides the settings of the first job, to ask for this comparison again."""
    entries = comparison["entries"]
    if comparison["kind"] != "station_counts":
        return {"layouts": [entry["layout"] for entry in entries]}
    counts = ", ".join(str(entry["station_count"]) for entry in entries)
    if comparison["goal"] == "moves":
        return {"held_count": counts}
    shift = comparison["available_time"] and words.span(comparison["available_time"], entries[0]["time_unit"])
    return {"goal": "staffing", "station_counts": counts, "units": comparison["required_units"], "shift": shift}
