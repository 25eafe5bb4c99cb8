"""What every API and worker process does once a second: recover the jobs of dead workers, and tidy up."""

import logging
import threading
import time
from contextlib import suppress

from service.store.attempts import recover_abandoned
from service.store.census import announce_worker, withdraw_worker
from service.store.connection import Store, StoreError

log = logging.getLogger("setcover.upkeep")

INTERVAL_SECONDS = 1.0
GRACE_SECONDS = 2.0  # After the store was away, live workers need a moment to renew their leases.


def keep_up(store: Store, stopping: threading.Event, is_worker: bool) -> None:
    """A worker also says that it is there."""
    reached_at: float | None = None
    reported = False
    while not stopping.is_set():
        try:
            if is_worker:
                announce_worker(store)
            else:
                store.redis.ping()
            reached_at, reported = reached_at or time.monotonic(), False
            if time.monotonic() > reached_at + GRACE_SECONDS:
                for job_id, status in recover_abandoned(store).items():
                    log.warning("job abandoned by its worker", extra={"job_id": job_id, "status": status})
        except StoreError as error:
            if not reported:
                log.warning("the store is unavailable", extra={"cause": str(error)})
            reached_at, reported = None, True
        stopping.wait(INTERVAL_SECONDS if reached_at else INTERVAL_SECONDS / 4)
    with suppress(StoreError):
        withdraw_worker(store)
