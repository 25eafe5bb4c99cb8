"""The connection to Redis or Valkey, and the script that makes every change to a job."""

import secrets
from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry
from rq import Queue
from rq.serializers import JSONSerializer

from service.runtime.settings import Settings

StoreError = redis.RedisError

QUEUE_NAME = "setcover"
TASK = "worker.task.solve_job"  # By name: the API never imports the worker.
POOL_SIZE = 32
SCRIPT = files(__package__).joinpath("jobs.lua").read_text()


def connect(settings: Settings) -> redis.Redis:
    """No command is retried, as that could apply it twice. Threads wait for a free connection."""
    assert settings.redis_url
    timeout = settings.store_timeout
    pool = redis.BlockingConnectionPool.from_url(
        settings.redis_url.get_secret_value(),
        max_connections=POOL_SIZE,
        timeout=timeout,
        socket_timeout=timeout,
        socket_connect_timeout=timeout,
        retry=Retry(NoBackoff(), 0),
    )
    return redis.Redis(connection_pool=pool)


class Store:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.redis: Any = connect(settings)
        self.queue = Queue(QUEUE_NAME, connection=self.redis, serializer=JSONSerializer)
        self._script = self.redis.register_script(SCRIPT)
        self.lease_ms = 1000 * settings.lease_seconds

    def read(self, job_id: str, fields: tuple[str, ...]) -> dict[str, Any]:
        """These fields of a job's record; None for any that it lacks."""
        return dict(zip(fields, self.redis.hmget(job_key(job_id), fields), strict=True))

    def change(self, operation: str, job_id: str, *arguments: Any) -> Any:
        """Run an operation of jobs.lua."""
        return self._script(args=[operation, job_id, *arguments])

    def deliver(self, operation: str, job_id: str, *arguments: Any, urgent: bool = False) -> Any:
        """Enqueue with RQ and run an operation, in one transaction, which cannot stop to load a missing script."""
        delivery = f"{job_id}-{secrets.token_hex(4)}"
        with self.redis.pipeline() as pipeline:
            self.queue.enqueue_call(TASK, (job_id,), job_id=delivery, at_front=urgent, pipeline=pipeline)
            pipeline.eval(SCRIPT, 0, operation, job_id, delivery, *arguments)
            return pipeline.execute()[-1]


def job_key(job_id: str) -> str:
    return f"setcover:job:{job_id}"


def flatten(fields: dict[str, Any]) -> list[Any]:
    return [item for field in fields.items() for item in field]
