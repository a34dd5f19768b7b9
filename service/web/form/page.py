"""The form that starts a job or a comparison, or judges the stations as they stand."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from balancing.errors import InvalidInput
from balancing.formats import MAX_NAME_LENGTH
from service.api.context import backend
from service.operations import comparisons, crews, evaluations, jobs
from service.operations.errors import QueueFull
from service.store.paging import Document
from service.web import evaluation, paging, words
from service.web.form import reading
from service.web.form.job_form import DEFAULTS, LABELS, JobForm
from service.web.messages import sentence

pages = Blueprint("new_job", __name__)


@pages.get("/new")
def show() -> str:
    """The query may fill in any field. A product that has a standard starts from its settings."""
    form = JobForm().filled(request.args)
    if not form.values["product_1"] and len(only := paging.product_choices()) == 1:
        form = JobForm(form.values | {"product_1": only[0]["id"]}).filled(request.args)
    if not (standard := form.offer.standard) or "afresh" in request.args:
        return render(form)
    like = JobForm.after(jobs.get_job(backend(), standard["job_id"]))
    query = request.args.copy()
    query.poplist("product_1")  # The standard may have it on its second line.
    return render(like.filled(query), from_standard=True)


@pages.get("/jobs/<id:job_id>/again")
def again(job_id: str) -> str:
    return render(JobForm.like(jobs.get_job(backend(), job_id)).filled(request.args))


@pages.post("/new")
def submit() -> ResponseReturnValue:
    form, action = JobForm(layouts=[]).filled(request.form), request.form.get("action")
    if action == "rebalance":  # Back from an evaluation.
        form.values["baseline"] = "current"
    return render(form) if action in ("edit", "rebalance") else _carry_out(form, action)


def balance(product_id: str, cycle_time: str) -> ResponseReturnValue:
    """Compares the layouts of one line, with every other setting as by default. The cycle time is as it was typed."""
    return _carry_out(JobForm(DEFAULTS | {"product_1": product_id, "cycle_time": cycle_time}), "balance")


def _carry_out(form: JobForm, action: str | None) -> ResponseReturnValue:
    document, layouts = reading.request_of(form), reading.layouts_of(form)
    try:
        if not form.errors and action in ("evaluate", "keep"):
            return _today(form, document | {"layout": layouts[0]}, keep=action == "keep")
        if not form.errors:
            return _start(form, document, layouts)
    except InvalidInput as error:
        reading.refuse(form, error.faults)
    except QueueFull as error:
        return render(form, sentence(error.args[0])), 429
    return render(form), 422


def _start(form: JobForm, document: Document, layouts: list[str]) -> ResponseReturnValue:
    if "station_counts" in document:
        document |= {"layout": layouts[0]}
    elif layouts[1:]:
        document |= {"layouts": layouts}
    else:
        return _job(document | {"layout": layouts[0]})
    products = " + ".join(product.name for product in form.offer.products if product.name.strip())
    comparison = comparisons.submit_comparison(
        backend(), document | {"name": document["name"] or products[:MAX_NAME_LENGTH]}
    )
    return redirect(url_for("comparison_pages.show", comparison_id=comparison["id"]), 303)


def _today(form: JobForm, document: Document, *, keep: bool) -> ResponseReturnValue:
    """The products' station column as a plan. It is nobody's change, so what a rebalancing asks for is left out."""
    left_out = {"baseline", "station_counts", "available_time", "required_units"}
    left_out |= set() if form.values["goal"] == "station_count" else {"station_count"}
    document = {name: value for name, value in document.items() if name not in left_out} | {"plan": {"current": True}}
    document.get("rules", {}).pop("pinned", None)
    if keep:
        return _job(document | {"method": "manual"})
    judged = evaluations.judge(backend(), document)
    return evaluation.page("form/evaluation.html", judged, form=form)


def _job(document: Document) -> ResponseReturnValue:
    return redirect(url_for("job_pages.show", job_id=jobs.submit_job(backend(), document)["id"]), 303)


def render(form: JobForm, refusal: str = "", *, from_standard: bool = False) -> str:
    return render_template(
        "form/page.html",
        form=form,
        offer=form.offer,
        labels=LABELS,
        products=paging.product_choices(*form.offer.product_ids),
        crews=crews.list_crews(backend(), paging.MOST_CHOICES).items,
        baselines=words.told_apart(form.offer.baselines),
        refusal=refusal,
        from_standard=from_standard,
    )
