"""The store: RQ's two queues, and the scripts that make every change."""

from typing import Any, NamedTuple

import redis

from service.runtime.settings import Settings
from service.store.pool import connect
from service.store.scripts import all_scripts, script_of

StoreError = redis.RedisError

# A larger write asks for its memory before it is sent: even one that is refused fills the store for a moment.
ASK_FIRST_BYTES = 1 << 20


class Lane(NamedTuple):
    queue: str
    task: str  # By name: the API never imports the worker.


MAIN = Lane("setcover", "worker.task.solve_job")
QUICK = Lane("setcover-quick", "worker.task.try_job")


class Store:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.redis: Any = connect(settings)
        self.lease_ms = 1000 * settings.lease_seconds

    @property
    def failovers(self) -> int:
        """How often a connection has found itself on a replica."""
        return int(self.redis.connection_pool.failovers)

    def read(self, key: str, fields: tuple[str, ...]) -> dict[str, Any]:
        """These fields of a record; None for any that it lacks."""
        return dict(zip(fields, self.redis.hmget(key, fields), strict=True))

    def change(self, operation: str, record_id: str, *arguments: Any) -> Any:
        """Run one of the operations in `lua`."""
        script = script_of(operation)
        try:
            return self.redis.execute_command("EVALSHA", script.sha, 0, record_id, *arguments)
        except redis.exceptions.NoScriptError:
            for each in all_scripts():  # So that no large upload is the first to miss its own, and is sent twice.
                self.redis.script_load(each.source)
            return self.redis.execute_command("EVALSHA", script.sha, 0, record_id, *arguments)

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
