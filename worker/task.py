"""A worker's RQ tasks: claim a job, answer its questions while reporting, and end it.

While every worker is busy, the quick lane gives each small job a moment of the same work. What does not end in that
time is thrown away, so that a seed gives the same cover by either way; only a job with a deadline keeps its cover.
"""

import json
import logging
import math
import threading
import time
from contextlib import suppress
from contextvars import ContextVar
from functools import lru_cache, partial
from typing import Literal, NamedTuple

from service.errors import NO_COVER_IN_TIME, DeadlinePassed, SetCoverError, problem
from service.formats.json_changes import Excerpt, excerpt_for
from service.model.catalogue import Catalogue
from service.model.outcome import Outcome
from service.model.packed_input import PackedQuestion
from service.model.question import CheckedQuestion, ask
from service.model.stored_form import from_bytes
from service.runtime.tracing import solving_job
from service.schemas.options import Options
from service.schemas.problem import ProblemDetails
from service.store.attempts import Assignment, Attempt, claim
from service.store.catalogues import Catalogues
from service.store.connection import Store, StoreError
from service.store.consumer import current_ticket
from worker.sheets import BatchSheet, SingleSheet, insist
from worker.solving import Solving, answer_at_once

log = logging.getLogger("setcover.worker")

REPORT_SECONDS = 0.1  # Also how soon a cancel is noticed.
FINISHING_SECONDS = 3.0  # After SIGTERM, a job has this long to end before it is handed back.
QUICK_PROCESSOR_SECONDS = 0.075  # Busy workers slow a quick try down, so it is given processor time...
QUICK_SECONDS = 0.2  # ...which does not count that of HiGHS...
QUICK_DEADLINE_SECONDS = 1.0  # ...and with a deadline it goes on to a first cover, or through small questions.
QUICK_CHECK_SECONDS = 0.005

Leaving = Literal["cancelled", "dropped", "shutdown"]  # Why work stops before the end.


class Shift(NamedTuple):
    """What a worker process gives its task."""

    store: Store
    catalogues: Catalogues
    stopping: threading.Event


shift: ContextVar[Shift] = ContextVar("shift")


def solve_job(quickly: bool = False) -> bool:
    """Returns whether there was a job. Any ticket is for the job that is next."""
    # If the store fails here, the job's lease runs out and it is queued again.
    with suppress(StoreError):
        if attempt := claim(shift.get().store, current_ticket(), quickly):
            with solving_job(attempt.trace, attempt.job_id, attempt.created_at if attempt.number <= 1 else None):
                _work_on(attempt)
            return True
    return False


def try_job() -> bool:
    """The quick lane's task."""
    return solve_job(quickly=True)


def _work_on(attempt: Attempt) -> None:
    fields, started = {"job_id": attempt.job_id, "attempt": attempt.number}, time.perf_counter()
    if attempt.number:
        log.info("job started", extra=fields)
    try:
        assignment = insist(attempt, "load the instance", attempt.load, shift.get().stopping)
        fate = Work(attempt, assignment, started).run() if assignment else "dropped"
    except StoreError:
        raise
    except Exception as error:
        failure, solve_ms = _problem_of(error, attempt), round(1000 * (time.perf_counter() - started), 3)
        with suppress(SetCoverError):  # Its lease then runs out.
            insist(attempt, "store the error", lambda: attempt.fail(failure, solve_ms), shift.get().stopping)
        fate = "ended"
    if attempt.number or fate == "ended":
        message = f"job {fate}" if attempt.number else "job ended in the quick lane"
        log.info(message, extra=fields | {"ms": round(1000 * (time.perf_counter() - started), 1)})


def _problem_of(error: Exception, attempt: Attempt) -> ProblemDetails:
    if isinstance(error, SetCoverError):
        return error.problem
    log.error("job failed", exc_info=error, extra={"job_id": attempt.job_id, "attempt": attempt.number})
    cause = "ran out of memory" if isinstance(error, MemoryError) else "met an error of its own"
    return problem(500, f"The solver {cause}. The worker's log has the details under job {attempt.job_id}.")


