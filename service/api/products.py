"""/api/v1/products"""

from typing import Any

from flask import Response, jsonify

from balancing.formats import ReadOptions
from service.api.context import backend, created, json_body, listing, no_content
from service.api.files import BINARY, TEXT, download, upload, uploaded_files
from service.api.revisions import IF_MATCH, expected_revisions, tagged
from service.api.routing import Resource
from service.examples import car_models
from service.operations import differences, exports, imports, products
from service.schemas.answers import DifferencesSchema, ProductPageSchema, ProductSchema
from service.schemas.imports import DryRunSchema, ImportedProductSchema, ImportQuery
from service.schemas.products import ProductInputSchema
from service.schemas.queries import DifferencesQuery, PageQuery, RevisionQuery

routes = Resource("products", "Tasks, their times and their precedences.")

_EXAMPLE = car_models()["lines"][0]["product"]


@routes.route("POST", "/products", 201, ProductSchema, body=ProductInputSchema, example=_EXAMPLE)
def create_product() -> Response:
    """Store a product

    The example is made up.
    """
    product = products.create_product(backend(), json_body())
    return tagged(product, created(product, 201, "products"))


@routes.route(
    "POST",
    "/products/import",
    201,
    ImportedProductSchema,
    query=ImportQuery,
    errors=[413],
    requestBody=upload(
        "CSV, TSV, xlsx, xls, ods, JSON, .alb or .IN2. `precedences` is a second file, of pairs, lists, a matrix "
        "or Graphviz DOT.",
        "precedences",
    ),
    responses={200: {"description": "A dry run.", "content": {"application/json": {"schema": DryRunSchema}}}},
)
def import_product(dry_run: bool, **options: Any) -> Response:
    """Store a product from a file

    Most files need no parameter. Where one is ambiguous, the 422 names the parameter that settles it.
    """
    files = uploaded_files("precedences")
    data, file_name = files["file"]
    second = files["precedences"][0] if "precedences" in files else None
    product = imports.import_product(
        backend(), data, ReadOptions(**options), file_name=file_name, precedences=second, dry_run=dry_run
    )
    return jsonify(product) if dry_run else created(product, 201, "products")


@routes.route("GET", "/products", 200, ProductPageSchema, query=PageQuery)
def list_products(**query: Any) -> Response:
    """List the products, newest first and without their tasks"""
    return listing(products.list_products(backend(), **query))


@routes.route("GET", "/products/<id:product_id>", 200, ProductSchema, query=RevisionQuery)
def get_product(product_id: str, revision: int | None = None) -> Response:
    """Read a product

    The header `ETag` names its revision.
    """
    return tagged(products.get_product(backend(), product_id, revision))


@routes.route("GET", "/products/<id:product_id>/revisions", 200, ProductPageSchema, query=PageQuery)
def list_revisions(product_id: str, **query: Any) -> Response:
    """List a product's revisions, newest first and without their tasks"""
    return listing(products.list_revisions(backend(), product_id, **query))


@routes.route("GET", "/products/<id:product_id>/differences", 200, DifferencesSchema, query=DifferencesQuery)
def get_differences(product_id: str, **revisions: int) -> Response:
    """Read how two revisions differ"""
    return jsonify(differences.product_differences(backend(), product_id, **revisions))


@routes.route("GET", "/products/<id:product_id>/tasks.csv", 200, TEXT, media_type=exports.CSV, query=RevisionQuery)
def get_product_csv(product_id: str, revision: int | None = None) -> Response:
    """Download a product as CSV that imports back unchanged"""
    return download(exports.product_csv(backend(), product_id, revision))


@routes.route("GET", "/products/<id:product_id>/tasks.xlsx", 200, BINARY, media_type=exports.XLSX, query=RevisionQuery)
def get_product_xlsx(product_id: str, revision: int | None = None) -> Response:
    """Download a product as a workbook that imports back unchanged"""
    return download(exports.product_xlsx(backend(), product_id, revision))


@routes.route(
    "PUT",
    "/products/<id:product_id>",
    200,
    ProductSchema,
    body=ProductInputSchema,
    errors=[412],
    parameters=[IF_MATCH],
    example=_EXAMPLE,
)
def replace_product(product_id: str) -> Response:
    """Make a new revision of a product

    Jobs keep the revision that they were sent with.
    """
    return tagged(products.replace_product(backend(), product_id, json_body(), expected_revisions()))


@routes.route("DELETE", "/products/<id:product_id>", 204, None, errors=[409, 412], parameters=[IF_MATCH])
def delete_product(product_id: str) -> Response:
    """Delete a product

    Its jobs and their results stay as they are.
    """
    products.delete_product(backend(), product_id, expected_revisions())
    return no_content()
