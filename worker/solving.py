"""Solve a question in a thread, so that the caller stays free for signals, heartbeats and progress."""

import threading
import time
from dataclasses import fields

from service.model.instance import Instance
from service.model.question import DEFAULT_STEP_SIZE, Question
from service.schemas.job import Result
from worker.results import verified
from worker.solver.config import Answer, Config
from worker.solver.model.problem import build
from worker.solver.run import Stop
from worker.solver.solve import Solver

AUTO_SECONDS = 10.0
OTHER_SECONDS = 60.0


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
        "need": None if options.min_coverage is None else question.need,
    }
    return Config(**shared)


class Solving:
    """It starts at once."""

    def __init__(self, question: Question, longest: float, started: float | None = None) -> None:
        self.question, self.stop = question, Stop()
        self.started = time.perf_counter() if started is None else started
        self._solver: Solver | None = None
        self._outcome: Answer | Exception | None = None
        self._done = threading.Event()
        self._last_seen: object = None
        threading.Thread(
            target=self._solve, args=[solver_config(question, longest)], name="solver", daemon=True
        ).start()

    @property
    def elapsed_ms(self) -> float:
        return round(1000 * (time.perf_counter() - self.started), 3)

    def wait(self, seconds: float | None = None) -> bool:
        return self._done.wait(seconds)

    def news(self) -> tuple[Result, Instance] | None:
        """The best cover so far, if it or its bound has changed since the last call."""
        if self._solver is None:
            return None
        run = self._solver.run
        seen = (len(run.history), run.lower_bound, run.fewest_uncovered)
        if seen == self._last_seen or not run.history or not (answer := self._solver.answer()):
            return None
        self._last_seen = seen
        return verified(self.question, answer)

    def result(self) -> tuple[Result, Instance]:
        """Waits for the end, and raises what the solver raised."""
        self.wait()
        if not isinstance(self._outcome, Answer):
            raise self._outcome or RuntimeError("the solver's thread ended without an answer")
        return verified(self.question, self._outcome)

    def _solve(self, config: Config) -> None:
        try:
            instance = self.question.instance
            problem = build(instance.set_start, instance.set_elements, instance.cost, len(instance.element_names))
            self._solver = Solver(problem, config, self.stop, self.started)
            self._outcome = self._solver.solve()
        except Exception as error:
            self._outcome = error
        finally:
            self._done.set()
