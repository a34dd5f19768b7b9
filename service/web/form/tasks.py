"""The tasks that a rule can name: offered by id and name, and found again from what was chosen or typed."""

import re
from collections.abc import Iterable, Sequence

from balancing.problem import TaskRef
from balancing.product import Product
from service.web.form import typed
from service.web.language import _

_LONGEST_NAME = 80
_WITH_LINE = re.compile(r"(?P<task>.+?) ?[(（](?:line |L)(?P<line>[12])[)）]", re.IGNORECASE | re.DOTALL)


def written(ref: TaskRef) -> str:
    """What `Tasks.find` reads as this task."""
    return f"{ref.id} (line {ref.line})"


class Tasks:
    """Of the products on a job's lines."""

    def __init__(self, products: Sequence[Product]) -> None:
        self.labels: dict[TaskRef, str] = {}
        self._by_id: dict[str, list[TaskRef]] = {}
        self._by_words: dict[str, list[TaskRef]] = {}
        for line, product in enumerate(products, 1):
            for task in product.tasks:
                ref, name = TaskRef(line, task.id), " ".join(task.name.split())
                label = f"{task.id} · {name[:_LONGEST_NAME].rstrip()}" if name else task.id
                self.labels[ref] = f"{label} (L{line})" if products[1:] else label
                self._by_id.setdefault(task.id, []).append(ref)
                for words in {_folded(label), _folded(name), _folded(task.id)} - {""}:
                    self._by_words.setdefault(words, []).append(ref)

    def find(self, text: str) -> TaskRef:
        """By its id, its label or its name. Raises `Unreadable`."""
        found = self._matches(text)
        if len(found) > 1:
            raise typed.Unreadable(_("“%(text)s” fits several tasks: choose one from the list", text=text[:60]))
        if not found:
            raise typed.Unreadable(_("there is no task “%(text)s”", text=text[:60]))
        return found[0]

    def split(self, texts: Iterable[str]) -> list[str]:
        """One text for each task. A text that is no task is read as a list of them."""
        items = (item for text in texts for item in ([text] if self._matches(text) else typed.cells(text)))
        return [item for item in items if item]

    def label(self, text: str) -> str:
        """As the list has it; or as it was typed, if it is not one task."""
        found = self._matches(text)
        return self.labels[found[0]] if len(found) == 1 else text

    def _matches(self, text: str) -> list[TaskRef]:
        if text in self._by_id:
            return self._by_id[text]
        if with_line := _WITH_LINE.fullmatch(text):
            named = self._by_id.get(with_line["task"]) or self._by_words.get(_folded(with_line["task"]), [])
            if on_line := [ref for ref in named if ref.line == int(with_line["line"])]:
                return on_line
        return self._by_words.get(_folded(text), [])


def _folded(text: str) -> str:
    return " ".join(typed.half_width(text).casefold().split())
