"""Pick the kind of a question, run it against the clock, and report."""

import math
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from worker.solver.algorithms import PARAMS as EFFORT_PARAMS
from worker.solver.model.copies import Cover
from worker.solver.questions.alternatives import Alternatives
from worker.solver.questions.cheapest import CheapestCover
from worker.solver.questions.conflict import Diagnosis
from worker.solver.questions.curve import Curve
from worker.solver.questions.fullest import FullestCover
from worker.solver.questions.kind import BestCover, Kind
from worker.solver.questions.question import Answer, ConflictingRules, Effort, Question
from worker.solver.questions.ranked import Ranked
from worker.solver.questions.setup import Setup
from worker.solver.run import workload
from worker.solver.run.stop import Stop
from worker.solver.small import lists
from worker.solver.small.answering import MOST_DEPTH, SmallSolver


class SmallParams(NamedTuple):
    most_cells: int = 300_000  # Elements by sets: 450 items from 600 warehouses.
    deep_cells: int = 40_000  # Above this, `auto` is sooner through with a question for one objective...
    shallow_depth: int = 30  # ...whose covers have more sets than this, as on the instances of OR-Library.
    most_work: int = workload.SECOND // 20  # The slowest of real orders from 60 warehouses need a third of this.
    time_share: float = 0.25  # Of a time limit, or of `iterations`, at most: `auto` makes more of a short time...
    least_work: int = workload.SECOND // 500  # ...but needs about this much to get going.


PARAMS = SmallParams()
SMALL_PHASE = "wfc"


def solve_small(question: Question, seconds: float = math.inf, iterations: int | None = None) -> Answer | None:
    """One compiled search, which repeats exactly. None if the question is not small.

    Unless the answer has a `stop_reason`, the work ran out, and a `Solver` can start from it.
    """
    cells = len(question.cost) * len(question.least)
    if cells > PARAMS.most_cells:
        return None
    depth = MOST_DEPTH
    if cells > PARAMS.deep_cells and not question.minimize:
        depth = PARAMS.shallow_depth
    work = seconds * workload.SECOND
    if iterations is not None:
        work = iterations * EFFORT_PARAMS.work_per_iteration
    work = min(max(PARAMS.time_share * work, PARAMS.least_work), PARAMS.most_work)
    solver = SmallSolver(question, int(work), depth)
    if question.curve:
        return lists.solve_curve(solver, question.curve)
    if question.solutions:
        return lists.solve_alternatives(solver, question.solutions)
    return solver.solve()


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
        self._effort = effort
        self._stop = stop
        self._started = started
        self._best: BestCover | Ranked
        self.kind: Kind
        if question.minimize:
            self._best = self.kind = Ranked(question, effort, stop, started)
            return

        setup = Setup(question)
        # Under limits it may be that no choice covers everything, so a curve ends at the most that they allow.
        ends_at_fullest = question.curve and question.need is None and setup.formulation.problem.limited
        if question.budget is not None or ends_at_fullest:
            self._best = FullestCover(setup, effort, stop, started)
        else:
            self._best = CheapestCover(setup, effort, stop, started)
        self.kind = self._best
        if question.solutions:
            self.kind = Alternatives(self._best, question.solutions, on_listed)
        elif question.curve:
            self.kind = Curve(self._best, question.curve, on_listed)

    @property
    def has_cover(self) -> bool:
        return self._best.has_cover

    def solve(self, earlier: Answer | None = None, start: Answer | None = None) -> Answer:
        """The answer is in no way worse than `earlier`, which is another attempt's, or than the small search's."""
        time_limit = self._effort.time_limit
        seconds_left = self._started + (time_limit or 0) - time.perf_counter()
        clock = threading.Timer(seconds_left, self._stop.request, ["time_limit"])
        if time_limit is not None:
            clock.start()
        try:
            reason = self._search(earlier, start)
            conflict = None if self.has_cover else self._conflicting_rules()
        finally:
            clock.cancel()
        return self.kind.so_far(is_final=True)._replace(stop_reason=reason, conflict=conflict)

    def _search(self, earlier: Answer | None, start: Answer | None) -> str:
        """Returns why it ended. A run that a seed must repeat looks at `earlier` last."""
        if not self._best.start_from_initial():
            return "optimal"
        if start:
            self._best.resume(start, SMALL_PHASE)
        if earlier and not self._effort.must_repeat:
            self.kind.resume(earlier)
        reason = self.kind.search()
        if earlier and self._effort.must_repeat:
            self.kind.resume(earlier)
        return reason

    def _conflicting_rules(self) -> ConflictingRules:
        if isinstance(self._best, Ranked):
            return self._best.conflicting_rules()
        return Diagnosis(self._best).conflicting_rules()
