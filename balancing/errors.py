"""The ways in which balancing refuses or fails."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from balancing.messages import Message, message_document


class Coded:
    """Gives whatever has a `detail` the code and the values of that message."""

    detail: str

    @property
    def code(self) -> str:
        return str(message_document(self.detail)["code"])

    @property
    def values(self) -> dict[str, Any]:
        return dict(message_document(self.detail)["values"])


@dataclass(frozen=True)
class Fault(Coded):
    """One thing wrong with the input.

    pointer: a JSON pointer into the API's form of the input.
    detail: the cause, in English. `code` names its kind, and `values` holds what it speaks of.
    """

    pointer: str
    detail: str


class InvalidInput(ValueError):
    """Input that cannot be used. `faults` is everything that is wrong with it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__("; ".join(fault.detail for fault in self.faults))

    def __reduce__(self) -> tuple[Callable[..., "InvalidInput"], tuple[Any, ...], dict[str, Any]]:
        return type(self), (self.faults,), self.__dict__

    def under(self, prefix: str) -> "InvalidInput":
        """The same faults, seen from a document that holds the input at `prefix`."""
        return InvalidInput(Fault(prefix + fault.pointer, fault.detail) for fault in self.faults)


class NoPlan(Coded, Exception):
    """The run ended without a plan. `proved` tells "impossible" from "none found in time"."""

    def __init__(self, *, proved: bool) -> None:
        self.proved = proved
        self.detail = (
            Message("impossible", "Proved impossible: no plan satisfies all the rules and limits of this job.")
            if proved
            else Message(
                "none_found",
                "None found in time: a plan may exist. Use the search method with a longer time_limit, "
                "or loosen the rules.",
            )
        )
        super().__init__(self.detail)

    def __reduce__(self) -> tuple[Callable[[], "NoPlan"], tuple[()]]:
        return partial(NoPlan, proved=self.proved), ()


def escaped(key: str) -> str:
    """A user's name for something, as one step of a JSON pointer."""
    return key.replace("~", "~0").replace("/", "~1")
