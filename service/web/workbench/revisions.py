"""The page that shows how two revisions of a product differ."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from flask import render_template, request

from service.api.context import backend
from service.operations import products
from service.operations.differences import product_differences
from service.schemas.loading import load
from service.schemas.queries import RevisionQuery
from service.store.paging import Document
from service.web import paging, words
from service.web.language import _
from service.web.workbench.cells import ROLES, text_of

_REVISION = RevisionQuery()
_MOST_CHOICES = 200


class Difference(NamedTuple):
    task: str  # Blank for the whole product.
    name: str
    what: str
    before: str
    after: str


def differences(product_id: str) -> str:
    new = products.get_product(backend(), product_id, _revision("new"))
    old = products.get_product(backend(), product_id, _revision("old") or max(1, new["revision"] - 1))
    found = product_differences(backend(), product_id, old["revision"], new["revision"])
    listed = products.list_revisions(backend(), product_id, _MOST_CHOICES).items
    choices = {each["revision"]: each for each in (*listed, new, old)}
    return render_template(
        "workbench/differences.html",
        old=old,
        new=new,
        choices=[choices[revision] for revision in sorted(choices, reverse=True)],
        reordered=found["reordered"],
        part=paging.part(list(_rows(found)), paging.ROWS, paging.page_number()),
    )


def field_title(field: str, key: str | None = None) -> str:
    """Of a field of a product or a task. `key` names a model or an attribute."""
    if field == "times" and key:
        return _("Time on %(model)s", model=key)
    if field == "models":
        return _("Share of %(model)s", model=key) if key else _("Models")
    return key or (_("Time unit") if field == "time_unit" else ROLES.get(field, field))


def _revision(name: str) -> int | None:
    given = request.args.get(name)
    return int(load(_REVISION, {"revision": given}, backend().settings)["revision"]) if given else None


def _rows(found: Document) -> Iterator[Difference]:
    for change in found["changes"]:
        yield Difference("", "", field_title(change["field"]), _shown(change["from"]), _shown(change["to"]))
    for task in found["changed"]:
        for change in task["changes"]:
            what = field_title(change["field"], change["key"])
            yield Difference(task["id"], task["name"], what, _shown(change["from"]), _shown(change["to"]))
    for task in found["added"]:
        yield Difference(task["id"], task["name"], _("Added, with the time"), "", text_of(task["time"]))
    for task in found["removed"]:
        yield Difference(task["id"], task["name"], _("Removed, with the time"), text_of(task["time"]), "")


def _shown(value: Any) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return ", ".join(f"{model['name']} ({words.number(model['share'])})" for model in value)
    return text_of(value)
