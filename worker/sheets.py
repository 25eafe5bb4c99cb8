"""Where a worker's answers go: a single job has one that improves, and a batch has many that are added in turn."""

import logging
import math
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from service.errors import SetCoverError
from service.model.outcome import Outcome
from service.model.packed_input import PackedQuestion
from service.schemas.problem import ProblemDetails
from service.store.attempts import Assignment, Attempt, Ending, Verdict
from service.store.connection import StoreError
from service.store.records import answer_json, error_json

log = logging.getLogger("setcover.worker")

PROGRESS_SHARE = 0.05  # Of the time, at most, goes to verifying and writing covers that are not the last.
RETRY_SECONDS = 0.2
MOST_FAILURES = 3  # In a row. One or two may be the connections that a failover has left behind.

Reply = TypeVar("Reply")
Look = Callable[[], Outcome | None]  # At a search that has not ended. It takes time, so it is called only if needed.


class Sheet:
    """`add` takes a question's answer, and `watch` the best so far. `report` writes what is new, and renews the lease.

    `finish` returns False if the job is no longer this attempt's.
    """

    def __init__(self, attempt: Attempt, assignment: Assignment, started: float, stopping: threading.Event) -> None:
        self._attempt, self._started, self._stopping = attempt, started, stopping
        self._reached, self._questions = assignment.reached, len(assignment.questions)

    @property
    def is_full(self) -> bool:
        return self._reached == self._questions

    def _insist(self, what: str, call: Callable[[], Reply]) -> Reply:
        return insist(self._attempt, what, call, self._stopping)

    def _elapsed_ms(self) -> float:
        return round(1000 * (time.perf_counter() - self._started), 3)


class SingleSheet(Sheet):
    _news: Outcome | None = None  # Not yet written.
    _error: ProblemDetails | None = None
    _next_look = 0.0

    def add(self, question: PackedQuestion, answer: Outcome | ProblemDetails) -> None:
        self._reached += 1
        if isinstance(answer, ProblemDetails):
            self._error = answer
        else:
            self._news = answer

    def watch(self, news: Look, is_last: bool = False) -> None:
        is_thrown_away = self._attempt.number == 0 and self._attempt.deadline == math.inf
        now = time.perf_counter()
        if not is_thrown_away and (is_last or now > self._next_look):
            self._news = news() or self._news
            self._next_look = now + (time.perf_counter() - now) / PROGRESS_SHARE

    def report(self) -> Verdict:
        verdict, self._news = self._attempt.report(self._news), None
        return verdict

    def hand_back(self) -> None:
        if self._attempt.number:
            self._insist("hand the job back", partial(self._attempt.hand_back, self._news, self._elapsed_ms()))
        elif self._news:
            self.report()

    def finish(self, status: Ending) -> bool:
        if self._error:
            return self._insist("store the error", partial(self._attempt.fail, self._error, self._elapsed_ms()))
        return self._insist("store the result", partial(self._attempt.finish, status, self._news, self._elapsed_ms()))


class BatchSheet(Sheet):
    def __init__(self, attempt: Attempt, assignment: Assignment, started: float, stopping: threading.Event) -> None:
        super().__init__(attempt, assignment, started, stopping)
        self._answers: list[tuple[bytes, bool]] = []  # Not yet written, and whether each is an error.
        self._in_doubt = 0  # How many of them a call that failed may have written. They are sent again just so.

    def add(self, question: PackedQuestion, answer: Outcome | ProblemDetails) -> None:
        self._reached += 1
        if isinstance(answer, ProblemDetails):
            self._answers.append(
                (answer_json(question.name, error=question.error.decode() or error_json(answer)), True)
            )
        else:
            result = answer.result.model_copy(update={"history": []})
            self._answers.append((answer_json(question.name, result=result.model_dump_json()), False))

    def watch(self, news: Look, is_last: bool = False) -> None:
        """A batch shows only answers that are final."""

    def report(self) -> Verdict:
        if not self._answers:
            return self._attempt.report(None)
        self._in_doubt = self._in_doubt or len(self._answers)
        texts, are_errors = zip(*self._answers[: self._in_doubt], strict=True)
        first = self._reached - len(self._answers)
        verdict = self._attempt.add_answers(first, list(texts), sum(are_errors), self._elapsed_ms())
        del self._answers[: self._in_doubt]
        self._in_doubt = 0
        return verdict

    def hand_back(self) -> None:
        if self._write_all():
            self._insist("hand the job back", partial(self._attempt.hand_back, None, self._elapsed_ms()))

    def finish(self, status: Ending) -> bool:
        end = partial(self._attempt.finish, status, None, self._elapsed_ms())
        return self._write_all() and self._insist("end the batch", end)

    def _write_all(self) -> bool:
        while self._answers:
            if self._insist("store the answers", self.report) == "gone":
                return False
        return True


def insist(attempt: Attempt, what: str, call: Callable[[], Reply], stopping: threading.Event) -> Reply:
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
        if stopping.wait(RETRY_SECONDS):
            return call()


def _store_answers(attempt: Attempt) -> bool:
    """Asking also renews the lease."""
    try:
        attempt.report(None)
    except StoreError:
        return False
    return True
