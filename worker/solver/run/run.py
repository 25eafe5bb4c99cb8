"""One run towards a goal, on one thread: its work so far, its random numbers, and whether to go on."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Final

import numpy as np

from worker.solver.compiled.jit import NO_IDS, Ids
from worker.solver.construct.prune import prune
from worker.solver.model.problem import cost_of
from worker.solver.model.sums import uncovered_by
from worker.solver.run import workload
from worker.solver.run.goals import Goal, Selection
from worker.solver.run.stop import Stop

Observer = Callable[[Selection, str], object]  # Told of each improvement, and of the phase that found it.


@dataclass(frozen=True)
class Ending:
    """When a run ends without a proof."""

    work: float = math.inf
    patience: float = math.inf  # Work without progress, after which it has stalled: see auto/scheduler.py.
    is_enough: Callable[[Goal], str | None] = lambda _: None  # The stop reason, if the client asks for no more.


class Run:
    """One search towards a goal. Algorithms offer selections here, count their work, and ask whether to stop."""

    def __init__(
        self,
        goal: Goal,
        stop: Stop,
        random: np.random.Generator,
        ending: Ending | None = None,
        *,
        prunes: bool = True,
        observer: Observer = lambda *_: None,
    ) -> None:
        self.goal = goal
        self.problem = goal.problem
        self.stop = stop
        self.random = random
        self.ending: Final = ending or Ending()
        self.prunes = prunes
        self.observer = observer
        self.work = 0
        self.improvements = 0
        self._given_up: str | None = None

    def side_run(self, goal: Goal, work: float = math.inf) -> "Run":
        """Start a run towards another goal, under the same stop. The caller adds its work to this one's."""
        return Run(goal, self.stop, self.random, Ending(work))

    def first_part(self, work: float) -> "Run":
        """Start a run towards the same goal, which ends after this much. The caller adds its work to this one's."""
        ending = replace(self.ending, work=min(work, self.ending.work - self.work))
        return Run(self.goal, self.stop, self.random, ending, prunes=self.prunes, observer=self.observer)

    @property
    def best_sets(self) -> Ids:
        if self.goal.best:
            return self.goal.best.sets
        return NO_IDS

    @property
    def reason(self) -> str | None:
        """Why it is over, if it is."""
        if self.goal.proven:
            return "optimal"
        enough = self.ending.is_enough(self.goal)
        if enough:
            return enough
        if self.work >= self.ending.work:
            return "iterations"
        return self._given_up or self.stop.reason

    def should_stop(self) -> bool:
        return self.reason is not None

    def give_up(self, reason: str) -> None:
        self._given_up = reason

    def judge(self, sets: Ids) -> Selection | None:
        """Prune the sets and work out their cost. Returns None if they are no answer."""
        problem = self.problem
        self.work += workload.of_judging(problem, len(sets))
        uncovered = uncovered_by(problem, sets)
        slack = self.goal.slack(uncovered)
        if uncovered == math.inf or slack < 0:
            return None
        if self.prunes:
            sets = prune(problem, sets, slack)
            if slack:
                uncovered = uncovered_by(problem, sets)
        selection = Selection(sets, cost_of(problem, sets), uncovered)
        if self.goal.value(selection) < math.inf:
            return selection
        return None

    def offer(self, sets: Ids, phase: str) -> Selection | None:
        """Judge the sets, and keep them if they are the best so far. Returns the selection as judged."""
        selection = self.judge(sets)
        if selection and self.goal.take(selection):
            self.improvements += 1
            self.observer(selection, phase)
        return selection
