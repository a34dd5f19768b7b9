"""Why a job failed, as a message with a code."""

from balancing.errors import NoPlan
from balancing.messages import message_document
from service.store.paging import Document

_KNOWN: dict[str, str] = {str(each): each.detail for each in (NoPlan(proved=True), NoPlan(proved=False))}


def error_detail(error: str | None, stored: Document | None) -> Document | None:
    """Version 0.1 stored only the text."""
    return stored or (message_document(_KNOWN.get(error, error)) if error else None)
