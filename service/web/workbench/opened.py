"""The job whose plan was opened in the editor."""

import json
from collections.abc import Mapping

from balancing.problem import Problem, TaskRef
from service.backend import Backend
from service.operations import results
from service.operations.drafts import draft
from service.operations.resubmitting import job_request
from service.schemas.loading import load
from service.schemas.requests import JobRequestSchema
from service.store.paging import Document

_SCHEMA = JobRequestSchema()


class OpenedJob:
    """`revisions` are the products' latest, where those count instead of the job's own.

    request: the job's, with no baseline and no pins, which bind only the search and not the user's hand.
    homes: the label of each task's station.
    helpers: how many operators the job has beyond one for each station.
    """

    def __init__(self, backend: Backend, job_id: str, revisions: str | None) -> None:
        self._backend, self.id = backend, job_id
        request = job_request(backend, job_id, latest=bool(revisions))
        rules = {kind: rule for kind, rule in (request.get("rules") or {}).items() if kind != "pinned"}
        self.request: Document = request | {"rules": rules, "baseline": None}
        result = json.loads(results.document_text(backend, job_id, "result"))
        self.homes: dict[TaskRef, str] = {
            TaskRef(task["line"], task["id"]): each["label"] for each in result["stations"] for task in each["tasks"]
        }
        self.helpers: int = result["metrics"]["stations"] - len(result["stations"])
        self._last: tuple[Mapping[str, object], Problem] | None = None

    def problem(self, changes: Document) -> Problem:
        """With these changes to the request. They are mostly those of the last call."""
        last = self._last
        if last is None or last[0] != changes:
            drafted = draft(self._backend, load(_SCHEMA, self.request | changes, self._backend.settings))
            with drafted.pointing():
                self._last = last = (changes, drafted.problem(self.request["layout"]))
        return last[1]
