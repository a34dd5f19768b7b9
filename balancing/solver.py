"""The one way in: a problem goes into `solve`, and a checked plan comes out.

The engines are imported only when one is needed, so that importing the library does not load numba.
"""

import gc
import time
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from balancing.errors import Fault, InvalidInput
from balancing.messages import Message
from balancing.plan import Plan
from balancing.plans.starts import baseline_plan, valid_start
from balancing.problem import Problem
from balancing.result import Method, Result
from balancing.validation.problem import validate

if TYPE_CHECKING:
    from balancing.engines.engine import Engine


def solve(
    problem: Problem,
    *,
    method: Method = "search",
    time_limit: float = 10.0,
    seed: int = 0,
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Result], None] | None = None,
    memory_limit: int = 512 * 2**20,
) -> Result:
    """The best plan found within `time_limit` seconds, or until `stop()`. Raises `InvalidInput` or `NoPlan`.

    `search` never does worse than `weighted`, or than a valid `start`. `on_progress` gets each better plan and
    bound. `stop` is polled from another thread. The search's own tables stay within `memory_limit` bytes.
    """
    from balancing.engines.budget import Budget
    from balancing.engines.deadline import watched_deadline
    from balancing.engines.engine import Run
    from balancing.engines.incumbent import Incumbent

    if method not in ("search", "weighted"):
        raise InvalidInput([Fault("/method", Message("unknown_method", "the method must be search or weighted"))])
    load_kernels(method)
    began = time.perf_counter()
    validate(problem)
    engine = _able(engines()[method], problem)
    best = Incumbent(problem, method, began, on_progress)
    with watched_deadline(began + time_limit, stop) as deadline:
        if today := baseline_plan(problem):
            best.offer(today)
        budget = Budget.seeded(deadline.flag, seed, memory_limit)
        engine.run(best, Run(budget, seed, start and valid_start(problem, start), deadline, began, time_limit))
    return best.result()


def warm_up(announce: Callable[[str], None] | None = None) -> None:
    """Load every kernel, so that no job waits for one. `announce` is told if they have to be compiled first."""
    load_kernels(*engines(), announce=announce)
    gc.collect()
    gc.freeze()  # Numba leaves so many objects that each full collection would stall a job for a tenth of a second.


def load_kernels(*methods: Method, announce: Callable[[str], None] | None = None) -> None:
    from balancing.jit.loading import load

    load([loader for method in methods for engine in engines()[method] for loader in engine.loaders], announce)


@cache
def engines() -> dict[Method, tuple["Engine", ...]]:
    """Each method's engines. A problem goes to the first that does not refuse it."""
    from balancing.engines.crew.engine import CrewEngine
    from balancing.engines.search.methods import SearchEngine, WeightedEngine

    return {"search": (SearchEngine(), CrewEngine(SearchEngine())), "weighted": (WeightedEngine(),)}


def _able(candidates: tuple["Engine", ...], problem: Problem) -> "Engine":
    refusals: list[Fault] = []
    for engine in candidates:
        if not (refusals := list(engine.refusals(problem))):
            return engine
    raise InvalidInput(refusals)
