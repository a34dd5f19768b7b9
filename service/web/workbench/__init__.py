"""The plan editor, the task grid, and the differences between a product's revisions.

Their scripts, in static/workbench, only move tasks and texts about. What a plan or a cell means is decided here.
"""

from flask import Blueprint

from service.web.workbench import editor, grid, revisions

pages = Blueprint("workbench", __name__)

pages.get("/jobs/<id:job_id>/edit")(editor.edit_plan)
pages.post("/jobs/<id:job_id>/edit/judge")(editor.judge)
pages.post("/jobs/<id:job_id>/edit/places")(editor.places)
pages.post("/jobs/<id:job_id>/edit/mend")(editor.mend)
pages.post("/jobs/<id:job_id>/edit/keep")(editor.keep)

pages.get("/products/new")(grid.new_product)
pages.get("/products/<id:product_id>/edit")(grid.edit_product)
pages.post("/products/grid/check")(grid.check)
pages.post("/products/grid/read")(grid.read)
pages.post("/products/grid/save")(grid.save)

pages.get("/products/<id:product_id>/differences")(revisions.differences)
