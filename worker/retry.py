"""Repeat a worker's call for as long as the store is away."""

import logging
import threading
from collections.abc import Callable
from typing import TypeVar

from service.errors import SetCoverError
from service.store.attempts import Attempt
from service.store.connection import StoreError

log = logging.getLogger("setcover.worker")

RETRY_SECONDS = 0.2
MOST_FAILURES = 3  # In a row. One or two may be the connections that a failover has left behind.

Reply = TypeVar("Reply")


def retry(attempt: Attempt, what: str, call: Callable[[], Reply], stopping: threading.Event) -> Reply:
    """Return the call's reply. A call that keeps failing while the store answers fails the job."""
    failures = 0
    has_warned = False
    while True:
        try:
            return call()
        except StoreError as error:
            cause = f"{type(error).__name__}: {error}"
        if not has_warned:
            log.warning(f"cannot {what} yet", extra={"job_id": attempt.job_id, "cause": cause})
            has_warned = True
        failures = failures + 1 if _store_answers(attempt) else 0
        if failures == MOST_FAILURES:
            raise SetCoverError(
                f"The worker could not {what} ({cause}), though the store answers. It may not fit into the worker's "
                "memory, or take longer to send than SETCOVER_STORE_TIMEOUT."
            )
        if stopping.wait(RETRY_SECONDS):
            return call()


def _store_answers(attempt: Attempt) -> bool:
    """Asking also renews the lease."""
    try:
        attempt.write("go on")
    except StoreError:
        return False
    return True
