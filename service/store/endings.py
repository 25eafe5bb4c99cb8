"""Wake the threads that wait for a job when the store says that it has ended."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable

from service.store.connection import Store, StoreError
from service.store.requirements import has_channels

CHANNEL = "setcover:ended"
RECONNECT_SECONDS = 0.2
POLL_SECONDS = (0.005, 0.25)  # Without a subscription, a waiter looks after a tenth of its wait, within these.
QUIET_SECONDS = 5  # A connection that broke without a word is found by a ping, and waiters look for themselves.


class Endings:
    """One subscription serves a whole process, however many clients wait."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: defaultdict[str, set[threading.Event]] = defaultdict(set)
        self._lock = threading.Lock()
        self._places = threading.Semaphore(store.settings.max_waiters)
        self._subscribed = self._closed = False
        threading.Thread(target=self._listen, name="endings", daemon=True).start()

    def wait(self, job_id: str, is_open: Callable[[], bool], seconds: float) -> None:
        """Returns at once when too many already wait, so that threads stay free for other requests."""
        if seconds <= 0 or not self._places.acquire(blocking=False):
            return
        started, woken = time.monotonic(), threading.Event()
        with self._lock:
            self._waiting[job_id].add(woken)
        try:
            while not self._closed and is_open() and (waited := time.monotonic() - started) < seconds:
                pause = QUIET_SECONDS if self._subscribed else min(max(POLL_SECONDS[0], waited / 10), POLL_SECONDS[1])
                woken.wait(min(seconds - waited, pause))
                if woken not in self._waiting.get(job_id, ()):  # Its end was announced.
                    return
                woken.clear()
        finally:
            with self._lock:
                self._waiting[job_id].discard(woken)
                if not self._waiting[job_id]:
                    del self._waiting[job_id]
            self._places.release()

    def close(self) -> None:
        """The process is stopping: every waiter gets its job as it is."""
        self._closed = True
        self._wake(None)

    def _wake(self, job_id: str | None) -> None:
        with self._lock:
            for waiters in self._waiting.values() if job_id is None else [self._waiting.pop(job_id, set())]:
                for woken in waiters:
                    woken.set()

    def _listen(self) -> None:
        while True:
            try:
                while not has_channels(self._store):
                    time.sleep(QUIET_SECONDS)
                failovers = self._store.failovers
                with self._store.redis.pubsub() as subscription:
                    subscription.subscribe(CHANNEL)
                    while True:
                        message = subscription.get_message(timeout=QUIET_SECONDS)
                        if message is None:
                            subscription.ping()
                            if self._store.failovers != failovers:  # A former primary may never hear of an end.
                                raise ConnectionError
                        elif message["type"] == "message":
                            self._wake(message["data"].decode())
                        elif message["type"] == "subscribe":  # Jobs may have ended while nobody listened.
                            self._subscribed = True
                            self._wake(None)
            except (StoreError, OSError):
                if self._subscribed:
                    self._subscribed = False
                    self._wake(None)
                time.sleep(RECONNECT_SECONDS)
