"""How operations refuse, besides with the library's `InvalidInput`. Each one's first argument is a `Message`."""

from collections.abc import Collection

from balancing.messages import Message


class NotFound(Exception):
    pass


class Conflict(Exception):
    """The request is sound, but the state of the job does not allow it."""


class Stale(Exception):
    """The request was meant for an earlier revision than the latest."""

    def __init__(self, revision: int) -> None:
        super().__init__(
            Message(
                "stale_revision",
                "Someone else has changed this since you read it: the latest revision is {revision}.",
                revision=revision,
            )
        )
        self.revision = revision


class QueueFull(Exception):
    pass


def require_revision(latest: int | None, expected: Collection[int] | None, missing: NotFound) -> None:
    """`latest` is None for something that is not there, and `expected` is None where any revision will do."""
    if latest is None:
        raise missing
    if expected is not None and latest not in expected:
        raise Stale(latest)


def no_job(job_id: str) -> NotFound:
    return NotFound(Message("job_not_found", "There is no job {id}.", id=job_id))


def no_product(product_id: str) -> NotFound:
    return NotFound(Message("product_not_found", "There is no product {id}.", id=product_id))
