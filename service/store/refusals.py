"""What to tell a client when the store or the queue is full."""

from service.errors import QueueFull, SetCoverError, StoreFull, TooLarge

NO_ROOM_FOR_RESULT = (
    "The result needs more memory than was reserved for it, and the store has none (SETCOVER_MAX_STORE_BYTES)."
)


def refusal(cause: bytes) -> SetCoverError:
    if cause == b"queue":
        return QueueFull("The queue is full (SETCOVER_MAX_QUEUE_LENGTH). Try again when some jobs have ended.")
    if cause == b"never":
        return TooLarge(
            "The instance and its result would not fit into the store's memory even if it were empty "
            "(SETCOVER_MAX_STORE_BYTES, or the store's maxmemory)."
        )
    return StoreFull(
        "The store's memory is nearly full (SETCOVER_MAX_STORE_BYTES). Try again later, or delete old jobs and "
        "kept instances."
    )
