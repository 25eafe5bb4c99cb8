"""A worker's RQ task: claim a job, solve it while reporting, and write the outcome."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from service.errors import SetCoverError, problem
from service.model.instance import locate
from service.model.outcome import Outcome
from service.model.question import ask
from service.store.attempts import Attempt, claim
from service.store.connection import Store, StoreError
from service.store.consumer import current_ticket
from worker.results import better_of
from worker.solving import Solving

log = logging.getLogger("setcover.worker")

REPORT_SECONDS = 0.1  # Also how soon a cancel is noticed.
PROGRESS_SHARE = 0.05  # Of the time, at most, goes to verifying and writing covers that are not the last.
FINISHING_SECONDS = 3.0  # After SIGTERM, a job has this long to end before it is handed back.
RETRY_SECONDS = 0.2
MOST_FAILURES = 3  # In a row. One or two may be the connections that a failover has left behind.

Reply = TypeVar("Reply")


class Shift(NamedTuple):
    """What a worker process gives its task."""

    store: Store
    stopping: threading.Event


shift: ContextVar[Shift] = ContextVar("shift")


def solve_job(*_: str) -> bool:
    """Returns whether there was a job. Tickets of format 1 pass an id, but any ticket is for the job that is next."""
    # If the store fails here, the job's lease runs out and it is queued again.
    with suppress(StoreError):
        if attempt := claim(shift.get().store, current_ticket()):
            _work_on(attempt)
            return True
    return False


def leave_if_stuck(solving: Solving) -> None:
    """A thread cannot be killed. So this process ends after its job, and the supervisor starts another."""
    if solving.stuck:
        log.error("the solver did not stop, so this process is replaced")
        shift.get().stopping.set()


def _work_on(attempt: Attempt) -> None:
    fields, started = {"job_id": attempt.job_id, "attempt": attempt.number}, time.perf_counter()
    log.info("job started", extra=fields)
    try:
        fate = _solve(attempt)
    except StoreError:
        raise
    except Exception as error:
        if isinstance(error, SetCoverError):
            failure = error.problem
        else:
            log.exception("job failed", extra=fields)
            cause = "ran out of memory" if isinstance(error, MemoryError) else "met an error of its own"
            failure = problem(500, f"The solver {cause}. The worker's log has the details under job {attempt.job_id}.")
        solve_ms = round(1000 * (time.perf_counter() - started), 3)
        with suppress(SetCoverError):  # Its lease then runs out.
            _insist(attempt, "store the error", lambda: attempt.fail(failure, solve_ms))
        fate = "ended"
    log.info(f"job {fate}", extra=fields | {"ms": round(1000 * (time.perf_counter() - started), 1)})


def _solve(attempt: Attempt) -> str:
    """Returns what became of the job."""
    started = time.perf_counter()
    if not (assignment := _insist(attempt, "load the instance", attempt.load)):
        return "dropped"
    instance, options, earlier, spent_ms = assignment
    question = ask(instance, options)
    if earlier and spent_ms and options.time_limit and options.iterations is None:  # Such a run need not repeat.
        sets = locate(instance.set_names, earlier.result.cover).astype(np.uint32)
        question = replace(question, initial=np.repeat(sets, earlier.result.counts or 1))
    solving = Solving(question, attempt.store.settings.max_time_limit, started - spent_ms / 1000)
    try:
        _accompany(attempt, solving, earlier)
    except Exception:
        solving.stop.request("cancelled")
        solving.wait()
        raise
    finally:
        leave_if_stuck(solving)
    if solving.stop.reason == "dropped":
        return "dropped"
    if solving.stop.reason == "shutdown":
        best = better_of(question, solving.so_far(), earlier)
        _insist(attempt, "hand the job back", lambda: attempt.hand_back(best, solving.elapsed_ms))
        return "handed back"
    if solving.stop.reason == "cancelled" and not solving.has_cover:
        end = partial(attempt.end_cancelled, solving.elapsed_ms)
    else:
        end = partial(attempt.succeed, solving.outcome(earlier), solving.elapsed_ms)
    return "ended" if _insist(attempt, "store the result", end) else "dropped"


def _accompany(attempt: Attempt, solving: Solving, earlier: Outcome | None) -> None:
    """Until the solver ends: keep the lease, publish progress, and pass on any reason to stop."""
    progress: Outcome | None = None
    next_progress, hand_back_at = 0.0, None
    while not solving.wait(REPORT_SECONDS):
        now = time.monotonic()
        if shift.get().stopping.is_set() and now > (hand_back_at := hand_back_at or now + FINISHING_SECONDS):
            solving.stop.request("shutdown")
        if now > next_progress and (news := solving.news()):
            progress = news if better_of(solving.question, news, earlier) is news else None
            next_progress = now + (time.monotonic() - now) / PROGRESS_SHARE
        with suppress(StoreError):  # The solver goes on while the store is away.
            verdict, progress = attempt.report(progress), None
            if verdict != "go on":
                solving.stop.request("cancelled" if verdict == "cancel" else "dropped")


def _insist(attempt: Attempt, what: str, call: Callable[[], Reply]) -> Reply:
    """Repeat a call for as long as the store is away. One that keeps failing while the store answers fails the job."""
    failures, has_warned = 0, False
    while True:
        try:
            return call()
        except StoreError as error:
            cause = f"{type(error).__name__}: {error}"
        if not has_warned:
            log.warning(f"cannot {what} yet", extra={"job_id": attempt.job_id, "cause": cause})
            has_warned = True
        failures = failures + 1 if _store_answers(attempt) else 0
        if failures == MOST_FAILURES:
            raise SetCoverError(
                f"The worker could not {what} ({cause}), though the store answers. It may not fit into the worker's "
                "memory, or take longer to send than SETCOVER_STORE_TIMEOUT."
            )
        if shift.get().stopping.wait(RETRY_SECONDS):
            return call()


def _store_answers(attempt: Attempt) -> bool:
    """Asking also renews the lease."""
    try:
        attempt.report(None)
    except StoreError:
        return False
    return True
