"""The plan editor, the task grid, and the differences between a product's revisions."""

from flask import Blueprint

pages = Blueprint("workbench", __name__)

for _name, _rule in {
    "edit_plan": "/jobs/<id:job_id>/edit",
    "new_product": "/products/new",
    "edit_product": "/products/<id:product_id>/edit",
    "differences": "/products/<id:product_id>/differences",
}.items():
    pages.add_url_rule(_rule, _name, build_only=True)
