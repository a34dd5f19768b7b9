"""/api/v1/jobs"""

from typing import Any

from flask import Response, jsonify, request

from service import logs
from service.api.context import backend, created, idempotency_key, json_body, json_text, listing, no_content
from service.api.files import BINARY, TEXT, download
from service.api.routing import IDEMPOTENCY_KEY, Resource
from service.examples import car_models
from service.operations import blames, exports, jobs, results
from service.schemas.answers import BlameSchema, JobPageSchema, JobSchema
from service.schemas.queries import CsvQuery, DrawingQuery, HistoryQuery, LoadChartQuery, WaitQuery
from service.schemas.requests import BlameRequestSchema, JobRequestSchema
from service.schemas.results import ResultSchema, StepsSchema, WeightsSchema
from service.translations import translations_for

routes = Resource("jobs", "Balancing one or two lines in one layout.")


@routes.route(
    "POST",
    "/jobs",
    202,
    JobSchema,
    body=JobRequestSchema,
    errors=[409, 429],
    parameters=[IDEMPOTENCY_KEY],
    example=car_models(),
)
def submit_job() -> Response:
    """Submit a job

    The example is made up.
    """
    job = jobs.submit_job(backend(), json_body(), idempotency_key())
    logs.job_id.set(job["id"])
    return created(job, 202, "jobs")


@routes.route("GET", "/jobs", 200, JobPageSchema, query=HistoryQuery)
def list_jobs(**query: Any) -> Response:
    """Read the history, newest first"""
    return listing(jobs.list_jobs(backend(), **query))


@routes.route("GET", "/jobs/<id:job_id>", 200, JobSchema, query=WaitQuery)
def get_job(job_id: str, wait: float = 0) -> Response:
    """Read a job, or wait for it to end"""
    return jsonify(jobs.get_job(backend(), job_id, wait))


@routes.route("GET", "/jobs/<id:job_id>/result", 200, ResultSchema, errors=[409])
def get_result(job_id: str) -> Response:
    """Read the plan

    Until the job ends, this is the best plan so far, and `final` is false.
    """
    return json_text(results.document_text(backend(), job_id, "result"))


@routes.route("GET", "/jobs/<id:job_id>/result.csv", 200, TEXT, media_type=exports.CSV, query=CsvQuery, errors=[409])
def get_result_csv(job_id: str, decimal_mark: str) -> Response:
    """Download the plan as CSV, a row for each task"""
    return download(exports.result_csv(backend(), job_id, decimal_mark))


@routes.route("GET", "/jobs/<id:job_id>/result.xlsx", 200, BINARY, media_type=exports.XLSX, errors=[409])
def get_result_xlsx(job_id: str) -> Response:
    """Download the plan as a workbook: summary, load chart, stations, tasks and weights"""
    return download(exports.result_xlsx(backend(), job_id))


@routes.route(
    "GET", "/jobs/<id:job_id>/layout.svg", 200, TEXT, media_type=exports.SVG, query=DrawingQuery, errors=[409]
)
def get_layout_svg(job_id: str, lang: str) -> Response:
    """Draw the floor plan"""
    return download(exports.job_drawing(backend(), job_id, "layout", translations=translations_for(lang)))


@routes.route(
    "GET", "/jobs/<id:job_id>/loads.svg", 200, TEXT, media_type=exports.SVG, query=LoadChartQuery, errors=[409]
)
def get_loads_svg(job_id: str, lang: str, colour_by: str | None = None) -> Response:
    """Draw the stations' loads"""
    return download(
        exports.job_drawing(backend(), job_id, "loads", colour_by=colour_by, translations=translations_for(lang))
    )


@routes.route(
    "GET", "/jobs/<id:job_id>/precedence.svg", 200, TEXT, media_type=exports.SVG, query=DrawingQuery, errors=[409]
)
def get_precedence_svg(job_id: str, lang: str) -> Response:
    """Draw the precedence graph"""
    return download(exports.job_drawing(backend(), job_id, "precedence", translations=translations_for(lang)))


@routes.route(
    "GET",
    "/jobs/<id:job_id>/stations/<int:number>/combination.svg",
    200,
    TEXT,
    media_type=exports.SVG,
    query=DrawingQuery,
    errors=[409],
)
def get_combination_svg(job_id: str, number: int, lang: str) -> Response:
    """Draw a station's manual work, walking and machine time along one cycle"""
    return download(exports.station_drawing(backend(), job_id, number, translations=translations_for(lang)))


@routes.route("GET", "/jobs/<id:job_id>/weights", 200, WeightsSchema, errors=[409])
def get_weights(job_id: str) -> Response:
    """Read each task's weight"""
    return json_text(results.document_text(backend(), job_id, "weights"))


@routes.route("GET", "/jobs/<id:job_id>/steps", 200, StepsSchema, errors=[409])
def get_steps(job_id: str) -> Response:
    """Read the steps that the weighted method took

    The list is empty for a search.
    """
    return json_text(results.document_text(backend(), job_id, "steps"))


@routes.route(
    "POST",
    "/jobs/<id:job_id>/blame",
    202,
    JobSchema,
    errors=[409, 413, 415, 429],
    requestBody={"required": False, "content": {"application/json": {"schema": BlameRequestSchema}}},
)
def submit_blame(job_id: str) -> Response:
    """Ask which rules cost a station or make the job impossible

    The answer is a further job, which works that out.
    """
    has_body = request.content_length or request.headers.get("Transfer-Encoding")
    return created(blames.submit_blame(backend(), job_id, json_body() if has_body else None), 202, "jobs")


@routes.route("GET", "/jobs/<id:job_id>/blame", 200, BlameSchema, query=WaitQuery)
def get_blame(job_id: str, wait: float = 0) -> Response:
    """Read which rules are to blame, or wait for that

    The id is that of the job, or of the further one.
    """
    return jsonify(blames.get_blame(backend(), job_id, wait))


@routes.route("POST", "/jobs/<id:job_id>/stop", 200, JobSchema, errors=[409])
def stop_job(job_id: str) -> Response:
    """End the search and keep its best plan

    The job succeeds shortly afterwards: follow it with `wait`.
    """
    return jsonify(jobs.stop_job(backend(), job_id))


@routes.route("POST", "/jobs/<id:job_id>/cancel", 200, JobSchema, errors=[409])
def cancel_job(job_id: str) -> Response:
    """Give a job up"""
    return jsonify(jobs.cancel_job(backend(), job_id))


@routes.route("DELETE", "/jobs/<id:job_id>", 204, None, errors=[409])
def delete_job(job_id: str) -> Response:
    """Delete a job that has ended and is no standard"""
    jobs.delete_job(backend(), job_id)
    return no_content()
