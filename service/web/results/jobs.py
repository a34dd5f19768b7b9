"""A job's page, its long tables and its work sheets, and what can be done from there."""

import json
from collections.abc import Sequence
from typing import Any

from flask import Blueprint, Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import NotFound

from balancing.drawing import floor_overview, load_chart
from balancing.plan import Plan
from balancing.problem import MAX_STATIONS
from service.api.context import backend
from service.api.files import download
from service.operations import blames, evaluations, health, jobs, results, standards
from service.operations.exports import SVG, Export
from service.store.paging import Document
from service.store.tables import ENDED
from service.web import paging
from service.web.language import _, translations
from service.web.outdated import is_outdated
from service.web.results.sheets import Sheets

pages = Blueprint("job_pages", __name__)

PROGRESS_SECONDS = 1
_TABLES = ("stations", "moves", "weights", "steps")


@pages.get("/jobs/<id:job_id>")
def show(job_id: str) -> ResponseReturnValue:
    job = jobs.get_job(backend(), job_id)
    if job["blame_of"]:
        return _back(job["blame_of"], _anchor="blame")
    blame = blames.find_blame(backend(), job_id) if job["rules"] else None
    no_worker = lacks_worker(job) or bool(blame and lacks_worker(blame))
    context = {"job": job, "blame": blame, "no_worker": no_worker, "most_stations": MAX_STATIONS}
    if job["status"] != "succeeded":
        return render_template("job/unfinished.html", problem=results.job_problem(backend(), job_id), **context)
    solution = results.job_solution(backend(), job_id)
    tasks = solution.problem.tasks.values()
    attributes = list(dict.fromkeys(name for task in tasks for name in task.attributes))
    wanted = request.args.get("colour_by", next(iter(solution.problem.rules.kinds), None))
    return render_template(
        "job/result.html",
        problem=solution.problem,
        plan=solution.plan,
        result=solution.result,
        before=evaluations.before(backend(), job_id),
        tables={name: paging.part(_rows(job_id, solution.plan, name), paging.PREVIEW) for name in _TABLES},
        sheets=Sheets(solution.plan),
        tasks_changed=is_outdated(job),
        attributes=attributes,
        colour_by=wanted if wanted in attributes else None,
        standards=[standards.get_standard(backend(), id) for id in standards.standard_of(backend(), job_id)],
        **context,
    )


@pages.get("/jobs/<id:job_id>/progress")
def progress(job_id: str) -> ResponseReturnValue:
    """The part of the page that changes while the job runs; 204 once the whole page has changed."""
    job = jobs.get_job(backend(), job_id, PROGRESS_SECONDS)
    if job["status"] in ENDED:
        return "", 204
    template = "job/blame_progress.html" if job["blame_of"] else "job/progress.html"
    return render_template(template, job=job, no_worker=lacks_worker(job))


@pages.get(f"/jobs/<id:job_id>/<any({', '.join(_TABLES)}):name>")
def table(job_id: str, name: str) -> str:
    job, plan = jobs.get_job(backend(), job_id), results.job_solution(backend(), job_id).plan
    part = paging.part(_rows(job_id, plan, name), paging.ROWS, paging.page_number())
    return render_template("job/table.html", job=job, plan=plan, name=name, part=part)


@pages.get("/jobs/<id:job_id>/sheets")
def sheets(job_id: str) -> str:
    job, solution = jobs.get_job(backend(), job_id), results.job_solution(backend(), job_id)
    sheets = Sheets(solution.plan)
    runs = paging.part(sheets.runs, 1, paging.page_number())
    return render_template(
        "job/sheets.html", job=job, result=solution.result, sheets=sheets, runs=runs, tasks_changed=is_outdated(job)
    )


@pages.get("/jobs/<id:job_id>/before.svg")
def before(job_id: str) -> Response:
    """The load chart of the job's baseline, under the job's own times."""
    judged = evaluations.before(backend(), job_id)
    if not judged or not judged.plan:
        raise NotFound(_("This job has no baseline."))
    return download(Export(load_chart(judged.plan, translations=translations()).encode(), SVG, "before.svg"))


@pages.get("/jobs/<id:job_id>/overview.svg")
def overview(job_id: str) -> Response:
    drawing = floor_overview(results.job_solution(backend(), job_id).plan, translations=translations())
    return download(Export(drawing.encode(), SVG, "overview.svg"))


@pages.post("/jobs/<id:job_id>/blame")
def blame(job_id: str) -> ResponseReturnValue:
    blames.submit_blame(backend(), job_id)
    return _back(job_id, _anchor="blame")


@pages.post("/jobs/<id:job_id>/stop")
def stop(job_id: str) -> ResponseReturnValue:
    jobs.stop_job(backend(), job_id)
    jobs.get_job(backend(), job_id, PROGRESS_SECONDS)
    return _back(job_id)


@pages.post("/jobs/<id:job_id>/cancel")
def cancel(job_id: str) -> ResponseReturnValue:
    jobs.cancel_job(backend(), job_id)
    return _back(job_id)


@pages.post("/jobs/<id:job_id>/delete")
def delete(job_id: str) -> ResponseReturnValue:
    jobs.delete_job(backend(), job_id)
    return redirect(url_for("history.show"), 303)


def lacks_worker(job: Document) -> bool:
    return job["status"] == "queued" and not health.readiness(backend())["worker"]


def _back(job_id: str, **query: Any) -> ResponseReturnValue:
    return redirect(url_for(".show", job_id=job_id, **query), 303)


def _rows(job_id: str, plan: Plan, name: str) -> Sequence[Any]:
    if name in ("stations", "moves"):
        return plan.in_flow_order if name == "stations" else plan.moves
    text = results.document_text(backend(), job_id, "weights" if name == "weights" else "steps")
    return list(json.loads(text)["items"])
