"""Two people's changes to one revision of a product, put together field by field."""

from typing import Any, NamedTuple

from service.store.paging import Document


class Clash(NamedTuple):
    """Both changed one thing, differently. None is a thing that was removed."""

    path: tuple[str, ...]  # Such as ("name",), ("models", "Steam") or ("tasks", "10", "attributes", "Side").
    mine: Any
    theirs: Any


def merged(base: Document, mine: Document, theirs: Document) -> tuple[Document, list[Clash]]:
    """A product's document with the changes of both. In a clash it has mine. It need not be valid."""
    clashes: list[Clash] = []
    old, own, other = map(_keyed, (base, mine, theirs))
    both = _merge((), old, own, other, clashes)
    order = _order(list(old["tasks"]), list(own["tasks"]), list(other["tasks"]))
    both["tasks"] = [_task(both["tasks"][id]) for id in order if id in both["tasks"]]
    both["models"] = [{"name": name, "share": share} for name, share in both["models"].items()]
    return both, clashes


def _keyed(product: Document) -> Document:
    def keyed(task: Document) -> Document:
        times = task.get("times") or {}
        time = None if times else task["time"]  # A mean is nobody's change.
        return task | {"time": time, "times": times, "attributes": task.get("attributes", {})}

    return {
        "name": product["name"],
        "time_unit": product["time_unit"],
        "models": {model["name"]: model["share"] for model in product.get("models", ())},
        "tasks": {task["id"]: keyed(task) for task in product["tasks"]},
    }


def _task(keyed: Document) -> Document:
    return {field: value for field, value in keyed.items() if value is not None}


def _merge(path: tuple[str, ...], base: Any, mine: Any, theirs: Any, clashes: list[Clash]) -> Any:
    if mine == base:
        return theirs
    if theirs in (base, mine):
        return mine
    if not all(isinstance(each, dict) for each in (base, mine, theirs)):
        clashes.append(Clash(path, mine, theirs))
        return mine
    parts = {key: _merge((*path, key), base.get(key), mine.get(key), theirs.get(key), clashes) for key in mine | theirs}
    return {key: part for key, part in parts.items() if part is not None}


def _order(base: list[str], mine: list[str], theirs: list[str]) -> list[str]:
    """Their order, unless I have changed it. A task that only the other list has follows its neighbour there."""
    common = set(base) & set(mine)
    reordered = [id for id in mine if id in common] != [id for id in base if id in common]
    leading, other = (mine, theirs) if reordered else (theirs, mine)
    followers: dict[str | None, list[str]] = {id: [] for id in (None, *leading)}
    neighbour = None
    for id in other:
        if id in followers:
            neighbour = id
        else:
            followers[neighbour].append(id)
    return [*followers[None], *(each for id in leading for each in (id, *followers[id]))]
