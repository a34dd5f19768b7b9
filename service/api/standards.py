"""/api/v1/products/{id}/standard"""

from flask import Response, jsonify

from service.api.context import backend, json_body, no_content
from service.api.routing import Resource
from service.operations import standards
from service.schemas.answers import StandardSchema
from service.schemas.requests import StandardRequestSchema
from service.schemas.results import EvaluationSchema

routes = Resource("standards", "For a product, the plan that the floor runs.")


@routes.route(
    "PUT", "/products/<id:product_id>/standard", 200, StandardSchema, body=StandardRequestSchema, errors=[409]
)
def set_standard(product_id: str) -> Response:
    """Make a job's plan the product's standard

    That job cannot be deleted while it is the standard.
    """
    return jsonify(standards.set_standard(backend(), product_id, json_body()))


@routes.route("GET", "/products/<id:product_id>/standard", 200, StandardSchema)
def get_standard(product_id: str) -> Response:
    """Read which job is the standard, and whether it is outdated"""
    return jsonify(standards.get_standard(backend(), product_id))


@routes.route("GET", "/products/<id:product_id>/standard/evaluation", 200, EvaluationSchema)
def evaluate_standard(product_id: str) -> Response:
    """Judge the standard by the latest times"""
    return jsonify(standards.evaluate_standard(backend(), product_id))


@routes.route("DELETE", "/products/<id:product_id>/standard", 204, None)
def delete_standard(product_id: str) -> Response:
    """Leave the product without a standard

    The job stays.
    """
    standards.delete_standard(backend(), product_id)
    return no_content()
