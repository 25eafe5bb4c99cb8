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
    counts: dict[str, float]  # See `observe` in jobs.lua for the durations.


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
    with store.redis.pipeline() as pipeline:
        pipeline.scard("setcover:queued").zdiff(["setcover:leases", "setcover:queued"])
        queued, running, memory, counts = pipeline.info("memory").hgetall("setcover:metrics").execute()
    return Census(
        queued,
        len(running),
        count_workers(store),
        memory["used_memory"],
        {k.decode(): float(v) for k, v in counts.items()},
    )
