"""Wake the threads that wait for a job when the store says that it has ended."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable

from cachetools import FIFOCache

from service.store.connection import Store, StoreError
from service.store.requirements import has_channels

CHANNEL = "setcover:ended"
RECONNECT_SECONDS = 0.2
POLL_SECONDS = (0.005, 0.25)  # Without a subscription, a waiter looks after a tenth of its wait, within these.
RECENT_ENDS = 1024  # A small job often ends before the request that made it starts to wait.
QUIET_SECONDS = 5  # A connection that broke without a word is found by a ping, and waiters look for themselves.


class Listener:
    """One subscription serves a whole process, however many clients wait."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: defaultdict[str, set[threading.Event]] = defaultdict(set)
        self._ended = FIFOCache[str, None](RECENT_ENDS)
        self._lock = threading.Lock()
        self._places = threading.Semaphore(store.settings.max_waiters)
        self._subscribed = self._closed = False
        threading.Thread(target=self._listen, name="listener", daemon=True).start()

    def wait(self, job_id: str, is_open: Callable[[], bool], seconds: float, is_new: bool = False) -> None:
        """Wait for a job's end. Return at once when too many already wait, so that threads stay free.

        The end of a job that `is_new` cannot have come before the subscription, so the store need not be asked first.
        """
        if seconds <= 0 or not self._places.acquire(blocking=False):
            return
        started = time.monotonic()
        woken = threading.Event()
        with self._lock:
            self._waiting[job_id].add(woken)
            has_ended = is_new and job_id in self._ended
        is_known_open = is_new and self._subscribed
        try:
            while not (has_ended or self._closed) and (is_known_open or is_open()):
                waited = time.monotonic() - started
                if waited >= seconds:
                    return
                woken.wait(min(seconds - waited, self._pause(waited)))
                has_ended = woken not in self._waiting.get(job_id, ())
                is_known_open = False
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
        self._wake_all()

    def _pause(self, waited: float) -> float:
        if self._subscribed:
            return QUIET_SECONDS
        shortest, longest = POLL_SECONDS
        return min(max(shortest, waited / 10), longest)

    def _wake_all(self) -> None:
        with self._lock:
            for waiters in self._waiting.values():
                for woken in waiters:
                    woken.set()

    def _announce(self, job_id: str) -> None:
        with self._lock:
            self._ended[job_id] = None
            for woken in self._waiting.pop(job_id, ()):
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
                            self._announce(message["data"].decode())
                        elif message["type"] == "subscribe":  # Jobs may have ended while nobody listened.
                            self._subscribed = True
                            self._wake_all()
            except (StoreError, OSError):
                if self._subscribed:
                    self._subscribed = False
                    self._wake_all()
                time.sleep(RECONNECT_SECONDS)
