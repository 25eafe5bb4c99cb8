"""Pick the kind of a question, run it against the clock, and report."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace

from worker.solver.model.copies import Cover
from worker.solver.questions.alternatives import Alternatives
from worker.solver.questions.cheapest import CheapestCover
from worker.solver.questions.conflict import Inquiry
from worker.solver.questions.curve import Curve
from worker.solver.questions.fullest import FullestCover
from worker.solver.questions.kind import Kind
from worker.solver.questions.question import Answer, Claim, ConflictingRules, Effort, Improvement, Limit, Question
from worker.solver.questions.setup import Setup
from worker.solver.questions.small import solve_small
from worker.solver.run.stop import Stop

__all__ = [
    "Answer",
    "Claim",
    "ConflictingRules",
    "Cover",
    "Effort",
    "Improvement",
    "Limit",
    "Question",
    "Solver",
    "Stop",
    "solve",
    "solve_small",
]


def solve(question: Question, effort: Effort) -> Answer:
    return Solver(question, effort, Stop(), time.perf_counter()).solve()


class Solver:
    """`solve` blocks. Meanwhile another thread may ask `kind` what it has so far, or raise `stop`.

    `on_listed` hears of each cover as it enters a list, so that checking a long list need not wait for the end.
    """

    def __init__(
        self,
        question: Question,
        effort: Effort,
        stop: Stop,
        started: float,
        on_listed: Callable[[Cover], object] = lambda _: None,
    ) -> None:
        setup = Setup(question)
        # Under limits it may be that no choice covers everything, so a curve ends at the most that they allow.
        ends_at_fullest = question.curve and question.need is None and setup.formulation.problem.limited
        seeks_fullest = question.budget is not None or ends_at_fullest
        self._best = (FullestCover if seeks_fullest else CheapestCover)(setup, effort, stop, started)
        self.kind: Kind = self._best
        if question.solutions:
            self.kind = Alternatives(self._best, question.solutions, on_listed)
        elif question.curve:
            self.kind = Curve(self._best, question.curve, on_listed)

    @property
    def has_cover(self) -> bool:
        return self._best.kept is not None

    def solve(self, earlier: Answer | None = None) -> Answer:
        """The answer is in no way worse than `earlier`, which is that of another attempt at the same question."""
        best, effort = self._best, self._best.effort
        clock = threading.Timer((effort.time_limit or 0) - best.elapsed, best.run.stop.request, ["time_limit"])
        if effort.time_limit is not None:
            clock.start()
        try:
            reason = self._search(earlier)
            conflict = None if best.run.goal.best else Inquiry(best).conflicting_rules()
        finally:
            clock.cancel()
        return replace(self.kind.so_far(is_final=True), stop_reason=reason, conflict=conflict)

    def _search(self, earlier: Answer | None) -> str:
        """Returns why it ended. A run that a seed must repeat starts from nothing, and looks at `earlier` last."""
        if not self._best.start_from_initial():
            return "optimal"
        if earlier and not self._best.effort.must_repeat:
            self.kind.resume(earlier)
        reason = self.kind.search()
        if earlier and self._best.effort.must_repeat:
            self.kind.resume(earlier)
        return reason
