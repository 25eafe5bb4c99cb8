"""Who is at work, and the counts behind the metrics. They live in the store, so every process reports the same."""

import os
import socket
from dataclasses import dataclass

from service.store.connection import Store

PRESENCE_MS = 5000


@dataclass(frozen=True)
class Census:
    queued: int
    running: int
    workers: int
    store_bytes: int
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
    return Census(queued, running, count_workers(store), store.change("memory", "")[0], counts)
