"""Which few rules cost a station, or make a problem impossible.

The answer is a set of rules without which the problem is as good as with no rule at all, and of which none can be
put back. It is found by halving, as in FastDiag (Felfernig, Schubert and Zehentner 2012).
"""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Any, NamedTuple

from balancing.errors import Fault, InvalidInput, NoPlan, escaped
from balancing.messages import Message, message_document
from balancing.naming import named
from balancing.plan import Plan
from balancing.plans.starts import valid_start
from balancing.problem import Problem, Rules
from balancing.result import Result
from balancing.solver import load_kernels, solve
from balancing.times import to_number
from balancing.validation.problem import validate_meaning

Value = int | Decimal

_ANY_VALUE, _NO_VALUE = Decimal("Infinity"), Decimal("-Infinity")
_SHARE = 0.25  # Of the time left, for one run.


@dataclass(frozen=True)
class Blame:
    """What the rules of a problem cost.

    value: the stations, cycle time or moves with all rules. None where no plan was found.
    value_without: the same without the `rules` that are blamed. None where no plan was found even with no rule.
    proved: whether no run was cut short, so that the values are the least and each of the `rules` is needed.
    rules: each with its pointer and its words. Empty where the rules cost nothing.
    """

    value: Value | None
    value_without: Value | None
    proved: bool
    rules: tuple[Fault, ...] = ()


def blame(
    problem: Problem,
    *,
    time_limit: float = 30.0,
    seed: int = 0,
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
    memory_limit: int = 512 * 2**20,
) -> Blame:
    """The arguments are those of `solve`, and `time_limit` is for all runs together. Raises `InvalidInput`."""
    validate_meaning(problem)
    load_kernels("search")  # Before the clock starts.
    rules = list(_rules_of(problem))
    runs = _Runs(problem, time_limit, seed, stop, memory_limit)
    ruled = runs.best(rules, start)
    free = runs.best([], ruled, _NO_VALUE if ruled else _ANY_VALUE) if rules else ruled
    if free is None or (ruled and ruled.value <= free.value):
        value = ruled.value if ruled else None
        return Blame(value, value, runs.proved)

    culprits = _Culprits(runs, free, free.value if ruled else _ANY_VALUE)
    blamed = culprits.fewest(rules)
    without = culprits.plan if ruled else runs.best(_except(rules, blamed), culprits.plan) or culprits.plan
    return Blame(ruled.value if ruled else None, without.value, runs.proved, tuple(rule.fault for rule in blamed))


def blame_document(found: Blame) -> dict[str, Any]:
    return {
        "value": None if found.value is None else to_number(found.value),
        "value_without": None if found.value_without is None else to_number(found.value_without),
        "proved": found.proved,
        "rules": [{"pointer": rule.pointer, **message_document(rule.detail)} for rule in found.rules],
    }


class _Rule(NamedTuple):
    field: str  # of `Rules`
    key: int | str  # its index or its attribute there
    detail: Message

    @property
    def fault(self) -> Fault:
        return Fault(f"/rules/{self.field}/{escaped(str(self.key))}", self.detail)


def _rules_of(problem: Problem) -> Iterator[_Rule]:
    rules = problem.rules
    for index, refs in enumerate(rules.together):
        yield _Rule("together", index, Message("rule_together", "{tasks} must be together", tasks=named(problem, refs)))
    for index, refs in enumerate(rules.apart):
        yield _Rule("apart", index, Message("rule_apart", "{tasks} must be apart", tasks=named(problem, refs)))
    for index, window in enumerate(rules.windows):
        detail = Message(
            "rule_window",
            "task {task} must be in stations {first} to {last}",
            task=named(problem, [window.task]),
            first=window.first,
            last=window.last,
        )
        yield _Rule("windows", index, detail)
    for name, kinds in rules.kinds.items():
        detail = Message(
            "rule_kinds", "a station's kinds of {attribute} are limited to {most}", attribute=name, most=kinds
        )
        yield _Rule("kinds", name, detail)
    for name, total in rules.sums.items():
        detail = Message("rule_sum", "a station's {attribute} may add up to {most}", attribute=name, most=total)
        yield _Rule("sums", name, detail)
    for index, ref in enumerate(rules.pinned):
        yield _Rule("pinned", index, Message("rule_pinned", "task {task} is pinned", task=named(problem, [ref])))