class Work:
    """One attempt at a job's questions. A single job is a batch of one, whose answer goes on another kind of sheet."""

    def __init__(self, attempt: Attempt, assignment: Assignment, began: float) -> None:
        self._attempt, self._assignment = attempt, assignment
        self._settings, self._stopping = attempt.store.settings, shift.get().stopping
        self._is_quick = attempt.number == 0
        self._began, self._processor_began = began, time.process_time()
        self._started = began - assignment.spent_ms / 1000  # As if all attempts had been one.
        self._out_of_time = self._started + self._settings.max_time_limit if assignment.is_batch else math.inf
        self._next_report, self._hand_back_at = began + REPORT_SECONDS, math.inf
        self._leaving: Leaving | None = None
        self._latest_catalogue: tuple[str, Catalogue] | None = None  # Even if it is too large for the cache.
        kind = BatchSheet if assignment.is_batch else SingleSheet
        self._sheet: BatchSheet | SingleSheet = kind(attempt, assignment, self._started, self._stopping)

    def run(self) -> str:
        """Returns what became of the job."""
        for packed in self._assignment.questions[self._assignment.reached :]:
            if self._leaving:
                break
            try:
                answer = self._answer(packed)
            except StoreError:
                raise
            except Exception as error:
                answer = _problem_of(error, self._attempt)
            if answer:
                self._sheet.add(packed, answer)
            if not self._sheet.is_full:
                self._look_up(None)

        if self._leaving == "dropped":
            return "dropped"
        if self._leaving == "shutdown" and not self._sheet.is_full:
            self._sheet.hand_back()
            return "handed back"
        return (
            "ended" if self._sheet.finish("cancelled" if self._leaving == "cancelled" else "succeeded") else "dropped"
        )

    def _answer(self, packed: PackedQuestion) -> Outcome | ProblemDetails | None:
        """None if work on it has stopped without an answer."""
        if packed.error:
            return ProblemDetails.model_validate_json(packed.error)
        now, earlier = time.perf_counter(), self._assignment.earlier
        if now >= self._out_of_time:
            raise DeadlinePassed(
                f"The batch had solved for {self._settings.max_time_limit:g} seconds (SETCOVER_MAX_TIME_LIMIT) before "
                "it reached this question. Send the question again."
            )
        if now >= self._attempt.deadline and not earlier:
            raise DeadlinePassed(NO_COVER_IN_TIME)

        options = _options(packed.options)
        excerpt = self._excerpt(packed, options)
        question = ask(excerpt.instance, options)
        if outcome := answer_at_once(question):
            return outcome.as_shown(question, excerpt.positions)
        started = now if self._assignment.is_batch else self._started
        solving = Solving(
            question, self._settings.max_time_limit, started, earlier and earlier.as_solved(excerpt.positions)
        )
        return self._search(solving, excerpt, question)

    def _excerpt(self, packed: PackedQuestion, options: Options) -> Excerpt:
        if not packed.kept:
            instance = from_bytes(packed.instance)
            return Excerpt(instance, None, len(instance.set_names))
        if not self._latest_catalogue or self._latest_catalogue[0] != packed.kept:
            load = partial(shift.get().catalogues.get, packed.kept)
            self._latest_catalogue = packed.kept, insist(self._attempt, "load the instance", load, self._stopping)
        return excerpt_for(self._latest_catalogue[1], json.loads(packed.changes or b"{}"), options, self._settings)

    def _search(self, solving: Solving, excerpt: Excerpt, question: CheckedQuestion) -> Outcome | None:
        def shown(outcome: Outcome | None) -> Outcome | None:
            return outcome and outcome.as_shown(question, excerpt.positions)

        try:
            while not solving.wait(self._pause()):
                self._sheet.watch(lambda: shown(solving.news()))
                self._look_up(solving)
        except Exception:
            solving.stop.request("cancelled")
            solving.wait()
            raise
        finally:
            if solving.stuck:  # A thread cannot be killed. The supervisor starts another process after this one.
                log.error("the solver did not stop, so this process is replaced")
                self._stopping.set()

        reason = solving.stop.reason
        if reason == "shutdown":
            self._sheet.watch(lambda: shown(solving.so_far()), is_last=True)
        if reason in ("dropped", "shutdown") or (reason == "cancelled" and not solving.has_cover):
            return None
        if reason == "deadline" and not solving.has_cover:
            raise DeadlinePassed(NO_COVER_IN_TIME)
        return shown(solving.outcome())

    def _pause(self) -> float:
        longest = QUICK_CHECK_SECONDS if self._is_quick else REPORT_SECONDS
        left = min(self._attempt.deadline, self._out_of_time) - time.perf_counter()
        return min(longest, max(left, QUICK_CHECK_SECONDS))

    def _look_up(self, solving: Solving | None) -> None:
        """Between questions and during a search: keep the lease, show what is new, and heed any reason to stop."""
        now = time.perf_counter()
        if now >= self._next_report:
            self._next_report = now + REPORT_SECONDS / 2  # So that a pause of the full length is always enough.
            with suppress(StoreError):  # The work goes on while the store is away.
                if (verdict := self._sheet.report()) != "go on":
                    self._leaving = self._leaving or ("cancelled" if verdict == "cancel" else "dropped")
        if self._stopping.is_set():
            self._hand_back_at = min(self._hand_back_at, now + FINISHING_SECONDS)
        if now > self._hand_back_at or (self._is_quick and self._has_had_its_moment(now, solving)):
            self._leaving = self._leaving or "shutdown"

        if solving and now >= self._attempt.deadline:
            solving.stop.request("deadline")
        if solving and now >= self._out_of_time:
            solving.stop.request("time_limit")
        if solving and self._leaving:
            solving.stop.request(self._leaving)

    def _has_had_its_moment(self, now: float, solving: Solving | None) -> bool:
        is_gaining = solving is None if self._assignment.is_batch else solving and not solving.has_cover
        if is_gaining and self._attempt.deadline < math.inf:
            return now > self._began + QUICK_DEADLINE_SECONDS
        return (
            time.process_time() > self._processor_began + QUICK_PROCESSOR_SECONDS or now > self._began + QUICK_SECONDS
        )


@lru_cache(maxsize=16)
def _options(text: bytes) -> Options:
    """The questions of a batch mostly have the same ones."""
    return Options.model_validate(json.loads(text))
