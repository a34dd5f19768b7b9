"""Runs the solver, with a line of progress on a terminal, until it ends or Ctrl-C stops it."""

import shutil
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait

import click

from balancing.problem import Problem
from balancing.result import Method, Result
from balancing.solver import solve, warm_up
from service.solving.messages import tell

_REFRESH_SECONDS = 0.1
_CLEAR_LINE = "\r\x1b[K"


def run(problem: Problem, method: Method, time_limit: float, seed: int, memory_limit: int) -> Result:
    """Raises `NoPlan`. With nothing to keep yet, or pressed again, Ctrl-C ends the process at once."""
    stopped, progress = threading.Event(), _Progress(time_limit)

    def stop(*_: object) -> None:
        stopped.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    before = signal.signal(signal.SIGINT, signal.SIG_DFL)  # The compiler swallows a KeyboardInterrupt.
    try:
        warm_up(tell)
        signal.signal(signal.SIGINT, stop)
        # Python handles signals only in its main thread, and not while that is inside a kernel.
        with ThreadPoolExecutor(1) as pool:
            began = time.monotonic()
            running = pool.submit(
                solve,
                problem,
                method=method,
                time_limit=time_limit,
                seed=seed,
                stop=stopped.is_set,
                on_progress=progress.improve,
                memory_limit=memory_limit,
            )
            while not wait([running], _REFRESH_SECONDS).done:
                progress.show(time.monotonic() - began)
    finally:
        signal.signal(signal.SIGINT, before)
        progress.clear()
    result = running.result()
    if stopped.is_set():
        tell("Stopped. This is the best plan so far.")
    return result


class _Progress:
    def __init__(self, time_limit: float) -> None:
        self._time_limit = time_limit
        self._best: Result | None = None

    def improve(self, result: Result) -> None:
        self._best = result

    def show(self, elapsed: float) -> None:
        state = "no plan yet"
        if best := self._best:
            plan = best.plan
            noun = "operators" if plan.problem.long_tasks == "replicate" else "stations"
            sought = {"cycle_time": f"cycle time {plan.value}", "moves": f"{plan.value} moves"}
            value = sought.get(plan.problem.goal, f"{plan.value} {noun}")
            state = f"{value}, " + ("proved; refining" if best.optimal else f"lower bound {best.lower_bound}")
        self._write(f"{elapsed:.1f} of {self._time_limit:g} s: {state} (Ctrl-C keeps the best plan)")

    def clear(self) -> None:
        self._write("")

    def _write(self, line: str) -> None:
        if sys.stderr.isatty():  # A line that wraps could not be written over.
            click.echo(_CLEAR_LINE + line[: shutil.get_terminal_size().columns - 1], err=True, nl=False)
