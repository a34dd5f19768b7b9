"""How two revisions of a product differ."""

from collections.abc import Iterator

from service.backend import Backend
from service.operations.products import get_product
from service.store.paging import Document

_PRODUCT_FIELDS = ("name", "time_unit", "models")
_TASK_FIELDS = ("name", "time", "station", "machine_time")


def product_differences(
    backend: Backend, product_id: str, earlier: int | None = None, later: int | None = None
) -> Document:
    """By default, the latest revision against the one before it. Tasks are matched by their ids."""
    new = get_product(backend, product_id, later)
    old = get_product(backend, product_id, earlier or max(1, new["revision"] - 1))
    old_tasks, new_tasks = ({task["id"]: task for task in each["tasks"]} for each in (old, new))
    kept = [id for id in new_tasks if id in old_tasks]
    changed = (
        {"id": id, "name": new_tasks[id]["name"], "changes": list(_task_changes(old_tasks[id], new_tasks[id]))}
        for id in kept
    )
    return {
        "product_id": product_id,
        "from": old["revision"],
        "to": new["revision"],
        "changes": [_change(name, old, new) for name in _PRODUCT_FIELDS if old.get(name) != new.get(name)],
        "added": [task for id, task in new_tasks.items() if id not in old_tasks],
        "removed": [task for id, task in old_tasks.items() if id not in new_tasks],
        "changed": [task for task in changed if task["changes"]],
        "reordered": kept != [id for id in old_tasks if id in new_tasks],
    }


def _task_changes(old: Document, new: Document) -> Iterator[Document]:
    yield from (_change(name, old, new) for name in _TASK_FIELDS if old.get(name) != new.get(name))
    if set(old["predecessors"]) != set(new["predecessors"]):
        yield _change("predecessors", old, new)
    for name in ("times", "attributes"):
        was, now = old.get(name, {}), new.get(name, {})
        for key in was | now:
            if was.get(key) != now.get(key):
                yield {"field": name, "key": key, "from": was.get(key), "to": now.get(key)}


def _change(name: str, old: Document, new: Document) -> Document:
    return {"field": name, "key": None, "from": old.get(name), "to": new.get(name)}
