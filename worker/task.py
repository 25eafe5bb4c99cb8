"""A worker's RQ task: claim a job, solve it while reporting, and write the outcome."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import replace
from typing import NamedTuple, TypeVar

from service.errors import SetCoverError, problem
from service.model.outcome import Outcome
from service.model.question import ask, find_sets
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
        _insist(lambda: attempt.fail(failure, round(1000 * (time.perf_counter() - started), 3)))
        fate = "ended"
    log.info(f"job {fate}", extra=fields | {"ms": round(1000 * (time.perf_counter() - started), 1)})


def _solve(attempt: Attempt) -> str:
    """Returns what became of the job."""
    started = time.perf_counter()
    if not (assignment := _insist(attempt.load)):
        return "dropped"
    instance, options, earlier, spent_ms = assignment
    question = ask(instance, options)
    if earlier and spent_ms and options.time_limit and options.iterations is None:  # Such a run need not repeat.
        question = replace(question, initial=find_sets(instance.set_names, earlier.result.cover)[0])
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
        _insist(lambda: attempt.hand_back(best, solving.elapsed_ms))
        return "handed back"
    if solving.stop.reason == "cancelled" and not solving.has_cover:
        return "ended" if _insist(lambda: attempt.end_cancelled(solving.elapsed_ms)) else "dropped"
    outcome = solving.outcome(earlier)
    solve_ms = solving.elapsed_ms
    return "ended" if _insist(lambda: attempt.succeed(outcome, solve_ms)) else "dropped"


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


def _insist(call: Callable[[], Reply]) -> Reply:
    """Repeat a call until the store is back, or the worker is told to stop."""
    while True:
        try:
            return call()
        except StoreError:
            if shift.get().stopping.wait(RETRY_SECONDS):
                return call()
