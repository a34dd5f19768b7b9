"""Crews: their list, a crew's page, and uploading a skill matrix."""

import base64
from dataclasses import fields

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from balancing.errors import InvalidInput
from balancing.formats import CrewOptions, FileFault
from balancing.messages import message_document
from service.api.context import backend
from service.operations import crews
from service.schemas.queries import PageQuery
from service.store.paging import Document
from service.web import paging
from service.web.language import _

pages = Blueprint("crew_pages", __name__)

_PAGE = PageQuery()
_READING = tuple(option.name for option in fields(CrewOptions))
_FIELDS = ("name", "product_id", *_READING)


@pages.get("/crews")
def index() -> str:
    page = crews.list_crews(backend(), **paging.query(_PAGE))
    return render_template("crew/index.html", crews=page.items, older=paging.older(page))


@pages.get("/crews/<id:crew_id>")
def show(crew_id: str) -> str:
    return render_template("crew/page.html", crew=crews.get_crew(backend(), crew_id))


@pages.post("/crews/upload")
@pages.post("/crews/<id:crew_id>/upload")
def upload(crew_id: str | None = None) -> ResponseReturnValue:
    """The file travels with the form until what was seen is saved. With a crew's id, it replaces that crew."""
    values = {name: request.form.get(name, "").strip() for name in _FIELDS}
    if crew_id and not values["name"]:
        values["name"] = crews.get_crew(backend(), crew_id)["name"]
    file_name, content = _file()
    seen = ascii([values[name] for name in ("product_id", *_READING)])
    crew, faults = None, []
    try:
        crew = _read(content, file_name, values)
    except InvalidInput as error:
        faults = [
            each.to_json() if isinstance(each, FileFault) else message_document(each.detail) for each in error.faults
        ]
    if crew and request.form.get("action") == "save" and request.form.get("seen") == seen:
        document = {name: crew[name] for name in ("name", "skills_by", "time_unit", "operators")}
        saved = crews.replace_crew(backend(), crew_id, document) if crew_id else crews.create_crew(backend(), document)
        return redirect(url_for(".show", crew_id=saved["id"]), 303)
    page = render_template(
        "crew/review.html",
        crew=crew,
        faults=faults,
        values=values,
        hidden={"file_name": file_name, "content": base64.b64encode(content).decode(), "seen": seen},
        products=paging.product_choices(values["product_id"]),
    )
    return page, 422 if faults else 200


@pages.post("/crews/<id:crew_id>/delete")
def delete(crew_id: str) -> ResponseReturnValue:
    crews.delete_crew(backend(), crew_id)
    return redirect(url_for(".index"), 303)


def _file() -> tuple[str, bytes]:
    if sent := request.files.get("file"):
        return sent.filename or "", sent.read()
    try:
        return request.form.get("file_name", ""), base64.b64decode(request.form.get("content", ""))
    except ValueError:
        raise BadRequest(_("The file did not arrive whole. Upload it again.")) from None


def _read(content: bytes, file_name: str, values: dict[str, str]) -> Document:
    return crews.import_crew(
        backend(),
        content,
        CrewOptions(**{name: values[name] or None for name in _READING}),
        file_name=file_name,
        name=values["name"] or None,
        product_id=values["product_id"] or None,
        dry_run=True,
    )
