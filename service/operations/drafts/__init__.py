"""From a checked request to the library's `Problem`: what it names by id is looked up, and its tasks are resolved."""

from service.operations.drafts.requests import Draft, draft

__all__ = ["Draft", "draft"]
