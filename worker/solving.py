"""Answer a small question at once, and any other in a thread, so that the caller stays free for heartbeats."""

import math
import threading
import time

from service.errors import SetCoverError
from service.model.outcome import Outcome
from service.model.question import CheckedQuestion
from service.schemas.options import PROVERS
from worker.asking import answer_for_solver, effort_for_solver, question_for_solver
from worker.no_answer import refusal
from worker.progress import is_no_worse
from worker.results import Verifier
from worker.solver import Answer, Improvement, Solver, Stop, solve_small

OBEYING_SECONDS = 3.0  # A solver that goes on for this long after a stop is stuck...
FIRST_COVER_SECONDS = 60.0  # ...unless only the time is up, and it is still at its first cover.


def answer_at_once(question: CheckedQuestion) -> Outcome | None:
    """A proven answer within a few milliseconds, or None if the question needs a `Solving`."""
    started, options = time.perf_counter(), question.options
    if options.algorithm not in PROVERS or not (claim := solve_small(question_for_solver(question))):
        return None
    step = Improvement(1000 * (time.perf_counter() - started), 0, 0, 0, claim.lower_bound, "branch-and-bound")
    return Verifier(question).verified(Answer(claim, [step], stop_reason="optimal"))


class Solving:
    """It starts at once. Nothing that it gives is worse than what it gave before, or than an `earlier` attempt's."""

    def __init__(
        self, question: CheckedQuestion, longest: float, started: float | None = None, earlier: Outcome | None = None
    ) -> None:
        self.question, self.stop, self.stuck = question, Stop(), False
        self.started = time.perf_counter() if started is None else started
        self._effort, self._verifier = effort_for_solver(question.options, longest), Verifier(question)
        self._solver: Solver | None = None
        self._answer: Answer | Exception | None = None
        self._done = threading.Event()
        self._shown = earlier
        self._last_seen: object = None
        threading.Thread(target=self._solve, args=[earlier], name="solver", daemon=True).start()

    @property
    def elapsed_ms(self) -> float:
        return round(1000 * (time.perf_counter() - self.started), 3)

    @property
    def has_cover(self) -> bool:
        return bool(self._shown or (self._solver and self._solver.has_cover))

    def wait(self, seconds: float = math.inf) -> bool:
        """Whether it has ended. One that does not obey a stop counts as ended, and as `stuck`."""
        until = time.perf_counter() + seconds
        while not self.stuck and not self._done.wait(max(0.0, min(until - time.perf_counter(), 0.25))):
            now = time.perf_counter()
            if now > self.started + (self._effort.time_limit or math.inf):
                self.stop.request("time_limit")
            self.stuck = now > self.stop.requested_at + self._grace_seconds()
            if now >= until:
                return self.stuck
        return True

    def _grace_seconds(self) -> float:
        only_time_is_up = self.stop.reason == "time_limit" and not self.stop.is_urgent
        return FIRST_COVER_SECONDS if only_time_is_up and not self.has_cover else OBEYING_SECONDS

    def so_far(self) -> Outcome | None:
        self.news()
        return self._shown

    def news(self) -> Outcome | None:
        """The best so far, if it or its bound has got better since the last call."""
        solver = self._solver
        if solver is None or not solver.has_cover or (seen := solver.kind.revision) == self._last_seen:
            return None
        self._last_seen = seen
        outcome = self._verifier.verified(solver.kind.so_far())
        # A run that repeats an earlier attempt is behind it for a while.
        if self._shown and not is_no_worse(self.question.options, outcome.result, self._shown.result):
            return None
        self._shown = outcome
        return outcome

    def outcome(self) -> Outcome:
        """Waits for the end. Raises what the solver raised, or why there is no answer."""
        self.wait()
        answer = self._answer
        if isinstance(answer, Exception):
            raise answer
        if answer is None:  # The solver is stuck.
            if not (last := self.so_far()):
                raise SetCoverError("The solver got stuck before its first cover.")
            return last._replace(result=last.result.model_copy(update={"stop_reason": self.stop.reason}))
        if answer.best is None:
            raise refusal(self.question, answer)
        return self._verifier.verified(answer)

    def _solve(self, earlier: Outcome | None) -> None:
        try:
            question = question_for_solver(self.question)
            self._solver = Solver(question, self._effort, self.stop, self.started, self._verifier.check_listed)
            self._answer = self._solver.solve(answer_for_solver(self.question, earlier.result) if earlier else None)
        except Exception as error:
            self._answer = error
        finally:
            self._done.set()
