"""A worker's RQ tasks: claim a job, have its questions answered, and log what became of it."""

import logging
import time
from contextlib import suppress
from contextvars import ContextVar
from typing import Any

from service.errors import SetCoverError
from service.runtime.tracing import solving_job
from service.store import answers
from service.store.attempts import Attempt, claim
from service.store.connection import StoreError
from worker.retry import retry
from worker.work import Work, WorkerContext, problem_of

log = logging.getLogger("setcover.worker")

context: ContextVar[WorkerContext] = ContextVar("context")


def solve_job(drawn: list[Any] | None = None, quickly: bool = False) -> bool:
    """Work on the job that is next, whichever ticket was drawn. Return whether there was one."""
    # If the store fails here, the job's lease runs out and it is queued again.
    with suppress(StoreError):
        attempt = claim(context.get().store, quickly, drawn)
        if attempt:
            waited_since = attempt.created_at if attempt.number <= 1 else None
            with solving_job(attempt.trace, attempt.job_id, waited_since):
                _work_on(attempt)
            return True
    return False


def try_job(drawn: list[Any] | None = None) -> bool:
    """The quick lane's task."""
    return solve_job(drawn, quickly=True)


def _work_on(attempt: Attempt) -> None:
    started = time.perf_counter()
    fields = {"job_id": attempt.job_id, "attempt": attempt.number}
    stopping = context.get().stopping
    if not attempt.is_quick:
        log.info("job started", extra=fields)
    try:
        assignment = retry(attempt, "load the instance", attempt.load, stopping)
        fate = Work(context.get(), attempt, assignment, started).run() if assignment else "dropped"
    except StoreError:
        raise
    except Exception as error:
        failure = {"error": answers.error_json(problem_of(error, attempt))}
        with suppress(SetCoverError):  # Its lease then runs out.
            retry(attempt, "store the error", lambda: attempt.write("failed", _ms_since(started), failure), stopping)
        fate = "ended"
    if not attempt.is_quick:
        log.info(f"job {fate}", extra=fields | {"ms": _ms_since(started)})
    elif fate == "ended":
        log.info("job ended in the quick lane", extra=fields | {"ms": _ms_since(started)})


def _ms_since(started: float) -> float:
    return round(1000 * (time.perf_counter() - started), 3)
