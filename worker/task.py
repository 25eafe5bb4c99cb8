"""The one RQ task: claim a job, solve it while reporting, and write the outcome."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

from service.errors import problem
from service.model.instance import Instance
from service.model.question import ask
from service.schemas.job import Result
from service.store.attempts import Attempt, claim
from service.store.connection import Store, StoreError
from worker.results import is_better
from worker.solving import Solving

log = logging.getLogger("setcover.worker")

REPORT_SECONDS = 0.1  # Also how soon a cancel is noticed.
PROGRESS_SHARE = 0.05  # Of the time, at most, goes to verifying and writing covers that are not the last.
FINISHING_SECONDS = 3.0  # After SIGTERM, a job has this long to end before it is handed back.
RETRY_SECONDS = 0.2

Reply = TypeVar("Reply")


class Shift(NamedTuple):
    """What a worker process gives its task. RQ passes only the job's id."""

    store: Store
    stopping: threading.Event


shift: ContextVar[Shift] = ContextVar("shift")


def solve_job(job_id: str) -> None:
    # If the store fails here, the job's lease runs out and it is delivered again.
    with suppress(StoreError):
        if attempt := claim(shift.get().store, job_id):
            _work_on(attempt)


def _work_on(attempt: Attempt) -> None:
    fields, started = {"job_id": attempt.job_id, "attempt": attempt.number}, time.perf_counter()
    log.info("job started", extra=fields)
    try:
        outcome = _solve(attempt)
    except StoreError:
        raise
    except Exception as error:
        log.exception("job failed", extra=fields)
        cause = "ran out of memory" if isinstance(error, MemoryError) else "met an error of its own"
        failure = problem(500, f"The solver {cause}. The worker's log has the details under job {attempt.job_id}.")
        _insist(lambda: attempt.fail(failure, round(1000 * (time.perf_counter() - started), 3)))
    else:
        log.info(f"job {outcome}", extra=fields | {"ms": round(1000 * (time.perf_counter() - started), 1)})


def _solve(attempt: Attempt) -> str:
    """Returns what became of the job."""
    started = time.perf_counter()
    if not (loaded := _insist(attempt.load)):
        return "dropped"
    instance, options, earlier = loaded
    solving = Solving(ask(instance, options), attempt.store.settings.max_time_limit, started)
    try:
        _accompany(attempt, solving, earlier[0] if earlier else None)
    except Exception:
        solving.stop.request("cancelled")
        raise
    if solving.stop.reason == "dropped":
        return "dropped"
    if solving.stop.reason == "shutdown":
        _insist(attempt.hand_back)
        return "handed back"
    result, chosen = solving.result()
    if earlier and is_better(solving.question, earlier[0], result):
        result, chosen = earlier[0].model_copy(update={"stop_reason": result.stop_reason}), earlier[1]
    solve_ms = solving.elapsed_ms
    return "ended" if _insist(lambda: attempt.succeed(result, chosen, solve_ms)) else "dropped"


def _accompany(attempt: Attempt, solving: Solving, earlier: Result | None) -> None:
    """Until the solver ends: keep the lease, publish progress, and pass on any reason to stop."""
    progress: tuple[Result, Instance] | None = None
    next_progress, hand_back_at = 0.0, None
    while not solving.wait(REPORT_SECONDS):
        now = time.monotonic()
        if shift.get().stopping.is_set() and now > (hand_back_at := hand_back_at or now + FINISHING_SECONDS):
            solving.stop.request("shutdown")
        if now > next_progress and (news := solving.news()):
            progress = news if earlier is None or not is_better(solving.question, earlier, news[0]) else None
            next_progress = now + (time.monotonic() - now) / PROGRESS_SHARE
        with suppress(StoreError):  # The solver goes on while the store is away.
            verdict, progress = attempt.report(progress), None
            if verdict != "go on":
                solving.stop.request("cancelled" if verdict == "cancel" else "dropped")


def _insist(call: Callable[[], Reply]) -> Reply:
    """Repeat a call until the store is back, or the worker is told to stop."""
    while True:
        try:
            return call()
        except StoreError:
            if shift.get().stopping.wait(RETRY_SECONDS):
                return call()
