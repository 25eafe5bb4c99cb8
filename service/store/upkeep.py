"""Once a second, a worker says that it is there, and whichever process comes first sweeps the store."""

import logging
import threading
import time
from collections.abc import Callable

from service.errors import problem
from service.store.connection import Store, StoreError
from service.store.deadlines import end_overdue_jobs
from service.store.workers import count_workers

log = logging.getLogger("setcover.upkeep")

INTERVAL_SECONDS = 1.0
SWEEP_GAP_MS = 950  # A little under the interval, so that a single process sweeps at each of its turns.
GRACE_SECONDS = 2.0  # After the store was away, live workers need a moment to renew their leases.


def keep_up(store: Store, stopping: threading.Event, chore: Callable[[], None] = lambda: None) -> None:
    """`chore` is this process's own, and is done before each sweep."""
    reached_at: float | None = None
    has_warned = False
    while not stopping.is_set():
        try:
            chore()
            if reached_at is None:
                count_workers(store)  # Unlike a ping, this fails on a replica.
                reached_at = time.monotonic()
                has_warned = False
            if time.monotonic() > reached_at + GRACE_SECONDS:
                sweep(store)
        except StoreError as error:
            if not has_warned:
                log.warning("the store is unavailable", extra={"cause": str(error)})
            reached_at = None
            has_warned = True
        stopping.wait(INTERVAL_SECONDS if reached_at else INTERVAL_SECONDS / 4)


def sweep(store: Store) -> None:
    """Queue again, or end, the jobs whose worker fell silent or whose deadline has passed; replace lost tickets."""
    attempts = store.settings.max_attempts
    error = problem(500, f"The worker died in each of {attempts} attempts at this job, most likely for lack of memory.")
    abandoned = store.change("sweep", "", SWEEP_GAP_MS, attempts, error.model_dump_json())
    if abandoned is not None:
        end_overdue_jobs(store)
        for job_id, status in abandoned:
            log.warning("job abandoned by its worker", extra={"job_id": job_id.decode(), "status": status.decode()})
