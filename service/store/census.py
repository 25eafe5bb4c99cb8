"""Who is at work, and the counts behind the metrics. They live in the store, so every process reports the same."""

import os
import socket
import threading
from collections import Counter
from dataclasses import dataclass

from service.store.connection import Store, StoreError, flatten

PRESENCE_MS = 5000


@dataclass(frozen=True)
class Census:
    queued: int
    running: int
    workers: int
    store_bytes: int
    store_limit_bytes: int  # Where new jobs are refused.
    counts: dict[str, float]  # See `observe` in lua/common.lua for the durations.


def _worker_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


def announce_worker(store: Store) -> None:
    store.change("present", _worker_name(), PRESENCE_MS)


def withdraw_worker(store: Store) -> None:
    store.redis.zrem("setcover:workers", _worker_name())


def count_workers(store: Store) -> int:
    return len(store.change("workers", ""))


def count_local_workers(store: Store) -> int:
    return sum(name.decode().rpartition(":")[0] == socket.gethostname() for name in store.change("workers", ""))


def take_census(store: Store) -> Census:
    with store.redis.pipeline(transaction=False) as pipeline:
        queued, running, counts = (
            pipeline.scard("setcover:queued").zcard("setcover:leases").hgetall("setcover:metrics").execute()
        )
    counts = {name.decode(): float(count) for name, count in counts.items()}
    used, limit = store.change("memory", "", int(store.settings.max_store_bytes))
    return Census(queued, running, count_workers(store), used, limit, counts)


class ErrorCounts:
    """Replies of 400 and above, by status. They wait here until the store can take them."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting = Counter[int]()
        self._lock = threading.Lock()

    def add(self, status: int) -> None:
        with self._lock:
            self._waiting[status] += 1

    def flush(self) -> None:
        with self._lock:
            counts, self._waiting = self._waiting, Counter()
        if not counts:
            return
        try:
            self._store.change("count", "", *flatten({f"http:{status}": count for status, count in counts.items()}))
        except StoreError:
            with self._lock:
                self._waiting += counts
            raise
