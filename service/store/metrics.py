"""The counts behind /metrics. They live in the store, so every API process reports the whole service."""

import atexit
import math
import threading
import time
from collections import Counter
from dataclasses import dataclass, field

from service.store.connection import Store, StoreError, flatten
from service.store.workers import count_workers

MICROSECONDS = 1_000_000
FLUSH_SECONDS = 1  # Well within any interval between scrapes.


@dataclass(frozen=True)
class Metrics:
    queued: int = 0
    oldest_queued_seconds: float = 0
    running: int = 0
    workers: int = 0
    store_bytes: int = 0
    store_limit_bytes: int = 0  # Where new jobs are refused.
    # A duration is counted under `NAME:P` if it took at most 2**P ms, and `NAME:sum` is the total.
    counts: dict[str, float] = field(default_factory=dict)


def read_metrics(store: Store) -> Metrics:
    with store.redis.pipeline(transaction=False) as pipeline:
        pipeline.scard("setcover:queued")
        pipeline.zcard("setcover:leases")
        pipeline.hgetall("setcover:metrics")
        queued, running, counts = pipeline.execute()
    used, limit = store.change("memory", "", int(store.settings.max_store_bytes))
    return Metrics(
        queued=queued,
        oldest_queued_seconds=_oldest_queued_seconds(store),
        running=running,
        workers=count_workers(store),
        store_bytes=used,
        store_limit_bytes=limit,
        counts={name.decode(): float(count) for name, count in counts.items()},
    )


def _oldest_queued_seconds(store: Store) -> float:
    """The time since the oldest waiting job was accepted, by the store's clock."""
    with store.redis.pipeline(transaction=False) as pipeline:
        for owner in store.redis.zrange("setcover:turns", 0, -1):
            pipeline.zrange(f"setcover:jobs:{owner.decode()}:queued", 0, 0, withscores=True)
        pipeline.time()
        *oldest_of_owners, (seconds, microseconds) = pipeline.execute()
    now = seconds * MICROSECONDS + microseconds
    ages = [now - accepted_at for oldest in oldest_of_owners for _, accepted_at in oldest]
    return max([0, *ages]) / MICROSECONDS


class RequestMetrics:
    """Counts the requests of one API process in memory, until `flush` adds them to the store's counts."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._pending = Counter[str]()
        self._lock = threading.Lock()

    def start(self) -> None:
        """Flush once a second, and when the process ends."""
        threading.Thread(target=self._keep_flushing, name="metrics", daemon=True).start()
        atexit.register(self.flush)

    def record(self, route: str, status: int, ms: float) -> None:
        power = math.ceil(math.log2(max(ms, 1)))
        with self._lock:
            self._pending[f"request:{route}:{power}"] += 1
            self._pending[f"request:{route}:sum"] += round(1000 * ms)  # In microseconds, as counts are whole.
            if status >= 400:
                self._pending[f"http:{status}"] += 1

    def record_question(self, outcome: str) -> None:
        """Count a question that never became a job. The store's script counts the others."""
        with self._lock:
            self._pending[f"questions:{outcome}"] += 1

    def flush(self) -> None:
        """Write the pending counts. While the store is away, they stay pending."""
        with self._lock:
            counts = self._pending
            self._pending = Counter()
        if not counts:
            return
        try:
            self._store.change("count", "", *flatten(counts))
        except StoreError:
            with self._lock:
                self._pending += counts

    def _keep_flushing(self) -> None:
        while True:
            time.sleep(FLUSH_SECONDS)
            self.flush()
