"""The routes. The files travel with the form, so nothing is stored until it is saved, and any process can answer."""

import base64
from typing import NamedTuple

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from balancing.formats import Reading
from balancing.formats.read import Attempt
from service.api.context import backend, body_too_large
from service.operations import products
from service.reading import attempt_file
from service.settings import MIB
from service.store.paging import Document
from service.web import paging, words
from service.web.form.page import balance
from service.web.language import _
from service.web.upload import corrections, names, remarks
from service.web.upload.grid import grid_of

pages = Blueprint("upload", __name__)

_MOST_REMARKS = 100


class _File(NamedTuple):
    name: str
    data: bytes

    def hidden(self, field: str) -> dict[str, str]:
        return {f"{field}_name": self.name, f"{field}_content": base64.b64encode(self.data).decode()}


@pages.get("/products/upload")
@pages.get("/products/<id:product_id>/upload")
def show(product_id: str | None = None) -> str:
    return render_template("upload/start.html", target=_target(product_id), errors=())


@pages.post("/products/upload")
@pages.post("/products/<id:product_id>/upload")
def submit(product_id: str | None = None) -> ResponseReturnValue:
    """With a product's id, the file becomes its next revision."""
    target, (file, second) = _target(product_id), _files()
    if not file:
        return render_template("upload/start.html", target=target, errors=[_("Choose a file.")]), 422
    stated = corrections.stated_by(request.form)
    name = request.form.get("name", target["name"] if target else "")
    options = corrections.as_options(stated | {"name": name.strip()})
    attempt = attempt_file(backend().settings, file.data, options, file.name, second.data if second else None)
    # What is saved is what was seen: after any change, the new reading is shown first.
    is_seen = stated == corrections.seen(request.form) and not any(request.files.values())
    if attempt.reading and request.form.get("action") == "save" and is_seen:
        return _save(attempt.reading, product_id)
    page = _review(attempt, stated, (file, second), target, name)
    is_refused = not all(fault.parameter for fault in attempt.faults)  # A question is no failure, nor is a correction.
    return page, 422 if is_refused and "seen" not in request.form else 200


def _target(product_id: str | None) -> Document | None:
    return products.get_product(backend(), product_id) if product_id else None


def _files() -> tuple[_File | None, _File | None]:
    limit = backend().settings.max_body_mib * MIB
    request.max_content_length = request.max_form_memory_size = limit * 4 // 3 + 2**19  # Room for base64 and the form.
    files = _file("file"), None if request.form.get("action") == "forget" else _file("precedences")
    if sum(len(file.data) for file in files if file) > limit:
        raise body_too_large()
    return files


def _file(field: str) -> _File | None:
    if sent := request.files.get(field):
        return _File(sent.filename or "", sent.read())
    try:
        kept = _File(request.form.get(f"{field}_name", ""), base64.b64decode(request.form.get(f"{field}_content", "")))
    except ValueError:
        raise BadRequest(_("The file did not arrive whole. Upload it again.")) from None
    return kept if any(kept) else None


def _save(reading: Reading, product_id: str | None) -> ResponseReturnValue:
    if product_id:
        saved = products.replace_product(backend(), product_id, products.unsaved_document(reading.product))
    else:
        saved = products.store_product(backend(), reading.product)
        if cycle_time := request.form.get("cycle_time", "").strip():
            return balance(saved["id"], cycle_time)
    address = url_for("product_pages.show", product_id=saved["id"], saved=1, cycle_time=_cycle_time(reading) or None)
    return redirect(address, 303)


def _cycle_time(reading: Reading | None) -> str:
    return words.plain(reading.cycle_time) if reading and reading.cycle_time else ""


def _review(
    attempt: Attempt,
    stated: corrections.Stated,
    files: tuple[_File, _File | None],
    target: Document | None,
    name: str,
) -> str:
    (file, second), reading = files, attempt.reading
    product = products.unsaved_document(reading.product) if reading else None
    grid = grid_of(attempt, str(stated.get("sheet", "")))
    typed, offered = request.form.get("cycle_time", ""), request.form.get("offered_cycle_time", "")
    hidden = corrections.hidden_fields(stated, grid.shown if grid else {}) | {
        "offered_cycle_time": _cycle_time(reading)
    }
    errors = [fault for fault in attempt.faults if not fault.parameter]
    skipped = sorted(attempt.findings.skipped if reading else (), key=lambda each: each.row or 0)
    return render_template(
        "upload/review.html",
        target=target,
        file_name=file.name,
        second=second,
        hidden=hidden | file.hidden("file") | (second.hidden("precedences") if second else {}),
        name=reading.product.name if reading else name,
        cycle_time=_cycle_time(reading) if typed == offered else typed,
        stated=stated,
        values=corrections.field_values(stated),
        found=reading.mapping if reading else grid.shown if grid else {},
        sheets=[sheet.name for sheet in attempt.sheets if sheet.name and sheet.rows],
        grid=grid,
        reading=reading,
        product=product,
        tasks=paging.part(product["tasks"] if product else (), paging.ROWS),
        precedences=remarks.precedences(attempt) if reading else "",
        questions=[remarks.remark(fault) for fault in attempt.faults if fault.parameter],
        error_count=len(errors),
        errors=[remarks.remark(fault) for fault in errors[:_MOST_REMARKS]],
        warnings=[remarks.remark(each) for each in (reading.warning_details[:_MOST_REMARKS] if reading else ())],
        skipped=[remarks.remark(each) for each in skipped[:_MOST_REMARKS]],
        skipped_count=len(skipped),
        labels=names.OPTIONS,
        choices=names.CHOICES,
        roles=names.ROLES,
    )
