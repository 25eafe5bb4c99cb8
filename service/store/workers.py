"""Which workers are there. Each says so once a second."""

import os
import socket

from service.store.connection import Store

PRESENCE_MS = 5000  # A worker that misses a few announcements counts as gone.


def announce_worker(store: Store) -> None:
    store.change("present", _worker_name(), PRESENCE_MS)


def withdraw_worker(store: Store) -> None:
    store.redis.zrem("setcover:workers", _worker_name())


def count_workers(store: Store) -> int:
    return len(store.change("workers", ""))


def count_local_workers(store: Store) -> int:
    hosts = [name.decode().rpartition(":")[0] for name in store.change("workers", "")]
    return hosts.count(socket.gethostname())


def _worker_name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"
