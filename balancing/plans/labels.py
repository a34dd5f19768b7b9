"""What is painted on the floor: the stations counted in the order in which a unit meets them."""

import re
from collections.abc import Iterator, Sequence
from itertools import count, product
from string import ascii_lowercase

from balancing.baseline import places_before_line_2
from balancing.problem import Problem


def labels_for(problem: Problem, flow: Sequence[tuple[int, int]], kept: Sequence[str | None]) -> list[str]:
    """A label for each station. `flow` is `flow_order`, and `kept` holds the labels that are already settled.

    A new station among kept ones continues from the label before it: 5 after 4 if that is free, or else 4a.
    """
    labels = [""] * len(kept)
    taken = {label for label in kept if label}
    if taken:
        taken |= set(baseline_labels(problem).values())  # A closed station's label may still be on the floor.
    seen: set[str] = set()
    previous: dict[int, str] = {}
    for line, index in flow:
        label = kept[index]
        if not label or label in seen:
            before = previous.get(line, f"L{line}-0" if len(problem.lines) > 1 else "0")
            label = next(each for each in _followers(before) if each not in taken)
            taken.add(label)
        seen.add(label)
        labels[index] = previous[line] = label
    return labels


def baseline_labels(problem: Problem) -> dict[int, str]:
    """Where a baseline that is matched by station came with no labels, its stations are known by their places."""
    if problem.match != "station":
        return {}
    before, labels = places_before_line_2(problem), {}
    for ref, number in sorted((problem.baseline or {}).items(), reverse=True):
        labels[number] = f"L{ref.line}-{number - before * (ref.line - 1)}" if len(problem.lines) > 1 else str(number)
    return labels | dict(problem.baseline_labels)


def _followers(label: str) -> Iterator[str]:
    stem = label
    if numbered := re.fullmatch(r"(.*?)([0-9]{1,9})[a-z]*", label, re.DOTALL):
        stem = numbered[1] + numbered[2]
        yield f"{numbered[1]}{int(numbered[2]) + 1}"
    for length in count(1):
        yield from (stem + "".join(letters) for letters in product(ascii_lowercase, repeat=length))
