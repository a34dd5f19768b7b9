"""A product's standard: the plan that the floor runs."""

from flask import Blueprint, redirect, url_for
from flask.typing import ResponseReturnValue

from service.api.context import backend
from service.operations import evaluations, jobs, resubmitting, standards
from service.web import evaluation

pages = Blueprint("standard_pages", __name__)


@pages.post("/jobs/<id:job_id>/standard")
def adopt(job_id: str) -> ResponseReturnValue:
    for product_id in {line["product_id"] for line in jobs.get_job(backend(), job_id)["lines"]}:
        standards.set_standard(backend(), product_id, {"job_id": job_id})
    return redirect(url_for("job_pages.show", job_id=job_id), 303)


@pages.get("/products/<id:product_id>/standard")
def judge(product_id: str) -> str:
    """Against the latest revisions."""
    standard = standards.get_standard(backend(), product_id)
    job = jobs.get_job(backend(), standard["job_id"])
    document = resubmitting.job_request(backend(), job["id"], latest=True)
    judged = evaluations.judge(backend(), document | {"plan": {"job_id": job["id"]}})
    return evaluation.page("product/standard.html", judged, standard=standard, job=job)


@pages.post("/products/<id:product_id>/standard/delete")
def drop(product_id: str) -> ResponseReturnValue:
    standards.delete_standard(backend(), product_id)
    return redirect(url_for("product_pages.show", product_id=product_id), 303)
