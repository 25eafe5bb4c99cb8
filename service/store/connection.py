"""The store: RQ's two queues, and the script that makes every change."""

import hashlib
from importlib.resources import files
from typing import Any, NamedTuple

import redis

from service.runtime.settings import Settings
from service.store.pool import connect

StoreError = redis.RedisError

SCRIPT = "\n".join(
    files(__package__).joinpath(f"lua/{part}.lua").read_text()
    for part in ("common", "memory", "lanes", "snapshots", "upgrade", "instances", "jobs", "upkeep")
)
SCRIPT_SHA = hashlib.sha1(SCRIPT.encode()).hexdigest()  # What the store knows it by.


class Lane(NamedTuple):
    queue: str
    task: str  # By name: the API never imports the worker.


MAIN = Lane("setcover", "worker.task.solve_job")
QUICK = Lane("setcover-quick", "worker.task.try_job")


class Store:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.redis: Any = connect(settings)
        self._script = self.redis.register_script(SCRIPT)
        self.lease_ms = 1000 * settings.lease_seconds

    @property
    def failovers(self) -> int:
        """How often a connection has found itself on a replica."""
        return int(self.redis.connection_pool.failovers)

    def read(self, key: str, fields: tuple[str, ...]) -> dict[str, Any]:
        """These fields of a record; None for any that it lacks."""
        return dict(zip(fields, self.redis.hmget(key, fields), strict=True))

    def change(self, operation: str, record_id: str, *arguments: Any) -> Any:
        """Run an operation of the script."""
        return self._script(args=[operation, record_id, *arguments])

    def page(
        self, index: str, prefix: str, fields: tuple[str, ...], limit: int, cursor: str | None
    ) -> tuple[dict[str, dict[str, Any]], str | None]:
        """The records of an index by id, newest first, and the cursor of the next page."""
        if cursor:
            newest = f"({cursor}"
        else:
            newest = "+inf"
        entries = self.redis.zrevrangebyscore(index, newest, "-inf", 0, limit + 1, withscores=True)
        ids = [record_id.decode() for record_id, _ in entries[:limit]]
        with self.redis.pipeline(transaction=False) as pipeline:
            for record_id in ids:
                pipeline.hmget(prefix + record_id, fields)
            found = [dict(zip(fields, values, strict=True)) for values in pipeline.execute()]
        return dict(zip(ids, found, strict=True)), str(int(entries[limit - 1][1])) if len(entries) > limit else None


def job_key(job_id: str) -> str:
    return f"setcover:job:{job_id}"


def instance_key(key: str) -> str:
    return f"setcover:instance:{key}"


class Stale(Exception):
    """The version that a request was worked out on is no longer there, or no longer the latest. Start again."""


def flatten(fields: dict[str, Any]) -> list[Any]:
    return [item for field in fields.items() for item in field]
