"""The last step of every reader: a valid product, or all of the file's faults."""

from collections.abc import Sequence

from balancing.errors import InvalidInput
from balancing.formats.faults import NOWHERE, Findings, Place, short
from balancing.formats.options import MAX_ID_LENGTH, MAX_NAME_LENGTH
from balancing.messages import Message
from balancing.product import Model, Product, Task


def assemble(
    tasks: Sequence[Task],
    places: Sequence[Place],
    name: str,
    unit: str,
    findings: Findings,
    models: Sequence[Model] = (),
) -> Product:
    """What only the whole product shows, such as a loop, is reported at the place of its task."""
    if len(name) > MAX_NAME_LENGTH:
        findings.ask(too_long(name, MAX_NAME_LENGTH), NOWHERE, "name")
    for task, place in zip(tasks, places, strict=False):
        for text, longest in ((task.id, MAX_ID_LENGTH), (task.name, MAX_NAME_LENGTH)):
            if len(text) > longest:
                findings.fail(too_long(text, longest), place._replace(column=None))
    try:
        product = Product(tuple(tasks), name, unit, tuple(models))
    except InvalidInput as error:
        for found in error.faults:
            _, part, index, *_ = *found.pointer.split("/"), "", ""
            findings.fail(found.detail, places[int(index)] if part == "tasks" and index else NOWHERE)
    findings.raise_faults()
    return product


def too_long(text: str, most: int) -> Message:
    return Message("file_too_long", '"{text}" is longer than {most} characters', text=short(text), most=f"{most:,}")
