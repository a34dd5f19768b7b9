"""Keeping crews."""

from collections.abc import Collection
from typing import Any

from balancing.crew import Operator
from balancing.errors import InvalidInput
from balancing.formats import CrewOptions
from balancing.messages import Message
from balancing.plans.user_plan import GivenTask
from balancing.product import Product
from balancing.times import to_number
from balancing.validation.crew import member_faults
from service.backend import Backend
from service.operations.errors import NotFound, require_revision
from service.reading import default_name, read_crew_file
from service.schemas.crews import CrewInputSchema
from service.schemas.loading import invalid, load
from service.store import crews, products
from service.store.paging import Document, Page, Position

_SCHEMA = CrewInputSchema()


def create_crew(backend: Backend, document: Any) -> Document:
    crew = _checked(backend, document)
    with backend.database.write() as connection:
        crew_id = crews.add(connection, crew)
        return _found(crews.find(connection, crew_id), crew_id)


def import_crew(
    backend: Backend,
    data: bytes,
    options: CrewOptions,
    *,
    file_name: str = "",
    name: str | None = None,
    skills_by: str | None = None,
    product_id: str | None = None,
    dry_run: bool = False,
) -> Document:
    """The crew of a skill matrix, with `warnings` and `read`. Raises `InvalidFile`.

    After a dry run, its id, revision and times of day are None.
    """
    matched = [] if product_id is None else [_product(backend, product_id)]
    read = read_crew_file(backend.settings, data, options, matched).to_json()
    read |= {"name": name or default_name(file_name), "skills_by": skills_by or read["skills_by"]}
    if not dry_run:
        return read | create_crew(backend, read)
    unsaved = dict.fromkeys(("id", "revision", "created_at", "updated_at"))
    return read | unsaved | _checked(backend, read) | {"operator_count": len(read["operators"])}


def _product(backend: Backend, product_id: str) -> Product:
    with backend.database.read() as connection:
        stored = products.find(connection, product_id, None)
    if stored is None:
        raise invalid("/product_id", Message("no_such_product", "there is no product {id}", id=product_id))
    return stored.product


def get_crew(backend: Backend, crew_id: str) -> Document:
    with backend.database.read() as connection:
        return _found(crews.find(connection, crew_id), crew_id)


def list_crews(backend: Backend, limit: int, cursor: Position | None = None) -> Page:
    with backend.database.read() as connection:
        return crews.latest(connection, cursor, limit)


def replace_crew(backend: Backend, crew_id: str, document: Any, expected: Collection[int] | None = None) -> Document:
    crew = _checked(backend, document)
    with backend.database.write() as connection:
        require_revision(crews.lock(connection, crew_id), expected, _no_crew(crew_id))
        crews.revise(connection, crew_id, crew)
        return _found(crews.find(connection, crew_id), crew_id)


def delete_crew(backend: Backend, crew_id: str, expected: Collection[int] | None = None) -> None:
    with backend.database.write() as connection:
        require_revision(crews.lock(connection, crew_id), expected, _no_crew(crew_id))
        crews.delete(connection, crew_id)


def _checked(backend: Backend, document: Any) -> Document:
    crew: Document = load(_SCHEMA, document, backend.settings)
    members = tuple(Operator(each["name"], skills=each.get("skills", {})) for each in crew["operators"])
    if faults := list(member_faults(members, "/operators")):
        raise InvalidInput(faults)
    return crew | {"operators": list(map(_operator_document, crew["operators"]))}


def _operator_document(operator: Document) -> Document:
    return {
        "name": operator["name"],
        "speed": to_number(operator.get("speed", 1)),
        "skills": {kind: to_number(level) for kind, level in operator.get("skills", {}).items()},
        "times": [
            {"task": _task_document(each["task"]), "time": None if each["time"] is None else to_number(each["time"])}
            for each in operator.get("times", ())
        ],
    }


def _task_document(task: GivenTask) -> Document | str:
    return task.id if task.line is None else {"line": task.line, "id": task.id}


def _found(crew: Document | None, crew_id: str) -> Document:
    if crew is None:
        raise _no_crew(crew_id)
    return crew


def _no_crew(crew_id: str) -> NotFound:
    return NotFound(Message("crew_not_found", "There is no crew {id}.", id=crew_id))
