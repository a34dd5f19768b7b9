"""The home page: the history of jobs."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from balancing.errors import InvalidInput
from balancing.formats import MAX_NAME_LENGTH
from service.api.context import backend
from service.examples import car_comparison
from service.operations import comparisons, jobs, standards
from service.operations.errors import NotFound
from service.operations.ranking import is_impossible
from service.schemas.queries import HistoryQuery
from service.schemas.requests import MAX_COMPARED
from service.web import paging, words
from service.web.language import _
from service.web.messages import listed

pages = Blueprint("history", __name__)

_QUERY = HistoryQuery()
_FILTERS = ("status", "layout", "product_id", "from", "to")


@pages.get("/")
def show() -> str:
    return _history([])


@pages.post("/")
def compare() -> ResponseReturnValue:
    """The history lists the newest first, and the oldest job is the one that the others are measured against."""
    ticked = list(filter(paging.is_id, reversed(request.form.getlist("job"))))
    if not 2 <= len(ticked) <= MAX_COMPARED:
        return _history([_("Tick from 2 to %(most)s jobs to compare them.", most=MAX_COMPARED)]), 422
    try:
        names = dict.fromkeys(words.job_name(jobs.get_job(backend(), job_id)) for job_id in ticked)
        name = listed(list(names)) if len(names) <= 3 else ""
        comparison = comparisons.submit_comparison(backend(), {"name": name[:MAX_NAME_LENGTH], "job_ids": ticked})
    except NotFound:
        return _history([_("One of the ticked jobs has been deleted.")]), 422
    except InvalidInput as error:
        return _history([fault.detail for fault in error.faults]), 422
    return redirect(url_for("comparison_pages.show", comparison_id=comparison["id"]), 303)


@pages.post("/example")
def run_example() -> ResponseReturnValue:
    comparison = comparisons.submit_comparison(backend(), car_comparison() | {"prefer": "simple_floor"})
    return redirect(url_for("comparison_pages.show", comparison_id=comparison["id"]), 303)


def _history(messages: list[str]) -> str:
    filters = {name: request.args.get(name, "") for name in _FILTERS}
    after = filters["from"] and f"{filters['from']}T00:00:00Z"
    before = filters["to"] and f"{filters['to']}T23:59:59.999999Z"
    page = jobs.list_jobs(backend(), **paging.query(_QUERY, created_after=after, created_before=before))
    product_ids = {line["product_id"] for job in page.items for line in job["lines"]}
    found = (standards.find_standard(backend(), product_id) for product_id in product_ids)
    return render_template(
        "history.html",
        is_impossible=is_impossible,
        jobs=page.items,
        standards={standard["job_id"] for standard in found if standard},
        older=paging.older(page),
        filters=filters,
        filtered=any(filters.values()),
        products=paging.product_choices(filters["product_id"]),
        ticked=request.form.getlist("job"),
        messages=messages,
    )
