"""The list of products, and a product's page."""

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from balancing.layout import layouts_for
from service.api.context import backend
from service.operations import jobs, products, standards
from service.schemas.queries import PageQuery, RevisionQuery
from service.web import paging

pages = Blueprint("product_pages", __name__)

_PAGE, _REVISION = PageQuery(), RevisionQuery()


@pages.get("/products")
def index() -> str:
    page = products.list_products(backend(), **paging.query(_PAGE))
    return render_template("product/index.html", products=page.items, older=paging.older(page))


@pages.get("/products/<id:product_id>")
def show(product_id: str) -> str:
    latest = product = products.get_product(backend(), product_id)
    if (revision := paging.query(_REVISION).get("revision", latest["revision"])) != latest["revision"]:
        product = products.get_product(backend(), product_id, revision)
    tasks = paging.part(product["tasks"], paging.ROWS, paging.page_number())
    standard = standards.find_standard(backend(), product_id)
    return render_template(
        "product/page.html",
        product=product,
        tasks=tasks,
        latest=latest["revision"],
        standard=standard and standard | {"job": jobs.get_job(backend(), standard["job_id"])},
        layouts=layouts_for(1),
    )


@pages.post("/products/<id:product_id>/delete")
def delete(product_id: str) -> ResponseReturnValue:
    products.delete_product(backend(), product_id)
    return redirect(url_for(".index"), 303)
