"""The plan editor: its page, and what its script asks."""

from collections.abc import Callable
from functools import lru_cache

from flask import render_template, request, url_for

from balancing.errors import InvalidInput
from balancing.messages import Message
from service.api.context import backend
from service.operations import jobs, results, standards
from service.operations.errors import Conflict
from service.store.paging import Document
from service.store.tables import ENDED
from service.web import words
from service.web.language import _, ngettext
from service.web.messages import sentence
from service.web.outdated import is_outdated, latest_revisions
from service.web.results.jobs import lacks_worker
from service.web.workbench import bodies
from service.web.workbench.answers import answering, sent
from service.web.workbench.edited import EditedPlan, given_cycle_time, script_plan
from service.web.workbench.opened import OpenedJob
from service.web.workbench.verdict import place_list, task_list, verdict

_PLAN, _PLACES, _MEND, _KEEP = bodies.PlanBody(), bodies.PlacesBody(), bodies.MendBody(), bodies.KeepBody()
_MENDING_SECONDS = 10  # At most: the user is waiting.
_POLL_SECONDS = 1
_MOST_NAMED = 8

# For the questions of every drag. What stores a job reads afresh, as a product may have been deleted meanwhile.
_remembered = lru_cache(maxsize=4)(OpenedJob)


def edit_plan(job_id: str) -> str:
    """With `?latest=1`, the plan is judged by its products' latest revisions."""
    job, opened = jobs.get_job(backend(), job_id), results.job_solution(backend(), job_id).plan
    latest = bool(request.args.get("latest"))
    revisions = _latest_revisions(job) if latest else None
    source = OpenedJob(backend(), job_id, revisions)
    cycle_time = given_cycle_time(source.request)
    settings = {"cycle_time": "" if cycle_time is None else words.plain(cycle_time), "pinned": []}
    problem = EditedPlan(source, settings | script_plan(opened, opened.problem)).problem
    pinned = set(opened.problem.rules.pinned)
    plan = settings | script_plan(opened, problem)
    plan["pinned"] = [task for task, ref in enumerate(problem.tasks) if ref in pinned]
    actions = ("judge", "places", "mend", "keep")
    start = {
        "key": f"plan:{job_id}",
        "addresses": {action: url_for(f".{action}", job_id=job_id, revisions=revisions) for action in actions},
        "tasks": task_list(problem),
        "legs": list(dict.fromkeys(leg for _line, leg in problem.floor.rows)),
        "two_lines": len(problem.lines) > 1,
        "plan": plan,
        "verdict": verdict(EditedPlan(source, plan)),
    }
    return render_template(
        "workbench/editor.html",
        job=job,
        start=start,
        latest=latest,
        outdated=is_outdated(job),
        crew=[operator.name for operator in problem.crew],
        attributes=list(dict.fromkeys(name for task in problem.tasks.values() for name in task.attributes)),
    )


@answering
def judge(job_id: str) -> Document:
    return verdict(_edited(job_id, sent(_PLAN), _remembered))


@answering
def places(job_id: str) -> Document:
    body = sent(_PLACES)
    edited = _edited(job_id, body, _remembered)
    return {"places": place_list(edited, [edited.ref(task) for task in dict.fromkeys(body["tasks"])])}


@answering
def mend(job_id: str) -> Document:
    """Starts the search, or follows the one that `job_id` in the body names. It is `waiting` until it has a `plan`.

    The headcount is held. Where no plan has so few stations, the fewest are sought instead.
    """
    body = sent(_MEND)
    edited = _edited(job_id, body)
    may_grow = edited.problem.given_cycle_time is not None
    if body["job_id"] is None:
        try:
            job = _start_mending(edited, edited.headcount)
        except InvalidInput:
            if not may_grow:
                raise
            job = _start_mending(edited, None)
    else:
        job = jobs.get_job(backend(), body["job_id"])
    if body["stop"] and job["status"] not in ENDED:
        (jobs.stop_job if job["metrics"] else jobs.cancel_job)(backend(), job["id"])
    job = jobs.get_job(backend(), job["id"], _POLL_SECONDS)
    if job["status"] == "failed" and may_grow and job["station_count"] and not body["stop"]:
        job = _start_mending(edited, None)
    if job["status"] not in ENDED:
        return {"job_id": job["id"], "waiting": _("Waiting for a worker…") if lacks_worker(job) else _("Mending…")}
    if job["status"] == "succeeded":
        return _mended(edited, job)
    if job["status"] == "cancelled":
        return {"refused": [_("The search was stopped before it had a plan.")]}
    return {"refused": [sentence(job["error_detail"] or job["error"])]}


@answering
def keep(job_id: str) -> Document:
    body = sent(_KEEP)
    job = jobs.submit_job(backend(), _edited(job_id, body).keeping() | {"name": body["name"]})
    if body["standard"]:
        for product_id in dict.fromkeys(line["product_id"] for line in job["lines"]):
            standards.set_standard(backend(), product_id, {"job_id": job["id"]})
    return {"address": url_for("job_pages.show", job_id=job["id"])}


def _edited(job_id: str, body: Document, opening: Callable[..., OpenedJob] = OpenedJob) -> EditedPlan:
    """The script names tasks by their place in the page's list, so the products must be as the page has them."""
    revisions = request.args.get("revisions")
    if revisions and revisions != _latest_revisions(jobs.get_job(backend(), job_id)):
        raise Conflict(
            Message(
                "product_changed_while_editing",
                "The product has been changed since this page was opened. Reload the page: your work is kept.",
            )
        )
    return EditedPlan(opening(backend(), job_id, revisions), body["plan"])


def _latest_revisions(job: Document) -> str:
    return "-".join(map(str, latest_revisions(job)))


def _start_mending(edited: EditedPlan, station_count: int | None) -> Document:
    asked = edited.mending(station_count)
    seconds = min(asked.get("time_limit") or _MENDING_SECONDS, _MENDING_SECONDS)
    return jobs.submit_job(backend(), asked | {"name": _("Mended in the editor"), "time_limit": seconds})


def _mended(edited: EditedPlan, job: Document) -> Document:
    plan = results.job_solution(backend(), job["id"]).plan
    moves, more = len(plan.moves), plan.metrics.stations - edited.headcount
    said = []
    if placed := len(edited.refs) - sum(len(station.tasks) for station in edited.stations):
        said.append(ngettext("The search placed %(num)s task.", "The search placed %(num)s tasks.", placed))
    if not moves:
        said.append(_("No task had to move."))
    else:
        named = [f"{move.task.id} → {plan.stations[move.to_station - 1].label}" for move in plan.moves[:_MOST_NAMED]]
        listed = ", ".join(named + ["…"] * (moves > _MOST_NAMED))
        said.append(
            ngettext(
                "The search moved %(num)s task: %(moves)s.",
                "The search moved %(num)s tasks: %(moves)s.",
                moves,
                moves=listed,
            )
        )
    if job["optimal"] and plan.problem.goal == "moves" and moves:
        said.append(_("No fewer will do."))
    if more > 0:
        said.append(ngettext("It needed %(num)s more station.", "It needed %(num)s more stations.", more))
    if more < 0:
        said.append(ngettext("It closed %(num)s station.", "It closed %(num)s stations.", -more))
    return {
        "plan": script_plan(plan, edited.problem),
        "said": said,
        "address": url_for("job_pages.show", job_id=job["id"]),
    }
