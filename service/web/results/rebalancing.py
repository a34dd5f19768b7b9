"""Jobs that one click makes from an earlier one, on the latest revisions: its plan mended, or for those present."""

from contextlib import suppress

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from balancing.errors import InvalidInput
from service.api.context import backend
from service.operations import crews, jobs, resubmitting
from service.operations.errors import NotFound
from service.store.paging import Document
from service.web import words
from service.web.form import page as form_page
from service.web.form import reading
from service.web.form.job_form import JobForm

pages = Blueprint("rebalancing", __name__)


@pages.post("/jobs/<id:job_id>/mend")
def mend(job_id: str) -> ResponseReturnValue:
    """With the fewest moves at the plan's headcount."""
    job = jobs.get_job(backend(), job_id)
    held = job["metrics"]["stations"] if job["metrics"] and words.goal(job) != "cycle_time" else None
    return _submit(job, _request_after(job), held)


@pages.post("/jobs/<id:job_id>/crew")
def with_those_present(job_id: str) -> ResponseReturnValue:
    """People and tasks stay where they are as far as that costs nothing. A stored crew is taken as it is today."""
    job, present = jobs.get_job(backend(), job_id), set(request.form.getlist("present"))
    document = _request_after(job)
    absent = [name for name in request.form.getlist("listed") if name not in present]
    if job["crew_id"]:
        with suppress(NotFound):
            names = {operator["name"] for operator in crews.get_crew(backend(), job["crew_id"])["operators"]}
            absent = [name for name in absent if name in names]
            document |= {"crew": None, "crew_id": job["crew_id"]}
    return _submit(job, document | {"absent": absent}, None)


def _request_after(job: Document) -> Document:
    """The job's plan is the baseline, if it has one. Pins held for the change that led to it, and are left out."""
    document = resubmitting.job_request(backend(), job["id"], latest=True)
    if job["metrics"]:
        document["baseline"] = {"job_id": job["id"], "match": "station"}
        document.get("rules", {}).pop("pinned", None)
    return document


def _submit(job: Document, document: Document, held: int | None) -> ResponseReturnValue:
    """`held` is the headcount to hold at the job's cycle time. Where the request is refused, the job form says why."""
    if words.goal(job) != "cycle_time":
        document = document | {"station_count": held}
    try:
        given = {name: value for name, value in document.items() if value is not None}
        return redirect(url_for("job_pages.show", job_id=jobs.submit_job(backend(), given)["id"]), 303)
    except InvalidInput as error:
        form = JobForm.after(job) if job["metrics"] else JobForm.like(job)
        form.values |= {"held_count": str(held or "")} | ({"baseline": job["id"]} if job["metrics"] else {})
        form.absent = document.get("absent") or []
        reading.refuse(form, error.faults)
        return form_page.render(form), 422
