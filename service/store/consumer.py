"""RQ's worker, reduced to delivering jobs. Leases and recovery are ours: see attempts.py."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import redis
from rq import Queue, SimpleWorker
from rq.job import Job
from rq.serializers import JSONSerializer
from rq.worker_registration import clean_worker_registry

from service.runtime.tracing import span_provider
from service.store.attempts import claim_arguments
from service.store.connection import QUICK, Lane, Store, StoreError
from service.store.pool import connect
from service.store.scripts import script_of

POLL_SECONDS = 1  # How long an idle worker takes to notice that it should stop.
RECONNECT_SECONDS = 0.3
HEARTBEAT_SECONDS = 15  # For `rq info` alone, which lists a worker for a minute longer than this.


class _TicketWorker(SimpleWorker):
    """It runs jobs in its own process, so kernels stay loaded."""

    ticket: Job
    claim_arguments: tuple[Any, ...]
    stopping: threading.Event
    _next_heartbeat = 0.0

    def _install_signal_handlers(self) -> None:
        """The process has its own, which set `stopping`."""

    def subscribe(self) -> None:
        """RQ's commands cannot stop a kernel, and their listener can hang a shutdown."""

    def check_for_suspension(self, burst: bool) -> None:
        """Asking whether `rq suspend` was run would cost each job a round trip."""

    def run_maintenance_tasks(self) -> None:
        """RQ would fail the jobs that it takes for abandoned, and would hold a lock that outlives a kill."""
        clean_worker_registry(self.queues[0])
        self.last_cleaned_at = datetime.now(UTC)  # type: ignore[assignment]

    def execute_job(self, job: Job, queue: Queue) -> None:
        """The claim uses the ticket up. RQ's registries would be a second record, and half of a tiny job's time."""
        job.perform()

    def heartbeat(self, timeout: int | None = None, pipeline: Any = None) -> None:
        if time.monotonic() > self._next_heartbeat:
            self._next_heartbeat = time.monotonic() + HEARTBEAT_SECONDS
            with suppress(StoreError):
                super().heartbeat(timeout, pipeline)

    def dequeue_job_and_maintain_ttl(
        self, timeout: int | None, max_idle_time: int | None = None
    ) -> tuple[Job, Queue] | None:
        """Wait for a ticket, and claim a job in the same round trip, and so with the same flush of the store.

        Every ticket of a lane stands for the same RQ job, which gets the claim as its argument.
        """
        queue = self.queues[0]
        operation, *arguments = self.claim_arguments
        while not self.stopping.is_set():
            try:
                with self.connection.pipeline(transaction=False) as pipeline:
                    pipeline.blpop([queue.key], POLL_SECONDS)
                    pipeline.evalsha(script_of(operation).sha, 0, *arguments)
                    _, drawn = pipeline.execute()
                if drawn:
                    self.ticket.args = (drawn,)
                    return self.ticket, queue
                self.heartbeat()
            except redis.exceptions.NoScriptError:  # The store is new. The task's own claim loads the script.
                self.ticket.args = ()
                return self.ticket, queue
            except StoreError:
                self.stopping.wait(RECONNECT_SECONDS)
        return None


def consume(store: Store, lane: Lane, task: Callable[[], bool], stopping: threading.Event) -> None:
    """Run a lane's jobs until told to stop. RQ quits on most errors of the store, so it is started again.

    A store that is full refuses RQ's commands. Then `task` is called without a ticket, so that jobs still end.
    """

    def without_ticket() -> None:
        while not stopping.is_set() and task():
            pass
        stopping.wait(RECONNECT_SECONDS)

    span_provider()  # Now, so that no job waits for its imports.
    while not stopping.is_set():
        try:  # RQ gets its own connections, as it changes their timeouts.
            worker = _TicketWorker(
                [lane.queue],
                connection=connect(store.settings),
                serializer=JSONSerializer,
                worker_ttl=HEARTBEAT_SECONDS,
            )
            worker.ticket = Job.create(lane.task, id="ticket", connection=worker.connection)
            worker.claim_arguments = claim_arguments(store, quickly=lane == QUICK)
            worker.stopping = stopping
            worker.work(logging_level="WARNING")
        except redis.OutOfMemoryError:
            without_ticket()
        except StoreError:
            stopping.wait(RECONNECT_SECONDS)
        else:
            stopping.wait(RECONNECT_SECONDS)
