"""The store: RQ's two queues, and the script that makes every change."""

from collections.abc import Sequence
from contextlib import suppress
from importlib.resources import files
from typing import Any, NamedTuple

import redis
from rq import Queue
from rq.serializers import JSONSerializer

from service.runtime.settings import Settings
from service.store.pool import connect

StoreError = redis.RedisError

MOST_TICKETS_AT_ONCE = 200
SCRIPT = "\n".join(
    files(__package__).joinpath(f"lua/{part}.lua").read_text()
    for part in ("common", "memory", "lanes", "instances", "jobs", "upkeep")
)
TICKET_TTL = 24 * 3600  # So that a lost ticket leaves nothing behind. The sweep replaces one that a job still needs.


class Lane(NamedTuple):
    queue: str
    task: str  # By name: the API never imports the worker.


MAIN = Lane("setcover", "worker.task.solve_job")
QUICK = Lane("setcover-quick", "worker.task.try_job")


class Store:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.redis: Any = connect(settings)
        self._queues = {lane: Queue(lane.queue, self.redis, serializer=JSONSerializer) for lane in (MAIN, QUICK)}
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

    def change_with_ticket(self, operation: str, job_id: str, *arguments: Any) -> Any:
        """Enqueue with RQ and run an operation, in one transaction."""
        with self.redis.pipeline() as pipeline:
            self._queues[MAIN].enqueue_call(MAIN.task, ttl=TICKET_TTL, pipeline=pipeline)
            pipeline.evalsha(self._script.sha, 0, operation, job_id, *arguments)
            with suppress(redis.exceptions.NoScriptError):
                return pipeline.execute()[-1]
        return self.change(operation, job_id, *arguments)  # The sweep replaces a ticket that is drawn too early.

    def issue_tickets(self, shortages: Sequence[int]) -> None:
        """For each lane. If this fails, the next sweep finds the same shortage."""
        if max(shortages) > 0:
            with suppress(StoreError), self.redis.pipeline() as pipeline:
                for (lane, queue), missing in zip(self._queues.items(), shortages, strict=True):
                    for _ in range(min(missing, MOST_TICKETS_AT_ONCE)):
                        queue.enqueue_call(lane.task, ttl=TICKET_TTL, pipeline=pipeline)
                pipeline.execute()

    def page(
        self, index: str, prefix: str, fields: tuple[str, ...], limit: int, cursor: str | None
    ) -> tuple[dict[str, dict[str, Any]], str | None]:
        """The records of an index by id, newest first, and the cursor of the next page."""
        newest = f"({cursor}" if cursor else "+inf"
        entries = self.redis.zrevrangebyscore(index, newest, "-inf", 0, limit + 1, withscores=True)
        ids = [record_id.decode() for record_id, _ in entries[:limit]]
        with self.redis.pipeline(transaction=False) as pipeline:
            for record_id in ids:
                pipeline.hmget(prefix + record_id, fields)
            found = [dict(zip(fields, values, strict=True)) for values in pipeline.execute()]
        return dict(zip(ids, found, strict=True)), str(int(entries[limit - 1][1])) if len(entries) > limit else None


def job_key(job_id: str) -> str:
    return f"setcover:job:{job_id}"


def instance_key(instance_id: str) -> str:
    return f"setcover:instance:{instance_id}"


def flatten(fields: dict[str, Any]) -> list[Any]:
    return [item for field in fields.items() for item in field]
