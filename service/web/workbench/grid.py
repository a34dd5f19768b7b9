"""The task grid: its page, and what its script asks."""

from flask import render_template, request, url_for

from service.api.context import backend
from service.operations import jobs, products
from service.operations.errors import Stale
from service.reading import read_limits
from service.schemas.products import product_document
from service.store.paging import Document
from service.web import words
from service.web.language import _, ngettext
from service.web.messages import sentence
from service.web.workbench import bodies
from service.web.workbench.answers import answering, sent
from service.web.workbench.cells import ROLES, CellFault, GridReading, grid_of, text_of
from service.web.workbench.merging import Clash, merged
from service.web.workbench.pasting import pasted
from service.web.workbench.revisions import field_title

_GRID, _READ, _SAVE = bodies.GridBody(), bodies.ReadBody(), bodies.SaveBody()
_MOST_LISTED = 200


def new_product() -> str:
    return _page({"id": None, "name": "", "time_unit": "s", "tasks": []})


def edit_product(product_id: str) -> str:
    """With `?job_id=`, saving leads back to that job's plan in the editor."""
    job_id = request.args.get("job_id")
    return _page(products.get_product(backend(), product_id), jobs.get_job(backend(), job_id)["id"] if job_id else None)


def _page(product: Document, job_id: str | None = None) -> str:
    grid = grid_of(product)
    actions = ("check", "read", "save")
    start = {
        "key": f"grid:{product['id']}",
        "addresses": {action: url_for(f".{action}", product_id=product["id"], job_id=job_id) for action in actions},
        "grid": grid,
        "findings": _findings(grid, GridReading(backend(), grid, product)),
    }
    return render_template("workbench/grid.html", product=product, job_id=job_id, start=start, roles=dict(ROLES))


@answering
def check() -> Document:
    grid = sent(_GRID)["grid"]
    return _findings(grid, GridReading(backend(), grid, _base(grid)))


@answering
def read() -> Document:
    body = sent(_READ)
    grid, (product, said) = body["grid"], pasted(body["text"], read_limits(backend().settings))
    if product is None:
        return {"refused": said}
    kept = {"name": grid["name"] or product["name"], "revision": grid["revision"]}
    return {"grid": grid_of(product | kept), "said": said}


@answering
def save() -> Document:
    body = sent(_SAVE)
    grid, base = body["grid"], _base(body["grid"])
    reading = GridReading(backend(), grid, base)
    if reading.product is None:
        return _findings(grid, reading, saving=True)
    mine = product_document(reading.product)
    if base is None:
        product_id = products.store_product(backend(), reading.product)["id"]
    else:
        product_id = base["id"]
        try:
            if grid_of(mine) != grid_of(base) | {"revision": None}:
                products.replace_product(backend(), product_id, mine, expected=[base["revision"]])
        except Stale:
            return _with_theirs(base, mine)
    if body["then"] == "balance":
        return {"address": url_for("new_job.show", product_1=product_id)}
    if job_id := request.args.get("job_id"):
        return {"address": url_for(".edit_plan", job_id=job_id, latest=1)}
    return {"address": url_for("product_pages.show", product_id=product_id, saved=1)}


def _base(grid: Document) -> Document | None:
    product_id = request.args.get("product_id")
    return products.get_product(backend(), product_id, grid["revision"]) if product_id else None


def _findings(grid: Document, reading: GridReading, *, saving: bool = False) -> Document:
    """An empty grid is at fault only when it is saved."""
    faults = reading.faults if reading.rows or saving else []
    summary, means = ngettext("%(num)s task", "%(num)s tasks", len(reading.rows)), {}
    if product := reading.product:
        total = words.about(float(sum(task.time for task in product.tasks)), product.time_unit)
        summary = _("%(tasks)s, %(time)s in all", tasks=summary, time=total)
        rows = zip(reading.rows, product.tasks, strict=True)
        means = {row: words.rounded(float(task.time)) for row, task in rows if task.times}
    elif faults:
        summary = ngettext("%(num)s thing to correct", "%(num)s things to correct", len(faults))
    return {"faults": [_fault(grid, fault) for fault in faults[:_MOST_LISTED]], "means": means, "summary": summary}


def _fault(grid: Document, fault: CellFault) -> Document:
    place = ""
    if fault.column is not None:
        column = grid["columns"][fault.column]
        title = column["name"] or ROLES[column["role"]]
        if isinstance(fault.row, int):
            place = _("Row %(row)s, %(column)s:", row=fault.row + 1, column=title)
        else:
            place = _("Column %(number)s, %(column)s:", number=fault.column + 1, column=title)
    return {"row": fault.row, "column": fault.column, "place": place, "detail": sentence(fault.detail)}


def _with_theirs(base: Document, mine: Document) -> Document:
    """Nothing is saved. The grid becomes the latest revision with this user's changes, to be looked at first."""
    theirs = products.get_product(backend(), base["id"])
    both, clashes = merged(base, mine, theirs)
    said = _(
        "Not saved yet: someone saved revision %(revision)s while you were editing. "
        "Their changes are now in the grid, together with yours. Check it, and save again.",
        revision=theirs["revision"],
    )
    return {
        "grid": grid_of(both | {"revision": theirs["revision"]}),
        "said": [said],
        "clashes": list(map(_clash, clashes[:_MOST_LISTED])),
        "address": url_for(".differences", product_id=base["id"], old=base["revision"], new=theirs["revision"]),
    }


def _clash(clash: Clash) -> str:
    match clash.path:
        case ("tasks", task):
            return _("You both changed task %(task)s. The grid has it as you left it.", task=task)
        case ("tasks", task, field, *key):
            what = _("Task %(task)s, %(field)s", task=task, field=field_title(field, *key))
        case path:
            what = field_title(*path)
    mine, theirs = text_of(clash.mine), text_of(clash.theirs)
    return _("%(what)s: they saved “%(theirs)s”. The grid has your “%(mine)s”.", what=what, theirs=theirs, mine=mine)
