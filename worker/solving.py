"""Solve a question in a thread, so that the caller stays free for signals, heartbeats and progress."""

import math
import threading
import time
from dataclasses import fields

import numpy as np

from service.errors import SetCoverError
from service.model.instance import TOLERANCE
from service.model.outcome import Outcome
from service.model.question import DEFAULT_STEP_SIZE, Question
from worker.no_answer import refusal
from worker.results import better_of, verified
from worker.solver.config import Answer, Config
from worker.solver.model.formulation import Formulation, Limit, Terms, formulate
from worker.solver.solve import Solver
from worker.solver.stop import Stop

AUTO_SECONDS = 10.0
OTHER_SECONDS = 60.0
OBEYING_SECONDS = 3.0  # A solver that goes on for this long after a stop is stuck...
FIRST_COVER_SECONDS = 60.0  # ...unless only the time is up, and it is still at its first cover.


def solver_config(question: Question, longest: float) -> Config:
    options = question.options
    shared = {field.name: getattr(options, field.name) for field in fields(Config) if hasattr(options, field.name)}
    default_seconds = min(longest, AUTO_SECONDS if options.algorithm == "auto" else OTHER_SECONDS)
    shared |= {
        "time_limit": options.time_limit or default_seconds,
        "stall": options.algorithm == "auto" and options.time_limit is None,
        "step_size": options.step_size or DEFAULT_STEP_SIZE,
        "required": question.required,
        "forbidden": question.forbidden,
        "initial": question.initial,
        "needs_share": options.min_coverage is not None,
        "need": question.need if question.is_partial and options.budget is None else None,
    }
    return Config(**shared)


def formulation_of(question: Question) -> Formulation:
    instance, options = question.instance, question.options
    limits = [Limit(g.sets, g.at_least, math.inf if g.at_most is None else g.at_most) for g in instance.groups]
    if options.max_sets is not None:
        limits.append(Limit(np.arange(len(instance.cost), dtype=np.uint32), 0, options.max_sets))
    terms = Terms(
        amounts=instance.amounts,
        least=question.least,
        most=question.most,
        copies=question.useful_copies,
        tolerance=TOLERANCE,
        weights=instance.weights,
        skipped=None if question.is_partial else ~question.coverable,
        limits=limits,
        partial=question.is_partial,
    )
    return formulate(instance.set_start, instance.set_elements, instance.cost, len(instance.element_names), terms)


class Solving:
    """It starts at once."""

    def __init__(self, question: Question, longest: float, started: float | None = None) -> None:
        self.question, self.stop, self.stuck = question, Stop(), False
        self.started = time.perf_counter() if started is None else started
        self._config = solver_config(question, longest)
        self._solver: Solver | None = None
        self._answer: Answer | Exception | None = None
        self._done = threading.Event()
        self._last_seen: object = None
        threading.Thread(target=self._solve, name="solver", daemon=True).start()

    @property
    def elapsed_ms(self) -> float:
        return round(1000 * (time.perf_counter() - self.started), 3)

    @property
    def has_cover(self) -> bool:
        return bool(self._solver and self._solver.history)

    def wait(self, seconds: float = math.inf) -> bool:
        """Whether it has ended. One that does not obey a stop counts as ended, and as `stuck`."""
        until = time.perf_counter() + seconds
        while not self.stuck and not self._done.wait(max(0.0, min(until - time.perf_counter(), 0.25))):
            now = time.perf_counter()
            if now > self.started + (self._config.time_limit or math.inf):
                self.stop.request("time_limit")
            self.stuck = now > self.stop.requested_at + self._grace_seconds()
            if now >= until:
                return self.stuck
        return True

    def _grace_seconds(self) -> float:
        only_time_is_up = self.stop.reason == "time_limit" and not self.stop.is_urgent
        return FIRST_COVER_SECONDS if only_time_is_up and not self.has_cover else OBEYING_SECONDS

    def so_far(self) -> Outcome | None:
        answer = self._solver and self._solver.answer()
        return verified(self.question, answer) if answer and answer.history else None

    def news(self) -> Outcome | None:
        """The best so far, if it or its bound has changed since the last call."""
        if self._solver is None or not self.has_cover or (seen := self._solver.revision) == self._last_seen:
            return None
        self._last_seen = seen
        return self.so_far()

    def outcome(self, earlier: Outcome | None = None) -> Outcome:
        """Waits for the end. Raises what the solver raised, or why there is no answer."""
        self.wait()
        answer = self._answer
        if isinstance(answer, Exception):
            raise answer
        own = None
        if answer is None:  # The solver is stuck.
            own = self.so_far()
        elif answer.sets is not None:
            own = verified(self.question, answer)

        best = better_of(self.question, own, earlier)
        if not best and answer:
            raise refusal(self.question, answer)
        if not best:
            raise SetCoverError("The solver got stuck before its first cover.")
        reason = answer.stop_reason if answer else self.stop.reason
        return best._replace(result=best.result.model_copy(update={"stop_reason": reason}))

    def _solve(self) -> None:
        try:
            self._solver = Solver(formulation_of(self.question), self._config, self.stop, self.started)
            self._answer = self._solver.solve()
        except Exception as error:
            self._answer = error
        finally:
            self._done.set()
