"""What an attempt has found, and which of it the database does not have yet."""

import time
from dataclasses import replace

from balancing.plans.documents import result_document, step_rows
from balancing.result import Result
from balancing.times import to_number
from service.store import results
from service.store.jobs import DocumentKind
from service.store.lifecycle import Claim, Progress
from service.store.paging import Document


class Record:
    """The solver's thread writes `best` and `weights`; whoever stores them calls `progress`, then `stored`."""

    def __init__(self, claim: Claim) -> None:
        self.best: Result | None = None
        self.weights: list[Document] | None = None
        self._claim = claim
        self._began = time.monotonic()
        self._offered: tuple[Result | None, bool] = (None, False)
        self._stored: tuple[Result | None, bool] = (None, False)

    @property
    def seconds(self) -> float:
        """Of this attempt."""
        return time.monotonic() - self._began

    @property
    def has_new_plan(self) -> bool:
        return self.best is not self._stored[0]

    def improve(self, result: Result) -> None:
        self.best = result

    def progress(self, *, final: bool = False) -> Progress:
        best, weights = self.best, self.weights
        if not final:  # The final documents are made in the solver's thread, maybe while others are being stored.
            self._offered = best, weights is not None
        elapsed, summary = self._claim.elapsed + self.seconds, None
        documents: dict[DocumentKind, object] = {}
        if weights is not None and not self._stored[1]:
            documents["weights"] = {"items": weights}
        if best is not None and (final or best is not self._stored[0]):
            best = replace(best, solve_seconds=self._claim.elapsed + best.solve_seconds)
            result = results.of_job(self._claim.job_id, self._claim.settings, result_document(best, final=final))
            documents["result"] = result
            summary = results.summary(result, to_number(best.plan.value))
            if final:
                elapsed = best.solve_seconds
                documents["steps"] = {"items": step_rows(best)}
        texts = {kind: results.as_text(document) for kind, document in documents.items()}
        return Progress(elapsed, summary, texts)

    def stored(self) -> None:
        self._stored = self._offered
