"""Running jobs: claim one, solve it, and store how it ended."""

import json
import logging
import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import TypeVar

import sqlalchemy as sa

from balancing.blame import blame, blame_document
from balancing.errors import InvalidInput, NoPlan
from balancing.messages import Message
from balancing.plan import Plan
from balancing.plans.documents import plan_from_document, weight_rows
from balancing.problem import Problem
from service import logs
from service.settings import MIB
from service.store import jobs, lifecycle, problems, results
from service.store.database import UNAVAILABLE, cause
from service.store.jobs import DocumentKind
from service.store.lifecycle import Claim, Progress
from worker.context import Context
from worker.keeper import Keeper
from worker.record import Record

T = TypeVar("T")

_LEAST_TIME = 0.1  # For an attempt that finds the time limit used up.
_RETRY_PAUSE = 0.5

log = logging.getLogger(__name__)


class _Abandoned(Exception):
    """The attempt ends with nothing more to store."""


def work(context: Context) -> None:
    """Answer one wake-up call: run the oldest ready job, then those that wait for a slot while one is to be had."""
    try:
        _run_next(context, with_slot=False)
        while not context.closing:
            context.slots.release()
            with context.database.read() as connection:
                waiting = lifecycle.waits_for_slot(connection)
            if not (waiting and context.slots.take() and _run_next(context, with_slot=True)):
                break
    except UNAVAILABLE as error:
        log.warning("The database is unavailable; waiting jobs will start when it is back: %s", cause(error))
    finally:
        context.slots.release()


def _run_next(context: Context, *, with_slot: bool) -> bool:
    if context.closing:
        return False
    with context.database.write_one() as connection:
        claim = lifecycle.claim(connection, context.settings.lease_seconds, with_slot=with_slot)
    if claim is None:
        return False
    job, request = logs.job_id.set(claim.job_id), logs.request_id.set(claim.request_id)
    try:
        log.info("The job started.", extra=logs.fields(attempt=claim.attempt))
        with suppress(_Abandoned):
            _Attempt(context, claim, has_slot=with_slot).run()
    finally:
        logs.job_id.reset(job)
        logs.request_id.reset(request)
    return True


class _Attempt:
    def __init__(self, context: Context, claim: Claim, *, has_slot: bool) -> None:
        self._context, self._claim = context, claim
        self._record = Record(claim)
        self._keeper = Keeper(context, claim, self._record, has_slot=has_slot)

    def run(self) -> None:
        try:
            with closing(self._keeper):
                outcome = self._outcome()
        except SystemExit:  # SIGTERM to this very process.
            with suppress(*UNAVAILABLE):  # Then the lease runs out. The process must end either way.
                self._keeper.hand_back(needs_slot=False)
            raise
        if not self._keeper.lost and self._patiently(lambda: self._store(outcome)):
            self._context.announce_end(self._claim.job_id)
            if isinstance(outcome, str):
                log.warning("The job failed: %s", outcome, extra=logs.fields(status="failed"))
            else:
                log.info("The job succeeded.", extra=logs.fields(status="succeeded", seconds=round(outcome.elapsed, 4)))

    def _outcome(self) -> Progress | str:
        """The final documents, or the reason why there are none."""
        try:
            problem = self._read(lambda connection: problems.load(connection, self._claim.job_id))
            if problem is None:
                raise _Abandoned
            return self._blame(problem) if self._claim.settings["method"] == "blame" else self._solve(problem)
        except _Abandoned:
            raise
        except NoPlan as error:
            return error.detail
        except InvalidInput as error:
            return error.faults[0].detail if len(error.faults) == 1 else str(error)
        except MemoryError:
            return Message(
                "worker_out_of_memory", "The worker ran out of memory. Give it more, or lower TAKTLINE_JOB_MEMORY_MIB."
            )
        except Exception as error:
            log.exception("The solver failed.")
            return Message(
                "solver_failed",
                "The solver failed ({cause}). The worker's log has the cause, under this job's id.",
                cause=type(error).__name__,
            )

    def _solve(self, problem: Problem) -> Progress:
        claim, settings = self._claim, self._claim.settings
        start, time_limit = None, settings["time_limit"]
        # The weighted method builds one plan, and must show all its steps, so it begins again.
        if claim.elapsed and settings["method"] == "search":
            time_limit = max(time_limit - claim.elapsed, min(time_limit, _LEAST_TIME))
            start = self._stored_plan(problem, claim.job_id)
        self._record.weights = weight_rows(problem)
        self._record.best = self._context.solve(
            problem,
            method=settings["method"],
            time_limit=time_limit,
            seed=settings["seed"],
            start=start,
            stop=self._keeper.should_stop,
            on_progress=self._record.improve,
            memory_limit=self._context.settings.job_memory_mib * MIB,
        )
        return self._record.progress(final=True)

    def _blame(self, problem: Problem) -> Progress:
        """It stores nothing on its way, so each attempt begins again, from the plan of the job that is examined."""
        claim = self._claim
        job = self._read(lambda connection: jobs.find(connection, claim.job_id))
        found = blame(
            problem,
            time_limit=claim.settings["time_limit"],
            seed=claim.settings["seed"],
            start=self._stored_plan(problem, job["blame_of"]) if job else None,
            stop=self._keeper.should_stop,
            memory_limit=self._context.settings.job_memory_mib * MIB,
        )
        documents: dict[DocumentKind, str] = {"blame": results.as_text(blame_document(found))}
        return Progress(claim.elapsed + self._record.seconds, documents=documents)

    def _stored_plan(self, problem: Problem, job_id: str) -> Plan | None:
        text = self._read(lambda connection: results.text(connection, job_id))
        return None if text is None else plan_from_document(problem, json.loads(text))

    def _store(self, outcome: Progress | str) -> bool:
        with self._context.database.write() as connection:
            if isinstance(outcome, str):
                return lifecycle.fail(connection, self._claim, self._record.progress(), outcome)
            return lifecycle.succeed(connection, self._claim, outcome)

    def _read(self, query: Callable[[sa.Connection], T]) -> T:
        def read() -> T:
            with self._context.database.read() as connection:
                return query(connection)

        return self._patiently(read)

    def _patiently(self, action: Callable[[], T]) -> T:
        """A database that is down is no fault of the job's, and an hour's search is worth the wait."""
        while True:
            try:
                return action()
            except UNAVAILABLE:
                if self._context.closing:
                    raise _Abandoned from None
                time.sleep(_RETRY_PAUSE)