def _except(rules: Sequence[_Rule], dropped: Sequence[_Rule]) -> list[_Rule]:
    gone = set(dropped)
    return [rule for rule in rules if rule not in gone]


class _Runs:
    """Solves the problem under some of its rules. `proved` falls when a run ends without its answer."""

    def __init__(
        self, problem: Problem, time_limit: float, seed: int, stop: Callable[[], bool] | None, memory_limit: int
    ) -> None:
        self.proved = True
        self._problem, self._time_left = replace(problem, prefer="even_loads"), time_limit
        self._seed, self._stop, self._memory_limit = seed, stop or bool, memory_limit

    @property
    def over(self) -> bool:
        return self._time_left <= 0 or self._stop()

    def best(self, rules: Sequence[_Rule], start: Plan | None, wanted: Value = _NO_VALUE) -> Plan | None:
        """The plan of the least value. With `wanted`, the run ends when that is reached or out of reach."""
        problem, settled = self._with(rules), False
        if start and (start := valid_start(problem, start)) and start.value <= wanted:
            return start

        def watch(result: Result) -> None:
            nonlocal settled
            settled |= result.optimal or result.plan.value <= wanted or _NO_VALUE < wanted < result.lower_bound

        if not self.over:
            began = time.perf_counter()
            try:
                start = solve(
                    problem,
                    time_limit=_SHARE * self._time_left,
                    seed=self._seed,
                    start=start,
                    stop=lambda: settled or self._stop(),
                    on_progress=watch,
                    memory_limit=self._memory_limit,
                ).plan
            except InvalidInput:  # The problem has a meaning, so this says that it has no plan.
                settled = True
            except NoPlan as error:
                settled = error.proved
            self._time_left -= time.perf_counter() - began
        self.proved &= settled
        return start

    def _with(self, rules: Sequence[_Rule]) -> Problem:
        chosen: dict[str, Any] = {}
        for field in fields(Rules):
            given = getattr(self._problem.rules, field.name)
            own = {rule.key: given[rule.key] for rule in rules if rule.field == field.name}
            chosen[field.name] = tuple(own.values()) if isinstance(given, Sequence) else own
        return replace(self._problem, rules=Rules(**chosen))


class _Culprits:
    """`plan` has the value that is wanted, and keeps all rules but those that `fewest` gives."""

    def __init__(self, runs: _Runs, plan: Plan, wanted: Value) -> None:
        self.plan, self._runs, self._wanted = plan, runs, wanted

    def fewest(self, rules: list[_Rule]) -> list[_Rule]:
        """Halving finds a set with no rule to spare. One other rule alone may still do as much."""
        blamed = self._among(rules, [])
        for rule in _except(rules, blamed) if len(blamed) > 1 else ():
            if not self._runs.over and self._allow(_except(rules, [rule])):
                return [rule]
        return blamed

    def _among(self, suspects: list[_Rule], kept: list[_Rule]) -> list[_Rule]:
        """Those to blame among rules that cannot all join the `kept` ones."""
        if len(suspects) == 1:
            return suspects
        first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        if self._allow(kept + first):
            return self._among(second, kept + first)
        blamed = self._among(first, kept)
        kept = kept + _except(first, blamed)
        return blamed if self._allow(kept + second) else blamed + self._among(second, kept)

    def _allow(self, rules: list[_Rule]) -> bool:
        plan = self._runs.best(rules, self.plan, self._wanted)
        if plan is None or plan.value > self._wanted:
            return False
        self.plan = plan
        return True
