"""Answer a small question at once, and any other in a thread, so that the caller stays free for heartbeats."""

import math
import threading
import time
from dataclasses import replace

from service.errors import SetCoverError
from service.model.outcome import Outcome
from service.model.question import CheckedQuestion
from service.schemas.options import PROVERS
from worker.asking import answer_for_solver, effort_for_solver, question_for_solver
from worker.no_answer import refusal
from worker.progress import is_no_worse
from worker.results import Verifier
from worker.solver import SMALL_PHASE, Answer, Improvement, Solver, Stop, solve_small

OBEYING_SECONDS = 3.0  # A solver that goes on for this long after a stop is stuck...
FIRST_COVER_SECONDS = 60.0  # ...unless only the time is up, and it is still at its first cover.


def answer_at_once(question: CheckedQuestion, seconds: float = math.inf) -> Outcome | None:
    """The outcome of the compiled search for small questions, within about 50 ms. Raises if there is no answer.

    Unless it `is_final`, the question needs a `Solving`, which takes this as its `start`.
    It uses a part of the `seconds` that the question has in all.
    """
    started = time.perf_counter()
    options = question.options
    keeps_initial = options.max_gap is not None and len(question.initial) and not options.is_ranked
    if options.algorithm not in PROVERS or keeps_initial:
        return None
    seconds = min(seconds, options.time_limit or math.inf, options.deadline or math.inf)
    if options.algorithm == "auto":
        iterations = options.iterations
    else:
        iterations = None
    answer = solve_small(question_for_solver(question), seconds, iterations)
    if answer and answer.conflict:
        raise refusal(question, answer)
    if not answer or not answer.best:
        return None
    # The verifier fills in the figures of the last step.
    step = Improvement(1000 * (time.perf_counter() - started), 0, 0, 0, answer.best.lower_bound, SMALL_PHASE)
    return Verifier(question).verified(answer._replace(history=[step]))


class Solving:
    """It starts at once. Nothing that it gives is worse than what it gave before, than `start` or than `earlier`.

    `earlier` is what another attempt has shown, and `start` what `answer_at_once` has found. The caller stops it at
    the `deadline`, which like `started` is by `perf_counter`.
    """

    def __init__(
        self,
        question: CheckedQuestion,
        longest: float,
        started: float | None = None,
        earlier: Outcome | None = None,
        start: Outcome | None = None,
        deadline: float = math.inf,
    ) -> None:
        self.question = question
        self.stop = Stop()
        self.stuck = False
        if started is None:
            self.started = time.perf_counter()
        else:
            self.started = started
        seconds_to_deadline = min(deadline - self.started, question.options.deadline or math.inf)
        self._effort = replace(effort_for_solver(question.options, longest), deadline=seconds_to_deadline)
        self._verifier = Verifier(question)
        self._solver: Solver | None = None
        self._answer: Answer | Exception | None = None
        self._done = threading.Event()
        self._shown = earlier or start
        self._last_seen: object = None
        threading.Thread(target=self._solve, args=[earlier, start], name="solver", daemon=True).start()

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
        if only_time_is_up and not (self._solver and self._solver.has_cover):
            return FIRST_COVER_SECONDS
        return OBEYING_SECONDS

    def so_far(self) -> Outcome | None:
        self.news()
        return self._shown

    def news(self) -> Outcome | None:
        """The best so far, if it or its bound has got better since the last call."""
        solver = self._solver
        if solver is None or not solver.has_cover:
            return None
        revision = solver.kind.revision
        if revision == self._last_seen:
            return None
        self._last_seen = revision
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
            last = self.so_far()
            if not last:
                raise SetCoverError("The solver got stuck before its first cover.")
            return last.with_fields(stop_reason=self.stop.reason)
        if answer.best is None:
            raise refusal(self.question, answer)
        return self._verifier.verified(answer)

    def _solve(self, earlier: Outcome | None, start: Outcome | None) -> None:
        try:
            question = question_for_solver(self.question)
            self._solver = Solver(question, self._effort, self.stop, self.started, self._verifier.check_listed)
            self._answer = self._solver.solve(self._for_solver(earlier), self._for_solver(start))
        except Exception as error:
            self._answer = error
        finally:
            self._done.set()

    def _for_solver(self, outcome: Outcome | None) -> Answer | None:
        if outcome:
            return answer_for_solver(self.question, outcome.result)
        return None
