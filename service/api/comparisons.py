"""/api/v1/comparisons"""

from typing import Any

from flask import Response, jsonify

from service.api.context import backend, created, idempotency_key, json_body, listing
from service.api.files import BINARY, TEXT, download
from service.api.routing import IDEMPOTENCY_KEY, Resource
from service.examples import car_comparison
from service.operations import comparisons, exports
from service.schemas.answers import ComparisonPageSchema, ComparisonSchema
from service.schemas.queries import PageQuery, StaffingChartQuery, WaitQuery
from service.schemas.requests import JobsComparisonRequestSchema, LayoutsComparisonRequestSchema
from service.translations import translations_for

routes = Resource("comparisons", "Several jobs side by side, each against the first.")


@routes.route(
    "POST",
    "/comparisons",
    202,
    ComparisonSchema,
    body={"oneOf": [LayoutsComparisonRequestSchema, JobsComparisonRequestSchema]},
    errors=[409, 429],
    parameters=[IDEMPOTENCY_KEY],
    example=car_comparison(),
)
def submit_comparison() -> Response:
    """Compare layouts, headcounts, or jobs from the history

    The example is made up.
    """
    return created(comparisons.submit_comparison(backend(), json_body(), idempotency_key()), 202, "comparisons")


@routes.route("GET", "/comparisons", 200, ComparisonPageSchema, query=PageQuery)
def list_comparisons(**query: Any) -> Response:
    """List the comparisons, newest first"""
    return listing(comparisons.list_comparisons(backend(), **query))


@routes.route("GET", "/comparisons/<id:comparison_id>", 200, ComparisonSchema, query=WaitQuery)
def get_comparison(comparison_id: str, wait: float = 0) -> Response:
    """Read a comparison, or wait for its jobs to end"""
    return jsonify(comparisons.get_comparison(backend(), comparison_id, wait))


@routes.route("GET", "/comparisons/<id:comparison_id>/result.xlsx", 200, BINARY, media_type=exports.XLSX, errors=[409])
def get_comparison_xlsx(comparison_id: str) -> Response:
    """Download a comparison as a workbook"""
    return download(exports.comparison_xlsx(backend(), comparison_id))


@routes.route(
    "GET",
    "/comparisons/<id:comparison_id>/chart.svg",
    200,
    TEXT,
    media_type=exports.SVG,
    query=StaffingChartQuery,
    errors=[409],
)
def get_comparison_svg(comparison_id: str, lang: str, demand: int | None = None) -> Response:
    """Draw a comparison of station counts"""
    return download(
        exports.comparison_drawing(backend(), comparison_id, demand=demand, translations=translations_for(lang))
    )
