"""One attempt at a job's questions. A single job is a batch of one.

A batch's small questions are answered first, and the others share the time that is left.

While every worker is busy, the quick lane does the same work in short slices. It answers small questions for as long
as nobody else waits, and gives any other a moment. A search that does not end in that time is thrown away, so that a
seed gives the same cover by either way; only a single job with a deadline keeps its cover.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Literal, NamedTuple

from service.errors import NO_COVER_IN_TIME, DeadlinePassed, SetCoverError, problem
from service.model.outcome import Outcome
from service.model.question import CheckedQuestion
from service.schemas.problem import ProblemDetails
from service.store.attempts import Assignment, Attempt, Step
from service.store.catalogues import Catalogues
from service.store.connection import Store, StoreError
from worker.answer import Timing, answer, answer_if_small, shown
from worker.questions import Questions
from worker.retry import retry
from worker.solving import Solving
from worker.writer import Writer

log = logging.getLogger("setcover.worker")

REPORT_SECONDS = 0.1  # Also how soon a cancel is noticed.
PROGRESS_SHARE = 0.05  # Of the time, at most, goes to verifying and writing covers that are not the last.
FINISHING_SECONDS = 3.0  # After SIGTERM, a job has this long to end before it is handed back.
SHORTEST_SHARE_SECONDS = 0.1  # Of a deadline. In less, a search finds little, so it is better to answer fewer.
SLICE_SECONDS = 0.02  # How long a batch keeps the quick lane while another job waits for it.
QUICK_PROCESSOR_SECONDS = 0.075  # Busy workers slow a quick try down, so it is given processor time...
QUICK_SECONDS = 0.2  # ...which does not count that of HiGHS...
FIRST_COVER_SECONDS = 1.0  # ...and with a deadline it goes on to a first cover.
QUICK_CHECK_SECONDS = 0.005

# Why work stops before the end. A batch is "paused" to let others into the quick lane, and comes back to it.
Leaving = Literal["cancelled", "dropped", "shutdown", "paused"]


class WorkerContext(NamedTuple):
    """What a worker process gives its task."""

    store: Store
    catalogues: Catalogues
    stopping: threading.Event


def problem_of(error: Exception, attempt: Attempt) -> ProblemDetails:
    if isinstance(error, SetCoverError):
        return error.problem
    log.error("job failed", exc_info=error, extra={"job_id": attempt.job_id, "attempt": attempt.number})
    if isinstance(error, MemoryError):
        cause = "ran out of memory"
    else:
        cause = "met an error of its own"
    return problem(500, f"The solver {cause}. The worker's log has the details under job {attempt.job_id}.")


class Work:
    def __init__(self, context: WorkerContext, attempt: Attempt, assignment: Assignment, began: float) -> None:
        self._attempt = attempt
        self._assignment = assignment
        self._stopping = context.stopping
        self._longest = attempt.store.settings.max_time_limit
        self._started = began - assignment.spent_ms / 1000  # As if all attempts had been one.
        if assignment.is_batch:
            self._out_of_time = self._started + self._longest
        else:
            self._out_of_time = math.inf
        self._questions = Questions(attempt, assignment, context.catalogues, context.stopping)
        self._writer = Writer(attempt, assignment, self._started)
        self._open = dict.fromkeys(index for index in range(assignment.total) if index not in assignment.answered)
        self._unproven: dict[int, Outcome] = {}  # From the search for small questions, in case the time runs out.
        if attempt.is_quick:
            self._report_seconds = SLICE_SECONDS
        else:
            self._report_seconds = REPORT_SECONDS
        self._next_report = began + self._report_seconds
        self._next_progress = 0.0
        self._hand_back_at = math.inf
        self._searching_since: tuple[float, float] | None = None  # By the clock, and by the processor's time.
        self._solving: Solving | None = None
        self._leaving: Leaving | None = None

    def run(self) -> str:
        """Answer the questions, and return what became of the job."""
        if self._assignment.is_batch:
            for index in [index for index in self._open if index >= self._assignment.tried]:
                if not self._leaving:
                    self._settle(index, partial(self._try_as_small, index))
                    self._writer.note_tried(index + 1)
                    self._look_up()
        self._searching_since = time.perf_counter(), time.process_time()
        for index in list(self._open):
            if not self._leaving:
                self._settle(index, self._search)
                self._look_up()
        return self._end()

    def _end(self) -> str:
        if self._leaving == "dropped":
            return "dropped"
        if self._open and self._leaving != "cancelled":
            self._write("hand the job back", "pause" if self._leaving == "paused" else "hand back")
            return "handed back"
        step: Step = "failed" if self._writer.has_failed else "succeeded"
        if self._leaving == "cancelled":
            step = "cancelled"
        if self._write("store the result", step) == "ended":
            return "ended"
        return "dropped"

    def _write(self, what: str, step: Step) -> str:
        return retry(self._attempt, what, partial(self._writer.write, step), self._stopping)

    def _settle(self, index: int, find: Callable[[CheckedQuestion], Outcome | None]) -> None:
        """Note a question's answer or its error. It stays open if `find` gives nothing."""
        packed = self._questions.packed(index)
        if packed is None:
            self._leaving = "dropped"
            return
        found: Outcome | ProblemDetails | None
        try:
            self._questions.raise_any_refusal(packed)
            self._check_time()
            found = find(self._questions.checked(packed))
        except StoreError:
            raise
        except DeadlinePassed as error:
            cover = self._unproven.get(index)
            if cover:
                found = cover.with_fields(stop_reason="deadline")
            else:
                found = error.problem
        except Exception as error:
            found = problem_of(error, self._attempt)
        if found:
            self._writer.add(index, packed, found)
            del self._open[index]

    def _check_time(self) -> None:
        now = time.perf_counter()
        if now >= self._out_of_time:
            raise DeadlinePassed(
                f"The batch had solved for {self._longest:g} seconds (SETCOVER_MAX_TIME_LIMIT) before "
                "it reached this question. Send the question again."
            )
        if now >= self._attempt.deadline and not self._assignment.earlier:
            raise DeadlinePassed(NO_COVER_IN_TIME)

    def _try_as_small(self, index: int, question: CheckedQuestion) -> Outcome | None:
        outcome = answer_if_small(question, self._share_of_the_time())
        if outcome and not outcome.is_final:
            self._unproven[index] = outcome
            return None
        return outcome

    def _share_of_the_time(self) -> float:
        """Return the seconds that each open question has before the deadline."""
        return (self._attempt.deadline - time.perf_counter()) / len(self._open)

    def _search(self, question: CheckedQuestion) -> Outcome | None:
        now = time.perf_counter()
        share = max(self._share_of_the_time(), SHORTEST_SHARE_SECONDS)
        timing = Timing(
            started=now if self._assignment.is_batch else self._started,
            longest=self._longest,
            pause=QUICK_CHECK_SECONDS if self._attempt.is_quick else REPORT_SECONDS,
            deadline=min(self._attempt.deadline, now + share),
        )
        try:
            return answer(question, timing, self._on_progress, self._assignment.earlier)
        finally:
            self._after_search()

    def _on_progress(self, solving: Solving) -> None:
        self._solving = solving
        now = time.perf_counter()
        if now > self._next_progress:
            self._show(solving, solving.news)
            self._next_progress = now + (time.perf_counter() - now) / PROGRESS_SHARE
        self._look_up()
        if now >= self._out_of_time:
            solving.stop.request("time_limit")
        if self._leaving:
            solving.stop.request("shutdown" if self._leaving == "paused" else self._leaving)

    def _after_search(self) -> None:
        solving = self._solving
        self._solving = None
        if solving and solving.stop.reason == "shutdown":
            self._show(solving, solving.so_far)
        if solving and solving.stuck:  # A thread cannot be killed. The supervisor starts another process after this.
            log.error("the solver did not stop, so this process is replaced")
            self._stopping.set()

    def _show(self, solving: Solving, look: Callable[[], Outcome | None]) -> None:
        """Note a single job's best cover so far. A batch shows only answers that are final."""
        is_thrown_away = self._attempt.is_quick and self._attempt.deadline == math.inf
        if not (self._assignment.is_batch or is_thrown_away):
            outcome = look()
            if outcome:
                self._writer.show(shown(outcome, solving.question))

    def _look_up(self) -> None:
        """Between questions and during a search: keep the lease, write what is new, and heed any reason to stop."""
        if not self._open:
            return
        now = time.perf_counter()
        if now >= self._next_report:
            self._next_report = now + self._report_seconds / 2  # So that a pause of the full length is always enough.
            with suppress(StoreError):  # The work goes on while the store is away.
                self._heed(self._writer.write("go on"))
        if self._stopping.is_set():
            self._hand_back_at = min(self._hand_back_at, now + FINISHING_SECONDS)
        if now > self._hand_back_at or self._is_quick_try_over(now):
            self._leaving = self._leaving or "shutdown"

    def _heed(self, verdict: str) -> None:
        if verdict == "gone":
            self._leaving = self._leaving or "dropped"
        elif verdict == "cancel":
            self._leaving = self._leaving or "cancelled"
        elif verdict == "others wait" and self._searching_since is None:
            self._leaving = self._leaving or "paused"

    def _is_quick_try_over(self, now: float) -> bool:
        """Whether the quick lane should leave the rest of this job to a worker."""
        if not self._attempt.is_quick or self._searching_since is None:
            return False
        began, processor_began = self._searching_since
        if self._is_waiting_for_first_cover():
            return now > began + FIRST_COVER_SECONDS
        return now > began + QUICK_SECONDS or time.process_time() > processor_began + QUICK_PROCESSOR_SECONDS

    def _is_waiting_for_first_cover(self) -> bool:
        if self._assignment.is_batch or self._attempt.deadline == math.inf:
            return False
        return self._solving is not None and not self._solving.has_cover
